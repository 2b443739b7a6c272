"""The pages of `max-age`."""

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
from closetable.report.study import Entry
from closetable.tables.ages import age_list

CAUTION = "M is a parameter of a fitted curve, not an observed limit of life."
_HEADER = ["M", "a", "n", "c", "sexes cross", "direct M (95%)"]
_STAGES = {"trend": "trend", "gompertz": "Gompertz", "wittstein": "Wittstein"}


def summary(report: Entry) -> list[Block]:
    tables = sections.done(report)
    heading = Heading(f"{sections.files(report)}: Thomson's maximum age")
    blocks: list[Block] = [heading, *(_results(report, tables) if tables else ())]
    if report["overview"]["tables"] == 1:
        blocks.append(_by_age(tables[0]))
    return [*blocks, sections.batch_remarks(report), Paragraph(CAUTION)]


def page(report: Entry, brief: bool) -> list[Block]:
    tables = sections.done(report)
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
        blocks += [Heading(sections.name(table), 3), _by_age(table)]
    return blocks


def figure(report: Entry) -> Figure:
    return Figure(
        "limits",
        sections.done(report),
        "M by Thomson's process, and by a direct fit with its 95% interval",
    )


def _results(report: Entry, tables: list[Entry]) -> list[Block]:
    first = tables[0]
    trend = "; rates replaced by their trend across periods" * first["trend"]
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
    return [Facts(facts), sections.overview_grid(report, tables, _HEADER, _cells), Facts(spreads)]


def _cells(table: Entry) -> list[str]:
    best, low, high = (table[f"M_direct{side}"] for side in ("", "_low", "_high"))
    upper = " or more" if table["direct_open_ended"] else f"-{number(high, '.0f')}"
    direct = (
        number(best, ".1f") if is_number(best) else "none"
    ) + f" ({number(low, '.0f')}{upper})"
    styles = {"M": ".2f", "a": ".5f", "n": ".3f", "c": ".4f", "crossover_age": ".1f"}
    return [*(number(table[name], style) for name, style in styles.items()), direct]


def _by_age(table: Entry) -> TextTable:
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
    rows.append(
        [
            "sum",
            "",
            *(cell for stage in stages for cell in ("", f"{table[f'chi_square_{stage}']:.3f}")),
        ]
    )
    rows.append(["df", "", *(cell for stage in stages for cell in ("", str(table["df"][stage])))])
    return TextTable(header, rows, "Rates at each stage, with chi-square per 1000")
