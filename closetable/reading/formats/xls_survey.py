"""The survey of an xls file, after Microsoft's [MS-XLS]. All its sheets are loaded together."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd  # type: ignore[import-untyped]

from closetable.reading.formats.workbook_survey import (
    UNCOMPUTED,
    CellCorrection,
    WorkbookSize,
    WorkbookSurvey,
)

_RECORD_HEAD, _FORMULA_HEAD = struct.Struct("<HH"), struct.Struct("<HH2x8s")
_FORMULA, _END_OF_SHEET, _CALCULATING_ENGINE = 0x0006, 0x000A, 0x01C1
_PLACEHOLDERS = {bytes(8), b"\x03\0\0\0\0\0\xff\xff"}  # 0, and an empty text


def survey_xls(content: bytes, size: WorkbookSize) -> WorkbookSurvey:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            ragged_rows=True,
            on_demand=True,
            ignore_workbook_corruption=True,
        )
    except xlrd.compdoc.CompDocError:  # it is stricter about the file's wrapping than Excel is
        return WorkbookSurvey(content, has_uncomputed=False)
    corrections = {}
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        size.add(cells=sheet.nrows * sheet.ncols)
        size.add(characters=sum(len(text) for _, _, text in _cells(sheet, xlrd.XL_CELL_TEXT)))
        corrections[name] = [
            CellCorrection(row, column, xlrd.error_text_from_code[code])
            for row, column, code in _cells(sheet, xlrd.XL_CELL_ERROR)
        ]
        book.unload_sheet(name)
    uncomputed = _uncomputed(book)
    for name, correction in uncomputed:
        corrections[name].append(correction)
    return WorkbookSurvey(content, bool(uncomputed), corrections)


def _cells(sheet: Any, wanted: int) -> Iterator[tuple[int, int, Any]]:
    for row in range(sheet.nrows):
        if wanted in (kinds := sheet.row_types(row)):
            for column in (column for column, kind in enumerate(kinds) if kind == wanted):
                yield row, column, sheet.cell_value(row, column)


def _uncomputed(book: Any) -> list[tuple[str, CellCorrection]]:
    """A formula always has a result here, so a placeholder is known only by its company.

    No engine has signed the workbook, and none of its formulas gives anything else.
    """
    if any(_records(book.mem, book.base, _CALCULATING_ENGINE)):
        return []
    found = []
    for name, start in zip(book.sheet_names(), book._sh_abs_posn, strict=True):
        for position in _records(book.mem, start, _FORMULA):
            row, column, result = _FORMULA_HEAD.unpack_from(book.mem, position)
            if result not in _PLACEHOLDERS:
                return []
            found.append((name, CellCorrection(row, column, UNCOMPUTED)))
    return found


def _records(stream: bytes, position: int, wanted: int) -> Iterator[int]:
    """Where the contents of one sheet's records of that kind begin."""
    kind = None
    while kind != _END_OF_SHEET and position + _RECORD_HEAD.size <= len(stream):
        kind, length = _RECORD_HEAD.unpack_from(stream, position)
        if kind == wanted:
            yield position + _RECORD_HEAD.size
        position += _RECORD_HEAD.size + length
