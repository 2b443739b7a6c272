"""The pages of `max-age`."""

from functools import partial

from closetable.commands.max_age import plots
from closetable.commands.max_age.schema import MaxAgeReport, MaxAgeTable
from closetable.report import sections
from closetable.report.blocks import (
    Block,
    Facts,
    Figure,
    Heading,
    Paragraph,
    TextTable,
    is_number,
    number,
)
from closetable.tables.ages import age_list

CAUTION = "M is a parameter of a fitted curve, not an observed limit of life."
_HEADER = ["M", "a", "n", "c", "sexes cross", "direct M (95%)"]
_STAGES = {"trend": "trend", "gompertz": "Gompertz", "wittstein": "Wittstein"}


def summary(report: MaxAgeReport) -> list[Block]:
    tables = sections.succeeded(report)
    heading = Heading(f"{sections.file_names(report)}: Thomson's maximum age")
    blocks: list[Block] = [heading, *(_results(report, tables) if tables else ())]
    if report["overview"]["tables"] == 1:
        blocks.append(_by_age(tables[0]))
    return [*blocks, sections.batch_remarks(report), Paragraph(CAUTION)]


def page(report: MaxAgeReport, brief: bool) -> list[Block]:
    tables = sections.succeeded(report)
    values = [table["M"] for table in tables]
    span = " and ".join(dict.fromkeys(number(each, ".1f") for each in (min(values), max(values))))
    lead = (
        f"Thomson's process puts the maximum age M {'between' if ' and ' in span else 'at'} "
        f"{span}. {CAUTION}"
    )
    blocks = [
        *sections.batch_opening(report, "Maximum age", lead),
        figure(report),
        Heading("Results"),
        *_results(report, tables),
    ]
    for table in () if brief else tables[:20]:
        blocks += [Heading(sections.table_label(table), 3), _by_age(table)]
    return blocks


def figure(report: MaxAgeReport) -> Figure:
    return Figure(
        partial(plots.limits, tables=sections.succeeded(report)),
        "M by Thomson's process, and by a direct fit with its 95% limits",
    )


def _results(report: MaxAgeReport, tables: list[MaxAgeTable]) -> list[Block]:
    first = tables[0]
    trend = "; rates replaced by their trend across periods" if first["trend"] else ""
    facts = [
        (
            "Gompertz",
            f"ages {age_list(first['fit_ages'])}, pivot {first['pivot']:g}, factor "
            f"{first['factor']:g}{trend}",
        ),
        (
            "Wittstein",
            f"q = a^-((M - x)^n) through that curve at {age_list(first['wittstein_ages'])}",
        ),
        (
            "Direct",
            f"Wittstein on the input at {age_list(first['direct_ages'])}, {first['direct_loss']} "
            "loss",
        ),
    ]
    facts += [("Left out", ", ".join(report["omitted"]))] if report["omitted"] else []
    spreads = [
        (
            f"Mean M {each['series']}".strip(),
            f"{number(each['mean'], '.2f')}, standard deviation {number(each['sd'], '.2f')}, over "
            f"{each['tables']} tables",
        )
        for each in report["series"][:12]
        if each["tables"] > 1
    ]
    return [Facts(facts), sections.overview_table(report, tables, _HEADER, _cells), Facts(spreads)]


def _cells(table: MaxAgeTable) -> list[str]:
    best, low, high = table["M_direct"], table["M_direct_low"], table["M_direct_high"]
    upper = " or more" if table["direct_open_ended"] else f"-{number(high, '.0f')}"
    direct = (
        number(best, ".1f") if is_number(best) else "none"
    ) + f" ({number(low, '.0f')}{upper})"
    return [
        number(table["M"], ".2f"),
        number(table["a"], ".5f"),
        number(table["n"], ".3f"),
        number(table["c"], ".4f"),
        number(table["crossover_age"], ".1f"),
        direct,
    ]


def _by_age(table: MaxAgeTable) -> TextTable:
    by_age, stages = table["by_age"], list(table["df"])
    header = [
        "age",
        "input q",
        *(label for stage in stages for label in (_STAGES[stage], "chi-sq")),
    ]
    rows = [
        [str(age), f"{by_age['published'][index]:.5f}"]
        + [
            cell
            for stage in stages
            for cell in (
                f"{by_age[stage][index]:.5f}",
                f"{by_age[f'{stage}_chi_square'][index]:.3f}",
            )
        ]
        for index, age in enumerate(by_age["age"])
    ]
    sums = {
        "trend": table["chi_square_trend"],
        "gompertz": table["chi_square_gompertz"],
        "wittstein": table["chi_square_wittstein"],
    }
    rows.append(["sum", "", *(cell for stage in stages for cell in ("", f"{sums[stage]:.3f}"))])
    rows.append(["df", "", *(cell for stage in stages for cell in ("", str(table["df"][stage])))])
    return TextTable(header, rows, "Rates at each stage, with chi-square per 1000")
