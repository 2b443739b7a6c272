"""The pages of `extend`."""

from functools import partial

from closetable.commands.extend.pages import (
    answer,
    correction,
    experience,
    fit,
    in_words,
    method,
    pools,
    years,
)
from closetable.commands.extend.pages.summary import attention
from closetable.commands.extend.plots import panels, rates
from closetable.commands.extend.questions import actual_to_expected
from closetable.commands.extend.schema import ClosedTable, ExtendReport, RowsByColumn
from closetable.report import sections
from closetable.report.blocks import (
    COLUMN_STYLES,
    Block,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Remarks,
    TextTable,
    number,
)
from closetable.report.builder import evenly_spaced

PLOTTED = 12  # tables in one figure


def page(report: ExtendReport, brief: bool) -> list[Block]:
    tables = sections.succeeded(report)
    if report["overview"]["tables"] == 1:
        opening = [Heading(f"Closed life table: {sections.table_title(tables[0])}", 1)]
        return [*opening, *pools.in_brief(report), *_section(report, tables[0], 2, brief)]
    blocks: list[Block] = [
        Heading(f"Closed life tables: {sections.file_names(report)}", 1),
        Paragraph(f"{sections.batch_line(report, 'closed')}."),
        Facts(method.of_batch(report, tables[0])),
        Remarks([("error", message) for message in sections.error_messages(report)]),
        attention(report, everything=True),
    ]
    if report.get("pools"):
        blocks += [Heading("Each part beside its pool"), *pools.section(report["pools"], brief)]
    if report.get("surfaces") and not brief:
        blocks += [Heading("Over the years"), *years.section(report)]
    blocks += [Heading("Overview"), *_overview(report)]
    in_full = sections.FEW if report.get("surfaces") else sections.IN_FULL
    for table in _most_telling(sections.flagged_first(tables))[:in_full]:
        blocks += [Heading(sections.table_title(table)), *_section(report, table, 3, brief)]
    return blocks


def figure(report: ExtendReport) -> Figure:
    if any(len(pool["parts"]) > 1 for pool in report.get("pools", ())):
        return pools.figure(report["pools"])
    is_corrected = any("correction" in table for table in sections.succeeded(report))
    return years.figure(report) if report.get("surfaces") and not is_corrected else _curves(report)


def _curves(report: ExtendReport) -> Figure:
    tables = [each for each in sections.flagged_first(sections.succeeded(report)) if each["table"]]
    if len(tables) == 1:
        return Figure(partial(rates.closed, table=tables[0]), sections.table_title(tables[0]))
    total = report["overview"]["tables"]
    if total <= sections.IN_FULL and all(map(actual_to_expected, tables)):
        caption = "Closed curves beside the reference, and actual over expected deaths"
        return Figure(partial(rates.many_experiences, tables=tables), caption)
    shown = evenly_spaced(tables, PLOTTED // 2) if report.get("surfaces") else tables[:PLOTTED]
    part = f" of {len(shown)} of {total:,} tables" if len(shown) < total else ""
    return Figure(partial(rates.many_rates, tables=shown), f"Input rates and closed curves{part}")


def _overview(report: ExtendReport) -> list[Block]:
    tables, ordered = sections.succeeded(report), sections.flagged_first(report["tables"])
    columns = answer.by_table(tables[: sections.LISTED], in_full=True)
    grid = sections.overview_table(
        report,
        ordered,
        [name for name, _ in columns],
        lambda table: [cell(table) for _, cell in columns],
        flags=True,
    )
    caption = f"{answer.key_to(tables)} {grid.caption}".strip()
    if ordered != report["tables"]:
        caption = f"Tables that failed or need attention come first. {caption}"
    grids = [
        grid._replace(caption=caption),
        *correction.by_table(sections.flagged_first(tables)[: sections.LISTED]),
        *experience.by_table(sections.flagged_first(tables)[: sections.LISTED]),
    ]
    curves = [] if "cohort" in tables[0] else [_curves(report)]
    return [*grids, *curves] if len(ordered) <= PLOTTED else [*curves, *grids]


def _most_telling(ordered: list[ClosedTable]) -> list[ClosedTable]:
    """Of a series, the base year says most; of cohorts, those that start at a pension age."""

    def remoteness(table: ClosedTable) -> int:
        if cohort := table.get("cohort"):
            return abs(cohort["first_age"] - answer.PENSION_AGE)
        return 0 if _is_own_fit(table) else 1

    return sorted((each for each in ordered if each["table"]), key=remoteness)


def _section(report: ExtendReport, table: ClosedTable, level: int, brief: bool) -> list[Block]:
    blocks: list[Block] = [Paragraph(in_words.opening(table)), answer.by_age(table, in_full=True)]
    blocks += [*correction.by_group(table, in_full=True), sections.remarks(table)]
    caption = "The input's rates and the closed curve, on a logarithmic scale."
    blocks += [Figure(partial(rates.rates, table=table), caption), Heading("Method", level)]
    if explanation := table.get("explanation"):
        blocks.append(Paragraph(explanation))
    facts = [*method.settings(report, table), *method.outcome(table), *method.terms(table)]
    blocks += [Facts([*facts, *method.detail(table)]), *fit.parameters(table)]
    if table["open_group"] and table["open_group"]["pace"] != 1:
        blocks.append(Paragraph(in_words.pace(table, table["open_group"])))
    if table["reference"]:
        blocks += [
            Heading("Against the reference", level),
            *experience.section(table, table["reference"], brief),
        ]
    if derived := fit.derived(table):
        blocks += [Heading("Derived figures", level), Facts(derived)]
    if brief:
        return blocks
    if table["fit"] and _is_own_fit(table):
        blocks += [Heading("Fit", level), *fit.section(table, table["fit"])]
    blocks += [
        Heading("Survivors and deaths", level),
        Figure(partial(panels.survivors, table=table), "l(x) and d(x) of the closed table."),
    ]
    assert table["table"]
    return [*blocks, Heading("The table", level), _rows(table["table"])]


def _is_own_fit(table: ClosedTable) -> bool:
    return "cohort" not in table and (table["base_year"] or table)["key"] == table["key"]


def _rows(columns: RowsByColumn) -> TextTable:
    """As many columns as fit a page."""
    left_out = ["px", "source", "ax", "Tx"]
    if "qx_low" in columns:
        left_out += ["mx", "Lx"]
    if "annuity_low" in columns:
        left_out.append("dx")
    names = [name for name in columns if name not in left_out]
    cells = [[number(value, COLUMN_STYLES[name]) for value in columns[name]] for name in names]
    return TextTable(
        [*names, "source"], [list(row) for row in zip(*cells, columns["source"], strict=True)]
    )
