"""xlsx, xls and ods workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator

import numpy as np

from closetable.errors import ClosetableError, unknown_name
from closetable.read.grid import Grid, build_grid
from closetable.read.limits import MAX_BYTES, MAX_SHEET_CELLS, require_within
from closetable.read.numbers import decimal_mark

_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,4})(\d{1,9})"')


def workbook_grids(file: str, content: bytes, only_sheet: str | None) -> Iterator[Grid]:
    for name, rows in _sheets(file, content, only_sheet):
        require_within(file, len(rows) * len(rows[0] if rows else ()), MAX_SHEET_CELLS, "cells")
        texts = (cell for row in rows[:200] for cell in row if isinstance(cell, str))
        decimal = decimal_mark(texts)[0] or "."
        yield build_grid(file, name, [(rows, np.arange(1, len(rows) + 1))], decimal)


def _sheets(
    file: str, content: bytes, only_sheet: str | None
) -> Iterator[tuple[str, list[list[object]]]]:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            _check_size(file, content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in _chosen(file, workbook.sheet_names, only_sheet):
            yield name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)  # type: ignore[misc]
    except (ClosetableError, KeyboardInterrupt, GeneratorExit, MemoryError):
        raise
    except BaseException:  # a panic in the Rust reader is not an Exception
        raise ClosetableError(
            f"{file}: the workbook is damaged, protected by a password, or not a workbook. "
            "Save it again as xlsx or CSV."
        ) from None


def _chosen(file: str, names: list[str], only_sheet: str | None) -> list[str]:
    if only_sheet is None:
        return names
    chosen = [name for name in names if name.strip().casefold() == only_sheet.strip().casefold()]
    if not chosen:
        raise ClosetableError(f"{file}: {unknown_name('--sheet', only_sheet, names)}")
    return chosen


def _check_size(file: str, content: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell can cost gigabytes."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        require_within(file, unpacked, MAX_BYTES, "bytes once unpacked")
        for member in archive.namelist():
            if "worksheets/" in member and member.endswith(".xml"):
                rows, letters = 0, set()
                for address in _CELL_ADDRESS.finditer(archive.read(member)):
                    letters.add(address[1])
                    rows = max(rows, int(address[2]))
                columns = max(map(_column_number, letters), default=0)
                require_within(file, rows * columns, MAX_SHEET_CELLS, "cells in a sheet")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))
