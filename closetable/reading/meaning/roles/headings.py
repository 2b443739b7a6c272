"""Rules for what the user, the format and the headings say. A heading must fit the numbers."""

from collections.abc import Iterator

import numpy as np

from closetable.reading.labels.meanings import ASIDE_ROLES, meaning_of
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView
from closetable.reading.meaning.roles.role import (
    COUNTS,
    EXPOSURES,
    LIKE_THEIR_RATE,
    RATES,
    SELF_SUFFICIENT,
    Role,
)
from closetable.reading.meaning.roles.shapes import Shapes

_LONGEST_EXPECTANCY = 130
_PERCENT = 100
_MOST_WIDTHS = 6  # distinct ones
_WIDEST_MARGIN = 0.5  # of its rate


def told_or_declared(view: SectionView) -> Iterator[RoleEvidence]:
    for column in view.columns:
        section, index, overrides = column.strip.section, column.strip.index, view.overrides
        by_label = (overrides.columns.get(label.casefold()) for label in column.strip.row_labels)
        told = next(filter(None, by_label), None) or section.told_role(index, overrides)
        role = told or section.declared_role(index)
        if role in (Role.IGNORE, Role.KEY, Role.AGE):
            reason = "left out by --column, or by its format"
            yield RoleEvidence(column, Verdict(Ground.BYSTANDER, explanation=reason), misfit=-1)
        elif role:
            yield RoleEvidence(
                column, Verdict(Ground.TOLD if told else Ground.DECLARED, Role(role))
            )


def fitting_headings(view: SectionView) -> Iterator[RoleEvidence]:
    for column in view.columns:
        role: Role | None = Role.INITIAL if column.proposed == Role.LIVES else column.proposed
        if role == Role.BOUND:
            role = _unbounded_counts(column, view.columns) or role
        is_counted = role == Role.DEATHS and view.overrides.exposures is not None
        is_counted = is_counted and view.shapes.rate_scale[column.position] != 1
        if role == Role.DEATHS and are_rates_per(column.per, column.position, view.shapes):
            yield RoleEvidence(column, Verdict(Ground.HEADING, Role.RATE))
        elif role == Role.DEATHS and column.per == _PERCENT:
            yield RoleEvidence(column, Verdict(Ground.HEADING, explanation="shares of the deaths"))
        elif role and (is_counted or _stands(role, column, view.columns, view.shapes)):
            yield RoleEvidence(column, Verdict(Ground.HEADING, role))


def doubted_headings(view: SectionView) -> Iterator[RoleEvidence]:
    """Where the numbers suggest nothing better, the heading stands, and the judge will speak."""
    shapes = view.shapes
    measured = {each.strip.row_labels for each in view.columns if each.role} - {()}
    for column in (each for each in view.undecided if each.proposed in SELF_SUFFICIENT):
        suggests_other = shapes.rate_like | shapes.from_radix | shapes.survival_like
        has_rival = column.strip.row_labels in measured and not any(column.population)
        if not (suggests_other[column.position] or has_rival):
            yield RoleEvidence(column, Verdict(Ground.DOUBTED_HEADING, column.proposed))


def are_rates_per(per: float | None, row: int, shapes: Shapes) -> bool:
    """As "deaths per 1,000" are, unless they fall away as a life table's d(x) do."""
    return bool(per and shapes.climbs[row] and shapes.is_human(per)[row])


def fits(role: Role, row: int, shapes: Shapes) -> bool:
    """Whether one column could have that role; too few adult ages rule nothing out."""
    values = shapes.values[row]
    if not shapes.telling[row]:
        return True
    if role in RATES:
        return bool(shapes.rate_like[row])
    if shapes.surely_rate[row]:
        return False
    match role:
        case Role.SURVIVORS:
            is_p = shapes.survival_like[row] and not shapes.from_radix[row]
            return bool(shapes.mostly_falls[row] and not is_p)
        case Role.YEARS_LIVED | Role.YEARS_TO_LIVE:
            return bool(shapes.mostly_falls[row] and not shapes.from_radix[row])
        case Role.EX:
            return bool(np.nanmax(values) <= _LONGEST_EXPECTANCY and shapes.slope[row] < 0)
        case Role.AX:
            return bool(np.nanmax(values) <= _LONGEST_EXPECTANCY)
        case Role.P:
            is_fraction = np.nanmax(values) <= 1 and not shapes.survivor_like[row]
            return bool(shapes.survival_like[row] or is_fraction)
        case Role.WIDTH:
            return len(set(values[np.isfinite(values)])) <= _MOST_WIDTHS
        case Role.NOTE:
            return not (shapes.rate_like[row] or shapes.survivor_like[row])
    return True


def _stands(role: Role, column: Column, columns: list[Column], shapes: Shapes) -> bool:
    row = column.position
    if not shapes.telling[row]:
        return True
    is_commutation = column.letter == "S" and shapes.first[row] > 1 and not shapes.from_radix[row]
    if is_commutation or _shares_radix(column, columns, shapes):
        return False
    if role in LIKE_THEIR_RATE:
        return not shapes.rate_like[row] or _describes_a_rate(column, columns, shapes)
    return fits(role, row, shapes) or (
        role == Role.DEATHS and _has_exposure(column, columns, shapes)
    )


def _unbounded_counts(column: Column, columns: list[Column]) -> Role | None:
    """With no plain deaths to be the limits of, "deaths low" and "deaths high" are two groups'."""
    words = column.strip.section.heading(column.strip.index).replace("_", " ").split()
    role = next((each.role for each in map(meaning_of, words) if each.role in COUNTS), None)
    plain = {each.proposed for each in columns} if role else set()
    return Role(role) if role and plain.isdisjoint((role, *RATES)) else None


def _shares_radix(column: Column, columns: list[Column], shapes: Shapes) -> bool:
    """It falls from the same round number as an l(x), so it is the survivors of another table."""
    row, role = column.position, column.proposed
    if role in (Role.SURVIVORS, Role.INITIAL) or not shapes.from_radix[row]:
        return False
    radices = {shapes.first[each.position] for each in columns if each.proposed == Role.SURVIVORS}
    return shapes.first[row] in radices and not (column.letter and role in ASIDE_ROLES)


def _has_exposure(deaths: Column, columns: list[Column], shapes: Shapes) -> bool:
    """Counts in thousands may be fractions too."""
    rows = [each.position for each in columns if each.proposed in EXPOSURES]
    ratios = shapes.like(shapes.values[deaths.position] / shapes.values[rows])
    return bool((ratios.rate_scale == 1).any())


def _describes_a_rate(column: Column, columns: list[Column], shapes: Shapes) -> bool:
    """A margin or a limit climbs like its rate, and so would a table that had its name."""
    rates = [each for each in columns if each.proposed in RATES and each.could_join(column)]
    if column.letter or column.proposed == Role.DERIVED:
        return any(each.proposed not in (None, column.proposed) for each in columns)
    if column.proposed == Role.BOUND:
        has_rate = rates or column.strip.row_labels
        return bool(has_rate) and sum(each.proposed == Role.BOUND for each in columns) > 1
    shares = (shapes.values[column.position] / shapes.values[each.position] for each in rates)
    return any(np.nanmedian(np.append(share, 0)) < _WIDEST_MARGIN for share in shares)
