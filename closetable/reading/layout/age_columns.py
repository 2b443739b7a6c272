"""Find the columns of ages in a grid, and turn it if they run across."""

from dataclasses import dataclass

import numpy as np

from closetable.reading.formats.grid import BLANK, Grid
from closetable.reading.formats.limits import MAX_COLUMNS
from closetable.reading.labels.meanings import names_age
from closetable.reading.layout.age_labels import could_hold_ages, read_ages, shared_prefix
from closetable.reading.overrides import Overrides
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Ints

_ROWS_SAMPLED = 2000  # enough to tell which columns are worth reading as ages
_LABELS_SEARCHED = 30  # for a heading
_USUAL_STEPS = (1, 2, 4, 5, 10)
_REGULAR_SHARE = 0.75  # of the steps; the rest are returns to the first age, or slips
_FEWEST_STEPS = 3
_BEYOND_NUMBERING = 30  # lists of notes and durations stop short of this; ages do not
_OLD_AGE = 60
_FEWEST_ACROSS = 8
_STRAY_SHARE = 0.25  # of the rows with numbers; a title may mention age above fewer


@dataclass(frozen=True, eq=False)
class AgeColumn:
    """Each row's age, as its label gives it."""

    index: int
    start: Ints  # by row; NOT_AN_AGE elsewhere
    end: Ints
    headed: bool
    prefix: str = ""  # what every label has before its age, which may name the measure


def oriented(grid: Grid, overrides: Overrides) -> tuple[Grid, list[AgeColumn]]:
    """The grid, turned if need be so that the ages run down, and its columns of ages."""
    named = {name for name, role in overrides.columns.items() if role == "age"}
    if grid.declared and not named:
        declared = [index for index, role in grid.declared.roles.items() if role == "age"]
        if declared:
            return grid, [AgeColumn(index, *read_ages(grid, index), True) for index in declared]
    turned = grid.transposed() if len(grid.codes) <= MAX_COLUMNS else None
    for prefixed in (False, True):
        down = _age_columns(grid, named, prefixed)
        if turned and not any(column.headed for column in down):
            across = _age_columns(turned, named, prefixed)
            if across and _are_the_ages(across, down):
                return turned, across
        if down:
            break
    return grid, down


def _are_the_ages(across: list[AgeColumn], down: list[AgeColumn]) -> bool:
    """Numbered rows count up like ages, and by chance so may a few counts in a row."""
    (oldest, count), (oldest_down, count_down) = _reach(across), _reach(down)
    fewest = _FEWEST_STEPS + 1 if _headed(across) else _FEWEST_ACROSS
    return count >= min(count_down, fewest) and oldest >= min(oldest_down, _OLD_AGE)


def _reach(columns: list[AgeColumn]) -> tuple[int, int]:
    """The highest age, and the most ages in one column."""
    oldest = max((int(each.start.max()) for each in columns), default=0)
    return oldest, max((int((each.start >= 0).sum()) for each in columns), default=0)


def _age_columns(grid: Grid, named: set[str], prefixed: bool) -> list[AgeColumn]:
    """Those with a heading that says so; failing that, those that count upwards like ages."""
    in_use = np.flatnonzero((grid.codes != BLANK).any(axis=1))  # a sheet may have a far stray cell
    sampled = in_use[:: len(in_use) // _ROWS_SAMPLED + 1]
    numbers, filled = grid.numbers[sampled], grid.codes[sampled] != BLANK
    whole = (numbers >= 0) & (numbers <= OLDEST_AGE) & (numbers == np.floor(numbers))
    could_be = (whole | (np.isnan(numbers) & filled)).sum(axis=0) * 2 > filled.sum(axis=0)
    rows_with_numbers = np.isfinite(numbers).any(axis=1).sum()
    found = []
    for index in np.flatnonzero(could_be).tolist():
        prefix = shared_prefix(grid, index) if prefixed else ""
        if (prefixed and not prefix) or not could_hold_ages(grid, index, prefix):
            continue
        start, end = read_ages(grid, index, prefix)
        count = (start[sampled] >= 0).sum()
        if count * 2 < max(np.isfinite(numbers[:, index]).sum(), 1):
            continue
        headed = _is_headed(grid, index, start, named)
        is_long = count >= _STRAY_SHARE * rows_with_numbers
        headed = headed and (is_long or _counts_up(start) or _runs_from_heading(grid, index, start))
        if headed or (not named and _counts_up(start)):
            found.append(AgeColumn(index, start, end, bool(headed), prefix))
    regular = [column for column in found if named or _is_regular(column.start)]
    return _without_counts(grid, _headed(regular)) or regular or _headed(found)


def _without_counts(grid: Grid, columns: list[AgeColumn]) -> list[AgeColumn]:
    """Deaths "between ages x and x+1" pass for ages while they are few, but go on to be many."""
    if len(columns) <= 1:
        return columns
    too_old = [(grid.numbers[:, each.index] > OLDEST_AGE).sum() for each in columns]
    return [
        column
        for column, count in zip(columns, too_old, strict=True)
        if count <= _STRAY_SHARE * (column.start >= 0).sum()
    ] or columns


def _runs_from_heading(grid: Grid, index: int, start: Ints) -> bool:
    """As the ages of a short table of children do, beside a long one of adults."""
    rows = np.flatnonzero(start >= 0)
    in_steps = len(rows) > _FEWEST_STEPS and (np.diff(start[rows]) == 1).all()
    return bool(in_steps and rows[0] and names_age(grid.text(rows[0] - 1, index)))


def _headed(columns: list[AgeColumn]) -> list[AgeColumn]:
    return [column for column in columns if column.headed]


def _is_headed(grid: Grid, index: int, start: Ints, named: set[str]) -> bool:
    last = len(start) - int((start >= 0)[::-1].argmax())
    others = np.flatnonzero((start[:last] < 0) & (grid.codes[:last, index] != BLANK))
    labels = [grid.text(row, index) for row in others[:_LABELS_SEARCHED]]
    if named:
        return any(label.casefold() in named for label in [*labels, str(index + 1)])
    return any(map(names_age, labels))


def _is_regular(start: Ints) -> bool:
    """A heading alone does not make ages of counts, which leap about."""
    ages = start[start >= 0][:_ROWS_SAMPLED]
    steps = np.diff(np.flatnonzero(np.bincount(ages)))
    in_order = np.isin(np.abs(np.diff(ages)), (0, *_USUAL_STEPS)).sum() >= len(ages) / 2
    return bool(in_order or np.isin(steps, _USUAL_STEPS).all())


def _counts_up(start: Ints) -> bool:
    ages = start[start >= 0]
    if not len(ages) or ages.max() < _BEYOND_NUMBERING:
        return False
    steps = np.diff(ages)
    steps = steps[steps != 0]
    if len(steps) < _FEWEST_STEPS:
        return False
    return bool(np.isin(steps, _USUAL_STEPS).mean() >= _REGULAR_SHARE)
