"""The pages of `compare`."""

import shlex

from closetable.commands.compare import rankings_page
from closetable.report import sections
from closetable.report.blocks import Block, Command, Facts, Figure, Heading, Paragraph, number
from closetable.report.study import Entry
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


def summary(report: Entry) -> list[Block]:
    tables, count = sections.done(report), report["overview"]["tables"]
    if count == 1:
        return [*_in_short(report, tables[0]), *_advice(report, tables[0])]
    overall = [
        Heading(f"{sections.files(report)}: {sections.batch_line(report, 'compared')}"),
        *rankings_page.overall(report),
    ]
    if count <= sections.FEW:
        each = [block for table in tables for block in _in_short(report, table)]
        return [*each, *overall, *_advice(report, None)]
    return [*overall, sections.batch_remarks(report), *_advice(report, None)]


def _in_short(report: Entry, table: Entry) -> list[Block]:
    blocks: list[Block] = [Heading(sections.title(table)), Paragraph(_lead(table)), _setting(table)]
    blocks += [*rankings_page.ranking(report, table, roomy=False), sections.remarks(table)]
    return blocks + (_closing_with(report, table) if report["overview"]["tables"] > 1 else [])


def page(report: Entry, brief: bool) -> list[Block]:
    if report["overview"]["tables"] == 1:
        table = sections.done(report)[0]
        heading = Heading(f"Laws compared: {sections.title(table)}", 1)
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
        sections.overview_grid(report, ordered, header, _best_cells, flags=True),
    ]
    for table in [each for each in ordered if each.get("observed")][: sections.IN_FULL]:
        blocks += [Heading(sections.title(table)), *_section(report, table)]
        blocks += _closing_with(report, table)
    return blocks


def figure(report: Entry) -> Figure:
    table = next(each for each in sections.done(report) if each["observed"])
    return Figure("tails", table, sections.title(table))


def _section(report: Entry, table: Entry) -> list[Block]:
    return [
        Paragraph(_lead(table)),
        sections.remarks(table),
        Figure("tails", table, _TAILS_CAPTION),
        _setting(table),
        *rankings_page.ranking(report, table, roomy=True),
    ]


def _lead(table: Entry) -> str:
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


def _setting(table: Entry) -> Facts:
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


def _advice(report: Entry, table: Entry | None) -> list[Block]:
    """The winner's command comes last, where scripts find it."""
    blocks: list[Block] = []
    winner = table["best"] if table else report["ranking"][0]["law"]
    if winner != "learned" and any(each["learned"] for each in sections.done(report)):
        words = ["closetable", "extend", *report["learned_arguments"], "--law", "learned"]
        blocks += [
            Paragraph("We recommend --law learned: in back-tests it beats the first law."),
            Command(shlex.join(words)),
        ]
    if table:
        return [*blocks, *_closing_with(report, table)]
    options = report["ranking"][0]["extend_options"]
    text = f"To close every table with {winner}"
    if options is None:
        text += ", on its own default window, since the tables' windows here differ"
    return [*blocks, Paragraph(f"{text}:"), _command(report, winner, options or [])]


def _closing_with(report: Entry, table: Entry) -> list[Block]:
    options = list(table["extend_options"])
    if report["overview"]["tables"] > 1:
        options += [word for item in table["key"].items() for word in ("--select", "=".join(item))]
    despite = " all the same" if table["laws"][0]["fault"] else ""
    text = f"To close with {table['best']}{despite}, as it was fitted here:"
    return [Paragraph(text), _command(report, table["best"], options)]


def _command(report: Entry, law: str, options: list[str]) -> Command:
    words = ["closetable", "extend", *report["extend_arguments"], "--law", law]
    words += [word for text in report["fixes"].get(law, ()) for word in ("--fix", text)]
    return Command(shlex.join([*words, *options]))


def _best_cells(table: Entry) -> list[str]:
    best = table["laws"][0]
    styles = {"expected_error": ".1%", "q110": ".3f", "e100": ".2f"}
    return [best["law"], *(number(best[name], style) for name, style in styles.items())]
