"""The rectangle of cells that --range names, in a spreadsheet's notation."""

import re
import sys
from typing import NamedTuple

from closetable.errors import UsageError

_CORNER = r"\$?([A-Z]{1,4})?\$?([1-9][0-9]{0,8})?"
_RANGE = re.compile(rf"{_CORNER}\s*:\s*{_CORNER}")
TO_THE_END = sys.maxsize


class CellRange(NamedTuple):
    """Rows and columns count from 0."""

    typed: str
    rows: slice
    columns: slice

    def __str__(self) -> str:
        return f"--range {self.typed}"


def parse_range(typed: object) -> CellRange:
    """A5:D106; A5:D to the last row; A:D or 5:106 for whole columns or rows."""
    match = _RANGE.fullmatch(typed.strip().upper()) if isinstance(typed, str) else None
    left, top, right, bottom = match.groups() if match else (None,) * 4
    if not ((left and right) or (top and bottom)):
        raise UsageError(
            f"--range {typed}: give the top left and the bottom right cell, headings included, as "
            "in A5:D106. A sheet is named with --sheet."
        )
    rows = slice(int(top or 1) - 1, int(bottom or TO_THE_END))
    columns = slice(column_number(left or "A") - 1, column_number(right) if right else TO_THE_END)
    if rows.start >= rows.stop or columns.start >= columns.stop:
        raise UsageError(
            f"--range {typed}: it ends before it begins. Give the top left cell first, as in "
            "A5:D106."
        )
    return CellRange(str(typed).strip(), rows, columns)


def column_number(letters: str) -> int:
    """A is 1."""
    return sum((ord(each) - ord("A") + 1) * 26**place for place, each in enumerate(letters[::-1]))


def column_letters(column: int) -> str:
    """0 is A."""
    rest, letter = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)
