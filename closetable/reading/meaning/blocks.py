"""A block: the columns of a section that describe the same tables."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.layout.arrangement import Arrangement
from closetable.reading.layout.sections import Section
from closetable.reading.meaning.arithmetic import FEWEST_COMPARED, SAME_TABLE, is_telling
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView
from closetable.reading.meaning.roles.role import (
    COUNTS,
    EXPOSURES,
    NOUNS,
    RATES,
    SELF_SUFFICIENT,
    SOURCES,
    Role,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.tables.arrays import Floats, row_median

_SIDE_ROLES = (Role.AX, Role.EX, Role.YEARS_LIVED, Role.P, Role.YEARS_TO_LIVE, Role.WIDTH)
_MEMBERS = (*SOURCES, *EXPOSURES, *_SIDE_ROLES)  # best lead first


@dataclass(frozen=True, eq=False)
class TableBlock:
    """At most one column of each role."""

    columns: dict[Role, Column]
    basis: str | None  # "lives" or "amounts", where the section has counts of both
    by_amounts: bool
    possible_exposures: tuple[Column, ...]  # unread, beside its deaths

    @cached_property
    def lead(self) -> Column:
        return next(iter(self.columns.values()))

    @cached_property
    def source(self) -> Column:
        """The column on which its tables are likeliest to be built."""
        return next((self.columns[role] for role in SOURCES if role in self.columns), self.lead)

    @cached_property
    def section(self) -> Section:
        return self.lead.strip.section

    @cached_property
    def arrangement(self) -> Arrangement:
        return self.lead.strip.arrangement

    @cached_property
    def gives_rates(self) -> bool:
        return not self.columns.keys().isdisjoint(SOURCES)


def find_blocks(view: SectionView) -> tuple[list[TableBlock], list[RoleEvidence]]:
    """Also the evidence against columns that cannot be in any."""
    columns, shapes = view.columns, view.shapes
    members = [each for each in columns if each.role in _MEMBERS]
    bases = {each.amounts for each in members if each.role in COUNTS}
    captioned = any(meaning_of(label).amounts for label in view.captions)
    widths = [each for each in members if each.role == Role.WIDTH]
    unread = view.undecided

    blocks: list[TableBlock] = []
    misfits: list[RoleEvidence] = []
    for population in _populations(members, by_basis=len(bases) > 1):
        for group in _tables_of(population):
            if widths and not group.keys().isdisjoint(SOURCES):
                group.setdefault(Role.WIDTH, widths[0])
            misfits += _of_other_tables(group, view)
            amounts = any(group[role].amounts for role in COUNTS if role in group)
            basis = None if len(bases) < 2 else "amounts" if amounts else "lives"
            larger = _exceeding(group[Role.DEATHS], unread, shapes) if Role.DEATHS in group else ()
            blocks.append(TableBlock(group, basis, amounts or (captioned and not basis), larger))
    blocks.sort(key=lambda block: block.lead.strip.index)
    return blocks, misfits + _bare_deaths(blocks)


def _populations(members: list[Column], by_basis: bool) -> list[list[Column]]:
    """Columns of one sex and year belong together, and so do all if they make only one table."""
    sources = [each.role for each in members if each.role in (*SOURCES, *EXPOSURES)]
    sexes = {each.sex for each in members} - {None}
    years = {each.year for each in members if each.role not in EXPOSURES} - {None}
    if len(set(sources)) == len(sources) and len(sexes) <= 1 and len(years) <= 1 and not by_basis:
        return [members] if members else []
    alike: dict[object, list[Column]] = defaultdict(list)
    for column in members:
        alike[column.population, by_basis and column.amounts].append(column)
    return list(alike.values())


def _tables_of(population: list[Column]) -> list[dict[Role, Column]]:
    """A second q among them starts another table."""
    by_role: dict[Role, list[Column]] = defaultdict(list)
    for column in population:
        by_role[column.role or Role.IGNORE].append(column)
    lead = next(by_role[role] for role in _MEMBERS if role in by_role)
    repeats = lead[0].role == Role.SURVIVORS and len({column.labels for column in lead}) == 1
    if repeats and any(len(each) < len(lead) for each in by_role.values()):
        lead = lead[:1]  # lx and Lx, in a file that has lost its capitals
    groups: list[dict[Role, Column]] = [{} for _ in lead]
    # A column that the tables share comes last, since the first one names its table.
    for role, found in sorted(by_role.items(), key=lambda pair: len(pair[1]) < len(lead)):
        if len(found) >= len(lead):
            for group, column in zip(groups, found[:: len(found) // len(lead)], strict=False):
                group[role] = column
        elif len(found) == 1 and role in EXPOSURES:
            for group in groups:
                group[role] = found[0]
    return groups


def _of_other_tables(group: dict[Role, Column], view: SectionView) -> Iterator[RoleEvidence]:
    """A column that gives quite other rates than the table's is not part of it."""
    shapes, measure = view.shapes, view.overrides.measure
    own = [column for role, column in group.items() if role in SELF_SUFFICIENT]
    if not own or measure == Role.DEATHS:
        return
    lead = min(own, key=lambda each: (each.role != measure, _MEMBERS.index(each.role)))
    for role, column in group.items():
        is_rival = role in (*SELF_SUFFICIENT, Role.YEARS_LIVED, Role.P) and column is not lead
        for_judge = {role, lead.role} == {Role.Q, Role.SURVIVORS}  # which compares age by age
        if not is_rival or column.is_firm or column.verdict.explanation or for_judge:
            continue
        rates, leading = _step_rates(column, shapes), _step_rates(lead, shapes)
        ratios = np.log(rates / leading * shapes.spans ** np.array([[-1.0], [0], [1]]))
        telling = is_telling(leading) & np.isfinite(ratios[0])
        if (
            telling.sum() >= FEWEST_COMPARED
            and row_median(np.abs(ratios), telling).min() > SAME_TABLE
        ):
            reason = f"{NOUNS[role]}, but not of the same table as {lead.name}"
            yield RoleEvidence(column, Verdict(Ground.BYSTANDER, obstacle=reason))


def _step_rates(column: Column, shapes: Shapes) -> Floats:
    """Roughly the hazard, over a year or over the step to the next age."""
    row = column.position
    if column.role in RATES and not column.verdict.complement_of:
        rates = shapes.values[row] / np.nan_to_num(shapes.rate_scale[row], nan=1.0)
    elif column.role in (Role.SURVIVORS, Role.YEARS_LIVED):
        rates = shapes.decrements[row]
    else:
        rates = 1 - shapes.values[row] / shapes.ceiling[row]
    return np.asarray(rates if column.role == Role.M else -np.log1p(-rates))


def _exceeding(deaths: Column, unread: list[Column], shapes: Shapes) -> tuple[Column, ...]:
    total = np.nansum(shapes.values, axis=1) if unread else np.zeros(0)
    larger = (each for each in unread if total[each.position] > total[deaths.position])
    return tuple(each for each in larger if each.could_join(deaths))


def _bare_deaths(blocks: list[TableBlock]) -> list[RoleEvidence]:
    """Beside tables that have rates or exposures, deaths alone are no extinct cohort."""
    tables, complete = [each for each in blocks if each.gives_rates], {*SELF_SUFFICIENT, *EXPOSURES}
    bare = [each.source for each in tables if complete.isdisjoint(each.columns)]
    verdict = Verdict(Ground.JUDGED, obstacle="deaths with no exposure of their own")
    return [RoleEvidence(each, verdict) for each in bare] if len(bare) < len(tables) else []
