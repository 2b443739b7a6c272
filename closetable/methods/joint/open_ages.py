"""The ages inside an open group, carried forward from its earlier years.

Each year its survivors are a year older, and the rest of its exposure has just come in. That gives
its ages, which are handed on as the steady growth that would give it the same death rate.
"""

from typing import NamedTuple

import numpy as np

from closetable.methods.joint.alone import Alone
from closetable.methods.joint.kin import Kin
from closetable.methods.learned.curve import AGES, hazard_of
from closetable.methods.learned.steady_growth import TINY, log_rate, population
from closetable.tables.arrays import Floats, Ints, Mask

LONGEST_GAP = 10  # in years; a gap is crossed a year at a time, at a steady rate of change
# A year, as a share of the old lives. Less than this comes and goes by itself, or is the migration
# of those who have just retired. More is a scheme that takes in lives, or a new census.
SLIGHT_INFLOW = 0.01
FIRST_DOUBT = 0.015  # of the growth that the first year starts from
LEAST_DOUBT, DOUBT_PER_YEAR_SKIPPED = 0.0005, 0.0005
RAMP_YEARS = 5  # the rates meet the group's deaths gradually, since they must also meet those below
_LARGEST_MOVE = 0.5  # in ln hazard, for a group of a handful of deaths
_NEWTON_STEPS = 2


class Carried(NamedTuple):
    growth: Floats  # NaN where no earlier year leads to the table
    noise: Floats  # its variance
    years: Ints  # how far back the group was followed


def carried_forward(kin: Kin, alone: Alone) -> Carried:
    """`kin` must hold each series together, in the order of its years."""
    gap, count = np.diff(kin.first_year, prepend=0), len(kin.number)
    follows = _follows(kin, alone, gap)
    if not follows.any():
        return Carried(np.full(count, np.nan), np.full(count, np.nan), np.zeros(count, dtype=int))
    rows = np.arange(count)
    start = np.maximum.accumulate(np.where(follows, 0, rows))
    hazard, age = hazard_of(alone.mean), alone.open_age.clip(AGES[0], AGES[-1])

    # Beside the population itself, two that show its doubt: one starts with other ages, and one
    # takes in only half the lives that come from elsewhere.
    starts = [population(hazard, alone.growth + each) for each in (0, FIRST_DOUBT, 0)]
    inflow = np.exp(np.outer(_inflow(alone, gap), (1, 1, 0.5)))
    lives = np.stack(starts, axis=1) * (age[:, None, None] <= AGES)
    lives *= alone.open_exposure[:, None, None] / lives.sum(axis=2, keepdims=True)
    for depth in range(1, (rows - start).max() + 1):
        now = np.flatnonzero(rows - start == depth)
        lives[now] = _across_gap(lives[now - 1], now, gap[now], hazard, inflow, alone)

    hazard, growth = _meeting_deaths(lives[:, 0], hazard, alone.open_rate, age), alone.growth
    rates = np.log((lives * hazard[:, None]).sum(axis=2) / lives.sum(axis=2))
    for _ in range(_NEWTON_STEPS):
        steady, gradient = log_rate(hazard, age, growth)
        growth, *others = growth + (rates.T - steady) / gradient[:, -1]
    skipped = np.maximum(gap, kin.last_year - kin.first_year + 1) - 1
    noise = (LEAST_DOUBT + DOUBT_PER_YEAR_SKIPPED * skipped) ** 2
    noise += ((others - growth) ** 2).sum(axis=0)
    return Carried(np.where(follows, growth, np.nan), noise, kin.first_year - kin.first_year[start])


def _follows(kin: Kin, alone: Alone, gap: Ints) -> Mask:
    """Whether each table's open group is that of the table before, grown older."""
    follows = (
        alone.counted_group & np.roll(alone.counted_group, 1) & (gap > 0) & (gap <= LONGEST_GAP)
    )
    for alike in (kin.series, alone.open_age, alone.old_from, kin.last_year - kin.first_year):
        follows &= np.diff(alike, prepend=-1) == 0
    # One census that is repeated for every year says nothing of how the population moves.
    follows &= np.diff(alone.old_lives, prepend=np.nan) != 0
    return follows & np.isfinite(_inflow(alone, gap))


def _inflow(alone: Alone, gap: Ints) -> Floats:
    """Since the table before, a year: the growth of the old lives that ageing does not explain."""
    natural = (alone.natural_increase + np.roll(alone.natural_increase, 1)) / 2
    inflow = np.diff(np.log(alone.old_lives), prepend=np.nan) / gap - natural
    return inflow / (1 + (SLIGHT_INFLOW / inflow) ** 4)


def _across_gap(
    lives: Floats, now: Ints, gap: Ints, hazard: Floats, inflow: Floats, alone: Alone
) -> Floats:
    """From the table before each of `now` to that table."""
    for year in range(gap.max()):
        going = year < gap
        rows, age = now[going], alone.open_age[now[going]]
        before, after = (
            _meeting_deaths(
                lives[going, 0],
                _between(hazard, rows, step[:, None]),
                _between(alone.open_rate, rows, step),
                age,
            )
            for step in (year / gap[going], (year + 1) / gap[going])
        )
        exposure = _between(alone.open_exposure, rows, (year + 1) / gap[going])
        lives[going] = _a_year_older(
            lives[going] * inflow[rows, :, None], before, after, exposure, age
        )
    return lives


def _between(values: Floats, rows: Ints, step: Floats) -> Floats:
    return values[rows - 1] + step * (values[rows] - values[rows - 1])


def _meeting_deaths(lives: Floats, hazard: Floats, rate: Floats, age: Ints) -> Floats:
    """The hazard, moved so that these lives would die at this rate."""
    ramp = ((AGES - age[:, None] + 1) / RAMP_YEARS).clip(0, 1)
    deaths = lives * hazard
    move = (rate * lives.sum(axis=1) - deaths.sum(axis=1)) / (deaths * ramp).sum(axis=1)
    return hazard * (1 + move.clip(-_LARGEST_MOVE, _LARGEST_MOVE)[:, None] * ramp)


def _a_year_older(lives: Floats, before: Floats, after: Floats, total: Floats, age: Ints) -> Floats:
    older = np.zeros_like(lives)
    older[:, :, 1:] = lives[:, :, :-1] * np.exp(-(before[:, :-1] + after[:, 1:]) / 2)[:, None]
    entrants = np.maximum(total[:, None] - older.sum(axis=2), TINY)
    older[np.arange(len(age)), :, age - AGES[0]] = entrants
    return older * (total[:, None] / older.sum(axis=2))[:, :, None]
