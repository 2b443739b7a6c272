"""A workbook: the table, and a sheet on method and fit."""

import io
import re
from datetime import datetime
from typing import IO

import xlsxwriter

from closetable.errors import ClosetableError
from closetable.report import blocks
from closetable.report.blocks import COLUMN_STYLES
from closetable.report.schema import Report
from closetable.tables.batch import Key
from closetable.writing.frame import WHOLE_NUMBERS, Frame, Layout
from closetable.writing.wide import Spread, WideColumn, distinct

MAX_ROWS, MAX_COLUMNS, LONGEST_SHEET_NAME = 1_048_576, 16_384, 31
_METHOD_SHEET = "Method and fit"
_TAKEN_SHEETS = (_METHOD_SHEET, "History")  # Excel keeps the second for itself
# In a sheet's name, Excel would read _x0041_ as the letter A.
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\]|_(?=x[0-9A-Fa-f]{4}_)")


class XlsxWriter:
    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.workbook, self.layout = _Workbook(stream), layout
        self.workbook.add_sheet("Table", layout)

    def write(self, frame: Frame) -> None:
        self.workbook.add_rows(frame, self.layout)

    def finish(self, report: Report) -> None:
        self.workbook.close(self.layout.pages.whole(report, brief=True))


class WideXlsxWriter:
    """The years across, and a sheet for each value of the further keys."""

    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.workbook, self.spread = _Workbook(stream), Spread(layout)

    def write(self, frame: Frame) -> None:
        self.spread.add(frame)

    def finish(self, report: Report) -> None:
        telling = self.spread.telling_keys()
        sheets = self.spread.grouped_by(telling[:-1])
        titles = [self._title(tables[0].key, telling[:-1]) for tables in sheets]
        names = distinct(map(_sheet_name, titles), _TAKEN_SHEETS, LONGEST_SHEET_NAME, str.casefold)
        # Where a sheet's name cannot hold its keys, the headings must, or they would be lost.
        heading_keys = telling[-1:] if names == titles else telling
        for name, tables in zip(names, sheets, strict=True):
            _require_room(tables)
            frame, layout = self.spread.side_by_side(tables, heading_keys)
            self.workbook.add_sheet(name, layout)
            self.workbook.add_rows(frame, layout)
        self.workbook.close(self.spread.layout.pages.whole(report, brief=True))

    def _title(self, key: Key, names: list[str]) -> str:
        """Rates under no name are taken for q, so any other column is named."""
        label, quantity = self.spread.label(key, names), self.spread.quantity
        return label if quantity in (label, "qx") else f"{label} {quantity}"


def _sheet_name(title: str) -> str:
    allowed = _NOT_IN_SHEET_NAME.sub("-", blocks.printable(title))
    return allowed[:LONGEST_SHEET_NAME].strip("' ") or "Table"


def _require_room(tables: list[WideColumn]) -> None:
    if len(tables) >= MAX_COLUMNS:
        raise ClosetableError(
            f"A sheet holds {MAX_COLUMNS - 1:,} tables beside the ages, and there are "
            f"{len(tables):,}. Write CSV, or use --select."
        )


def _number_format(quantity: str) -> str:
    """As on the terminal: ,.2f becomes #,##0.00."""
    if quantity in WHOLE_NUMBERS:
        return "0"
    style = re.fullmatch(r"(,?)\.([1-9])f", COLUMN_STYLES.get(quantity, ""))
    if not style:
        return "General"
    return ("#,##0." if style[1] else "0.") + "0" * int(style[2])


class _Workbook:
    def __init__(self, stream: IO[bytes]) -> None:
        self.stream, self.buffer = stream, io.BytesIO()
        self.book = xlsxwriter.Workbook(self.buffer, {"in_memory": True})
        self.book.set_properties({"created": datetime(2000, 1, 1)})  # same input, same bytes
        self.bold = self.book.add_format({"bold": True, "valign": "top"})
        self.heading = self.book.add_format({"bold": True, "bottom": 1, "align": "center"})

    def add_sheet(self, title: str, layout: Layout) -> None:
        self.sheet, self.row = self.book.add_worksheet(title), 1
        self.sheet.freeze_panes(1, 1 if layout.wide else 0)
        for column, name in enumerate(layout.header):
            quantity = layout.wide if layout.wide and column else name
            style = self.book.add_format({"num_format": _number_format(quantity)})
            self.sheet.set_column(column, column, max(13, len(name) + 2), style)
            self.sheet.write_string(0, column, name, self.heading)

    def add_rows(self, frame: Frame, layout: Layout) -> None:
        if self.row + len(frame) > MAX_ROWS:
            raise ClosetableError(
                f"A sheet holds {MAX_ROWS:,} rows, and there are more. Write CSV, or use --select."
            )
        for record in frame.records(layout):
            for column, value in enumerate(record):
                if isinstance(value, str):
                    self.sheet.write_string(self.row, column, value)
                elif value is not None:
                    self.sheet.write_number(self.row, column, value)
            self.row += 1

    def close(self, method: list[blocks.Block]) -> None:
        sheet = self.book.add_worksheet(_METHOD_SHEET)
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 12, 16)
        row = 0
        for block in method:
            for cells, is_heading in _rows_of(block):
                for column, text in enumerate(cells):
                    sheet.write_string(row, column, text, self.bold if is_heading else None)
                row += 1
            row += 1
        self.book.close()
        self.stream.write(self.buffer.getvalue())
        self.stream.flush()


def _rows_of(block: blocks.Block) -> list[tuple[list[str], bool]]:
    match block:
        case blocks.Heading(text):
            return [([text], True)]
        case blocks.Paragraph(text) | blocks.CommandLine(text):
            return [([text], False)]
        case blocks.Facts(pairs):
            return [(list(pair), False) for pair in pairs]
        case blocks.Remarks(items):
            return [(list(item), False) for item in items]
        case blocks.TextTable(header, rows):
            return [(header, True), *((cells, False) for cells in rows)]
    return []
