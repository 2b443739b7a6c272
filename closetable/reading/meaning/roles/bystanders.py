"""Strip that give no table: why each need not be read, or cannot be."""

import numpy as np

from closetable.reading.labels.meanings import ASIDE_ROLES
from closetable.reading.labels.vocabulary import IMPROVEMENT_WORDS
from closetable.reading.labels.words import mentions, spaced
from closetable.reading.layout.select_tables import select_columns
from closetable.reading.meaning.arithmetic import ADULT_AGES
from closetable.reading.meaning.roles.column import COUNT_ROLES, NOUNS, SOURCE_ROLES, Column
from closetable.reading.meaning.roles.shapes import Shapes

STUB = "too few ages to make a table"
_COMMUTATION_LETTERS = frozenset("DNSCMRAa")
_FEWEST_IN_SERIES = 3  # fewer numbers beside a table are a note on it
_FINEST_AGE = 0.1  # the middle of a group has one decimal


def set_aside(columns: list[Column], shapes: Shapes) -> None:
    """Those that can be no table, whatever the others are."""
    select = set(select_columns(columns[0].series.section))
    for column in columns:
        if column.role in ("ignore", "key", "age"):
            column.explanation = "left out by --column, or by its format"
        elif column.firm:
            continue
        elif column.series.index in select:
            column.role, column.obstacle = None, "select rates; only the ultimate ones are closed"
        elif column.role == "expected":
            column.obstacle = "expected deaths, which are not used"
        elif column.role is None and _restates_age(column, shapes):
            column.explanation = "the ages again, or row numbers"
        elif column.role in (None, "rate") and _is_improvement(column, shapes):
            column.role, column.explanation = None, "improvement factors, which are not applied"


def _is_improvement(column: Column, shapes: Shapes) -> bool:
    row = column.position
    if not any(mentions(spaced(label), IMPROVEMENT_WORDS) for label in column.labels):
        return False
    is_small = not (shapes.values[row] > 1).any()
    return bool(is_small and shapes.telling[row] and not (shapes.climbs | shapes.from_radix)[row])


def _restates_age(column: Column, shapes: Shapes) -> bool:
    """As the middle or end of an age group, a year of birth, or a numbering does."""
    values = shapes.values[column.position]
    known = np.isfinite(values)
    if known.sum() <= _FEWEST_IN_SERIES or shapes.units[column.position] < _FINEST_AGE:
        return False
    values, ages = values[known][:-1], shapes.ages[known][:-1]
    within_group = ((values >= ages) & (values - ages <= shapes.spans[known][:-1])).all()
    in_step = not np.ptp(values - ages) or not np.ptp(values + ages)
    return bool(within_group or in_step or (np.diff(values) == 1).all())


def explain_commutation(columns: list[Column], shapes: Shapes) -> None:
    """Beside a life table, M(x) is no death rate and N(x) no population."""
    roles, letters = {each.role for each in columns}, {each.letter for each in columns}
    if "l" in roles and ("q" in roles or {"D", "N", "M"} <= letters):
        for column in (each for each in columns if each.is_open):
            if column.letter in _COMMUTATION_LETTERS and not shapes.rate_like[column.position]:
                column.explanation = "a commutation function"


def explain_the_rest(columns: list[Column], shapes: Shapes) -> None:
    has_table = any(each.role in SOURCE_ROLES for each in columns)
    for column in columns:
        is_halved = column.series.arrangement.other_triangle is not None
        oldest = shapes.oldest[column.position] if column.is_open else None
        if column.role in ASIDE_ROLES:
            column.explanation = NOUNS[column.role]
        elif is_halved and column.role not in (None, *COUNT_ROLES):
            column.role, column.obstacle = None, "only counts can be summed over Lexis triangles"
        elif oldest is not None and _is_stub(column, shapes):
            column.obstacle = STUB
        elif oldest is not None:
            column.explanation = _trivial(column, shapes) if has_table else ""
            if not column.explanation and 0 <= oldest < ADULT_AGES[0]:
                column.obstacle = f"it ends at age {oldest}, too young to close"


def _is_stub(column: Column, shapes: Shapes) -> bool:
    """A few numbers under a year, or in the last rows, are what is left of a table: no note."""
    known = np.isfinite(shapes.values[column.position])
    if not 0 < known.sum() < _FEWEST_IN_SERIES < len(known):
        return False
    return bool(column.year or (column.series.name and known[-1] and not known[0]))


def _trivial(column: Column, shapes: Shapes) -> str:
    """What it is, if it says nothing about any age."""
    section = column.series.section
    numbers = section.grid.numbers[section.span, column.series.index]
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers) < _FEWEST_IN_SERIES < len(shapes.ages):
        return NOUNS["note"]
    if len(numbers) and not np.ptp(numbers):
        return "the same number at every age"
    return NOUNS["width"] if (shapes.values[column.position] == shapes.spans)[:-1].all() else ""
