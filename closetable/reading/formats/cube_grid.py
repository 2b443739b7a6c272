"""A cube laid out with one row an age and one column a measure."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.formats.cells import CellBook, Cells
from closetable.reading.formats.cube import Cube, Dimension, age_axis, measures_of, metric_axis
from closetable.reading.formats.grid import Declaration, Grid, GridBuilder, SetAside, numbered
from closetable.reading.formats.units import Measure
from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import sex_of_value
from closetable.tables.arrays import Ints
from closetable.tables.notices import Notice

_DECIMALS_OF_COUNTS = 6  # so that 59.187 thousand is a whole number
_YEARS = re.compile(r"\d{4}(\s?[-–/:]\s?\d{2,4})?")


class _KeyLabels(NamedTuple):
    name: str
    labels: Sequence[str]
    chosen: Ints  # by table


def cube_grid(file: str, cube: Cube, name: str | None = None) -> Grid:
    """`name` tells it from the file's other cubes."""
    ages = age_axis(cube)
    if ages is None:
        names = ", ".join(f"'{each.name}'" for each in cube.dimensions)
        raise ClosetableError(
            f"{file}: none of its dimensions ({names}) holds ages. Export the table with all its "
            "ages selected."
        )
    metric = metric_axis(cube, ages)
    key_axes = [axis for axis in range(len(cube.dimensions)) if axis not in (ages, metric)]
    values = cube.arranged(key_axes, [ages], [] if metric is None else [metric])
    tables = np.flatnonzero(((values > 0) | (values < 0)).any(axis=(1, 2)))
    if not len(tables):
        raise ClosetableError(f"{file}: every value is missing or zero. Export other years.")
    rows, set_aside = _ages_and_sums(cube.dimensions[ages])
    if empty := len(values) - len(tables):
        place = f"{empty:,} of its {len(values):,} tables"
        set_aside.append(SetAside(place, "every value is missing or zero", explained=True))
    keys = [_KeyLabels("dataset", [name], np.zeros_like(tables))] if name else []
    keys += _keys([cube.dimensions[axis] for axis in key_axes], tables)
    measures = measures_of(cube, metric)

    def columns(book: CellBook) -> Iterator[Cells]:
        for key in keys:
            yield book.cells_of_codes(book.codes_of(key.labels)[key.chosen].repeat(len(rows)))
        age_codes = book.codes_of(cube.dimensions[ages].labels)[rows]
        yield book.cells_of_codes(np.tile(age_codes, len(tables)))
        for index, measure in enumerate(measures):
            numbers = values[tables[:, None], rows, index].ravel()
            if measure.factor != 1:
                numbers = np.round(numbers * measure.factor, _DECIMALS_OF_COUNTS)
            yield book.cells_of_numbers(numbers)

    headings = [*(key.name for key in keys), "age", *(each.heading for each in measures)]
    builder = GridBuilder(file, 1 + len(tables) * len(rows))
    builder.add_rows([headings])
    builder.add_columns(columns(builder.book), (len(tables) * len(rows), len(headings)))
    declared = Declaration(dict(enumerate(["key"] * len(keys) + ["age"])))
    grid = replace(builder.grid(), declared=declared, set_aside=tuple(set_aside))
    notes = tuple(_multiplied(each) for each in measures if each.factor != 1)
    return _located(replace(grid, notices=notes), age_column=len(keys))


def _multiplied(measure: Measure) -> Notice:
    message = f"'{measure.heading}' is multiplied by {measure.factor:,.0f}, as its unit says."
    return Notice("note", "counts-multiplied", message)


def _keys(dimensions: list[Dimension], tables: Ints) -> Iterator[_KeyLabels]:
    for position, dimension in enumerate(dimensions):
        stride = math.prod(len(later.labels) for later in dimensions[position + 1 :])
        if not (dimension.is_unit or dimension.is_frequency):
            yield _key_labels(dimension, tables // stride % len(dimension.labels))


def _ages_and_sums(ages: Dimension) -> tuple[list[int], list[SetAside]]:
    """A label marked as the total may be only the default choice, so a single age stays."""
    parsed = {index: parse_age(ages.labels[index]) for index in ages.totals}
    sums = sorted(index for index, age in parsed.items() if not age or age.end > age.start)
    return [index for index in range(len(ages.labels)) if index not in sums], [
        SetAside(f"'{ages.labels[index]}'", "a sum over ages", explained=True) for index in sums
    ]


def _key_labels(dimension: Dimension, chosen: Ints) -> _KeyLabels:
    name, labels, uses = dimension.name, list(dimension.labels), Counter(dimension.labels)
    if dimension.role == "time" and all(map(_YEARS.fullmatch, labels)):
        name = "year"
    parts = (label for index, label in enumerate(labels) if index not in dimension.totals)
    if len(labels) == 3 and set(map(sex_of_value, parts)) == {"female", "male"}:
        labels = ["total" if i in dimension.totals else label for i, label in enumerate(labels)]
    labels = [  # two places of one name are still two
        f"{label} ({code})" if uses[label] > 1 else label or code
        for label, code in zip(labels, dimension.codes, strict=True)
    ]
    return _KeyLabels(name, labels, chosen)


def _located(grid: Grid, age_column: int) -> Grid:
    """A cube has no lines, so a value is named by its labels."""

    def locate(top: int, bottom: int, left: int, right: int) -> str:
        if top == bottom > 0 and left != age_column:
            return f"'{grid.text(0, left)}' at age {grid.text(top, age_column)}"
        return numbered("column", left + 1, right + 1)

    return replace(grid, locate=locate)
