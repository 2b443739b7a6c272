"""The pages of `lifespan`."""

from functools import partial

from closetable.commands.lifespan import plots
from closetable.commands.lifespan.schema import LifespanReport, LifespanTable
from closetable.report import sections
from closetable.report.blocks import Block, Facts, Figure, Heading, TextTable, number

_HEADER = ["mode", "SD(M+)", "NM mode", "NM sd", "median", "half", "oldest"]


def summary(report: LifespanReport) -> list[Block]:
    tables = sections.succeeded(report)
    heading = Heading(f"{sections.file_names(report)}: length of life")
    return [heading, *(_results(report, tables) if tables else ()), sections.batch_remarks(report)]


def page(report: LifespanReport, brief: bool) -> list[Block]:
    tables = sections.succeeded(report)
    lead = " ".join(
        f"In {sections.table_label(table)} most deaths occur at age "
        f"{number(table['mode'], '.1f')}, and half of all deaths fall within "
        f"{number(table['half_width'], '.1f')} years."
        for table in (tables[:1] + tables[1:][-1:])
    )
    return [
        *sections.batch_opening(report, "Length of life", lead),
        figure(report),
        Heading("Results"),
        *_results(report, tables),
    ]


def figure(report: LifespanReport) -> Figure:
    tables = sections.succeeded(report)
    if len(tables) == 1:
        return Figure(
            partial(plots.deaths, table=tables[0]),
            "Ages at death, with the mode and the shortest span that holds half of them",
        )
    return Figure(
        partial(plots.compression, tables=tables),
        "The modal age, the spread of deaths and the oldest age, table by table",
    )


def _results(report: LifespanReport, tables: list[LifespanTable]) -> list[Block]:
    first, several = tables[0], report["overview"]["tables"] > 1
    whose = " (first table)" if several else ""
    smoothed = "; smoothed by Whittaker-Henderson" if first["smooth"] else ""
    facts = [
        ("Closed by", f"{first['closed_by']}{whose}{smoothed}"),
        (
            "Settings",
            f"k = {first['k']}; {first['lives']:,.0f} lives{whose} for the "
            f"oldest age and for {first['bootstrap']} bootstrap samples",
        ),
    ]
    if several:
        return [Facts(facts), sections.overview_table(report, tables, _HEADER, _cells)]
    return [Facts(facts), _one_table(first)]


def _cells(table: LifespanTable) -> list[str]:
    figures = [table["mode"], table["sd_above_mode"], table["nm_normal_mode"]]
    figures += [table["nm_normal_sd"], table["p50"], table["half_width"], table["oldest_age"]]
    return [number(each, ".2f") for each in figures]


def _one_table(table: LifespanTable) -> TextTable:
    figures = {
        "Modal age (Kannisto)": [table["mode"]],
        "SD(M+), which runs low": [table["sd_above_mode"]],
        "NM mode, normal (95%)": [
            table["nm_normal_mode"],
            table["nm_normal_mode_low"],
            table["nm_normal_mode_high"],
        ],
        "NM sd, normal (95%)": [
            table["nm_normal_sd"],
            table["nm_normal_sd_low"],
            table["nm_normal_sd_high"],
        ],
        "NM mode, logistic (95%)": [
            table["nm_logistic_mode"],
            table["nm_logistic_mode_low"],
            table["nm_logistic_mode_high"],
        ],
        "NM sd, logistic (95%)": [
            table["nm_logistic_sd"],
            table["nm_logistic_sd_low"],
            table["nm_logistic_sd_high"],
        ],
        "25% have died by": [table["p25"]],
        "50% have died by": [table["p50"]],
        "75% have died by": [table["p75"]],
        "90% have died by": [table["p90"]],
        "95% have died by": [table["p95"]],
        "Shortest half of deaths": [table["half_width"], table["half_from"], table["half_to"]],
        "Oldest age (90%)": [
            table["oldest_age"],
            table["oldest_age_low"],
            table["oldest_age_high"],
        ],
    }
    rows = [
        [label, number(value, ".2f"), *([number(each, ".2f") for each in limits] or ["", ""])]
        for label, (value, *limits) in figures.items()
    ]
    return TextTable(["figure", "value", "from", "to"], rows)
