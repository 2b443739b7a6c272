"""A table against its reference: actual over expected deaths, and the fitted ratio."""

from collections.abc import Sequence
from functools import partial

from closetable.commands.extend.plots import experience as plots
from closetable.commands.extend.questions import actual_to_expected
from closetable.commands.extend.schema import (
    ClosedTable,
    Experience,
    ExperienceBand,
    ReferenceEntry,
)
from closetable.report.blocks import Block, Figure, Paragraph, TextTable, is_number, percent
from closetable.report.sections import table_label

_HEADER = ["actual", "expected", "A/E", "low", "high"]


def limits_text(level: float, low: float, high: float, style: str) -> str:
    return f"({percent(level)} limits {low:{style}} to {high:{style}})"


def overall_ratio(found: Experience) -> str:
    band = found["overall"]
    return f"{band['ratio']:.1%} {limits_text(found['level'], band['low'], band['high'], '.1%')}"


def in_brief(table: ClosedTable) -> str | None:
    if not (found := actual_to_expected(table)):
        return None
    overall, what = found["overall"], "deaths" if found["exact"] else "by amount"
    return (
        f"{overall_ratio(found)}: "
        f"{overall['actual']:,.0f} {what}, {overall['expected']:,.0f} expected"
    )


def theta(table: ClosedTable) -> str | None:
    found = table["parameters"].get("theta")
    if not (found and table["reference"] and table["interval"] and is_number(found.get("low"))):
        return None
    limits = limits_text(table["interval"]["level"], found["low"], found["high"], ".3f")
    return f"{found['value']:.3f} {limits}"


def by_band(found: Experience, whose: str = "") -> TextTable:
    rows = [[_ages(band), *_cells(band)] for band in found["bands"]]
    rows.append(["all", *_cells(found["overall"])])
    return TextTable(["ages", *_HEADER], rows, _caption([found], whose))


def by_table(tables: Sequence[ClosedTable]) -> list[Block]:
    named = [
        (table_label(table), found) for table in tables if (found := actual_to_expected(table))
    ]
    rows = [[own, *_cells(found["overall"])] for own, found in named]
    return (
        [TextTable(["table", *_HEADER], rows, _caption([each for _, each in named]))]
        if rows
        else []
    )


def _cells(band: ExperienceBand) -> list[str]:
    expected = format(band["expected"], ",.1f" if band["expected"] < 100_000 else ",.0f")
    ratios = (f"{band[figure]:.1%}" for figure in ("ratio", "low", "high"))
    return [f"{band['actual']:,.0f}", expected, *ratios]


def _caption(found: Sequence[Experience], whose: str = "") -> str:
    kinds = {
        (True,): "exact",
        (False,): "approximate for amounts",
        (False, True): "exact for lives, approximate for amounts",
    }
    kind = kinds[tuple(sorted({each["exact"] for each in found}))]
    return f"Actual over expected{whose}; {percent(found[0]['level'])} limits, {kind}"


def _ages(band: ExperienceBand) -> str:
    return "-".join(dict.fromkeys(str(band[end]) for end in ("first_age", "last_age")))


def section(table: ClosedTable, reference: ReferenceEntry, brief: bool) -> list[Block]:
    found = reference["actual_to_expected"]
    text = f"The reference is {reference['name']}, and its rates are used as they stand."
    if reference["filled_from"]:
        text += f" It has none from age {reference['filled_from']}, so those are filled in."
    if not found:
        return [Paragraph(f"{text} The input has no deaths and exposures to set against it.")]
    overall = found["overall"]
    text += (
        f" Expected deaths are the input's exposures at those rates. At ages {_ages(overall)}, "
        f"actual deaths are {overall['ratio']:.1%} of them."
    )
    if found["exact"]:
        text += " The limits are exact for a Poisson count (Garwood's)."
    else:
        text += (
            " The counts are amounts, which vary more than lives do, so the limits are scaled by "
            "their scatter between neighbouring ages, and are approximate."
        )
    if brief:
        return [Paragraph(text)]
    caption = "Actual over expected deaths by age band, and the tail's force over the reference's."
    figure = Figure(partial(plots.experience, table=table), caption)
    return [Paragraph(text), figure, by_band(found)]
