"""Whether a number written as 1,234 or 1.234 has decimals or thousands."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.labels.numbers import decimal_mark, parse_number
from closetable.tables.notices import Notice

ROWS_SAMPLED = 200
_TEXTS_SAMPLED = 3000
_RATE_ROLES = (None, "q", "m", "rate")


class Decimals(NamedTuple):
    mark: str
    notices: tuple[Notice, ...] = ()


def decimals_of(rows: Sequence[Sequence[Any]], usual: str = ".") -> Decimals:
    """From the first rows of a text file or a sheet. `usual` holds where nothing tells."""
    texts = (cell for row in rows for cell in row if cell and isinstance(cell, str))
    evident, doubtful = decimal_mark(islice(texts, _TEXTS_SAMPLED))
    if not doubtful:
        return Decimals(evident or usual)
    written, other = (".", ",") if "." in doubtful else (",", ".")
    column = _column_with(rows, doubtful)
    mark = other if _has_hundreds(column) else written if _outgrows_unit(column, other) else usual
    message = f"'{doubtful}' is read as {parse_number(doubtful, mark):g}, and others likewise."
    return Decimals(mark, (Notice("note", "decimal-mark", message),))


def _column_with(rows: Sequence[Sequence[Any]], text: str) -> list[str]:
    index = next(i for row in rows for i, cell in enumerate(row) if str(cell).strip() == text)
    cells = (row[index] for row in rows if index < len(row))
    return [f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip() for cell in cells]


def _has_hundreds(column: list[str]) -> bool:
    """Numbers of three digits and no mark, as in 1.204, 978, show that the mark parts thousands."""
    return sum(len(cell) == 3 and cell.isdecimal() for cell in column) > 1


def _outgrows_unit(column: list[str], decimal: str) -> bool:
    """With that decimal mark most of a column of rates per 1,000, say, would be over 1,000."""
    numbers = [parse_number(cell, decimal) for cell in column]
    first = next(row for row, number in enumerate(numbers) if not math.isnan(number))
    headings = map(meaning_of, reversed(column[:first]))
    per = next((each.per for each in headings if each.per and each.role in _RATE_ROLES), math.inf)
    return sum(number > per for number in numbers) > sum(number <= per for number in numbers)
