"""Select-and-ultimate tables: the ultimate column is the table, at its attained ages."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from closetable.reading.labels import vocabulary
from closetable.reading.labels.meanings import words_apart
from closetable.reading.labels.words import is_one_of, mentions, spaced
from closetable.reading.layout.age_columns import AgeColumn
from closetable.reading.layout.panels import Panel
from closetable.reading.layout.sections import Section

_YEARS_ON = re.compile(r"(?i)^[ql][ _]?[({]?x ?\+ ?(\d+)[)}]?$")  # qx+2, and not q[x]+2
_FEWEST_DURATIONS = 3
_LAST_ENTRY_AGE = 105  # rows that go on beyond it are attained ages
_WORN_OFF = 0.03  # how far the last two durations may differ at one attained age
_NEARLY_ALL = 0.9


def select_columns(section: Section) -> list[int]:
    """Those whose rates depend on the years since entry, as well as on the age."""
    if ultimate := ultimate_columns(section):
        marked = (index for index in section.columns if _is_select(section.heading(index)))
        return [index for index in marked if index not in ultimate]
    if _duration_column(section) is not None and _by_entry_age(section):
        return section.columns
    durations = _numbered_durations(section)
    return (
        durations
        if durations and (_by_entry_age(section) or _wears_off(section, durations))
        else []
    )


def ultimate_columns(section: Section) -> list[int]:
    """A heading such as "Durations 2+" or "Ultimate", straight after select ones."""
    return _last_of_durations(section) or [
        index
        for before, index in zip(section.columns, section.columns[1:], strict=False)
        if _is_select(section.heading(before))
        and is_ultimate(section.heading(index))
        or _drops_brackets(section.heading(before), section.heading(index))
    ]


def _numbered_durations(section: Section) -> list[int]:
    """Columns headed 0, 1, 2... or 1, 2, 3..., or "Duration 1"..., if it has no other numbers."""
    columns = [index for index in section.columns if index > section.ages.index]
    if len(columns) < _FEWEST_DURATIONS or not section.ages.headed:
        return []
    numbers: list[int] = []
    for index in columns:
        *words, number = spaced(section.heading(index)).split() or [""]
        is_duration = not words or mentions(f" {' '.join(words)} ", vocabulary.SELECT_WORDS)
        if not (is_duration and number.isdecimal()) or int(number) - len(numbers) not in (0, 1):
            return []
        numbers.append(int(number))
    return columns if (np.diff(numbers) == 1).all() else []


def _last_of_durations(section: Section) -> list[int]:
    """Groups are numbered from 1. By attained age, durations from 0 rise to the ultimate rates."""
    columns = _numbered_durations(section)
    if not columns or section.heading(columns[0]) != "0":
        return []
    steps = np.diff(section.grid.numbers[section.rows[:, None], columns], axis=1)
    rises = (steps > 0).any() and not (steps < 0).any()
    return columns[-1:] if rises and section.row_ages.max() > _LAST_ENTRY_AGE else []


def _wears_off(section: Section, durations: list[int]) -> bool:
    """At one attained age, rates rise with the years since entry, until those no longer count."""
    rates = section.grid.numbers[section.rows[:, None], durations]
    ratios = (rates[:-1, 1:] / rates[1:, :-1])[np.diff(section.row_ages) == 1]
    ratios = ratios[np.isfinite(ratios).all(axis=1)]
    if not len(ratios) or section.row_ages.max() > _LAST_ENTRY_AGE:
        return False
    first, last = np.median(ratios[:, [0, -1]], axis=0) - 1
    rises = (ratios > 1 - _WORN_OFF).mean() >= _NEARLY_ALL
    return bool(rises and abs(last) < _WORN_OFF < first - last)


def _by_entry_age(section: Section) -> bool:
    corner = " ".join(section.own_headings(section.ages.index))
    return mentions(words_apart(corner), vocabulary.ENTRY_AGE_WORDS)


def _duration_column(section: Section) -> int | None:
    """In a long table, with a row for each age at entry and year since."""
    for index in section.columns:
        if is_one_of(words_apart(section.heading(index)), vocabulary.DURATION_WORDS):
            years = section.grid.numbers[section.span, index]
            if (years % 1 == 0).all() and np.ptp(years):
                return index
    return None


def _drops_brackets(before: str, heading: str) -> bool:
    """As qx does after q[x-1]+1."""
    if "[x" not in before:
        return False
    symbol = before.partition("[x")[0].strip("_ ")
    return re.sub(r"[_ (){}]", "", heading) == f"{symbol}x"


def is_ultimate(heading: str) -> bool:
    words = spaced(heading)
    from_then_on = heading.endswith("+") and (
        mentions(words, vocabulary.SELECT_WORDS) or heading[:-1].strip().isdecimal()
    )
    named = mentions(words, vocabulary.ULTIMATE_WORDS)
    return from_then_on or named or bool(_YEARS_ON.match(heading))


def _is_select(heading: str) -> bool:
    marked = heading.isdecimal() or "[" in heading
    marked = marked or mentions(spaced(heading), vocabulary.SELECT_WORDS)
    return marked and not is_ultimate(heading)


def with_ultimate_apart(section: Section, panel: Panel) -> list[Section]:
    """Where the rows are ages at entry, the ultimate column is a section with its own ages."""
    ages = _attained_ages(section, panel)
    if ages is None:
        return [section]
    ultimate, none = ultimate_columns(section), section.strays[:0]
    rows, columns = section.rows[ages.start[section.rows] >= 0], ultimate
    if _duration_column(section) is not None:  # each attained age comes once for each entry
        select = select_columns(section)
        columns = [index for index in section.columns if index not in select]
        cells = np.nan_to_num(section.grid.numbers[rows[:, None], columns])
        cells = np.column_stack(
            [ages.start[rows], cells, section.grid.codes[rows[:, None], columns]]
        )
        rows = rows[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    else:
        below = int(section.rows[-1]) + 1
        runs_on = np.append((ages.start[below:] > ages.start[below - 1 : -1]), False).argmin()
        rows = np.append(rows, below + np.arange(runs_on))
    return [
        replace(section, ages=ages, rows=rows, columns=columns, strays=none),
        replace(section, strays=none, read_elsewhere=tuple(ultimate)),
    ]


def _attained_ages(section: Section, panel: Panel) -> AgeColumn | None:
    """The ages of the ultimate column, where its rows are labelled by the age at entry."""
    ultimate, ages = ultimate_columns(section), panel.ages
    if not ultimate:
        return None
    duration = _duration_column(section)
    for column in panel.restated:
        is_placed = column.index > ultimate[0] or duration is not None
        if is_placed and (column.start > ages.start)[section.rows].any():
            return column
    years: Any
    if duration is not None and _by_entry_age(section):
        since = section.grid.numbers[:, duration]
        years = np.nan_to_num(since - since[section.span].min()).astype(ages.start.dtype)
    elif stated := _YEARS_ON.match(section.heading(ultimate[0])):
        years = int(stated[1])
    elif _by_entry_age(section):
        years = len(select_columns(section)) // len(ultimate)
    else:
        return None
    return replace(ages, start=np.where(ages.start >= 0, ages.start + years, ages.start))
