"""Choose the writer for a format, for one file or for a folder with a file a table."""

from pathlib import Path
from typing import IO, Any

from closetable.write.delimited import DelimitedWriter, JsonWriter
from closetable.write.frame import Frame, Layout, TableWriter
from closetable.write.staging import FileNames, Staging

TABLE_FORMATS = ("csv", "tsv", "json", "xlsx", "xml", "table")


def table_writer(form: str, stream: IO[bytes], layout: Layout) -> TableWriter:
    if form == "json":
        return JsonWriter(stream, layout)
    if form == "xlsx":
        from closetable.write.xlsx import XlsxWriter

        return XlsxWriter(stream, layout)
    if form == "xml":
        from closetable.write.xtbml import XtbmlWriter

        return XtbmlWriter(stream, layout)
    if form == "table":
        from closetable.write.document import Block
        from closetable.write.screen import ScreenWriter
        from closetable.write.text import to_text

        def show(blocks: list[Block]) -> None:
            stream.write(to_text(blocks, width=1000).encode() + b"\n")

        return ScreenWriter(show, layout, whole=True)
    return DelimitedWriter(stream, layout, "\t" if form == "tsv" else ",")


class FolderWriter:
    def __init__(self, staging: Staging, folder: Path, form: str, layout: Layout) -> None:
        staging.make_folder(folder)
        self.staging, self.folder, self.form, self.layout = staging, folder, form, layout
        self.names = FileNames()
        self.waiting: list[Frame] = []

    def write(self, frame: Frame) -> None:
        if self.form == "xlsx":  # each workbook tells its method, which only the report knows
            self.waiting.append(frame)
        else:
            self._write_files(frame, None)

    def finish(self, report: dict[str, Any]) -> None:
        entries = {tuple(table["key"].items()): table for table in report["tables"]}
        alone = report | {"overview": report["overview"] | {"tables": 1, "failed": 0}}
        for frame in self.waiting:
            self._write_files(
                frame, {key: alone | {"tables": [table]} for key, table in entries.items()}
            )

    def _write_files(self, frame: Frame, reports: dict[Any, dict[str, Any]] | None) -> None:
        extension = "txt" if self.form == "table" else self.form
        for key, table in frame.by_table():
            with self.staging.open(
                self.folder / f"{self.names.name_for(key)}.{extension}"
            ) as stream:
                writer = table_writer(self.form, stream, self.layout)
                writer.write(table)
                writer.finish(reports[tuple(key.items())] if reports else {})
