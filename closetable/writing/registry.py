"""Choose the writer for a format, for one file or for a folder with a file a table."""

import re
import sys
import unicodedata
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

from closetable.tables.batch import Key
from closetable.writing.delimited import DelimitedWriter, JsonWriter
from closetable.writing.frame import Frame, Layout, TableWriter
from closetable.writing.staging import Staging

TABLE_FORMATS = ("csv", "tsv", "json", "xlsx", "xml", "table")
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def table_writer(form: str, stream: IO[bytes], layout: Layout) -> TableWriter:
    if form == "xlsx":
        from closetable.writing.xlsx import WideXlsxWriter, XlsxWriter

        return (WideXlsxWriter if layout.wide else XlsxWriter)(stream, layout)
    return shaped(partial(_text_writer, form, stream), layout)


def shaped(writer_for: Callable[[Layout], TableWriter], layout: Layout) -> TableWriter:
    """A writer of rows, which gets the tables side by side if the layout is wide."""
    if not layout.wide:
        return writer_for(layout)
    from closetable.writing.wide import WideWriter

    return WideWriter(writer_for, layout)


def _text_writer(form: str, stream: IO[bytes], layout: Layout) -> TableWriter:
    if form == "json":
        return JsonWriter(stream, layout)
    if form == "xml":
        from closetable.writing.xtbml import XtbmlWriter

        return XtbmlWriter(stream, layout)
    if form == "table":
        from closetable.report.blocks import Block
        from closetable.report.text import to_text
        from closetable.writing.screen import ScreenWriter

        def show(blocks: list[Block]) -> None:
            stream.write(to_text(blocks, sys.maxsize).encode() + b"\n")
            stream.flush()

        return ScreenWriter(show, sys.maxsize, True, layout)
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


class FileNames:
    """Safe, distinct names from keys, also on file systems that ignore case."""

    def __init__(self) -> None:
        self.taken: dict[str, int] = {}

    def name_for(self, key: Key) -> str:
        words = (
            re.sub(r"[\W_]+", "-", unicodedata.normalize("NFC", value)).strip("-")
            for value in key.values()
        )
        stem = "_".join(filter(None, words)).encode()[:120].decode(errors="ignore") or "table"
        if _RESERVED_ON_WINDOWS.fullmatch(stem):
            stem += "_table"
        count = self.taken[stem.casefold()] = self.taken.get(stem.casefold(), 0) + 1
        return stem if count == 1 else f"{stem}.{count}"  # no stem has a dot of its own
