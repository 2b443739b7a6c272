"""Part a grid into panels: each column of ages with the columns that belong to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from closetable.reading.formats.grid import BLANK, Grid
from closetable.reading.labels.ages import NO_END, OPEN
from closetable.reading.labels.meanings import meaning_of, names_age, words_apart
from closetable.reading.labels.vocabulary import CODE_WORDS
from closetable.reading.labels.words import mentions
from closetable.reading.layout.age_columns import AgeColumn

_ROWS_SAMPLED = 200
_VARYING_SHARE = 0.3  # of the rows; a key changes less often than this, and a measure more
_MOSTLY = 0.75
_HEADING_ROWS = 3
_SIDE_BLOCK_SHARE = 0.25  # of a table's rows; a block beside it that fills more may be part of it
_GROUP_SPANS = (0, 1, 3, 4, 5, 9, 10)  # last age less first, with the last in or out


@dataclass(eq=False, repr=False)
class Panel:
    """A column of ages, and those that it speaks for."""

    ages: AgeColumn
    columns: list[int] = field(default_factory=list)
    restated: list[AgeColumn] = field(default_factory=list)  # codes, ends and attained ages
    side_blocks: list[range] = field(default_factory=list)  # columns that it does not speak for


def find_panels(grid: Grid, candidates: list[AgeColumn]) -> list[Panel]:
    width = grid.codes.shape[1]
    if _ages_follow_values(grid, candidates):
        starts = [0, *(each.index + 1 for each in candidates)]
        return [
            Panel(ages, list(range(start, ages.index)))
            for ages, start in zip(candidates, starts, strict=False)
        ]
    panels: list[Panel] = []
    stops = [*(each.index for each in candidates[1:]), width]
    for column, stop in zip(candidates, stops, strict=False):
        last = panels[-1] if panels else None
        restated = [each.index for each in last.restated] if last else []
        if last and not _values_between(grid, last.ages, column.index, restated):
            if _only_numbers_rows(grid, last.ages, column):
                last.ages, column = column, last.ages
            else:
                last.ages = _with_ends(last.ages, column)
            last.restated.append(column)
        elif last and _goes_on(grid, last.ages, column, stop):
            last.restated.append(column)
        elif not last or _values_between(grid, column, width) or _has_own_rates(grid, column):
            panels.append(Panel(column))
        elif column.headed:
            last.restated.append(column)

    of_ages = {each.index for panel in panels for each in (panel.ages, *panel.restated)}
    edges = [0, *(_left_edge(grid, panels[0].ages, panel.ages) for panel in panels[1:]), width]
    for number, panel in enumerate(panels):
        lacks_own_keys = number and edges[number] == panel.ages.index
        shared = range(panels[0].ages.index) if lacks_own_keys else ()
        own = range(edges[number], edges[number + 1])
        panel.side_blocks = _side_blocks(grid, panel.ages, own.stop)
        others = of_ages.union(*panel.side_blocks)
        panel.columns = [index for index in (*shared, *own) if index not in others]
    return panels


def _goes_on(grid: Grid, first: AgeColumn, second: AgeColumn, stop: int) -> bool:
    """Whether the same ages come again in mid-table, before further measures of it."""
    has_age = first.start >= 0
    if not np.array_equal(first.start[has_age], second.start[has_age]):
        return False
    row = _heading_row(grid, first)
    left, right = (
        [meaning_of(grid.text(row, index)) for index in range(*span)]
        for span in ((first.index + 1, second.index), (second.index + 1, stop))
    )
    roles = [{each.role for each in side} - {None, "deaths"} for side in (left, right)]
    is_joined = (
        grid.codes[row, second.index - 1] and not grid.codes[:row, second.index : stop].any()
    )
    return bool(is_joined and all(roles) and roles[0].isdisjoint(roles[1]))


def _side_blocks(grid: Grid, ages: AgeColumn, stop: int) -> list[range]:
    """Short blocks beyond an empty column, whose rows have labels or ages of their own."""
    first = int((ages.start >= 0).argmax())
    rows = np.flatnonzero(ages.start >= 0)[: _ROWS_SAMPLED * 10]
    filled = grid.codes[rows, ages.index + 1 : stop] != BLANK
    edges = np.flatnonzero(np.diff(filled.any(axis=0), prepend=False, append=False))
    blocks = []
    for left, right in edges.reshape(-1, 2)[1:].tolist():
        index, own = ages.index + 1 + left, rows[filled[:, left]]
        is_text = np.isnan(grid.numbers[own, index]) & ~grid.missing[grid.codes[own, index]]
        is_labelled = is_text.mean() > _MOSTLY or heads_ages(grid, first, index)
        if is_labelled and filled[:, left:right].any(axis=1).mean() <= _SIDE_BLOCK_SHARE:
            blocks.append(range(index, index + right - left))
    return blocks


def heads_ages(grid: Grid, first_row: int, index: int) -> bool:
    return any(names_age(grid.text(row, index)) for row in range(first_row)[-_HEADING_ROWS:])


def _ages_follow_values(grid: Grid, candidates: list[AgeColumn]) -> bool:
    """Each panel has its own ages in its last column, under the same heading."""
    if len(candidates) < 2 or candidates[-1].index != grid.codes.shape[1] - 1:
        return False
    first, last = candidates[0], candidates[-1]
    alike = _heading(grid, first, first.index) == _heading(grid, last, last.index)
    differ = (first.start != last.start).any()
    return bool(alike and differ and _values_between(grid, replace(first, index=-1), first.index))


def _left_edge(grid: Grid, first: AgeColumn, ages: AgeColumn) -> int:
    """Keys left of the ages come too, if the first panel has the same."""
    edge = ages.index
    while (twin := first.index - (ages.index - edge) - 1) >= 0 and (
        _heading(grid, ages, edge - 1) == _heading(grid, first, twin) != ""
    ):
        edge -= 1
    return edge


def _bound_groups(first: AgeColumn, second: AgeColumn) -> bool:
    both = (first.start >= 0) & (second.start >= 0)
    spans = (second.start - first.start)[both]
    return bool(np.isin(spans, _GROUP_SPANS).sum() > _MOSTLY * both.sum())


def _only_numbers_rows(grid: Grid, first: AgeColumn, second: AgeColumn) -> bool:
    """Whether the first counts the rows or the age groups, and the second has the ages."""
    if np.ptp(first.start[first.start >= 0]) == 0:  # one age at entry, beside those attained
        return True
    has_ranges = (second.end != NO_END).any() and not (first.end != NO_END).any()
    is_code = mentions(words_apart(_heading(grid, first, first.index)), CODE_WORDS)
    outranked = not first.headed or (second.headed and bool(has_ranges or is_code))
    return outranked and not _bound_groups(first, second)


def _with_ends(first: AgeColumn, second: AgeColumn) -> AgeColumn:
    """Where one column starts each group and the next ends it, or labels it."""
    has_age = first.start >= 0
    if (first.end[has_age] != NO_END).any() or not _bound_groups(first, second):
        return first
    if (second.start == first.start)[has_age].mean() > _MOSTLY:
        return replace(first, end=second.end)
    endless = (second.start < 0) | (second.end == OPEN)
    endless |= second.start - first.start > max(_GROUP_SPANS)
    oldest = first.start == first.start.max()
    ends = np.where(endless, np.where(oldest, OPEN, NO_END), second.start)
    return replace(first, end=np.where(has_age, ends, NO_END).astype(np.int16))


def _heading(grid: Grid, ages: AgeColumn, index: int) -> str:
    first = int((ages.start >= 0).argmax())
    return grid.text(first - 1, index) if first else ""


def _heading_row(grid: Grid, ages: AgeColumn) -> int:
    """The last above the ages that has anything beside them; a caption may come between."""
    first = int((ages.start >= 0).argmax())
    return int(np.flatnonzero(grid.codes[:first, ages.index + 1]).max(initial=0))


def _values_between(grid: Grid, ages: AgeColumn, stop: int, but: Sequence[int] = ()) -> bool:
    rows = np.flatnonzero(ages.start >= 0)[:_ROWS_SAMPLED]
    between = np.setdiff1d(np.arange(ages.index + 1, stop), but)
    changes = np.abs(np.diff(grid.numbers[rows[:, None], between], axis=0)) > 0
    return bool(changes.size and changes.mean(axis=0).max() > _VARYING_SHARE)


def _has_own_rates(grid: Grid, ages: AgeColumn) -> bool:
    """Rounded rates of children change too seldom to pass for a measure in any other way."""
    beside = grid.numbers[ages.start >= 0, ages.index + 1 : ages.index + 2]
    return bool(ages.headed and len(np.unique(beside[(beside > 0) & (beside < 1)])) > 1)
