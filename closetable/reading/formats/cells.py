"""Cells as codes and numbers. Each distinct cell is looked at once."""

import math
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from closetable.reading.labels.numbers import MISSING, parse_number
from closetable.tables.arrays import Floats, Ints, Mask

BLANK, PLAIN_NUMBER = 0, 1
LONG_COLUMN = 500  # cells; a shorter one gains nothing from being read as an array
SAMPLE_CELLS = 400
_VARIED = 250  # distinct cells in the sample: more than there are ages
_NUMBER_TYPES = (int, float)


class Cells(NamedTuple):
    """A run of cells down one column."""

    codes: Ints
    numbers: Floats  # NaN where the cell is not a number


def is_varied(sample: Sequence[Any]) -> bool:
    return len(set(sample[:SAMPLE_CELLS])) > _VARIED


def is_mostly_decimals(numbers: Floats) -> bool:
    """Such a column, if long and varied, is no key or age, and so needs no texts."""
    return bool(np.count_nonzero(numbers > np.floor(numbers)) * 2 > np.isfinite(numbers).sum())


def plain_cells(numbers: Floats) -> Cells:
    return Cells(np.where(np.isnan(numbers), BLANK, PLAIN_NUMBER).astype(np.int32), numbers)


class CellBook(dict[Any, int]):
    """The code of every cell met so far."""

    def __init__(self, decimal: str = ".") -> None:
        super().__init__({"": BLANK})
        self.decimal = decimal
        self.texts = ["", ""]
        self._numbers = array("d", [math.nan, math.nan])

    def __missing__(self, cell: Any) -> int:
        if isinstance(cell, _NUMBER_TYPES):
            number = float(cell) if abs(cell) < 1e300 else math.nan
            text = "" if cell != cell else f"{number:.0f}" if number % 1 == 0 else str(cell)
        else:
            text = "" if cell is None else str(cell).strip().lstrip("\ufeff")
            number = self._parsed(text)
        # Beside decimal commas, the number 1.084 is not the text 1.084.
        is_apart = self.decimal != "." and isinstance(cell, float) and "." in text
        code = self[cell] = len(self.texts) if is_apart else self.setdefault(text, len(self.texts))
        if code == len(self.texts):
            self.texts.append(text)
            self._numbers.append(number)
        return code

    def _parsed(self, text: str) -> float:
        if text.isdecimal() and len(text) < 300:
            return float(text)
        return math.nan if text[:1].isalpha() else parse_number(text, self.decimal)

    def codes_of(self, cells: Sequence[Any]) -> Ints:
        return np.fromiter(map(self.__getitem__, cells), np.int32, len(cells))

    def cells_of_codes(self, codes: Ints) -> Cells:
        return Cells(codes, np.frombuffer(self._numbers)[codes])

    def cells_of(self, column: Sequence[Any]) -> Cells:
        """From texts, numbers and whatever else a sheet may hold."""
        if bool in set(map(type, column)):  # as keys of a dict, True is 1
            column = [str(cell) if isinstance(cell, bool) else cell for cell in column]
        if len(column) > LONG_COLUMN and self.decimal == "." and is_varied(column):
            try:
                numbers = np.fromiter(map(float, column), float, len(column))
                if np.isfinite(numbers).all() and is_mostly_decimals(numbers):
                    return plain_cells(numbers)
            except (ValueError, TypeError, OverflowError):
                pass
        return self.cells_of_codes(self.codes_of(column))

    def cells_of_numbers(self, numbers: Floats) -> Cells:
        """NaN is a blank."""
        distinct, positions = np.unique(numbers, return_inverse=True)
        # A key or an age comes again and again; a rate or a count does not.
        signs = len(distinct) * 2 > len(numbers), len(distinct) > LONG_COLUMN
        is_measure = any(signs) if is_mostly_decimals(distinct) else all(signs)
        if is_measure and not np.isinf(distinct).any():
            return plain_cells(numbers)
        return self.cells_of_codes(self.codes_of(distinct.tolist())[positions])

    def missing(self) -> Mask:
        """By code: blank, or a mark such as "NA"."""
        marks = map(MISSING.__contains__, map(str.lower, self.texts))
        missing = np.fromiter(marks, bool, len(self.texts))
        missing[PLAIN_NUMBER] = False
        return missing
