"""The page of `inspect`."""

from closetable.notices import counted
from closetable.studies.study import Entry
from closetable.write.document import Block, Grid, Heading
from closetable.write.pages import common


def summary(report: Entry) -> list[Block]:
    overview = report["overview"]
    rows = [
        [
            common.name(table),
            common.input_text(table) + ("" if table["status"] == "ok" else " (unusable)"),
            table["input"]["place"],
        ]
        for table in report["tables"][: common.LISTED]
    ]
    keys = dict.fromkeys(name for table in report["tables"] for name in table["key"])
    caption = (
        f"The first {len(rows)}; -o FILE.csv lists them all."
        if len(rows) < overview["tables"]
        else ""
    )
    return [
        Heading(f"{common.files(report)}: {counted(overview['tables'], 'table')}"),
        Grid([", ".join(keys) or "table", "read as", "where"], rows, caption),
        common.batch_remarks(report),
    ]


def page(report: Entry, brief: bool) -> list[Block]:
    return summary(report)
