"""The input as q at every single age: gaps are interpolated and age groups are split."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.fit.observations import Observations
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, Mask, pick
from closetable.tables.batch import Tables

_FIRST_STRAIGHT_AGE = 30  # ln hazard bends too much below it: younger groups get a learned shape
_SHAPING_PASSES = 10
_RESCALING_PASSES = 20  # m, unlike the hazard, is not proportional to the scale


class SingleAges(NamedTuple):
    q: Floats  # NaN outside the data
    given: Mask  # the file's own rate, as opposed to an interpolated one


class Knot(NamedTuple):
    age: Ints
    log_hazard: Floats


def on_grid(data: Observations, values: Floats, grid: Ints) -> Floats:
    """Values of the input's one-year rows, at their ages on the grid; NaN elsewhere."""
    tables = data.tables
    single = (tables.widths == 1) & (tables.ages <= grid[-1])
    placed = np.full((len(tables), len(grid)), np.nan)
    placed[:, tables.ages[single] - grid[0]] = values[:, single]
    return placed


def single_ages(data: Observations, grid: Ints) -> SingleAges:
    q = np.where(data.keepable, data.q, np.nan)
    given = on_grid(data, q, grid)
    filled = given
    if data.tables.grouped:
        filled = _placed(data, _with_young_shaped(data, _straight_split(data, q)), grid)
    return SingleAges(np.where(np.isnan(given), _fill_gaps(filled), given), ~np.isnan(given))


def led_into_tail(
    data: Observations, q: Floats, grid: Ints, join: Ints, law_q: Floats, always: bool
) -> Floats:
    """Split the groups anew so that the last kept one heads for the tail: `always`, or where its
    line would overshoot.
    """
    tables = data.tables
    last, first = pick(q, join - 1 - grid[0]), pick(law_q, join - grid[0])
    straight = (tables.widths > 1) & (tables.ages >= _FIRST_STRAIGHT_AGE)
    rows = np.flatnonzero((always | (last > first)) & np.isin(join - 1, tables.last_ages[straight]))
    if not len(rows):
        return q
    part = replace(data, tables=tables.take(rows))
    onward = Knot(join[rows, None], np.log(lifetable.hazard_of_q(first[rows, None])))
    hazard = _straight_split(part, np.where(part.keepable, part.q, np.nan), onward)
    split = _placed(part, hazard, grid)
    # Where the whole group lies above the tail, the fall is real and no shape removes it.
    mended = pick(split, join[rows] - 1 - grid[0]) <= first[rows]
    in_groups = straight[tables.cell_of(grid)] & ~np.isnan(split)
    led = q.copy()
    led[rows] = np.where(mended[:, None] & in_groups, split, q[rows])
    return led


def _fill_gaps(q: Floats) -> Floats:
    """Geometrically in the hazard; linearly next to a zero."""
    known, columns = ~np.isnan(q), np.arange(q.shape[1])
    before = np.maximum.accumulate(np.where(known, columns, -1), axis=1)
    after = np.minimum.accumulate(np.where(known, columns, 10_000)[:, ::-1], axis=1)[:, ::-1]
    rows, gaps = np.nonzero(~known & (before >= 0) & (after < 10_000))
    start, stop = before[rows, gaps], after[rows, gaps]
    left, right = lifetable.hazard_of_q(q[rows, start]), lifetable.hazard_of_q(q[rows, stop])
    share = (gaps - start) / (stop - start)
    geometric, linear = left ** (1 - share) * right**share, left + share * (right - left)
    filled = q.copy()
    filled[rows, gaps] = lifetable.q_of_hazard(np.where(left * right > 0, geometric, linear))
    return filled


def _covered_ages(tables: Tables) -> Ints:
    groups = zip(tables.ages, tables.widths, strict=True)
    return np.concatenate([age + np.arange(n) for age, n in groups])


def _placed(data: Observations, hazard: Floats, grid: Ints) -> Floats:
    """As q on the grid, from the hazard at the ages that the groups cover."""
    ages = _covered_ages(data.tables)
    placed = np.full((len(hazard), len(grid)), np.nan)
    inside = ages <= grid[-1]
    placed[:, ages[inside] - grid[0]] = lifetable.q_of_hazard(hazard)[:, inside]
    return placed


def _with_young_shaped(data: Observations, hazard: Floats) -> Floats:
    tables = data.tables
    young = tables.ages < _FIRST_STRAIGHT_AGE
    if not (tables.widths[young] > 1).any():
        return hazard
    from closetable.closing.join.young_groups import reshaped

    shaped = reshaped(data, hazard, _covered_ages(tables), young)
    return np.hstack([shaped, hazard[:, shaped.shape[1] :]])


def _straight_split(data: Observations, q: Floats, onward: Knot | None = None) -> Floats:
    """ln hazard runs straight between the groups' middles, at levels that keep each group's rate.

    That rate is q, so l(x) is kept at every boundary; or m = d/L where the file gives only m.
    The line from the middle of the group just below `onward` heads for that knot.
    """
    tables = data.tables
    ages = _covered_ages(tables)
    group = np.repeat(np.arange(len(tables.ages)), tables.widths)
    target = lifetable.hazard_of_q(q)

    def group_values(hazard: Floats) -> Floats:
        def hazard_at(x: Floats) -> Floats:
            return hazard[:, np.searchsorted(ages, x).clip(max=len(ages) - 1)]

        return data.predict(hazard_at, tables.ages.astype(float), tables.widths, "log")

    middles = tables.ages + (tables.widths - 1) / 2
    side = np.where(ages < middles[group], -1, 1)
    toward, away = (np.clip(group + step, 0, len(middles) - 1) for step in (side, -side))
    # At the edge of the data, the line on the other side of the middle carries on.
    neighbour = np.where(np.isnan(target[:, toward]) | (toward == group), away, toward)
    share = (ages - middles[group]) / (middles[neighbour] - middles[group])

    floored = np.maximum(target, 1e-5 * tables.widths)
    knots = np.log(floored / tables.widths)
    for _ in range(_SHAPING_PASSES):
        rise = share * (np.take_along_axis(knots, neighbour, axis=1) - knots[:, group])
        if onward:
            way = (ages - middles[group]) / (onward.age - middles[group])
            heads_on = (tables.last_ages[group] == onward.age - 1) & (side > 0)
            rise = np.where(heads_on, way * (onward.log_hazard - knots[:, group]), rise)
        hazard = np.exp(knots[:, group] + np.where(np.isfinite(rise), rise, 0.0))
        knots += np.log(floored / group_values(hazard))
    for _ in range(_RESCALING_PASSES if data.pooled_m else 1):
        hazard = hazard * (floored / group_values(hazard))[:, group]
    return hazard * (target / floored)[:, group]
