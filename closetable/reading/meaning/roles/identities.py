"""Rules from the identities of a life table, which tell its columns apart in any language."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from closetable.reading.meaning.arithmetic import FEWEST_COMPARED, MOST_AGES, SAME_Q, is_telling
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView, guess_notice
from closetable.reading.meaning.roles.role import (
    EXPOSURES,
    LIKE_THEIR_RATE,
    NOUNS,
    RATES,
    SOURCES,
    SUMS_OF_SURVIVORS,
    Role,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.tables.arrays import Floats, row_median, shifted

_NEIGHBOURS = 30  # on each side; a table's columns stand no further apart
_MOST_RATES = 12  # more are so many tables, among which two may match by chance
_BEND = 0.2  # times q squared: how far offices' formulas for L(x) differ
_GROUP_BEND = 0.03  # more, where the rows are age groups
_TOO_ROUNDED = 0.05  # survivors that give q no closer than this prove nothing
_OFF_CENTRE = 0.15  # how far from half of a year or group those who die in it may live


class Identity(NamedTuple):
    """A column follows from some survivors, if it is taken in this role."""

    column: Column
    role: Role
    misfit: float  # as a share of what rounding allows


def from_survivors(view: SectionView) -> Iterator[RoleEvidence]:
    """The role in which each column follows from an l(x) near it."""
    columns, shapes = view.candidates, view.shapes
    if len({each.role for each in columns}) == 1 and columns[0].role:
        return
    found = {
        each: _identities(
            each, shapes.values[each.position], shapes.units[each.position], columns, shapes
        )
        for each in columns
        if shapes.falls[each.position] and (each.role == Role.SURVIVORS or _may_change(each))
    }
    has_deaths = any(each.role == Role.DEATHS for each in columns)
    anchors = [each for each, own in found.items() if _is_confirmed(each, own, has_deaths, shapes)]
    # These fall too, and L(x) has survival ratios of its own.
    sums = {one.column for each in anchors for one in found[each] if one.role in SUMS_OF_SURVIVORS}
    anchors = [each for each in anchors if each not in sums or each.is_firm]
    for anchor in anchors:
        own = [each for each in found[anchor] if each.column not in anchors]
        kin = [anchor, *(each.column for each in own if each.role in SOURCES)]
        sex = next(filter(None, (each.sex for each in kin)), None)
        verdict = _proved(anchor, Role.SURVIVORS, "the columns beside it follow from it")
        if any(each.role == Role.Q for each in own):
            verdict = verdict._replace(explanation="l(x), which follows from the rates")
        if own:
            yield RoleEvidence(anchor, verdict._replace(sex=sex))
        yield from _followers(own, anchor, Ground.SURVIVORS, sex)


def from_rates(view: SectionView) -> Iterator[RoleEvidence]:
    """Where there is no l(x), one is built from each rate, taken as q and as m."""
    shapes = view.shapes
    unnamed = [each for each in view.candidates if each.role in (None, Role.RATE)]
    rates = [
        each
        for each in (view.candidates if unnamed else ())
        if each.role in (None, *RATES) and shapes.rate_like[each.position]
    ]
    for anchor in rates if len(set(rates).intersection(unnamed)) <= _MOST_RATES else ():
        scale = shapes.rate_scale[anchor.position]
        rate, slack = shapes.values[anchor.position] / scale, shapes.units[anchor.position] / scale
        readings = []
        for role, q in ((Role.Q, rate), (Role.M, -np.expm1(-rate * shapes.spans))):
            if anchor.role in (role, None, Role.RATE):
                alive = np.cumprod(np.append(1, 1 - np.nan_to_num(q[:-1])))
                found = _identities(anchor, alive, slack * alive, view.candidates, shapes)
                found = [each for each in found if not shapes.from_radix[each.column.position]]
                readings.append((role, [each for each in found if each.role != role]))
        # p(x) tells q from m only where it fits one of them, and e(x) hardly ever.
        p_fits = [any(each.role == Role.P for each in own) for _, own in readings]
        for (role, own), has_p in zip(readings, p_fits, strict=True):
            if any(each.role in RATES for each in own) or (has_p and sum(p_fits) == 1):
                proof = "a column beside it follows from it"
                yield RoleEvidence(
                    anchor, _proved(anchor, role, proof)._replace(ground=Ground.RATES)
                )
            own = [each for each in own if each.role in (*RATES, Role.P, Role.EX)]
            own = [each for each in own if each.column in unnamed]
            yield from _followers(own, anchor, Ground.RATES, anchor.sex)


def swapped_rates(view: SectionView) -> Iterator[RoleEvidence]:
    """For one year m exceeds q, by just so much."""
    shapes = view.shapes
    headed_m = [each for each in view.candidates if each.role == Role.M and not each.is_firm]
    for false_q in (each for each in view.candidates if each.role == Role.Q and headed_m):
        for false_m in (each for each in _near(false_q, headed_m) if each.could_join(false_q)):
            m, q = (shapes.values[each.position] for each in (false_q, false_m))
            shown = is_telling(q) & (q**2 > 10 * shapes.units[false_m.position])
            fits = np.abs((m - q) / (q * m / 2) - 1)[shown] < _BEND
            if len(fits) >= FEWEST_COMPARED and fits.mean() >= MOST_AGES and not false_q.is_firm:
                for column, role in ((false_q, Role.M), (false_m, Role.Q)):
                    verdict = _proved(column, role, "m(x) is the larger of the two")
                    yield RoleEvidence(column, verdict._replace(ground=Ground.RATES))


def _may_change(column: Column) -> bool:
    is_initial = column.role == column.proposed == Role.INITIAL
    return not (column.is_firm or is_initial or column.role in LIKE_THEIR_RATE)


def _is_confirmed(anchor: Column, found: list[Identity], has_deaths: bool, shapes: Shapes) -> bool:
    """Lives and the deaths among them are counts, unless they start from a radix."""
    roles, from_radix = {each.role for each in found}, shapes.from_radix[anchor.position]
    if anchor.role == Role.SURVIVORS or (from_radix and anchor.role is None and roles):
        return True
    counted = has_deaths and anchor.role in EXPOSURES and not from_radix
    return not counted and (Role.Q in roles or (Role.P in roles and anchor.role is None))


def _followers(
    identities: list[Identity], anchor: Column, ground: Ground, sex: str | None
) -> Iterator[RoleEvidence]:
    for column, role, misfit in (each for each in identities if _may_change(each.column)):
        verdict = _proved(column, role, f"it follows from column {anchor.name}")._replace(
            ground=ground,
            explanation="" if role in RATES else f"{NOUNS[role]}, which follows from the rates",
            sex=sex if role in SOURCES else None,
        )
        yield RoleEvidence(
            column, verdict, misfit - (role == column.role)
        )  # its heading goes first


def _proved(column: Column, role: Role, proof: str) -> Verdict:
    decisive = {role, column.proposed} & {*SOURCES, *EXPOSURES}
    is_news = decisive and column.role != role and column.proposed not in (role, Role.RATE)
    message = f"Column {column.name} is read as {NOUNS[role]}, since {proof}."
    return Verdict(Ground.SURVIVORS, role, notice=guess_notice(message) if is_news else None)


def _identities(
    anchor: Column, survivors: Floats, unit: Floats | float, columns: list[Column], shapes: Shapes
) -> list[Identity]:
    near = [
        each
        for each in _near(anchor, columns)
        if each.could_join(anchor) and shapes.first[each.position] != shapes.first[anchor.position]
    ]
    rows = [each.position for each in near]
    return [
        Identity(near[index], role, float(misfits[index]))
        for role, misfits in (_misfits(survivors, unit, shapes, rows) if near else ())
        for index in np.flatnonzero(misfits < 1).tolist()
    ]


def _near(anchor: Column, columns: list[Column]) -> list[Column]:
    """Above and below it, where a key names the measure; else to its left and right."""
    if anchor.strip.row_labels:
        return [each for each in columns if each.strip.index == anchor.strip.index]
    middle = bisect_left(columns, anchor.position, key=lambda each: each.position)
    return columns[max(middle - _NEIGHBOURS, 0) : middle + _NEIGHBOURS + 1]


def _misfits(
    survivors: Floats, unit: Floats | float, shapes: Shapes, rows: list[int]
) -> Iterator[tuple[Role, Floats]]:
    """For each role, how far each of the rows is from what these survivors give."""
    values, own_unit = shapes.values[rows], shapes.units[rows, None]
    later, following = np.append(survivors[1:], np.nan), shifted(values, 1)
    deaths, lived = survivors - later, shapes.spans * (survivors + later) / 2
    q = deaths / survivors
    rounding = SAME_Q + unit / deaths
    telling = is_telling(q) & (rounding < _TOO_ROUNDED)
    bend = _BEND * q**2 + _GROUP_BEND * (shapes.spans > 1)

    def misfit(own: Floats, expected: Floats, relative: Floats, absolute: Floats) -> Floats:
        excess = np.abs(own - expected) / (relative * expected + absolute)
        usable = telling & np.isfinite(excess) & (absolute < expected / 2)
        count = usable.sum(axis=1)
        ordered = np.sort(np.where(usable, excess, np.inf), axis=1)
        worst = ordered[np.arange(len(rows)), (MOST_AGES * count).astype(int).clip(max=len(q) - 1)]
        return np.where(count >= FEWEST_COMPARED, worst, np.inf)

    def as_rate(expected: Floats, relative: Floats) -> Floats:
        scale = 10 ** np.rint(np.log10(row_median(values / expected, telling & (values > 0))))
        scale = np.maximum(scale, 1)[:, None]
        return misfit(values / scale, expected, relative, own_unit / scale)

    ceiling = shapes.ceiling[rows, None]
    yield Role.Q, as_rate(q, rounding)
    yield Role.M, as_rate(deaths / lived, rounding + bend)
    yield Role.P, misfit(1 - values / ceiling, q, rounding, own_unit / ceiling)
    ratio_lost = 1 - np.append(lived[1:], np.nan) / lived  # survival ratios, as projections use
    for lost in (ratio_lost, np.append(np.nan, ratio_lost[:-1])):
        yield Role.P, misfit(1 - values / ceiling, lost, rounding + 2 * bend, own_unit / ceiling)
    yield Role.DERIVED, misfit(values / ceiling, 1 - survivors / survivors[0], rounding, own_unit)
    yield Role.DEATHS, misfit(values, deaths, rounding, own_unit)
    # L(x) is told by how far it lies from l(x) towards l(x+1).
    yield (
        Role.YEARS_LIVED,
        misfit(
            survivors - values / shapes.spans, deaths / 2, rounding + _OFF_CENTRE + q / 2, own_unit
        ),
    )
    yield Role.YEARS_TO_LIVE, misfit(values - following, lived, SAME_Q + bend, 2 * own_unit)
    yield (
        Role.EX,
        misfit(values - following * (1 - q), lived / survivors, SAME_Q + bend, 2 * own_unit),
    )
