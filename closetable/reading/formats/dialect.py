"""How a text file writes its cells, judged from its first lines."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from closetable.reading.formats.aligned import aligned_rows
from closetable.reading.formats.decimal_marks import decimals_of
from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import names_age
from closetable.reading.labels.numbers import parse_number
from closetable.tables.notices import Notice

SPACES = " "
_DELIMITERS = "\t;|,"
_LINES_TRIED = 40
_CELLS_TRIED = 40  # of a line; the long files of statistical offices have many keys before a figure


class Dialect(NamedTuple):
    delimiter: str
    decimal: str
    has_figures: bool
    has_row_names: bool  # as R writes them: the first line has no heading for the first column
    notices: tuple[Notice, ...]


def dialect_of(sample: list[str], columns: slice = slice(None)) -> Dialect:
    """Only the numbers in those columns have a say in the decimal mark."""
    delimiter = _delimiter(sample)
    rows = list(split_rows(sample, delimiter))
    usual = "," if delimiter == ";" else "."
    decimal, notices = decimals_of([row[columns] for row in rows], usual)
    if has_row_names := _has_row_names(sample[0], rows, delimiter):
        message = "The first line is one heading short, so the first column is taken as unheaded."
        notices += (Notice("note", "row-names", message),)
    return Dialect(delimiter, decimal, any(map(_are_figures, rows)), has_row_names, notices)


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
