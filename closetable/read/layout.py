"""Find the runs of ages in a grid, and the headings and captions that go with each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from closetable.arrays import Ints, Mask
from closetable.plausible import OLDEST_AGE
from closetable.read.ages import NO_END, NOT_AN_AGE, PART_OF_YEAR, is_part_of_year, parse_age
from closetable.read.grid import BLANK, Grid
from closetable.read.labels import is_footnote, is_total, meaning_of, names_age
from closetable.read.limits import MAX_SECTIONS, require_within
from closetable.read.overrides import Overrides

_HEADING_ROWS = 15
_MOST_FOOTNOTES = 50
_TITLE_WORDS = 3
_USUAL_STEPS = (1, 2, 4, 5, 10)


@dataclass(frozen=True)
class AgeColumn:
    index: int
    start: Ints  # by row; NOT_AN_AGE elsewhere
    end: Ints
    headed: bool


@dataclass(frozen=True)
class Section:
    """Rows of data under one set of headings, beside one column of ages."""

    grid: Grid
    ages: AgeColumn
    rows: Ints
    columns: list[int]  # the others that hold anything in these rows
    headings: list[dict[int, str]]  # one a row, top to bottom
    captions: list[str]
    strays: Ints  # rows with numbers but no age, among or next to the data


def find_sections(grid: Grid, overrides: Overrides) -> list[Section]:
    down = _age_columns(grid, overrides)
    if not any(column.headed for column in down) and len(grid.codes) <= 200_000:
        across = _age_columns(grid.transposed(), overrides)
        if across and _oldest(across) >= min(_oldest(down), 60):
            grid, down = grid.transposed(), across
    sections: list[Section] = []
    for ages, columns in _panels(grid, down):
        # A title above the first panel speaks for those beside it.
        title = sections[0].captions if sections else []
        sections += _sections(grid, ages, columns, title)
    return sections


def _oldest(columns: list[AgeColumn]) -> int:
    return max((int(column.start.max()) for column in columns), default=0)


def _age_columns(grid: Grid, overrides: Overrides) -> list[AgeColumn]:
    """Those with a heading that says so; failing that, those that count upwards like ages."""
    named = {name for name, role in overrides.columns.items() if role == "age"}
    is_label = np.isnan(grid.numbers) & (grid.codes != BLANK)
    whole = (
        (grid.numbers >= 0)
        & (grid.numbers <= OLDEST_AGE)
        & (grid.numbers == np.floor(grid.numbers))
    )
    could_be = (whole | is_label).sum(axis=0) * 2 > (grid.codes != BLANK).sum(axis=0)
    found = []
    for index in np.flatnonzero(could_be).tolist():
        start, end = _ages_in(grid, index, whole[:, index], is_label[:, index])
        if (start >= 0).sum() * 2 < max(np.isfinite(grid.numbers[:, index]).sum(), 1):
            continue
        above = np.flatnonzero(is_label[:, index] & (start < 0))[: 2 * _HEADING_ROWS]
        labels = [grid.text(row, index) for row in above if (start[row:] >= 0).any()]
        if named:
            headed = any(label.casefold() in named for label in [*labels, str(index + 1)])
        else:
            headed = any(map(names_age, labels))
        # A title or footnote may mention age above a few stray numbers.
        headed &= (start >= 0).sum() * 4 >= np.isfinite(grid.numbers).any(
            axis=1
        ).sum() or _counts_up(start)
        if headed or (not named and _counts_up(start)):
            found.append(AgeColumn(index, start, end, headed))
    return [column for column in found if column.headed] or found


def _ages_in(grid: Grid, index: int, whole: Mask, is_label: Mask) -> tuple[Ints, Ints]:
    start = np.where(whole, grid.numbers[:, index], NOT_AN_AGE).astype(np.int16)
    end = np.full(len(start), NO_END, dtype=np.int16)
    written = grid.codes[is_label, index]
    codes = np.flatnonzero(np.bincount(written))
    labels = [grid.texts[code] for code in codes.tolist()]
    if any(map(parse_age, labels[:500])):  # spares parsing a long column of names
        parsed = np.array([parse_age(label) or (NOT_AN_AGE, NO_END) for label in labels])
        start[is_label], end[is_label] = parsed[np.searchsorted(codes, written)].T
        _hide_infancy(
            start, np.isin(grid.codes[:, index], codes[list(map(is_part_of_year, labels))])
        )
    return start, end


def _hide_infancy(start: Ints, is_part: Mask) -> None:
    """Weeks and months, of which only the first may name its unit, come before age 0."""
    for row in np.flatnonzero(is_part).tolist():
        to_age_zero = np.flatnonzero(start[row : row + 30] == 0)
        start[row : row + (to_age_zero[0] if len(to_age_zero) else 1)] = PART_OF_YEAR


def _counts_up(start: Ints) -> bool:
    ages = start[start >= 0]
    steps = np.diff(ages)
    steps = steps[steps != 0]
    return len(steps) >= 3 and ages.max() >= 30 and np.isin(steps, _USUAL_STEPS).mean() >= 0.75


def _panels(grid: Grid, candidates: list[AgeColumn]) -> Iterator[tuple[AgeColumn, list[int]]]:
    """Each column of ages with the columns that belong to it."""
    kept: list[AgeColumn] = []
    for column in candidates:
        if kept and not _values_between(grid, kept[-1], column.index):
            if _are_row_numbers(kept[-1], column):
                kept[-1] = column
        elif not kept or _values_between(grid, column, grid.codes.shape[1]):
            kept.append(column)
    edges = [0]
    for column in kept[1:]:
        edge = column.index  # keys left of the ages come too, if the first panel has the same
        while (twin := kept[0].index - (column.index - edge) - 1) >= 0 and (
            _heading(grid, column, edge - 1) == _heading(grid, kept[0], twin) != ""
        ):
            edge -= 1
        edges.append(edge)
    edges.append(grid.codes.shape[1])
    taken = {column.index for column in candidates}
    for number, column in enumerate(kept):
        shared = range(kept[0].index) if number and edges[number] == column.index else ()
        own = range(edges[number], edges[number + 1])
        yield column, [index for index in (*shared, *own) if index not in taken]


def _are_row_numbers(first: AgeColumn, second: AgeColumn) -> bool:
    """Of two such columns in a row, the first numbers the rows unless they bound an age group."""
    both = (first.start >= 0) & (second.start >= 0)
    bound_groups = (
        np.isin((second.start - first.start)[both], (0, 1, 3, 4, 5)).sum() > 0.75 * both.sum()
    )
    return not (first.headed or bound_groups)


def _heading(grid: Grid, ages: AgeColumn, index: int) -> str:
    first = int((ages.start >= 0).argmax())
    return grid.text(first - 1, index) if first else ""


def _values_between(grid: Grid, ages: AgeColumn, stop: int) -> bool:
    numbers = grid.numbers[np.flatnonzero(ages.start >= 0)[:200], ages.index + 1 : stop]
    changes = np.abs(np.diff(numbers, axis=0)) > 0
    return bool(changes.size and changes.mean(axis=0).max() > 0.3)


def _sort_rows(grid: Grid, ages: AgeColumn, columns: list[int]) -> tuple[Ints, Ints, Ints]:
    """The rows of data, the rows of words, and the strays: data whose age cannot be read."""
    has_number, has_decimals = np.zeros((2, len(grid.codes)), dtype=bool)
    has_text = grid.codes[:, ages.index] != BLANK
    for index in columns:
        has_number |= np.isfinite(grid.numbers[:, index])
        has_decimals |= grid.numbers[:, index] > np.floor(grid.numbers[:, index])
        has_text |= grid.codes[:, index] != BLANK
    rows = np.flatnonzero(ages.start >= 0)
    # Numbered footnotes also count upwards, but not far, and no numbers stand beside them.
    run = np.cumsum(np.diff(ages.start[rows], prepend=OLDEST_AGE + 1) < 0)
    is_table = np.bincount(run, has_number[rows] | (ages.start[rows] >= _MOST_FOOTNOTES)) > 0
    rows = rows[is_table[run] & has_number[rows].any()]
    is_data = np.zeros(len(has_text) + 1, dtype=bool)
    is_data[rows] = True

    words, strays = [], []
    for row in np.flatnonzero(
        has_text & (ages.start == NOT_AN_AGE) | (ages.start >= 0) & ~is_data[:-1]
    ).tolist():
        label = grid.text(row, ages.index)
        if is_footnote(grid.text(row, 0) or label) and not has_decimals[row]:
            continue
        if not has_number[row] or names_age(label):
            words.append(row)
        elif is_total(label) or _is_sum_of_ages(grid, row, ages.index):
            continue
        elif has_decimals[row] or np.isfinite(grid.numbers[row, ages.index]):
            strays += [row] if is_data[row - 1] or is_data[row + 1] else []
        else:  # whole numbers: counts among the data, else a heading of years
            among_data = is_data[row - 1] and (
                not is_data[row + 1] or ages.start[row + 1] > ages.start[row - 1]
            )
            (strays if among_data else words).append(row)
    return rows, np.array(words, dtype=int), np.array(strays, dtype=int)


def _is_sum_of_ages(grid: Grid, row: int, age_index: int) -> bool:
    labels = (grid.text(row, index) for index in range(age_index))
    return grid.numbers[row, age_index] > OLDEST_AGE and any(map(is_total, labels))


def _sections(
    grid: Grid, ages: AgeColumn, columns: list[int], title: list[str]
) -> Iterator[Section]:
    rows, other, strays = _sort_rows(grid, ages, columns)
    if not len(rows):
        return
    interrupted = np.diff(np.searchsorted(other, rows)) > 0
    steps = np.diff(ages.start[rows])
    restarts = steps <= 0 if (steps >= 0).sum() * 2 >= len(steps) else steps >= 0
    headings: list[dict[int, str]] = []
    captions, previous = title, -1
    breaks = np.flatnonzero(interrupted & restarts) + 1
    require_within(grid.file, len(breaks), MAX_SECTIONS, "blocks with their own headings")
    for part in np.split(rows, breaks):
        filled = [index for index in columns if grid.codes[part, index].any()]
        above = other[slice(*np.searchsorted(other, (previous, part[0])))][-_HEADING_ROWS:]
        new_headings, new_captions = _read_heading_rows(grid, above, ages.index, columns, filled)
        # What a later block does not repeat, it takes over from the one before.
        headings = headings[: -len(new_headings) or None] + new_headings
        captions = captions[: -len(new_captions) or None] + new_captions
        near = strays[(strays >= part[0] - 1) & (strays <= part[-1] + 1)]
        yield Section(grid, ages, part, filled, headings, captions, near)
        previous = part[-1]


def _read_heading_rows(
    grid: Grid, rows: Ints, age_index: int, columns: list[int], filled: list[int]
) -> tuple[list[dict[int, str]], list[str]]:
    """A row that says one thing for the whole table is a caption."""
    right = [index for index in filled if index > age_index]
    indices = sorted([age_index, *columns])
    written = [
        {index: text for index in indices if (text := grid.text(row, index))}
        for row in rows.tolist()
    ]
    headings, captions = [], []
    for cells in written:
        corner, above_values = (
            cells.get(age_index, ""),
            [index for index in cells if index in right],
        )
        lone = len(cells) == 1 and len(right) > 1 and above_values in ([], right[:1])
        # A title may run on into further cells, at its commas.
        is_title = (
            len(corner.split()) >= _TITLE_WORDS
            and cells is not written[-1]
            and not names_age(corner)
        )
        is_title &= not any(meaning_of(cells[index]).sex for index in above_values[1:])
        heads_ages = names_age(corner) and not (lone and len(corner) > 20)
        if heads_ages or (above_values and not lone and not is_title):
            headings.append(cells)
            at_left = {index: text for index, text in cells.items() if index < age_index}
            captions += [
                text for index, text in at_left.items() if not corner or index not in filled
            ]
            captions += [corner] if corner and not heads_ages else []
        else:
            captions.append(", ".join(cells.values()))
    return headings, captions
