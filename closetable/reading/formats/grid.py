"""A sheet of cells, held as arrays so that millions of rows stay small."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from closetable.reading.cell_range import column_letters
from closetable.reading.formats.cells import BLANK as BLANK
from closetable.reading.formats.cells import PLAIN_NUMBER as PLAIN_NUMBER
from closetable.reading.formats.cells import CellBook, Cells
from closetable.reading.formats.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_DISTINCT_CELLS,
    require_within,
)
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.notices import Notice


class Declaration(NamedTuple):
    """What a format says of a grid that has one row of headings and then one row an age."""

    roles: Mapping[int, str]  # by column, as --column gives them; the others are found as usual
    per: float | None = None


class SetAside(NamedTuple):
    """A part of a file that its format did not put into a grid."""

    place: str
    reason: str
    remedy: str = ""
    explained: bool = False  # else it holds numbers by age, and is not read


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of one sheet or text file."""

    file: str
    sheet: str | None
    codes: Ints  # into `texts`; equal cells share a code, except a PLAIN_NUMBER
    numbers: Floats  # NaN where the cell is not a number
    texts: Sequence[str]
    missing: Mask  # by code: blank, or a mark such as "NA"
    lines: Ints
    notices: tuple[Notice, ...] = ()
    turned: bool = False
    declared: Declaration | None = None
    set_aside: tuple[SetAside, ...] = ()
    hidden: bool = False  # a sheet that its workbook does not show
    # Where there are neither lines nor cells: a place from its first and last row and column.
    locate: Callable[[int, int, int, int], str] | None = None

    def text(self, row: int, column: int) -> str:
        code = self.codes[row, column]
        return f"{self.numbers[row, column]:.15g}" if code == PLAIN_NUMBER else self.texts[code]

    def transposed(self) -> "Grid":
        return replace(self, codes=self.codes.T, numbers=self.numbers.T, turned=not self.turned)

    def place(self, row: int, column: int) -> str:
        return self.region(row, row, column)

    def region(self, first_row: int, last_row: int, column: int) -> str:
        """As the user would look for it: lines of a text file, or cells of a sheet."""
        corners = [(first_row, column), (last_row, column)]
        (top, left), (bottom, right) = (
            [corner[::-1] for corner in corners] if self.turned else corners
        )
        if self.locate:
            return self.locate(top, bottom, left, right)
        if self.sheet is not None:
            ends = (top, left), (bottom, right)
            cells = (f"{column_letters(column)}{self.lines[row]}" for row, column in ends)
            return f"sheet '{self.sheet}', {':'.join(dict.fromkeys(cells))}"
        lines = numbered("line", self.lines[top], self.lines[bottom])
        return f"{lines}, {numbered('column', left + 1, right + 1)}"


def numbered(noun: str, first: int, last: int) -> str:
    return f"{noun} {first}" if first == last else f"{noun}s {first}-{last}"


class GridBuilder:
    """Fills a grid from the top, piece by piece."""

    def __init__(self, file: str, expected_height: int, decimal: str = ".") -> None:
        self.file, self.book, self.height = file, CellBook(decimal), 0
        self._codes = np.zeros((expected_height, 0), dtype=np.int32)
        self._numbers = np.zeros((expected_height, 0))
        self._lines = np.zeros(expected_height, dtype=np.int32)

    def add_rows(self, rows: Sequence[Sequence[Any]], lines: Ints | None = None) -> None:
        width = max(map(len, rows), default=0)
        columns = map(self.book.cells_of, zip_longest(*rows, fillvalue=""))
        self.add_columns(columns, (len(rows), width), lines)

    def add_columns(
        self, columns: Iterable[Cells], shape: tuple[int, int], lines: Ints | None = None
    ) -> None:
        """The columns are taken only once the size is known to be within the limits."""
        span = slice(self.height, self.height + shape[0])
        self._reserve(span.stop, shape[1])
        for index, cells in enumerate(columns):
            self._codes[span, index], self._numbers[span, index] = cells
        self._numbers[span, shape[1] :] = np.nan
        self._lines[span] = np.arange(span.start, span.stop) + 1 if lines is None else lines
        self.height = span.stop
        require_within(self.file, len(self.book.texts), MAX_DISTINCT_CELLS, "different cells")

    def grid(self, sheet: str | None = None) -> Grid:
        rows, book = slice(self.height), self.book
        codes, numbers, lines = self._codes[rows], self._numbers[rows], self._lines[rows]
        return Grid(self.file, sheet, codes, numbers, book.texts, book.missing(), lines)

    def _reserve(self, height: int, width: int) -> None:
        old_height, old_width = self._codes.shape
        if height <= old_height and width <= old_width:
            return
        shape = max(height, old_height), max(width, old_width)
        require_within(self.file, shape[1], MAX_COLUMNS, "columns")
        require_within(self.file, shape[0] * shape[1], MAX_CELLS, "cells")
        # Memory is taken up only as the rows are filled.
        codes, numbers = np.zeros(shape, dtype=np.int32, order="F"), np.empty(shape, order="F")
        filled = slice(self.height)
        codes[filled, :old_width] = self._codes[filled]
        numbers[filled, :old_width], numbers[filled, old_width:] = self._numbers[filled], np.nan
        self._codes, self._numbers = codes, numbers
        if height > old_height:
            self._lines = np.resize(self._lines, height)


def grid_of_rows(file: str, sheet: str | None, rows: Sequence[Sequence[Any]]) -> Grid:
    builder = GridBuilder(file, len(rows))
    builder.add_rows(rows)
    return builder.grid(sheet)
