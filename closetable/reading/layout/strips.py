"""A strip: the numbers of one measure, for every table of a section."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.layout.account import Area, quoted
from closetable.reading.layout.arrangement import NO_ROW, Arrangement, arrange
from closetable.reading.layout.key_names import KeyColumn
from closetable.reading.layout.row_keys import RowKeys, tells_apart
from closetable.reading.layout.sections import Section
from closetable.tables.arrays import Floats, Ints

TEXT = np.inf  # stands for text in a number's cell, until it is known whether the column is used


@dataclass(frozen=True, eq=False)
class Strip:
    """A column of numbers, or the rows of it that one measure has."""

    section: Section
    arrangement: Arrangement
    index: int  # its column
    headings: tuple[str, ...]  # one for each heading row, nearest first; may be empty
    row_labels: tuple[str, ...] = ()  # where a key column names the measure: that, and its unit

    @property
    def name(self) -> str:
        """As messages call it."""
        return quoted(next(iter(self.row_labels), self.section.heading(self.index)))

    @property
    def area(self) -> Area:
        if not self.row_labels:
            return self.section.area(self.index)
        rows = self.arrangement.row[self.arrangement.row != NO_ROW]
        return Area(self.section.grid, int(rows.min()), int(rows.max()), self.index, self.index)

    def values(self, tables: slice | Ints = slice(None)) -> Floats:
        """Tables x ages. Lexis triangles are summed."""
        values = self._cells(self.arrangement.row[tables])
        if self.arrangement.other_triangle is None:
            return values
        other = self.arrangement.other_triangle[tables]
        return np.where(other == NO_ROW, values, values + self._cells(other))

    def _cells(self, rows: Ints) -> Floats:
        grid = self.section.grid
        values = grid.numbers[:, self.index][rows]
        odd = np.isnan(values)
        values[odd] = np.where(grid.missing[grid.codes[:, self.index][rows[odd]]], np.nan, TEXT)
        values[rows == NO_ROW] = np.nan
        return values


def value_columns(section: Section, keys: RowKeys) -> list[int]:
    others = {*(key.column for key in keys.columns), *keys.codes, *section.read_elsewhere}
    return [each for each in section.columns if each not in others and section.has_values(each)]


def find_strips(section: Section, keys: RowKeys, measure_key: KeyColumn | None) -> list[Strip]:
    """One for each column of numbers, or for each such column and value of the measure's key."""
    indices = value_columns(section, keys)
    spread = [_spread(row, indices, section) for row in reversed(section.headings)]
    labels = {index: tuple(row.get(index, "") for row in spread) for index in indices}
    return [
        Strip(section, arrangement, index, labels[index], beside)
        for arrangement, beside in _arrangements(section, keys, measure_key)
        for index in indices
    ]


def _arrangements(
    section: Section, keys: RowKeys, measure_key: KeyColumn | None
) -> Iterator[tuple[Arrangement, tuple[str, ...]]]:
    """Each with the labels beside its rows: the measure's, and any that go with it."""
    if measure_key is None:
        yield arrange(section, keys.columns, keys.triangles, [None])[0], ()
        return
    tied = [key for key in keys.columns if key is measure_key or goes_with(key, measure_key)]
    tied.sort(key=lambda key: key is not measure_key)
    others = [key for key in keys.columns if all(key is not each for each in tied)]
    subsets = [measure_key.codes == code for code in measure_key.values]
    subsets.sort(key=lambda subset: int(subset.argmax()))
    for subset, own in zip(
        subsets, arrange(section, others, keys.triangles, [*subsets]), strict=True
    ):
        yield own, tuple(key.values[key.codes[subset.argmax()]] for key in tied)


def goes_with(key: KeyColumn, measure_key: KeyColumn) -> bool:
    varies = 1 < len(key.values) <= len(measure_key.values) and key.name not in ("sex", "year")
    return varies and not tells_apart(key.codes, [measure_key.codes])


def _spread(row: dict[int, str], indices: list[int], section: Section) -> dict[int, str]:
    """A heading merged over several columns is stored in one of them."""
    is_value = set(indices)
    own = {
        index: text
        for index, text in row.items()
        if index > section.ages.index or index in is_value
    }
    is_lowest = row is section.headings[-1]
    meanings = map(meaning_of, own.values())
    if is_lowest and any(each.role or not (each.sex or each.year) for each in meanings):
        return own
    below = [section.headings[-1].get(index) for index in indices]
    size = len(indices) // max(len(own), 1)
    repeats = size > 1 and below == below[:size] * len(own) and len(set(below[:size])) == size
    if own and repeats and not is_lowest:  # so it may stand anywhere over its group
        texts = list(own.values())
        return {index: texts[place // size] for place, index in enumerate(indices)}
    spread, label = {}, ""
    for index in sorted({*indices, *own}):
        label = spread[index] = own.get(index, label)
    return spread
