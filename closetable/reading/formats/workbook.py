"""xlsx, xls and ods workbooks."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from closetable.errors import ClosetableError, unknown_name
from closetable.reading.cell_range import CellRange, column_letters, parse_range
from closetable.reading.formats.decimal_marks import ROWS_SAMPLED, decimals_of
from closetable.reading.formats.grid import Grid, GridBuilder, SetAside
from closetable.reading.formats.limits import MAX_WORKBOOK_BYTES
from closetable.reading.formats.ods_survey import CONTENT, survey_ods
from closetable.reading.formats.source import Source
from closetable.reading.formats.workbook_survey import (
    UNCOMPUTED,
    WorkbookSize,
    WorkbookSurvey,
    open_archive,
)
from closetable.reading.formats.xlsx_survey import survey_xlsx

SheetRows = list[list[Any]]
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_AGE_RANGE = re.compile(r"\d{2}\s?-\s?\d{2,3}")
_FEWEST_RANGES = 3


def grids(source: Source) -> Iterator[Grid]:
    file, content = source.name, source.content(MAX_WORKBOOK_BYTES, "bytes in a workbook")
    with _as_damage(file):
        survey = _survey(source, content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(survey.content))
        names = _chosen(source, workbook)
    hidden = {
        each.name for each in workbook.sheets_metadata if each.visible != SheetVisibleEnum.Visible
    }
    size = WorkbookSize(file)  # again, for kinds of workbook that no survey knows
    for name in names:
        with _as_damage(file):
            rows = _load(workbook, name, size)
            for row, column, text in survey.corrections.get(name, ()):
                _put(rows, row, column, text)
            if survey.has_uncomputed:
                _spread_array_formulas(rows)
        grid = _sheet_grid(source, name, rows, survey.has_uncomputed)
        yield replace(grid, hidden=name in hidden and source.sheet is None)


def _survey(source: Source, content: bytes) -> WorkbookSurvey:
    size = WorkbookSize(source.name)
    if not content.startswith(b"PK"):
        from closetable.reading.formats.xls_survey import survey_xls  # xlrd is slow to import

        return survey_xls(content, size)
    with open_archive(source.name, content) as archive:
        if CONTENT in archive.namelist():
            return survey_ods(archive, content, size)
        return survey_xlsx(archive, content, size, partial(_is_wanted, source))


@contextmanager
def _as_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (ClosetableError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # a panic in the Rust reader is not an Exception
        raise ClosetableError(
            f"{file}: the workbook is damaged, protected by a password, or not a workbook. "
            "Save it again as xlsx or CSV."
        ) from None


def _is_wanted(source: Source, name: str) -> bool:
    return source.sheet is None or name.strip().casefold() == source.sheet.strip().casefold()


def _chosen(source: Source, workbook: CalamineWorkbook) -> list[str]:
    names = [name for name in workbook.sheet_names if _is_wanted(source, name)]
    if source.sheet is not None and not names:
        fault = unknown_name("--sheet", source.sheet, workbook.sheet_names)
        raise ClosetableError(f"{source.name}: {fault}")
    if source.cell_range and len(names) > 1:
        names = [name for name in names if workbook.get_sheet_by_name(name).end] or names[:1]
        if len(names) > 1:
            raise ClosetableError(
                f"{source.name}: {source.cell_range} could be on any of its sheets. Add --sheet "
                f"with one of: {', '.join(names)}."
            )
    return names


def _load(workbook: CalamineWorkbook, name: str, size: WorkbookSize) -> SheetRows:
    sheet = workbook.get_sheet_by_name(name)
    if sheet.end:
        size.add(cells=(sheet.end[0] + 1) * (sheet.end[1] + 1))
    return sheet.to_python(skip_empty_area=False)


def _put(rows: SheetRows, row: int, column: int, text: str) -> None:
    if row < len(rows) and column < len(rows[row]):
        rows[row][column] = text


def _uncomputed_cells(rows: SheetRows) -> Iterator[tuple[int, int]]:
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell.startswith(UNCOMPUTED):
                yield row, column


def _spread_array_formulas(rows: SheetRows) -> None:
    """Only the first of their cells holds the formula. The others look like plain numbers."""
    for row, column in _uncomputed_cells(rows):
        if typed := rows[row][column].removeprefix(UNCOMPUTED):
            array = parse_range(typed)
            for cells in rows[array.rows]:
                cells[array.columns] = [UNCOMPUTED] * len(cells[array.columns])


def _sheet_grid(source: Source, name: str, rows: SheetRows, has_uncomputed: bool) -> Grid:
    above = source.cell_range.rows.start if source.cell_range else 0
    rows = _within(rows, source.cell_range) if source.cell_range else rows
    uncomputed = list(_uncomputed_cells(rows)) if has_uncomputed else []
    for row, column in uncomputed:
        rows[row][column] = ""
    if any(date in set(map(type, row)) for row in rows):
        columns = map(_with_dates_as_shown, zip(*map(_with_dates_as_shown, rows), strict=True))
        rows = list(map(list, zip(*columns, strict=True)))
    decimals = decimals_of(rows[:ROWS_SAMPLED])
    builder = GridBuilder(source.name, len(rows), decimals.mark)
    builder.add_rows(rows, above + 1 + np.arange(len(rows)))
    set_aside = (_uncomputed_formulas(name, uncomputed, above),) if uncomputed else ()
    return replace(builder.grid(name), notices=decimals.notices, set_aside=set_aside)


def _within(rows: SheetRows, cell_range: CellRange) -> SheetRows:
    """The columns to its left stay, as blanks, so that the others keep their letters."""
    columns = cell_range.columns
    return [[""] * min(columns.start, len(row)) + row[columns] for row in rows[cell_range.rows]]


def _uncomputed_formulas(sheet: str, cells: list[tuple[int, int]], rows_above: int) -> SetAside:
    first, last = (
        f"{column_letters(column)}{rows_above + row + 1}" for row, column in (cells[0], cells[-1])
    )
    place = first if len(cells) == 1 else f"{len(cells):,} cells from {first} to {last}"
    return SetAside(
        f"sheet '{sheet}', {place}",
        "uncomputed formulas, saved without their results",
        "Open the workbook in a spreadsheet program, recalculate it and save it again.",
    )


def _with_dates_as_shown(cells: Sequence[Any]) -> Sequence[Any]:
    """Among ranges such as 15-19, a date is a range that the spreadsheet mistook."""
    if date not in set(map(type, cells)):
        return cells
    ranges = {cell for cell in cells if isinstance(cell, str) and _AGE_RANGE.fullmatch(cell)}
    if len(ranges) < _FEWEST_RANGES:
        return cells
    return [_as_shown(cell) if isinstance(cell, date) else cell for cell in cells]


def _as_shown(day: date) -> str:
    month = _MONTHS[day.month - 1]
    # Where days come before months, 10-14 can only be October 2014.
    from_month_and_year = day.day == 1 and day.month >= 10
    return f"{month}-{day.year % 100}" if from_month_and_year else f"{day.day}-{month}"
