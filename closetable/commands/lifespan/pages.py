"""The pages of `lifespan`."""

from closetable.report import sections
from closetable.report.blocks import Block, Facts, Figure, Heading, TextTable, number
from closetable.report.study import Entry

_OVERVIEW = {
    "mode": "mode",
    "sd_above_mode": "SD(M+)",
    "nm_normal_mode": "NM mode",
    "nm_normal_sd": "NM sd",
    "p50": "median",
    "half_width": "half",
    "oldest_age": "oldest",
}


def summary(report: Entry) -> list[Block]:
    tables = sections.done(report)
    heading = Heading(f"{sections.files(report)}: length of life")
    return [heading, *(_results(report, tables) if tables else ()), sections.batch_remarks(report)]


def page(report: Entry, brief: bool) -> list[Block]:
    tables = sections.done(report)
    lead = " ".join(
        f"In {sections.name(table)} most deaths occur at age {number(table['mode'], '.1f')}, and "
        f"half of all deaths fall within {number(table['half_width'], '.1f')} years."
        for table in (tables[:1] + tables[1:][-1:])
    )
    return [
        *sections.batch_opening(report, "Length of life", lead),
        figure(report),
        Heading("Results"),
        *_results(report, tables),
    ]


def figure(report: Entry) -> Figure:
    tables = sections.done(report)
    if len(tables) == 1:
        return Figure(
            "deaths",
            tables[0],
            "Ages at death, with the mode and the shortest interval that holds half of them",
        )
    return Figure(
        "compression",
        tables,
        "The modal age, the spread of deaths and the oldest age, table by table",
    )


def _results(report: Entry, tables: list[Entry]) -> list[Block]:
    first, several = tables[0], report["overview"]["tables"] > 1
    facts = [
        (
            "Closed by",
            first["closed_by"]
            + " (first table)" * several
            + "; smoothed by Whittaker-Henderson" * bool(first["smooth"]),
        ),
        (
            "Settings",
            f"k = {first['k']}; {first['lives']:,.0f} lives{' (first table)' * several} for the "
            f"oldest age and for {first['bootstrap']} bootstrap samples",
        ),
    ]
    if several:
        grid = sections.overview_grid(
            report,
            tables,
            list(_OVERVIEW.values()),
            lambda table: [number(table[name], ".2f") for name in _OVERVIEW],
        )
        return [Facts(facts), grid]
    return [Facts(facts), _one_table(first)]


def _one_table(table: Entry) -> TextTable:
    def row(label: str, name: str, low: str = "", high: str = "") -> list[str]:
        limits = (table.get(low or f"{name}_low"), table.get(high or f"{name}_high"))
        return [
            label,
            number(table[name], ".2f"),
            *("" if each is None else number(each, ".2f") for each in limits),
        ]

    rows = [row("Modal age (Kannisto)", "mode"), row("SD(M+), which runs low", "sd_above_mode")]
    for curve in ("normal", "logistic"):
        rows += [row(f"NM {part}, {curve} (95%)", f"nm_{curve}_{part}") for part in ("mode", "sd")]
    rows += [row(f"{percent}% have died by", f"p{percent}") for percent in (25, 50, 75, 90, 95)]
    rows += [
        row("Shortest half of deaths", "half_width", "half_from", "half_to"),
        row("Oldest age (90%)", "oldest_age"),
    ]
    return TextTable(["figure", "value", "from", "to"], rows)
