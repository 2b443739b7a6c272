"""--output-dir: a file for each table, named by its keys."""

import re
import unicodedata
from pathlib import Path
from typing import Any, cast

from closetable.report.schema import Report
from closetable.tables.batch import Key
from closetable.writing.frame import Frame, Layout
from closetable.writing.registry import TableFormat
from closetable.writing.staging import Staging

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_NOT_YET_KNOWN = cast(Report, {})  # for the formats that do not look at the report


class FolderWriter:
    def __init__(self, staging: Staging, folder: Path, form: TableFormat, layout: Layout) -> None:
        staging.make_folder(folder)
        self.staging, self.folder, self.form, self.layout = staging, folder, form, layout
        self.names = FileNames()
        self.waiting: list[Frame] = []

    def write(self, frame: Frame) -> None:
        if self.form.tells_method:  # which only the report knows
            self.waiting.append(frame)
        else:
            self._write_files(frame, None)

    def finish(self, report: Report) -> None:
        entries = {tuple(table["key"].items()): table for table in report["tables"]}
        alone: Report = {**report, "overview": {**report["overview"], "tables": 1, "failed": 0}}
        for frame in self.waiting:
            self._write_files(
                frame, {key: {**alone, "tables": [table]} for key, table in entries.items()}
            )

    def _write_files(self, frame: Frame, reports: dict[Any, Report] | None) -> None:
        for key, table in frame.by_table():
            with self.staging.open(
                self.folder / f"{self.names.name_for(key)}.{self.form.extension}"
            ) as stream:
                writer = self.form.writer(stream, self.layout)
                writer.write(table)
                writer.finish(reports[tuple(key.items())] if reports else _NOT_YET_KNOWN)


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
