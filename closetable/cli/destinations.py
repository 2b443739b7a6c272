"""Where the output options send the table, the reports and the plot."""

import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from closetable.cli.terminal import screen_width, show
from closetable.commands.job import SummaryUse
from closetable.errors import UsageError, require_choice, require_range
from closetable.options.outputs import OutputOptions
from closetable.report.rendering import PLOT_FORMATS, REPORT_FORMATS, Render
from closetable.writing.frame import Layout, TableWriter
from closetable.writing.registry import ALIGNED, CSV, TABLE_FORMATS, TableFormat, shaped
from closetable.writing.screen import ScreenWriter
from closetable.writing.staging import Staging

_OTHER_NAMES = {"htm": "html", "markdown": "md", "text": "txt", "xtbml": "xml", "tab": "tsv"}


class Destinations(OutputOptions):
    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        require_range("--digits", self.digits, 1, 15)
        form = self.table_format
        if self.output and self.output_dir:
            raise UsageError("-o and --output-dir both say where the table goes; give one.")
        if self.wide is not None:
            self._check_wide()
        if self.decimal_comma and not form.has_decimal_comma:
            raise UsageError("--decimal-comma is for csv and tsv; other formats hold real numbers.")
        if form.is_binary and self.to_stdout and sys.stdout.isatty():
            raise UsageError("A workbook cannot be shown on a terminal; give -o FILE.xlsx.")

    def _check_wide(self) -> None:
        if self.columns:
            raise UsageError("--wide and --columns both choose what is written; give one.")
        if self.output_dir:
            raise UsageError("--wide puts all the tables in one file; give -o, not --output-dir.")
        if self.table_format.only_q_by_age:
            raise UsageError("XTbML has a layout of its own; with --wide, write csv, tsv or xlsx.")

    @property
    def to_stdout(self) -> bool:
        return self.output in (None, "-") and not self.output_dir

    @property
    def on_screen(self) -> bool:
        plain = self.format is None and not (self.decimal_comma or self.digits)
        return self.to_stdout and sys.stdout.isatty() and (plain or self.table_format is ALIGNED)

    @property
    def table_format(self) -> TableFormat:
        if self.format:
            name = _OTHER_NAMES.get(self.format.lower(), self.format.lower())
            require_choice("--format", name, TABLE_FORMATS)
            return TABLE_FORMATS[name]
        if self.to_stdout or not Path(self.output or "").suffix:
            return CSV
        by_extension = {form.extension: form for form in TABLE_FORMATS.values()}
        return by_extension[_format_of("-o", str(self.output), by_extension)]

    def shows_summary_instead(self, use: SummaryUse) -> bool:
        if use is SummaryUse.BESIDE_THE_TABLE or self.format or self.columns:
            return False
        return self.to_stdout if use is SummaryUse.FOR_THE_TABLE else self.on_screen

    def documents(self) -> list[tuple[Path, Render]]:
        asked = [("--report", path, REPORT_FORMATS) for path in self.report or ()]
        if self.plot:
            asked.append(("--plot", self.plot, PLOT_FORMATS))
        return [(Path(path), forms[_format_of(flag, path, forms)]) for flag, path, forms in asked]

    def writer(self, staging: Staging, layout: Layout) -> TableWriter:
        if self.table_format.only_q_by_age and (
            "n" in layout.names or {"age", "qx"} - {*layout.names}
        ):
            raise UsageError("XTbML holds q by single age; write this table as csv, json or xlsx.")
        if self.output_dir:
            from closetable.writing.folder import FolderWriter

            return FolderWriter(staging, Path(self.output_dir), self.table_format, layout)
        if not self.to_stdout:
            return self.table_format.writer(staging.open(Path(str(self.output))), layout)
        if not self.on_screen:
            return self.table_format.writer(staging.open_standard_output(), layout)
        whole = bool(self.format or self.columns)
        on_screen = partial(show, stream=sys.stdout)
        return shaped(partial(ScreenWriter, on_screen, screen_width(), whole), layout)


def _format_of(option: str, path: str, formats: Iterable[str]) -> str:
    extension = Path(path).suffix[1:].lower()
    form = _OTHER_NAMES.get(extension, extension)
    if form not in formats:
        endings = ", ".join(f".{each}" for each in formats)
        raise UsageError(f"{option} {path}: the name must end in one of {endings}.")
    return form
