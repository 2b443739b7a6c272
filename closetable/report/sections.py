"""The parts that every command's pages share."""

import shlex
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import TypeGuard, TypeVar

from closetable.report.blocks import (
    Block,
    CommandLine,
    Facts,
    Heading,
    Paragraph,
    Remarks,
    TextTable,
    key_text,
)
from closetable.report.builder import ASKS_NOTHING
from closetable.report.schema import (
    FailedTable,
    NoticeEntry,
    NoticeKind,
    Report,
    ReportOf,
    SucceededTable,
    Table,
    TableEntry,
)
from closetable.tables.notices import Level, counted

Listed = TypeVar("Listed", bound=SucceededTable | FailedTable)

LISTED = 300  # rows of an overview on one page
FEW = 2  # a summary gives this many tables in full, as for the two sexes
IN_FULL = 4  # tables of a batch that get their own section
_LAST_ROWS = {"open group": "+", "q = 1": ", ending in q = 1", "rate": ""}
_MEASURES = {"q": "q(x)", "m": "m(x)", "l": "l(x)", "deaths": "deaths"}


def succeeded(report: ReportOf[Table]) -> list[Table]:
    return [table for table in report["tables"] if has_succeeded(table)]


def has_succeeded(table: Table | FailedTable) -> TypeGuard[Table]:
    return table["status"] == "ok"


def flagged_first(tables: Sequence[Listed]) -> list[Listed]:
    return sorted(tables, key=lambda table: (table["status"] == "ok", not needs_attention(table)))


def needs_attention(table: TableEntry) -> bool:
    return any(each["code"] not in ASKS_NOTHING for each in table["warnings"])


def table_title(table: TableEntry) -> str:
    key = {name: value for name, value in table["key"].items() if name != "file"}
    return PurePath(table["input"]["file"]).name + (f" [{key_text(key)}]" if key else "")


def table_label(table: TableEntry) -> str:
    return key_text(table["key"]) or table_title(table)


def file_names(report: Report) -> str:
    """Those that hold the tables. A reference comes last among the inputs."""
    names = [PurePath(each["name"]).name for each in report["inputs"]]
    if any(table.get("reference") for table in report["tables"]):
        names.pop()
    return ", ".join(names) if len(names) <= 2 else counted(len(names), "file")


def input_text(table: TableEntry) -> str:
    given = table["input"]
    text = _MEASURES.get(given["measure"], "nothing") + (
        f" per {given['per']:,.0f}" if given["per"] != 1 else ""
    )
    if given["exposure"] in ("central", "initial"):
        text += f" with {given['exposure']} exposure"
    text += f" {'in groups from' if given['age_groups'] else 'at ages'} {given['first_age']}"
    text += f"{' to ' if given['age_groups'] else '-'}{given['last_age']}"
    return text + _LAST_ROWS[given["last_row"]]


def remarks(table: TableEntry) -> Remarks:
    return Remarks([(level, each["message"]) for level, each in table_notices(table)])


def table_notices(table: TableEntry) -> list[tuple[Level, NoticeEntry]]:
    by_level: dict[Level, list[NoticeEntry]] = {
        "warning": table["warnings"],
        "note": table["notes"],
    }
    return [(level, each) for level, notices in by_level.items() for each in notices]


def notice_kinds(report: Report) -> dict[str, list[NoticeKind]]:
    return {"warning": report["overview"]["warnings"], "note": report["overview"]["notes"]}


def batch_remarks(report: Report, levels: Sequence[str] = ("warning", "note")) -> Remarks:
    """Each kind of warning once, with the number of tables that have it."""
    kinds = [(level, kind) for level in levels for kind in notice_kinds(report)[level]]
    return Remarks([(level, kind_text(kind)) for level, kind in kinds])


def kind_text(kind: NoticeKind) -> str:
    where = counted(kind["tables"], "table")
    if kind["tables"] == 1:
        where = key_text(kind["example"])
    elif not kind["same_for_all"]:
        where += f", such as {key_text(kind['example'])}"
    return f"({where}) {kind['message']}" if where else kind["message"]


def error_messages(report: Report) -> list[str]:
    overview = report["overview"]
    unlisted = overview["failed"] - len(overview["failures"])
    more = (
        [f"{counted(unlisted, 'more table')} failed; --report FILE.json lists them all."]
        if unlisted
        else []
    )
    return [*overview["unreadable"], *overview["failures"], *more]


def batch_line(report: Report, verb: str) -> str:
    overview = report["overview"]
    text = f"{counted(overview['tables'] - overview['failed'], 'table')} {verb}"
    text += f", {overview['warned']:,} with warnings" if overview["warned"] else ""
    return text + (f"; {overview['failed']:,} failed" if overview["failed"] else "")


def overview_table(
    report: ReportOf[Table],
    tables: Sequence[Table | FailedTable],
    header: list[str],
    cells: Callable[[Table], list[str]],
    flags: bool = False,
) -> TextTable:
    rows = []
    for table in tables[:LISTED]:
        figures, flag = ["-"] * len(header), "failed"
        if has_succeeded(table):
            figures, flag = cells(table), ", ".join(each["code"] for each in table["warnings"])
        rows.append([table_label(table), *figures, *([flag] if flags else [])])
    total = report["overview"]["tables"]
    caption = (
        f"{len(rows)} of {total:,} tables; the JSON report has them all."
        if len(rows) < total
        else ""
    )
    return TextTable(["table", *header, *(["flags"] if flags else [])], rows, caption)


def batch_opening(report: Report, heading: str, lead: str) -> list[Block]:
    problems = Remarks([("error", message) for message in error_messages(report)])
    return [
        Heading(f"{heading}: {file_names(report)}", 1),
        Paragraph(lead),
        problems,
        batch_remarks(report),
    ]


def how_to_repeat(report: Report) -> list[Block]:
    checksums = [
        (PurePath(each["name"]).name, f"SHA-256 {each['sha256']}")
        for each in report["inputs"][:LISTED]
    ]
    return [
        Heading("To repeat this run"),
        CommandLine(shlex.join(["closetable", *report.get("extend_command", report["command"])])),
        Facts([("closetable", report["version"]), *checksums]),
    ]
