"""The pools of --pool, and their parts beside them."""

from functools import partial

from closetable.commands.extend.plots.pools import pools as draw_pools
from closetable.commands.extend.schema import ExtendReport, PartExpectancy, PoolEntry
from closetable.report.blocks import Block, Figure, Heading, Paragraph, TextTable, key_text, number
from closetable.report.builder import SHOWN_IN_SUMMARY, evenly_spaced
from closetable.report.sections import IN_FULL, LISTED
from closetable.tables.periods import place_in_series

LISTED_PARTS = 500  # of one pool


def in_brief(report: ExtendReport) -> list[Block]:
    return [_overview(report["pools"], SHOWN_IN_SUMMARY)] if report.get("pools") else []


def _overview(pools: list[PoolEntry], most: int) -> TextTable:
    shown, first = evenly_spaced(pools, most), pools[0]
    rows = [
        [
            key_text(pool["key"]) or "all",
            f"{pool['part_count']:,}",
            f"{pool['deaths']:,.0f}",
            str(pool["age"]),
            number(pool["e"], ".2f"),
            _limits(pool),
            *(number(pick(part["e"] for part in pool["parts"]), ".2f") for pick in (min, max)),
        ]
        for pool in shown
    ]
    header = ["pool", "parts", "deaths", "age", "e", "limits", "lowest part", "highest"]
    some = f" {len(shown)} of {len(pools):,} pools." if len(shown) < len(pools) else ""
    return TextTable(header, rows, f"Pooled by {first['by']}; deaths at the fitted ages.{some}")


def figure(pools: list[PoolEntry]) -> Figure:
    shown = _latest(pools)
    some = f" ({len(shown)} of {len(pools):,} pools)" if len(shown) < len(pools) else ""
    caption = f"Life expectancy of each {pools[0]['by']}, beside its pool's{some}"
    return Figure(partial(draw_pools, found=shown), caption)


def section(pools: list[PoolEntry], brief: bool) -> list[Block]:
    text = (
        f"Each {pools[0]['by']} takes the tail of its pool's summed counts, moved as far as its "
        "own deaths warrant. Its own weight says how far that is. Parts with few deaths are drawn "
        "towards the pool, so they differ less here than in truth, and where their limits overlap, "
        "their order says little."
    )
    blocks: list[Block] = [Paragraph(text), _overview(pools, LISTED), figure(pools)]
    for pool in [] if brief else _latest(pools):
        blocks += [Heading(f"Parts of {key_text(pool['key']) or 'the pool'}", 3), _parts(pool)]
    return blocks


def _latest(pools: list[PoolEntry]) -> list[PoolEntry]:
    def recency(pool: PoolEntry) -> float:
        period = place_in_series(pool["key"])[1]
        return -period.middle if period else 0

    return sorted(pools, key=recency)[:IN_FULL]


def _parts(pool: PoolEntry) -> TextTable:
    parts = pool["parts"]
    rows = [
        ["(the pool)", f"{pool['deaths']:,.0f}", "-", number(pool["e"], ".2f"), _limits(pool), "-"],
        *(
            [
                part["name"],
                f"{part['deaths']:,.0f}",
                f"{part['own_weight']:.0%}",
                number(part["e"], ".2f"),
                _limits(part),
                number(part["e"] - pool["e"], "+.2f"),
            ]
            for part in parts[:LISTED_PARTS]
        ),
    ]
    header = [pool["by"], "deaths", "own weight", f"e({pool['age']})", "limits", "less the pool's"]
    some = f"{LISTED_PARTS} of {len(parts):,} parts; the JSON report has them all."
    return TextTable(header, rows, some if len(parts) > LISTED_PARTS else "")


def _limits(figures: PoolEntry | PartExpectancy) -> str:
    low, high = figures["e_low"], figures["e_high"]
    return "-" if low is None else f"{number(low, '.2f')}-{number(high, '.2f')}"
