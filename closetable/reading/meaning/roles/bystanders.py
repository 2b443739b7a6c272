"""Rules for columns that give no table."""

from collections.abc import Iterator

import numpy as np

from closetable.reading.layout.select_tables import select_columns
from closetable.reading.meaning.arithmetic import FEWEST_COMPARED, MOST_AGES
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView
from closetable.reading.meaning.roles.role import COUNTS, EXPOSURES, SELF_SUFFICIENT, SOURCES, Role
from closetable.reading.meaning.roles.shapes import Shapes

_COMMUTATION_LETTERS = frozenset("DNSCMRAa")
SELECT_RATES = "select rates; only the ultimate ones are closed"
_FINEST_AGE = 0.1  # the middle of a group has one decimal


def _set_aside(column: Column, explanation: str = "", obstacle: str = "") -> RoleEvidence:
    return RoleEvidence(column, Verdict(Ground.BYSTANDER, None, explanation, obstacle))


def never_tables(view: SectionView) -> Iterator[RoleEvidence]:
    section = view.columns[0].strip.section
    select = set(select_columns(section))
    for column in (each for each in view.columns if not section.declared_role(each.strip.index)):
        is_headed = column.proposed and not column.strip.row_labels
        if column.strip.index in select:
            yield _set_aside(column, obstacle=SELECT_RATES)
        elif column.proposed == Role.EXPECTED and not view.shapes.surely_rate[column.position]:
            yield _set_aside(column, obstacle="expected deaths, which are not used")
        elif not is_headed and _restates_age(column.position, view.shapes):
            yield _set_aside(column, "the ages again, or row numbers")


def _restates_age(row: int, shapes: Shapes) -> bool:
    """As the middle or end of an age group, a year of birth, or a numbering does."""
    known = np.isfinite(shapes.values[row])
    if known.sum() <= FEWEST_COMPARED or shapes.units[row] < _FINEST_AGE:
        return False
    values, ages = shapes.values[row, known][:-1], shapes.ages[known][:-1]
    within_group = ((values >= ages) & (values - ages <= shapes.spans[known][:-1])).all()
    in_step = not np.ptp(values - ages) or not np.ptp(values + ages)
    steps = np.diff(values)
    counts_up = (steps > 0).all() and (steps == steps.min()).mean() >= MOST_AGES
    return bool(within_group or in_step or (counts_up and shapes.units[row] == 1))


def commutation_functions(view: SectionView) -> Iterator[RoleEvidence]:
    """Beside a life table, M(x) is no death rate, N(x) no population and S(x) no survivors."""
    columns, shapes = view.candidates, view.shapes
    roles = {each.role for each in columns}
    has_set = {"D", "N", "M"} <= {each.letter for each in columns}
    if has_set + (Role.SURVIVORS in roles) + (Role.Q in roles) < 2:
        return
    for column in (each for each in columns if each.letter in _COMMUTATION_LETTERS):
        if column.is_undecided and not shapes.rate_like[column.position]:
            yield _set_aside(column, "a commutation function")


def passed_over(view: SectionView) -> Iterator[RoleEvidence]:
    """--column chooses among rates, or among counts, as well as naming them."""
    told = [each for each in view.columns if each.verdict.ground == Ground.TOLD]
    has_source = any(each.role in SOURCES for each in told)
    counts = {(each.role in EXPOSURES, each.population, each.amounts) for each in told
              if each.role in COUNTS}  # fmt: skip
    for column in view.columns if told else ():
        kind = column.role in EXPOSURES, column.population, column.amounts
        if column.role in SELF_SUFFICIENT and has_source:
            yield _set_aside(column, "--column chose other rates")
        elif column.role in COUNTS and kind in counts:
            yield _set_aside(column, "--column chose other counts")


def halved_rates(view: SectionView) -> Iterator[RoleEvidence]:
    reason = "only counts can be summed over Lexis triangles"
    for column in (each for each in view.columns if each.role not in (None, *COUNTS)):
        if column.strip.arrangement.other_triangle is not None:
            yield RoleEvidence(column, Verdict(Ground.JUDGED, obstacle=reason))
