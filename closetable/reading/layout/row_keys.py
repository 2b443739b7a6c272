"""Columns, such as sex or year, that split a section's rows into tables."""

from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np

from closetable.reading.formats.grid import BLANK, PLAIN_NUMBER
from closetable.reading.labels.meanings import ASIDE_ROLES, key_kind, meaning_of
from closetable.reading.layout.account import Part
from closetable.reading.layout.idle_columns import idle_parts
from closetable.reading.layout.key_names import KeyColumn, named_keys
from closetable.reading.layout.redundant_keys import (
    code_twins,
    is_bookkeeping,
    is_identifier,
    year_or_cohort,
)
from closetable.reading.layout.sections import Section
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Ints, Mask

_IN_ORDER_SHARE = 0.7  # of the steps go one way, where table follows table
_LONGEST_STEP = 10  # years; after a longer one, another table may have begun
_SLIP_SHARE = 0.1  # of a key's changes may fall inside a table, as misspellings do
_FEWEST_AGES_A_VALUE = 2  # on average; a code for the age has one
_ROWS_SAMPLED = 2000
_MEASURE_ROLES = ("q", "m", "l", "rate", "deaths")
Standing = Literal[
    "key",
    "doubtful",  # a key unless it only breaks tables up, as flags and small counts do
    "reserve",  # a key only if ages repeat without it
    "describes",  # the same, and else a fact about each table, such as its unit
    "no key",
]


class RowKeys(NamedTuple):
    columns: list[KeyColumn]
    codes: list[int]  # columns that only restate or describe the others
    triangles: Mask | None  # by row: the older cohort's half of a Lexis square
    parts: list[Part]  # the account of the columns that are neither keys nor numbers


def find_row_keys(section: Section, overrides: Overrides) -> RowKeys:
    steps = np.diff(section.row_ages)
    within_run = steps > 0 if (steps > 0).sum() >= (steps < 0).sum() else steps < 0
    in_order = bool(within_run.sum() >= _IN_ORDER_SHARE * len(steps))
    within_run &= np.abs(steps) <= _LONGEST_STEP
    if in_order:
        within_run &= ~_sure_changes(section, within_run)
    implied, triangles = year_or_cohort(section, overrides)
    descriptive = [*implied, *code_twins(section)]
    candidates: dict[Standing, dict[int, Ints]] = defaultdict(dict)
    for index in section.columns:
        stated = section.told_role(index, overrides) or section.declared_role(index)
        if stated not in (None, "key") or (not stated and index in descriptive):
            continue
        if not stated and (is_bookkeeping(section, index) or is_identifier(section, index)):
            descriptive.append(index)
        if (written := _key_cells(section, index, bool(stated))) is not None:
            codes = _carried_down(written, within_run, in_order)
            standing = "key" if stated else _standing(section, index, codes, within_run, in_order)
            candidates[standing][index] = codes

    ages = section.row_ages if triangles is None else section.row_ages * 2 + triangles
    keys = _needed(candidates, ages)
    unused = [index for index in (*descriptive, *candidates["describes"]) if index not in keys]
    unused = list(dict.fromkeys(unused))
    placed = {*keys, *unused, *section.read_elsewhere}
    idle = [each for each in section.columns if each not in placed and not section.has_values(each)]
    parts = list(idle_parts(section, idle, unused, within_run, overrides))
    return RowKeys(named_keys(section, keys), unused, triangles, parts)


def _sure_changes(section: Section, within_run: Mask) -> Mask:
    """Where a key that is headed and written throughout starts a table, though the ages run on."""
    changes = np.zeros_like(within_run)
    for index in (each for each in section.columns if key_kind(section.heading(each))):
        codes = section.grid.codes[section.span, index]
        if codes.all() and _changes_between_runs(codes, within_run, headed=True):
            changes |= codes[1:] != codes[:-1]
    return changes


def _key_cells(section: Section, index: int, is_stated: bool) -> Ints | None:
    """A code for each row. Varied decimals have none of their own, and are seldom a key."""
    grid = section.grid
    written = grid.codes[section.span, index]
    is_plain = written == PLAIN_NUMBER
    if not is_plain.any():
        return written
    numbers = grid.numbers[section.span, index]
    if not is_stated and np.count_nonzero(np.diff(numbers)) * _FEWEST_AGES_A_VALUE > len(numbers):
        return None
    return np.where(is_plain, np.unique(numbers, return_inverse=True)[1] + len(grid.texts), written)


def _standing(
    section: Section, index: int, codes: Ints, within_run: Mask, in_order: bool
) -> Standing:
    heading = section.heading(index)
    headed = bool(key_kind(heading))
    if not in_order and not _spans_ages(codes, section.row_ages, headed):
        return "no key"
    if in_order and not _changes_between_runs(codes, within_run, headed):
        return "reserve" if _changes_seldom(codes, within_run) else "no key"
    if _looks_like_key(section, index, codes):
        return "key" if headed or in_order else "doubtful"
    if meaning_of(heading).role not in (None, *ASIDE_ROLES) or (codes == codes[0]).all():
        return "no key"
    return "describes" if in_order else "reserve"


def _needed(candidates: dict[Standing, dict[int, Ints]], ages: Ints) -> dict[int, Ints]:
    keys = dict(sorted((candidates["key"] | candidates["doubtful"]).items()))
    for index, codes in sorted((candidates["describes"] | candidates["reserve"]).items()):
        if tells_apart(codes, [ages, *keys.values()]):
            keys[index] = codes
    for index in reversed(candidates["doubtful"]):
        others = [np.zeros_like(ages), *(each for other, each in keys.items() if other != index)]
        if tells_apart(keys[index], others) and not tells_apart(keys[index], [ages, *others]):
            del keys[index]
    return keys


def tells_apart(column: Ints, others: list[Ints]) -> bool:
    """Whether it differs between rows that agree in all the others."""
    return _combinations([*others, column]) > _combinations(others)


def numbered_rows(columns: list[Ints]) -> Ints:
    """A number for each row, equal where all the columns are."""
    numbers = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        size = int(column.max()) + 1
        if (int(numbers.max()) + 1) * size > np.iinfo(np.int64).max:
            numbers = np.unique(numbers, return_inverse=True)[1]
        numbers = numbers * size + column
    return numbers


def _combinations(columns: list[Ints]) -> int:
    return int(np.count_nonzero(np.diff(np.sort(numbered_rows(columns))))) + 1


def _carried_down(written: Ints, within_run: Mask, in_order: bool) -> Ints:
    """A key written once holds until the next; among keys written throughout, blank is a value."""
    filled = written != BLANK
    if filled.all():
        return written
    if in_order and not filled[0]:
        run = np.append(0, np.cumsum(~within_run))
        if run[-1] and np.array_equal(run[filled], np.arange(run[-1] + 1)):
            return written[filled][run]  # written once, half way down its table
    if in_order and (filled[1:] & filled[:-1]).sum() * 2 > filled.sum():
        filled[1:] |= ~within_run
    return written[np.maximum.accumulate(np.where(filled, np.arange(len(written)), 0))]


def _changes_between_runs(codes: Ints, within_run: Mask, headed: bool) -> bool:
    """One table may follow on from another's last age, but a measure changes age after age."""
    changes = codes[1:] != codes[:-1]
    inside = changes & within_run
    if inside.sum() <= (changes & ~within_run).sum() * _SLIP_SHARE:
        return True
    return headed and bool((inside[1:] & inside[:-1]).sum() * 2 <= inside.sum())


def _changes_seldom(codes: Ints, within_run: Mask) -> bool:
    """As a key does where the ages are sorted as text, so that tables end in mid-run."""
    return bool(0 < np.count_nonzero(np.diff(codes)) < (~within_run).sum())


def _spans_ages(codes: Ints, ages: Ints, headed: bool) -> bool:
    """In rows of any order, each value of a key occurs with many ages."""
    distinct = np.count_nonzero(np.bincount(codes))
    few = headed or distinct <= min(2 * np.bincount(ages).max(), len(codes) / 2)
    return bool(few and _combinations([codes, ages]) >= _FEWEST_AGES_A_VALUE * distinct)


def _looks_like_key(section: Section, index: int, codes: Ints) -> bool:
    grid, heading = section.grid, section.heading(index)
    meaning = meaning_of(heading)
    if is_bookkeeping(section, index):
        return False
    rows = section.rows[:: len(section.rows) // _ROWS_SAMPLED + 1]
    numbers, present = grid.numbers[rows, index], ~grid.missing[grid.codes[rows, index]]
    numeric = np.isfinite(numbers).sum() * 2 > present.sum()
    names_table = meaning.sex or meaning.year
    if key_kind(heading) and meaning.role in (None, "exposure", *ASIDE_ROLES) and not names_table:
        starts_late = numeric and codes[0] == BLANK and np.nansum(numbers % 1)  # as rates may
        return bool(codes.any() and not starts_late)
    if not present.any() or codes[0] == BLANK or meaning.role in ASIDE_ROLES:
        return False
    if not numeric:  # "cause of death" is a key; a column of rates that are all "n.a." is not
        return meaning.role not in _MEASURE_ROLES or bool((codes != codes[0]).any())
    return not (meaning.role or names_table or np.nansum(numbers % 1))
