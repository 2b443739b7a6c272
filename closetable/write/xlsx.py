"""A workbook: the table, and a sheet on method and fit."""

import io
from datetime import datetime
from typing import IO, Any

import xlsxwriter

from closetable.errors import ClosetableError
from closetable.write import document
from closetable.write.documents import report_blocks
from closetable.write.frame import WHOLE_NUMBERS, Frame, Layout

MAX_ROWS = 1_048_576
_FORMATS = {
    **dict.fromkeys(WHOLE_NUMBERS, "0"),
    **dict.fromkeys(("lx", "dx", "Lx", "Tx"), "#,##0.00"),
    **dict.fromkeys(("ax", "ex", "ex_low", "ex_high"), "0.000"),
    **dict.fromkeys(("qx", "px", "mx", "qx_input", "qx_low", "qx_high"), "0.000000"),
}


class XlsxWriter:
    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.stream, self.layout, self.buffer, self.row = stream, layout, io.BytesIO(), 1
        self.book = xlsxwriter.Workbook(self.buffer, {"in_memory": True})
        self.book.set_properties({"created": datetime(2000, 1, 1)})  # same input, same bytes
        self.bold = self.book.add_format({"bold": True, "valign": "top"})
        self.sheet = self.book.add_worksheet("Table")
        self.sheet.freeze_panes(1, 0)
        heading = self.book.add_format({"bold": True, "bottom": 1, "align": "center"})
        for column, name in enumerate(layout.header):
            style = self.book.add_format({"num_format": _FORMATS.get(name, "General")})
            self.sheet.set_column(column, column, max(13, len(name) + 2), style)
            self.sheet.write_string(0, column, name, heading)

    def write(self, frame: Frame) -> None:
        if self.row + len(frame) > MAX_ROWS:
            raise ClosetableError(
                f"A sheet holds {MAX_ROWS:,} rows, and there are more. Write CSV, or use --select."
            )
        for record in frame.records(self.layout):
            for column, value in enumerate(record):
                if isinstance(value, str):
                    self.sheet.write_string(self.row, column, value)
                elif value is not None:
                    self.sheet.write_number(self.row, column, value)
            self.row += 1

    def finish(self, report: dict[str, Any]) -> None:
        sheet = self.book.add_worksheet("Method and fit")
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 12, 16)
        row = 0
        for block in report_blocks(report, brief=True):
            for cells, is_heading in _rows_of(block):
                for column, text in enumerate(cells):
                    sheet.write_string(row, column, text, self.bold if is_heading else None)
                row += 1
            row += 1
        self.book.close()
        self.stream.write(self.buffer.getvalue())
        self.stream.flush()


def _rows_of(block: document.Block) -> list[tuple[list[str], bool]]:
    match block:
        case document.Heading(text):
            return [([text], True)]
        case document.Paragraph(text) | document.Command(text):
            return [([text], False)]
        case document.Facts(pairs):
            return [(list(pair), False) for pair in pairs]
        case document.Remarks(items):
            return [(list(item), False) for item in items]
        case document.Grid(header, rows):
            return [(header, True), *((cells, False) for cells in rows)]
    return []
