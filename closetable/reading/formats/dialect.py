"""How a text file writes its cells, judged from its first lines."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from closetable.reading.formats.aligned import aligned_rows
from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import names_age
from closetable.reading.labels.numbers import decimal_mark, parse_number
from closetable.tables.notices import Notice

SPACES = " "
_DELIMITERS = "\t;|,"
_LINES_TRIED = 40
_CELLS_TRIED = 40  # of a line; the long files of statistical offices have many keys before a figure
_CELLS_FOR_DECIMAL_MARK = 3000


class Dialect(NamedTuple):
    delimiter: str
    decimal: str
    has_figures: bool
    has_row_names: bool  # as R writes them: the first line has no heading for the first column
    notices: tuple[Notice, ...]


def dialect_of(sample: list[str]) -> Dialect:
    delimiter = _delimiter(sample)
    rows = list(split_rows(sample, delimiter))
    cells = (cell for row in rows for cell in row)
    decimal, doubtful = decimal_mark(islice(cells, _CELLS_FOR_DECIMAL_MARK))
    if doubtful and _parts_thousands(rows, doubtful):
        decimal = "," if "." in doubtful else "."
    decimal = decimal or ("," if delimiter == ";" else ".")
    notices = []
    if doubtful:
        number = parse_number(doubtful, decimal)
        message = f"'{doubtful}' is read as {number:g}, and others likewise."
        notices.append(Notice("note", "decimal-mark", message))
    if has_row_names := _has_row_names(sample[0], rows, delimiter):
        message = "The first line is one heading short, so the first column is taken as unheaded."
        notices.append(Notice("note", "row-names", message))
    return Dialect(delimiter, decimal, any(map(_are_figures, rows)), has_row_names, tuple(notices))


def _parts_thousands(rows: list[list[str]], doubtful: str) -> bool:
    """Whether its column also has numbers of three digits and no mark, as in 1.204, 978."""
    index = next((row.index(doubtful) for row in rows if doubtful in row), None)
    cells = (row[index] for row in rows if index is not None and index < len(row))
    return sum(len(cell) == 3 and cell.isdecimal() for cell in cells) > 1


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == SPACES:
        return aligned_rows(lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def split_line(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line.strip(" \n")], delimiter=delimiter, skipinitialspace=True), [])


def _delimiter(sample: list[str]) -> str:
    """The separator that yields the most rows of figures; spaces only if nothing else does."""
    lines = [line for line in sample if re.search(r"\d", line)]
    figure_rows: Counter[str] = Counter()
    for line in lines[:: len(lines) // _LINES_TRIED + 1]:
        for delimiter in filter(line.__contains__, _DELIMITERS + SPACES):
            cells = line.split() if delimiter == SPACES else split_line(line, delimiter)
            figure_rows[delimiter] += _are_figures(cells)
    best = max(_DELIMITERS, key=figure_rows.__getitem__)
    if figure_rows[SPACES] > 2 * figure_rows[best]:
        return SPACES
    if figure_rows[best]:
        return best
    return max(",;\t", key=lambda delimiter: sum(delimiter in line for line in sample))


def _are_figures(cells: list[str]) -> bool:
    figures = (cell for cell in cells[:_CELLS_TRIED] if _is_number(cell) or parse_age(cell))
    return len(list(islice(figures, 2))) == 2


def _is_number(cell: str) -> bool:
    return not math.isnan(parse_number(cell.strip()))


def _has_row_names(first_line: str, rows: list[list[str]], delimiter: str) -> bool:
    headings, body = split_line(first_line, delimiter), [row for row in rows[1:] if any(row)]
    if not body or not all(headings) or {len(row) for row in body} != {len(headings) + 1}:
        return False
    if not any(map(_is_number, body[0])) and any(map(names_age, body[0])):
        return False  # the first line is a title, with a comma in it
    if len({row[0] for row in body}) < len(body) or not all(row[-1] for row in body):
        return False
    # Else the extra column may be the last, or a decimal comma may have cut a number in two.
    for index in (index for index, heading in enumerate(headings, 1) if names_age(heading)):
        ages = {parse_age(row[index]) for row in body}
        return None not in ages and len(ages) > len(body) // 10 + 1
    has_decimals = any("." in row[-1] and _is_number(row[-1]) for row in body)
    return first_line.startswith('"') or (len(headings) > 1 and has_decimals)
