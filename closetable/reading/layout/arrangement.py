"""Which row of the grid holds each age of each table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.reading.formats.limits import MAX_CELLS, MAX_TABLES, require_within
from closetable.reading.layout.key_names import KeyColumn
from closetable.reading.layout.row_keys import numbered_rows
from closetable.reading.layout.sections import Section
from closetable.reading.layout.strays import stray_notices
from closetable.tables.arrays import Ints, Mask
from closetable.tables.batch import Key
from closetable.tables.notices import Notice

NO_ROW = -1
_SHORTEST_TABLE = 3  # years; a step back by less is a slip, and no new table


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The tables of a section, by their keys."""

    keys: list[Key]
    ages: Ints
    row: Ints  # tables x ages
    other_triangle: Ints | None  # the same, for the second half of each Lexis square
    sums: Ints  # rows left out, since narrower ones cover their ages
    notices: dict[int, list[Notice]]  # by table

    @cached_property
    def identities(self) -> set[frozenset[tuple[str, str]]]:
        return {frozenset(key.items()) for key in self.keys}

    def extents(self, tables: Ints) -> tuple[list[int], list[int]]:
        """Those tables' first and last rows."""
        rows = self.row[tables]
        last = rows.max(axis=1)
        return np.where(rows == NO_ROW, last[:, None], rows).min(axis=1).tolist(), last.tolist()


def arrange(
    section: Section, keys: list[KeyColumn], triangles: Mask | None, subsets: list[Mask | None]
) -> list[Arrangement]:
    """One for each subset of the section's rows, all with the same tables and ages."""
    slot, table_keys = _tables(section, keys) if keys else _unkeyed_tables(section, len(subsets))
    occurs = np.zeros(section.row_ages.max() + 1, dtype=bool)
    occurs[section.row_ages] = True
    ages = np.flatnonzero(occurs)
    shape = len(table_keys), len(ages)
    require_within(section.grid.file, shape[0], MAX_TABLES, "tables")
    require_within(section.grid.file, shape[0] * shape[1] * len(subsets), MAX_CELLS, "cells")
    strays = stray_notices(section, slot)
    slot *= len(ages)  # from the number of each row's table to that of its cell
    slot += (np.cumsum(occurs, dtype=np.int16) - 1)[section.row_ages]

    arrangements = []
    for subset in subsets:
        notices = {number: [notice] for number, notice in strays.items()}
        halves = [subset]
        if triangles is not None:
            halves = [half if subset is None else half & subset for half in (~triangles, triangles)]
        placed = [_place(section, slot, half, shape, notices) for half in halves]
        row, other = placed[0][0], None
        if triangles is not None:
            row, other = np.maximum(row, placed[1][0]), np.minimum(row, placed[1][0])
        arrangements.append(Arrangement(table_keys, ages, row, other, placed[0][1], notices))
    return arrangements


def _tables(section: Section, keys: list[KeyColumn]) -> tuple[Ints, list[Key]]:
    """Each row's table, numbered in order of appearance, and the tables' keys."""
    changes = np.zeros(len(section.rows), dtype=bool)
    changes[0] = True
    for key in keys:
        changes[1:] |= key.codes[1:] != key.codes[:-1]
    starts = np.flatnonzero(changes)
    combination = numbered_rows([key.codes[starts] for key in keys])
    _, first_run, of_run = np.unique(combination, return_index=True, return_inverse=True)
    number = np.argsort(np.argsort(first_run)).astype(np.int32)
    table = np.repeat(number[of_run], np.diff(starts, append=len(changes)))

    firsts, names = starts[np.sort(first_run)], [key.name for key in keys]
    values = [map(key.values.__getitem__, key.codes[firsts].tolist()) for key in keys]
    return table, [dict(zip(names, own, strict=True)) for own in zip(*values, strict=True)]


def _unkeyed_tables(section: Section, measures: int) -> tuple[Ints, list[Key]]:
    """With no keys at all, a blank line before the ages start again parts two tables."""
    start = section.row_ages
    restarts = (np.diff(section.rows) > 1) & (start[1:] == start[0])
    restarts &= (start[:-1] >= start[0] + _SHORTEST_TABLE) & (measures == 1)
    table = np.append(0, np.cumsum(restarts)).astype(np.int32)
    numbered = [{"table": str(number + 1)} for number in range(table[-1] + 1)]
    return table, numbered if restarts.any() else [{}]


def _place(
    section: Section,
    slot: Ints,
    subset: Mask | None,
    shape: tuple[int, int],
    notices: dict[int, list[Notice]],
) -> tuple[Ints, Ints]:
    """Of two rows that start at one age, the wider is a sum; otherwise they must be the same."""
    ages = section.ages
    rows, slot = (section.rows, slot) if subset is None else (section.rows[subset], slot[subset])
    placed = np.full(shape[0] * shape[1], NO_ROW, dtype=np.int32)
    placed[slot] = rows
    if np.count_nonzero(placed != NO_ROW) == len(rows):
        return placed.reshape(shape), rows[:0]

    order = np.lexsort((ages.end[rows], slot))
    rows, slot = rows[order], slot[order]
    is_first = np.diff(slot, prepend=-1) > 0
    placed[slot[is_first]] = rows[is_first]
    repeats = np.flatnonzero(~is_first & (ages.end[rows] == ages.end[np.roll(rows, 1)]))
    numbers, firsts, counts = np.unique(
        slot[repeats] // shape[1], return_index=True, return_counts=True
    )
    for number, position, count in zip(numbers.tolist(), repeats[firsts], counts, strict=True):
        notice = _repetition(section, rows[position - 1], rows[position], is_alone=count == 1)
        notices[number] = [*notices.get(number, []), notice] if notice.level == "note" else [notice]
    return placed.reshape(shape), np.sort(
        np.delete(rows, np.append(repeats, np.flatnonzero(is_first)))
    )


def _repetition(section: Section, earlier: int, later: int, is_alone: bool) -> Notice:
    """One row written twice is a slip. Many may be two tables, or records to be added up."""
    grid, index = section.grid, section.ages.index
    fact = (
        f"{grid.place(later, index)}: age {section.ages.start[later]} is repeated (first at "
        f"{grid.place(earlier, index)})"
    )
    are_same = (grid.text(earlier, each) == grid.text(later, each) for each in section.columns)
    if is_alone and all(are_same):
        return Notice("note", "repeated-row", f"{fact} with the same numbers, and is read once.")
    remedy = "Remove one, or add a key column such as sex or year that tells the tables apart."
    return Notice("error", "repeated-age", f"{fact}. {remedy}")
