"""The page of `inspect`."""

from pathlib import PurePath

from closetable.commands.inspect.schema import InspectReport
from closetable.report import sections
from closetable.report.blocks import Block, Heading, TextTable
from closetable.tables.notices import counted
from closetable.tables.provenance import InputAccount, PartEntry


def summary(report: InspectReport) -> list[Block]:
    overview = report["overview"]
    rows = [
        [
            sections.table_label(table),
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
        Heading(f"{sections.file_names(report)}: {counted(overview['tables'], 'table')}"),
        TextTable([", ".join(keys) or "table", "read as", "where"], rows, caption),
        *account(report.get("account") or []),
        sections.batch_remarks(report),
    ]


def account(inputs: list[InputAccount]) -> list[Block]:
    """What became of each input's numbers, with what was not read first."""
    blocks: list[Block] = []
    for given in inputs[: sections.LISTED]:
        states = {
            "not read": given["not_read"],
            "used": given["used"],
            "explained": given["explained"],
        }
        rows = [
            [state, _where(parts), parts[0]["heading"], _why(parts[0])]
            for state, own in states.items()
            for parts in _alike(own)
        ]
        caption = "--report FILE.json lists them all." if len(rows) > sections.LISTED else ""
        if rows:
            blocks.append(Heading(f"The numbers in {PurePath(given['name']).name}"))
            blocks.append(
                TextTable(["state", "where", "heading", "what"], rows[: sections.LISTED], caption)
            )
    return blocks


def _alike(parts: list[PartEntry]) -> list[list[PartEntry]]:
    """Parts that differ only in place, as on sheets of one layout. Each unread one stays apart."""
    groups: dict[object, list[PartEntry]] = {}
    for number, part in enumerate(parts):
        identity = number if "remedy" in part else (part["heading"], part["reason"])
        groups.setdefault(identity, []).append(part)
    return list(groups.values())


def _where(parts: list[PartEntry]) -> str:
    places = [part["place"] for part in parts]
    if len(places) <= sections.FEW:
        return "; ".join(places)
    return f"{places[0]}, and {len(places) - 1} more"


def _why(part: PartEntry) -> str:
    return f"{part['reason']}. {part['remedy']}" if part.get("remedy") else part["reason"]


def page(report: InspectReport, brief: bool) -> list[Block]:
    return summary(report)
