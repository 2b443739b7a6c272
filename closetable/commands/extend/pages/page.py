"""The pages of `extend`."""

from closetable.commands.extend.pages import answer, experience, fit, in_words, method, years
from closetable.commands.extend.pages.summary import attention, summary
from closetable.report import sections
from closetable.report.blocks import (
    Block,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Remarks,
    TextTable,
    number,
)
from closetable.report.builder import spread
from closetable.report.study import Entry

__all__ = ["COLUMN_STYLES", "figure", "page", "summary"]

COLUMN_STYLES = {
    "age": ".0f",
    **dict.fromkeys(("qx", "px", "mx", "qx_input", "qx_low", "qx_high", "qx_input_se"), ".6f"),
    **dict.fromkeys(("lx", "dx", "Lx", "Tx"), ",.2f"),
    **dict.fromkeys(("ax", "ex", "ex_low", "ex_high"), ".3f"),
    **dict.fromkeys(("annuity", "annuity_low", "annuity_high"), ".4f"),
}
PLOTTED = 12  # tables in one figure


def page(report: Entry, brief: bool) -> list[Block]:
    tables = sections.done(report)
    if report["overview"]["tables"] == 1:
        opening = [Heading(f"Closed life table: {sections.title(tables[0])}", 1)]
        return [*opening, *_section(report, tables[0], 2, brief)]
    ordered = sections.flagged_first(report["tables"])
    blocks: list[Block] = [
        Heading(f"Closed life tables: {sections.files(report)}", 1),
        Paragraph(f"{sections.batch_line(report, 'closed')}."),
        Facts(method.of_batch(report, tables[0])),
        Remarks([("error", message) for message in sections.error_messages(report)]),
        attention(report, everything=True),
    ]
    if report.get("surfaces") and not brief:
        blocks += [Heading("Over the years"), *years.section(report)]
    blocks += [Heading("Overview"), *_overview(report, ordered)]
    for table in _most_telling(ordered)[
        : sections.FEW if report.get("surfaces") else sections.IN_FULL
    ]:
        blocks += [Heading(sections.title(table)), *_section(report, table, 3, brief)]
    return blocks


def figure(report: Entry) -> Figure:
    return years.figure(report) if report.get("surfaces") else _curves(report)


def _curves(report: Entry) -> Figure:
    tables = [each for each in sections.flagged_first(sections.done(report)) if each["table"]]
    if len(tables) == 1:
        return Figure("closed", tables[0], sections.title(tables[0]))
    total = report["overview"]["tables"]
    if total <= sections.IN_FULL and all(map(experience.actual_to_expected, tables)):
        caption = "Closed curves beside the reference, and actual over expected deaths"
        return Figure("many_experiences", tables, caption)
    shown = spread(tables, PLOTTED // 2) if report.get("surfaces") else tables[:PLOTTED]
    part = f" of {len(shown)} of {total:,} tables" * (len(shown) < total)
    return Figure("many_rates", shown, f"Input rates and closed curves{part}")


def _overview(report: Entry, ordered: list[Entry]) -> list[Block]:
    tables = sections.done(report)
    columns = answer.by_table(tables[: sections.LISTED], in_full=True)
    grid = sections.overview_grid(
        report,
        ordered,
        [name for name, _ in columns],
        lambda table: [cell(table) for _, cell in columns],
        flags=True,
    )
    order = "Tables that failed or need attention come first. " * (ordered != report["tables"])
    caption = f"{order}{answer.key_to(tables)} {grid.caption}".strip()
    grids = [
        grid._replace(caption=caption),
        *experience.by_table(sections.flagged_first(tables)[: sections.LISTED]),
    ]
    curves = [] if "cohort" in tables[0] else [_curves(report)]
    return [*grids, *curves] if len(ordered) <= PLOTTED else [*curves, *grids]


def _most_telling(ordered: list[Entry]) -> list[Entry]:
    """Of a series, the base year says most; of cohorts, those that start at a pension age."""

    def remoteness(table: Entry) -> int:
        if cohort := table.get("cohort"):
            return abs(cohort["first_age"] - answer.PENSION_AGE)
        return bool(table["base_year"]) and table["base_year"]["key"] != table["key"]

    return sorted((each for each in ordered if each.get("table")), key=remoteness)


def _section(report: Entry, table: Entry, level: int, brief: bool) -> list[Block]:
    blocks: list[Block] = [Paragraph(in_words.opening(table)), answer.by_age(table, in_full=True)]
    blocks.append(sections.remarks(table))
    caption = "The input's rates and the closed curve, on a logarithmic scale."
    blocks += [Figure("rates", table, caption), Heading("Method", level)]
    if explanation := table.get("explanation"):
        blocks.append(Paragraph(explanation))
    facts = [*method.settings(report, table), *method.outcome(table), *method.terms(table)]
    blocks += [Facts([*facts, *method.detail(table)]), *fit.parameters(table)]
    if table["open_group"] and table["open_group"]["pace"] != 1:
        blocks.append(Paragraph(in_words.pace(table)))
    if table["reference"]:
        blocks += [Heading("Against the reference", level), *experience.section(table, brief)]
    if derived := fit.derived(table):
        blocks += [Heading("Derived figures", level), Facts(derived)]
    if brief:
        return blocks
    if table["fit"] and _is_own_fit(table):
        blocks += [Heading("Fit", level), *fit.section(table)]
    blocks += [
        Heading("Survivors and deaths", level),
        Figure("survivors", table, "l(x) and d(x) of the closed table."),
    ]
    return [*blocks, Heading("The table", level), _rows(table["table"])]


def _is_own_fit(table: Entry) -> bool:
    return "cohort" not in table and (table["base_year"] or table)["key"] == table["key"]


def _rows(columns: Entry) -> TextTable:
    """As many columns as fit a page."""
    left_out = ["px", "source", "ax", "Tx"]
    left_out += ["mx", "Lx"] * ("qx_low" in columns) + ["dx"] * ("annuity_low" in columns)
    names = [name for name in columns if name not in left_out]
    cells = [[number(value, COLUMN_STYLES[name]) for value in columns[name]] for name in names]
    return TextTable(
        [*names, "source"], [list(row) for row in zip(*cells, columns["source"], strict=True)]
    )
