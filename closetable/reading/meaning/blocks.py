"""A block: the columns of a section that describe the same tables."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.layout.arrangement import Arrangement
from closetable.reading.layout.sections import Section
from closetable.reading.meaning.arithmetic import is_telling
from closetable.reading.meaning.roles.column import (
    COUNT_ROLES,
    EXPOSURE_ROLES,
    NOUNS,
    RATE_ROLES,
    SOURCE_ROLES,
    Column,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Floats, row_median

_MEMBERS = (*SOURCE_ROLES, *EXPOSURE_ROLES, "a", "e", "L", "p", "T", "width")  # best lead first
_SAME_TABLE = 0.25  # raw and graduated rates differ by less than this, and the sexes by more


@dataclass(frozen=True, eq=False)
class Block:
    """At most one column of each role."""

    columns: dict[str, Column]  # by role
    basis: str | None  # "lives" or "amounts", where the section has counts of both
    by_amounts: bool
    possible_exposures: tuple[Column, ...]  # unread, beside its deaths

    @property
    def lead(self) -> Column:
        return next(iter(self.columns.values()))

    @property
    def section(self) -> Section:
        return self.lead.series.section

    @property
    def arrangement(self) -> Arrangement:
        return self.lead.series.arrangement

    @property
    def gives_rates(self) -> bool:
        return not self.columns.keys().isdisjoint(SOURCE_ROLES)


def find_blocks(columns: list[Column], shapes: Shapes, overrides: Overrides) -> list[Block]:
    members = [each for each in columns if each.role in _MEMBERS]
    bases = {each.amounts for each in members if each.role in COUNT_ROLES}
    context = columns[0].series.section.context
    captioned = any(meaning_of(label).amounts for label in context)
    widths = [each for each in members if each.role == "width"]
    unread = [each for each in columns if each.is_open]

    blocks = []
    for population in _populations(members, by_basis=len(bases) > 1):
        for group in _tables_of(population):
            if widths and not group.keys().isdisjoint(SOURCE_ROLES):
                group.setdefault("width", widths[0])
            _part_disagreeing(group, shapes, overrides)
            amounts = any(group[role].amounts for role in COUNT_ROLES if role in group)
            basis = None if len(bases) < 2 else "amounts" if amounts else "lives"
            larger = _exceeding(group["deaths"], unread, shapes) if "deaths" in group else ()
            blocks.append(Block(group, basis, amounts or (captioned and not basis), larger))
    blocks.sort(key=lambda block: block.lead.series.index)
    return _without_bare_deaths(blocks)


def _populations(members: list[Column], by_basis: bool) -> list[list[Column]]:
    """Columns of one sex and year belong together, and so do all if they make only one table."""
    sources = [each.role for each in members if each.role in (*SOURCE_ROLES, *EXPOSURE_ROLES)]
    sexes = {each.sex for each in members} - {None}
    years = {each.year for each in members if each.role not in EXPOSURE_ROLES} - {None}
    if len(set(sources)) == len(sources) and len(sexes) <= 1 and len(years) <= 1 and not by_basis:
        return [members] if members else []
    alike: dict[object, list[Column]] = defaultdict(list)
    for column in members:
        alike[column.population, by_basis and column.amounts].append(column)
    return list(alike.values())


def _tables_of(population: list[Column]) -> list[dict[str, Column]]:
    """A second q among them starts another table."""
    by_role: dict[str, list[Column]] = defaultdict(list)
    for column in population:
        by_role[column.role or ""].append(column)
    lead = next(by_role[role] for role in _MEMBERS if role in by_role)
    repeats = lead[0].role == "l" and len({column.labels for column in lead}) == 1
    if repeats and any(len(each) < len(lead) for each in by_role.values()):
        lead = lead[:1]  # lx and Lx, in a file that has lost its capitals
    groups: list[dict[str, Column]] = [{} for _ in lead]
    # A column that the tables share comes last, since the first one names its table.
    for role, found in sorted(by_role.items(), key=lambda pair: len(pair[1]) < len(lead)):
        if len(found) >= len(lead):
            for group, column in zip(groups, found[:: len(found) // len(lead)], strict=False):
                group[role] = column
        elif len(found) == 1 and role in EXPOSURE_ROLES:
            for group in groups:
                group[role] = found[0]
    return groups


def _part_disagreeing(group: dict[str, Column], shapes: Shapes, overrides: Overrides) -> None:
    """A column that gives other rates than the table's is not part of it."""
    roles = [role for role in (overrides.measure, *RATE_ROLES, "l") if role in group]
    if not roles or roles[0] not in (*RATE_ROLES, "l"):
        return
    lead = group[roles[0]]
    for role in (*RATE_ROLES, "l", "L", "p"):
        column = group.get(role)
        compared_later = {role, lead.role} == {"q", "l"}  # age by age, with a warning
        if column is None or column is lead or column.firm or column.explanation or compared_later:
            continue
        own, leading = _step_rates(column, shapes), _step_rates(lead, shapes)
        ratios = np.log(own / leading * shapes.spans ** np.array([[-1.0], [0], [1]]))
        off = row_median(np.abs(ratios), is_telling(leading) & np.isfinite(ratios))
        if np.isfinite(off).any() and not (off < _SAME_TABLE).any():
            column.obstacle = f"{NOUNS[role]} that is not of the same table as {lead.name}"
            del group[role]


def _step_rates(column: Column, shapes: Shapes) -> Floats:
    """Roughly the hazard, over a year or over the step to the next age."""
    row = column.position
    if column.role in RATE_ROLES and not column.complement_of:
        rates = shapes.values[row] / np.nan_to_num(shapes.rate_scale[row], nan=1.0)
    elif column.role in ("l", "L"):
        rates = shapes.decrements[row]
    else:
        rates = 1 - shapes.values[row] / shapes.ceiling[row]
    return np.asarray(rates if column.role == "m" else -np.log1p(-rates))


def _exceeding(deaths: Column, unread: list[Column], shapes: Shapes) -> tuple[Column, ...]:
    total = np.nansum(shapes.values, axis=1) if unread else np.zeros(0)
    larger = (each for each in unread if total[each.position] > total[deaths.position])
    return tuple(each for each in larger if each.could_join(deaths))


def _without_bare_deaths(blocks: list[Block]) -> list[Block]:
    """Beside tables that have rates or exposures, deaths alone are no extinct cohort."""
    complete = {*RATE_ROLES, "l", *EXPOSURE_ROLES}
    bare = [each for each in blocks if each.gives_rates and complete.isdisjoint(each.columns)]
    if not any(each.gives_rates and not complete.isdisjoint(each.columns) for each in blocks):
        return blocks
    for block in bare:
        block.columns["deaths"].obstacle = "deaths with no exposure of their own"
    return [block for block in blocks if block not in bare]
