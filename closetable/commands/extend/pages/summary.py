"""The summary of `extend`: the answer, then what needs attention, then the detail in brief."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from closetable.commands.extend.pages import answer, correction, experience, fit, method, pools
from closetable.commands.extend.pages.method import Fact
from closetable.commands.extend.questions import actual_to_expected
from closetable.commands.extend.schema import ClosedTable, ExtendReport
from closetable.report import sections
from closetable.report.blocks import (
    Block,
    Facts,
    Heading,
    Paragraph,
    Remarks,
    TextTable,
    key_text,
)
from closetable.report.builder import ASKS_NOTHING, SHOWN_IN_SUMMARY, evenly_spaced
from closetable.report.schema import NoticeExample
from closetable.tables.batch import shared_key
from closetable.tables.notices import counted

RECOMMENDATION = "Tip: --law learned is more accurate than this default; so is `closetable close`."


def summary(report: ExtendReport) -> list[Block]:
    tables = sections.succeeded(report)
    if not tables:  # those that were described have all failed
        return [_heading(report), attention(report)]
    parts = parts_of_summary(report, tables)
    blocks = [parts.heading, Facts(parts.choices), *parts.answers, Facts(parts.detail)]
    return blocks if report["law_given"] else [*blocks, Paragraph(RECOMMENDATION)]


class SummaryParts(NamedTuple):
    heading: Heading
    choices: list[Fact]
    answers: list[Block]  # the figures, and what needs attention
    detail: list[Fact]


def parts_of_summary(report: ExtendReport, tables: list[ClosedTable]) -> SummaryParts:
    return (_few if report["overview"]["tables"] <= sections.FEW else _many)(report, tables)


def _few(report: ExtendReport, tables: list[ClosedTable]) -> SummaryParts:
    alone, first = len(tables) == 1, tables[0]
    shared = shared_key([table["key"] for table in tables])
    own_keys = [
        {name: table["key"][name] for name in table["key"] if name not in shared}
        for table in tables
    ]
    names = [
        key_text(key) or ("" if alone else f"table {place}")
        for place, key in enumerate(own_keys, 1)
    ]
    named = list(zip(tables, names, strict=True))
    outcome = _merged(named, method.outcome)
    answers: list[Block] = [
        *(answer.by_age(table, name) for table, name in named),
        *(block for table, name in named for block in correction.by_group(table, name)),
        *pools.in_brief(report),
        _attention_of_few(report, named),
        *(
            experience.by_band(found, f" ({name})" if name else "")
            for table, name in named
            if (found := actual_to_expected(table))
        ),
    ]
    return SummaryParts(
        Heading(sections.table_title(first)) if alone else _heading(report, key_text(shared)),
        [*method.settings(report, first), *outcome, *method.terms(first)],
        answers,
        [*_merged(named, lambda table: _detail(table, alone)), *_passed_over(report)],
    )


def _many(report: ExtendReport, tables: list[ClosedTable]) -> SummaryParts:
    shown, total = evenly_spaced(tables, SHOWN_IN_SUMMARY), report["overview"]["tables"]
    columns = answer.by_table(shown)
    rows = [[sections.table_label(table), *(cell(table) for _, cell in columns)] for table in shown]
    part = f"{len(shown)} of {total:,} tables. " if len(shown) < total else ""
    first = shown[0]
    whole = f"{method.input_text(first)}; {method.ending(first)}; {method.assumption(first)}"
    facts = [pair for pair in _detail(first) if pair[0] in ("Law", "Limits")]
    facts += [*fit.data_shares(shown), *fit.chi_squares(shown)]
    answers: list[Block] = [
        TextTable(["table", *(name for name, _ in columns)], rows, part + answer.key_to(shown)),
        *pools.in_brief(report),
        *correction.by_table(shown),
        *experience.by_table(shown),
        attention(report),
    ]
    detail = [("First table", whole), *facts, *_passed_over(report)]
    return SummaryParts(_heading(report), method.of_batch(report, first), answers, detail)


def _heading(report: ExtendReport, key: str = "") -> Heading:
    overview = report["overview"]
    text = f"{counted(overview['tables'] - overview['failed'], 'table')} closed"
    if flagged := overview["warned" if _is_strict(report) else "need_attention"]:
        text += f", {flagged:,} with warnings"
    failed = f"; {overview['failed']:,} failed" if overview["failed"] else ""
    return Heading(f"{sections.file_names(report)}{f' [{key}]' if key else ''}: {text}{failed}")


def _merged(
    named: Sequence[tuple[ClosedTable, str]], facts_of: Callable[[ClosedTable], list[Fact]]
) -> list[Fact]:
    """A fact once if the tables agree on it, and else a line for each."""
    own = {name: dict(facts_of(table)) for table, name in named}
    merged = []
    for label in dict.fromkeys(label for facts in own.values() for label in facts):
        texts = {name: facts[label] for name, facts in own.items() if label in facts}
        if len(texts) == len(named) and len(agreed := set(texts.values())) == 1:
            merged.append((label, agreed.pop()))
        else:
            lines = [f"{name}: {text}" for name, text in texts.items()]
            merged += [(label, lines[0]), *(("", line) for line in lines[1:])]
    return merged


def _detail(table: ClosedTable, alone: bool = False) -> list[Fact]:
    """Where a method explains itself, that takes the place of its formula and parameters."""
    facts = dict(method.detail(table))
    if "explanation" in table:
        del facts["Law"]
        more = [("In words", table["explanation"])] if alone else fit.data_shares([table])
    else:
        estimates = fit.parameters_in_brief(table)
        more = [("Parameters", estimates)] if estimates else []
    pairs = list(facts.items())
    place = list(facts).index("Chi-square") if "Chi-square" in facts else 0
    return [*pairs[:place], *more, *pairs[place:]]


def _is_strict(report: ExtendReport) -> bool:
    return "--strict" in report["command"]


def _is_shown(report: ExtendReport, code: str) -> bool:
    """Under --strict every warning fails the run, so every one must be seen."""
    return code not in ASKS_NOTHING or _is_strict(report)


def _passed_over(report: ExtendReport) -> list[Fact]:
    overview = report["overview"]
    codes = [
        f"{kind['code']} ({counted(kind['tables'], 'table')})"
        if overview["tables"] > 1
        else kind["code"]
        for kind in overview["warnings"]
        if not _is_shown(report, kind["code"])
    ]
    return [("Also", f"{', '.join(codes)}: harmless; see --report")] if codes else []


def _attention_of_few(report: ExtendReport, named: Sequence[tuple[ClosedTable, str]]) -> Remarks:
    names_of: dict[tuple[str, str], list[str]] = {}
    for level in ("warning", "note"):
        for table, name in named:
            for own_level, each in sections.table_notices(table):
                if own_level == level and _is_shown(report, each["code"]):
                    names_of.setdefault((level, each["message"]), []).append(name)
    return Remarks(
        [
            (level, message if len(names) >= len(named) else f"({names[0]}) {message}")
            for (level, message), names in names_of.items()
        ]
    )


def attention(report: ExtendReport, everything: bool = False) -> Remarks:
    """Each kind once; but every guess of the reader's, and every part that it left."""
    items = []
    for level, kinds in sections.notice_kinds(report).items():
        for kind in sorted(kinds, key=lambda kind: kind["code"] in ASKS_NOTHING):
            if everything or _is_shown(report, kind["code"]):
                items.append((level, sections.kind_text(kind)))
                items += [(level, _example_text(each)) for each in kind["others"]]
    return Remarks(items)


def _example_text(other: NoticeExample) -> str:
    where = key_text(other["example"])
    return f"({where}) {other['message']}" if where else other["message"]
