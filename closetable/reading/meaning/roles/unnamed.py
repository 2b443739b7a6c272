"""Rules for columns whose own headings give no role: --measure, the captions, and their shape."""

from collections.abc import Iterator

import numpy as np

from closetable.reading.labels import vocabulary
from closetable.reading.labels.meanings import ASIDE_ROLES, meaning_of
from closetable.reading.layout.select_tables import is_ultimate, ultimate_columns
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView, guess_notice
from closetable.reading.meaning.roles.headings import are_rates_per, fits
from closetable.reading.meaning.roles.role import EXPOSURES, NOUNS, RATES, SOURCES, Role


def by_measure_option(view: SectionView) -> Iterator[RoleEvidence]:
    """--measure renames the rates, unless some column already is that measure."""
    measure, columns = view.overrides.measure, view.candidates
    if measure not in SOURCES or any(each.role == measure for each in columns):
        return
    for role in (Role.RATE, Role.Q, Role.M, None, Role.SURVIVORS, Role.YEARS_LIVED):
        named = [each for each in columns if each.role == role and (role or each.is_undecided)]
        fitting = [each for each in named if fits(Role(measure), each.position, view.shapes)]
        for column in fitting or named:
            ground = min(Ground.MEASURE_OPTION, column.verdict.ground)
            yield RoleEvidence(column, Verdict(ground, Role(measure), sex=column.verdict.sex))
        if named:
            return


def as_exposures(view: SectionView) -> Iterator[RoleEvidence]:
    """In a file given as --exposures, unless its labels or numbers say that it holds rates."""
    stated = {meaning_of(label).role for label in view.captions}
    contradicted = stated & {*RATES, Role.DEATHS} and stated.isdisjoint(EXPOSURES)
    if contradicted or any(each.role in EXPOSURES for each in view.columns):
        return
    role = Role.INITIAL if stated & {Role.INITIAL, Role.LIVES} else Role.EXPOSURE
    for column in view.columns:
        unnamed = column.is_undecided or column.role in (Role.EX, Role.YEARS_LIVED)
        if unnamed and not view.shapes.surely_rate[column.position]:
            yield RoleEvidence(column, Verdict(Ground.MEASURE_OPTION, role))


def by_captions(view: SectionView) -> Iterator[RoleEvidence]:
    """The nearest caption whose measure most of the columns could be."""
    unknown, shapes = view.undecided, view.shapes
    for meaning in map(meaning_of, view.captions if not view.served else ()):
        if meaning.role in (None, Role.EXPECTED, *ASIDE_ROLES):
            continue
        if meaning.several_roles:
            return
        role = Role.INITIAL if meaning.role == Role.LIVES else Role(str(meaning.role))
        rates = [
            each
            for each in (unknown if role == Role.DEATHS else ())
            if are_rates_per(each.per or meaning.per, each.position, shapes)
        ]
        fitting = [
            each
            for each in unknown
            if fits(role, each.position, shapes)
            and not (role in EXPOSURES and shapes.climbs[each.position])
        ]
        if rates:
            role, fitting = Role.RATE, rates
        if len(fitting) * 2 >= len(unknown) or (fitting and role in RATES):
            yield from (RoleEvidence(each, Verdict(Ground.CAPTION, role)) for each in fitting)
            return


def by_shape(view: SectionView) -> Iterator[RoleEvidence]:
    """Numbers that climb like mortality are rates, and those that fall from a radix, survivors."""
    unknown, shapes, served = view.undecided, view.shapes, view.served
    rates = [each for each in unknown if (shapes.rate_like | shapes.closes)[each.position]]
    if served:  # beside named rates for men, what climbs like them for women is their rate
        unserved = [
            each for each in rates if any(each.population) and each.population not in served
        ]
        rates = [each for each in unserved if shapes.surely_rate[each.position]]
        if all(map(any, served)):
            yield from (RoleEvidence(each, Verdict(Ground.SHAPE, Role.RATE)) for each in rates)
        return
    # Headings that give only a sex or a year are those of tables that are all of one kind.
    alike = {each for each in unknown if any(each.population) or each.sex or not any(each.labels)}
    climbing = [each for each in unknown if each in alike and shapes.climbs[each.position]]
    rates = list(dict.fromkeys(rates + (climbing if len(climbing) * 2 > len(alike) else [])))
    if len(rates) > 1 or any(each in alike or _is_hinted(each, view) for each in rates):
        yield from (RoleEvidence(each, Verdict(Ground.SHAPE, Role.RATE)) for each in rates)
        return
    notice = guess_notice("The numbers fall from a round radix, and are read as survivors l(x).")
    for column in (each for each in unknown if shapes.from_radix[each.position]):
        yield RoleEvidence(column, Verdict(Ground.SHAPE, Role.SURVIVORS, notice=notice))


def _is_hinted(column: Column, view: SectionView) -> bool:
    """A lone heading in words that we do not know may well say whether the rates are q or m."""
    row, shapes, grid = column.position, view.shapes, column.strip.section.grid
    return bool(
        column.proposed
        or np.nanmax(shapes.values[row]) >= np.nan_to_num(shapes.rate_scale[row], nan=1)
        or grid.declared
        or column.strip.row_labels
        or column.says(f"{vocabulary.RATE_HINT_WORDS}, {vocabulary.LIFE_TABLE_WORDS}")
        or meaning_of(column.file_name).role in RATES
        or any(map(is_ultimate, column.labels))
        or column.strip.index in ultimate_columns(column.strip.section)
    )


def as_survival_rates(view: SectionView) -> Iterator[RoleEvidence]:
    """p(x) gives q(x), where nothing else does."""
    shapes, served = view.shapes, view.served
    for column in (each for each in view.columns if each.population not in served):
        row, verdict = column.position, column.verdict
        is_headed = column.role == Role.P and not verdict.explanation
        is_alone = column.is_undecided and not served and shapes.telling[row]
        if is_headed or (is_alone and shapes.survival_like[row]):
            message = f"Column {column.name} is read as {NOUNS[Role.P]}, and q(x) is 1 - p(x)."
            verdict = Verdict(
                min(verdict.ground, Ground.SHAPE),
                Role.Q,
                notice=guess_notice(message, is_sure=is_headed),
                complement_of=max(float(np.nan_to_num(shapes.ceiling[row])), 1.0),
            )
            yield RoleEvidence(column, verdict)
