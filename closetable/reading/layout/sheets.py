"""Lay out one grid. Every number in it ends in a section, or in a part of the account."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from closetable.reading.formats.grid import Grid
from closetable.reading.labels.meanings import meaning_of
from closetable.reading.layout.account import Area, Part, State, quoted
from closetable.reading.layout.age_columns import oriented
from closetable.reading.layout.headings import find_sections
from closetable.reading.layout.panels import Panel, find_panels, heads_ages
from closetable.reading.layout.row_kinds import RowKinds, sort_rows
from closetable.reading.layout.sections import Section
from closetable.reading.layout.select_tables import with_ultimate_apart
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.notices import counted

_FEWEST_IN_SERIES = 10  # numbers in a column, for it to be more than a note or a summary
_STEADY_SHARE = 0.8  # of the steps of a series by age go one way
_LEAST_SPREAD = 3  # its largest number over its smallest; years and codes differ by less
_STRAYS_LISTED = 20
_FEWEST_AGES = 3  # for a table
_OWN_METHOD_SHEET = "Method and fit"  # it quotes rates at a few ages


class SheetLayout(NamedTuple):
    sections: list[Section]
    parts: list[Part]  # the numbers outside them


def lay_out(grid: Grid, overrides: Overrides) -> SheetLayout:
    parts = [
        Part(
            "explained" if each.explained else "not read", each.place, "", each.reason, each.remedy
        )
        for each in grid.set_aside
    ]
    sections: list[Section] = []
    if grid.sheet == _OWN_METHOD_SHEET:
        reason = "closetable's own description of the tables"
        return SheetLayout(sections, [Part("explained", f"sheet '{grid.sheet}'", "", reason)])
    if not grid.codes.size:
        return SheetLayout(sections, parts)
    grid, age_columns = oriented(grid, overrides)
    unclaimed = np.isfinite(grid.numbers)
    title: list[str] = []
    for panel in find_panels(grid, age_columns):
        kinds = sort_rows(grid, panel)
        own = list(find_sections(grid, panel, kinds, title))
        if own:
            title = own[0].captions  # it speaks for the panels to its right
            sections += [each for section in own for each in with_ultimate_apart(section, panel)]
            parts += _parts_beside(grid, panel, kinds)
            _claim(unclaimed, panel, kinds)
            parts += _side_tables(grid, panel, int(kinds.data[0]), unclaimed)
    if grid.sheet and sections and not grid.set_aside and all(map(_is_calculation, sections)):
        reason = "figures for an age or two, and no rates"
        return SheetLayout([], [Part("explained", f"sheet '{grid.sheet}'", "", reason)])
    for section in sections:
        if len(section.columns) == 1:  # an ultimate column may run on below the select ones
            unclaimed[section.rows, section.columns[0]] = False
    return SheetLayout(sections, [*parts, *_leftovers(grid, unclaimed)])


def _is_calculation(section: Section) -> bool:
    ages = int(np.count_nonzero(np.bincount(section.row_ages)))
    roles = (meaning_of(section.heading(index)).role for index in section.columns)
    return ages < _FEWEST_AGES and not any(roles)


def _side_tables(grid: Grid, panel: Panel, first_row: int, unclaimed: Mask) -> Iterator[Part]:
    """Side blocks with ages of their own, which it claims. The others are left over."""
    for block in panel.side_blocks:
        own = unclaimed[:, block.start : block.stop]
        if own.any() and heads_ages(grid, first_row, block.start):
            top, bottom = np.flatnonzero(own.any(axis=1))[[0, -1]].tolist()
            own[:] = False
            reason = "a block beside the table, with too few ages to make another"
            area = Area(grid, top, bottom, block.start, block[-1])
            yield Part("not read", area, "", reason, "To read the table alone, give its --range.")


def _claim(unclaimed: Mask, panel: Panel, kinds: RowKinds) -> None:
    claimed = np.zeros(len(unclaimed), dtype=bool)
    for rows in (kinds.data, kinds.words, kinds.strays, *kinds.explained.values()):
        claimed[rows] = True
    for index in (panel.ages.index, *panel.columns, *(each.index for each in panel.restated)):
        unclaimed[:, index] &= ~claimed


def _parts_beside(grid: Grid, panel: Panel, kinds: RowKinds) -> Iterator[Part]:
    index = panel.ages.index

    def of_rows(state: State, rows: Ints, reason: str, remedy: str = "") -> Part:
        area = Area(grid, int(rows[0]), int(rows[0]), index, max(index, *panel.columns))
        more = f", and {counted(len(rows) - 1, 'more row')} like it" if len(rows) > 1 else ""
        return Part(state, area, quoted(grid.text(rows[0], index)), reason + more, remedy)

    for column in panel.restated:
        area = Area(grid, int(kinds.data[0]), int(kinds.data[-1]), column.index, column.index)
        yield Part("explained", area, "", "the ages again, or row numbers")
    for reason, rows in kinds.explained.items():
        yield of_rows("explained", rows, reason)
    strays = kinds.strays
    for column in panel.restated:
        strays = strays[column.start[strays] <= panel.ages.start.max()]  # attained ages run on
    labels = grid.codes[strays, index]
    for code in list(dict.fromkeys(labels.tolist()))[:_STRAYS_LISTED]:
        remedy = "Write its age, as in 80, 80-84 or 85+, or remove the row."
        yield of_rows("not read", strays[labels == code], "numbers without an age", remedy)


def _leftovers(grid: Grid, unclaimed: Mask) -> Iterator[Part]:
    columns = np.flatnonzero(unclaimed.any(axis=0)).tolist()
    if not columns:
        return
    rows = np.flatnonzero(unclaimed.any(axis=1)).tolist()
    area = Area(grid, rows[0], rows[-1], columns[0], columns[-1])
    down = (grid.numbers[unclaimed[:, index], index] for index in columns)
    across = (grid.numbers[row, unclaimed[row]] for row in rows[:_STRAYS_LISTED])
    if any(map(_runs_like_series, down)) or any(map(_runs_like_series, across)):
        remedy = "Give them a column of whole years headed 'age'."
        yield Part("not read", area, "", "numbers that seem to run by age, but no ages", remedy)
    else:
        yield Part("explained", area, "", "numbers that do not run by age")


def _runs_like_series(numbers: Floats) -> bool:
    """Steadily up or down over a wide range, and not in even steps, as a numbering goes."""
    numbers = numbers[numbers > 0]
    if len(numbers) < _FEWEST_IN_SERIES or numbers.max() < _LEAST_SPREAD * numbers.min():
        return False
    steps = np.diff(numbers)
    steady = max((steps > 0).mean(), (steps < 0).mean()) >= _STEADY_SHARE
    return bool(steady and (steps != np.median(steps)).mean() > 1 / 2)
