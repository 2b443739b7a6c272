"""Read a column's cells as ages, with what only the column as a whole can show."""

import re
from collections import Counter

import numpy as np

from closetable.reading.formats.grid import BLANK, Grid
from closetable.reading.labels.ages import (
    NO_END,
    NOT_AN_AGE,
    OPEN,
    PART_OF_YEAR,
    is_infancy,
    is_part_of_year,
    parse_age,
)
from closetable.reading.labels.words import spaced
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Ints

_LABELS_TRIED = 500  # a column of ages has no more
_ROWS_TRIED = 100
_ROWS_OF_INFANCY = 30  # days, weeks and months, before the row of age 0
_PREFIXED = re.compile(r"(\D+)\d{1,3}\D*(?:\d{1,3}\D*)?")


def read_ages(grid: Grid, index: int, prefix: str = "") -> tuple[Ints, Ints]:
    """By row, as in AgeLabel. Each distinct label is parsed once."""
    numbers, cells = grid.numbers[:, index], grid.codes[:, index]
    start = np.full(len(cells), NOT_AN_AGE, dtype=np.int16)
    np.copyto(start, numbers, casting="unsafe", where=(numbers >= 0) & (numbers <= OLDEST_AGE))
    start[start != numbers] = NOT_AN_AGE
    end = np.full(len(cells), NO_END, dtype=np.int16)

    is_label = np.isnan(numbers) & (cells != BLANK)
    written = cells[is_label]
    codes = np.flatnonzero(np.bincount(written))
    labels = [grid.texts[code].removeprefix(prefix) for code in codes.tolist()]
    parsed = np.array([parse_age(label) or (NOT_AN_AGE, NO_END) for label in labels])
    parsed = parsed.reshape(-1, 2).astype(np.int16)
    _mark_open_group(parsed, labels)
    start[is_label], end[is_label] = parsed[np.searchsorted(codes, written)].T
    for code, label in zip(codes.tolist(), labels[:_LABELS_TRIED], strict=False):
        if is_part_of_year(label):
            _mark_parts_of_year(start, np.flatnonzero(cells == code))
        elif is_infancy(label) and not (start == 0).any():
            start[cells == code] = end[cells == code] = 0
    return start, end


def could_hold_ages(grid: Grid, index: int, prefix: str = "") -> bool:
    """By a few of its cells, which spares parsing a long column of names."""
    cells = grid.codes[:, index]
    spread = np.arange(0, len(cells), len(cells) // _ROWS_TRIED + 1)
    rows = np.append(np.flatnonzero(cells[: _ROWS_TRIED**2] != BLANK)[:_ROWS_TRIED], spread)
    firsts = rows[np.unique(cells[rows], return_index=True)[1]].tolist()
    numbers = grid.numbers[firsts, index]
    labels = (grid.text(row, index).removeprefix(prefix) for row in firsts)
    return bool((numbers <= OLDEST_AGE).any()) or any(map(parse_age, labels))


def shared_prefix(grid: Grid, index: int) -> str:
    """What most labels have before their number, as in Dra0, Dra1, Dra2."""
    codes = np.unique(grid.codes[:_LABELS_TRIED, index]).tolist()
    matches = (_PREFIXED.fullmatch(grid.texts[code]) for code in codes)
    prefixes = Counter(match[1] for match in matches if match)
    return next((text for text, count in prefixes.items() if count * 2 > len(codes)), "")


def _mark_open_group(parsed: Ints, labels: list[str]) -> None:
    """Words that only the oldest label has say "and over", in whatever language."""
    if not len(parsed):
        return
    oldest = int(parsed[:, 0].argmax())
    others = [row for row in np.flatnonzero(parsed[:, 0] >= 0).tolist() if row != oldest]
    if others and parsed[oldest, 1] == NO_END:
        usual = [_words(labels[row]) for row in others]
        own = _words(labels[oldest])
        if len(own) > max(map(len, usual)) and own.difference(*usual):
            parsed[oldest, 1] = OPEN


def _words(label: str) -> set[str]:
    return {word for word in spaced(label).split() if not word.isdigit()}


def _mark_parts_of_year(start: Ints, rows: Ints) -> None:
    """Of weeks and months, only the first may name its unit."""
    for row in rows.tolist():
        to_age_zero = np.flatnonzero(start[row : row + _ROWS_OF_INFANCY] == 0)
        start[row : row + (to_age_zero[0] if len(to_age_zero) else 1)] = PART_OF_YEAR
