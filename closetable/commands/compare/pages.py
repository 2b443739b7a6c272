"""The pages of `compare`."""

import shlex
from functools import partial

from closetable.commands.compare import plots, rankings_page
from closetable.commands.compare.schema import ComparedTable, CompareReport
from closetable.report import sections
from closetable.report.blocks import Block, CommandLine, Facts, Figure, Heading, Paragraph, number
from closetable.tables.ages import age_list
from closetable.tables.notices import counted

_MEASURES = {
    "expected": "expected error",
    "holdout": "hold-out error",
    "aic": "AIC",
    "bic": "BIC",
    "chi2": "chi-square",
}
_TAILS_CAPTION = (
    "The laws' tails before any grading: the leaders in colour, the others in grey. The band is "
    "where the true curve is expected, given the table and the learned prior."
)


def summary(report: CompareReport) -> list[Block]:
    tables, count = sections.succeeded(report), report["overview"]["tables"]
    if count == 1:
        return [*_in_short(report, tables[0]), *_advice(report, tables[0])]
    overall = [
        Heading(f"{sections.file_names(report)}: {sections.batch_line(report, 'compared')}"),
        *rankings_page.overall(report),
    ]
    if count <= sections.FEW:
        each = [block for table in tables for block in _in_short(report, table)]
        return [*each, *overall, *_advice(report, None)]
    return [*overall, sections.batch_remarks(report), *_advice(report, None)]


def _in_short(report: CompareReport, table: ComparedTable) -> list[Block]:
    blocks: list[Block] = [
        Heading(sections.table_title(table)),
        Paragraph(_lead(table)),
        _setting(table),
    ]
    blocks += [*rankings_page.ranking(report, table, roomy=False), sections.remarks(table)]
    return blocks + (_closing_with(report, table) if report["overview"]["tables"] > 1 else [])


def page(report: CompareReport, brief: bool) -> list[Block]:
    if report["overview"]["tables"] == 1:
        table = sections.succeeded(report)[0]
        heading = Heading(f"Laws compared: {sections.table_title(table)}", 1)
        return [heading, *_section(report, table), *_advice(report, table)]
    lead = (
        f"{sections.batch_line(report, 'compared')}. Over all of them, "
        f"{report['ranking'][0]['law']} ranks best."
    )
    ordered = sections.flagged_first(report["tables"])
    header = ["best", "expected error", "q(110)", "e(100)"]
    blocks = [
        *sections.batch_opening(report, "Laws compared", lead),
        Heading("Overall ranking"),
        *rankings_page.overall(report),
        *_advice(report, None),
        Heading("By table"),
        sections.overview_table(report, ordered, header, _best_cells, flags=True),
    ]
    plotted = [each for each in sections.succeeded(report) if each["observed"]]
    for table in sections.flagged_first(plotted)[: sections.IN_FULL]:
        blocks += [Heading(sections.table_title(table)), *_section(report, table)]
        blocks += _closing_with(report, table)
    return blocks


def figure(report: CompareReport) -> Figure:
    table = next(each for each in sections.succeeded(report) if each["observed"])
    return Figure(partial(plots.tails, table=table), sections.table_title(table))


def _section(report: CompareReport, table: ComparedTable) -> list[Block]:
    return [
        Paragraph(_lead(table)),
        sections.remarks(table),
        Figure(partial(plots.tails, table=table), _TAILS_CAPTION),
        _setting(table),
        *rankings_page.ranking(report, table, roomy=True),
    ]


def _lead(table: ComparedTable) -> str:
    fitted = [law for law in table["laws"] if law["status"] == "ok"]
    text = (
        f"By {_MEASURES[table['ranked_by']]}, {table['best']} ranks first of "
        f"{counted(len(fitted), 'law')}"
    )
    level = table["level_with_best"]
    text += f", level with {', '.join(level)}." if level else "."
    if fault := fitted[0]["fault"]:
        return f"{text} But its tail is {fault}: do not use it."
    return text


def _setting(table: ComparedTable) -> Facts:
    facts = [
        ("Input", sections.input_text(table)),
        (
            "Fitted on",
            f"ages {age_list(table['fit_ages'])}, {table['loss']} loss; chi-square basis: "
            f"{table['basis']}",
        ),
    ]
    if table["learned"]:
        given = "given this table and the learned prior"
        facts.append(("Expected", f"error of e(x) from age {table['from']} on, {given}"))
    if hidden := table["holdout_ages"]:
        facts.append(("Hold-out", f"mean error at ages {age_list(hidden)}, refitted without them"))
    return Facts(facts)


def _advice(report: CompareReport, table: ComparedTable | None) -> list[Block]:
    """The winner's command comes last, where scripts find it."""
    blocks: list[Block] = []
    winner = table["best"] if table else report["ranking"][0]["law"]
    if winner != "learned" and any(each["learned"] for each in sections.succeeded(report)):
        words = ["closetable", "extend", *report["learned_arguments"], "--law", "learned"]
        blocks += [
            Paragraph(
                "We recommend `closetable close`, or else --law learned. In back-tests a learned "
                "tail beats the first law."
            ),
            CommandLine(shlex.join(words)),
        ]
    if table:
        return [*blocks, *_closing_with(report, table)]
    options = report["ranking"][0]["extend_options"]
    text = f"To close every table with {winner}"
    if options is None:
        text += ", on its own default window, since the tables' windows here differ"
    return [*blocks, Paragraph(f"{text}:"), _command(report, winner, options or [])]


def _closing_with(report: CompareReport, table: ComparedTable) -> list[Block]:
    options = list(table["extend_options"])
    if report["overview"]["tables"] > 1:
        options += [word for item in table["key"].items() for word in ("--select", "=".join(item))]
    despite = " all the same" if table["laws"][0]["fault"] else ""
    text = f"To close with {table['best']}{despite}, as it was fitted here:"
    return [Paragraph(text), _command(report, table["best"], options)]


def _command(report: CompareReport, law: str, options: list[str]) -> CommandLine:
    words = ["closetable", "extend", *report["extend_arguments"], "--law", law]
    words += [word for text in report["fixes"].get(law, ()) for word in ("--fix", text)]
    return CommandLine(shlex.join([*words, *options]))


def _best_cells(table: ComparedTable) -> list[str]:
    best = table["laws"][0]
    return [
        best["law"],
        number(best["expected_error"], ".1%"),
        number(best["q110"], ".3f"),
        number(best["e100"], ".2f"),
    ]
