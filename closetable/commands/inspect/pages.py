"""The page of `inspect`."""

from pathlib import PurePath

from closetable.report import sections
from closetable.report.blocks import Block, Heading, TextTable
from closetable.report.study import Entry
from closetable.tables.notices import counted


def summary(report: Entry) -> list[Block]:
    overview = report["overview"]
    rows = [
        [
            sections.name(table),
            sections.input_text(table) + ("" if table["status"] == "ok" else " (unusable)"),
            table["input"]["place"],
        ]
        for table in report["tables"][: sections.LISTED]
    ]
    keys = dict.fromkeys(name for table in report["tables"] for name in table["key"])
    caption = (
        f"The first {len(rows)}; -o FILE.csv lists them all."
        if len(rows) < overview["tables"]
        else ""
    )
    return [
        Heading(f"{sections.files(report)}: {counted(overview['tables'], 'table')}"),
        TextTable([", ".join(keys) or "table", "read as", "where"], rows, caption),
        *account(report.get("account") or []),
        sections.batch_remarks(report),
    ]


def account(inputs: list[Entry]) -> list[Block]:
    """What became of each input's numbers, with what was not read first."""
    blocks: list[Block] = []
    for given in inputs[: sections.LISTED]:
        rows = [
            [state.replace("_", " "), _where(parts), parts[0]["heading"], _why(parts[0])]
            for state in ("not_read", "used", "explained")
            for parts in _alike(given[state])
        ]
        caption = "--report FILE.json lists them all." if len(rows) > sections.LISTED else ""
        if rows:
            blocks.append(Heading(f"The numbers in {PurePath(given['name']).name}"))
            blocks.append(
                TextTable(["state", "where", "heading", "what"], rows[: sections.LISTED], caption)
            )
    return blocks


def _alike(parts: list[Entry]) -> list[list[Entry]]:
    """Parts that differ only in place, as on sheets of one layout. Each unread one stays apart."""
    groups: dict[object, list[Entry]] = {}
    for number, part in enumerate(parts):
        identity = number if "remedy" in part else (part["heading"], part["reason"])
        groups.setdefault(identity, []).append(part)
    return list(groups.values())


def _where(parts: list[Entry]) -> str:
    places = [str(part["place"]) for part in parts]
    if len(places) <= sections.FEW:
        return "; ".join(places)
    return f"{places[0]}, and {len(places) - 1} more"


def _why(part: Entry) -> str:
    return f"{part['reason']}. {part['remedy']}" if part.get("remedy") else str(part["reason"])


def page(report: Entry, brief: bool) -> list[Block]:
    return summary(report)
