"""What a part's deaths say of its departure from the pool's curve, in ln hazard at the knots."""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import Evidence
from closetable.methods.learned.curve import AGES, each_times, fitted_basis
from closetable.methods.learned.last_row import YEARS_BELOW
from closetable.methods.learned.noise import RIPPLE
from closetable.methods.learned.steady_growth import USUAL_GROWTH, log_rate, population
from closetable.methods.pooling.cells import OPEN, AgeRows
from closetable.tables.arrays import Floats, Mask, first_where

# A pool's rate counts half against its curve at so many deaths. What the curve misses there, a
# cohort's ripple or the growth of the open group, is common to the parts and is no departure.
HALF_TRUSTED_DEATHS = 100
OPEN_GROUP_NOISE = 0.02  # in ln rate: the ages within it differ from part to part
# In ln of an open group's size: what lasts into its older ages, and what does not.
SIZE_SPREAD, SIZE_NOISE = 0.1, 0.05
_HIGHEST_HAZARD = 7.0


class Baseline(NamedTuple):
    """What the parts are measured against. Pools x AGES."""

    hazard: Floats
    correction: Floats  # from the curve's rate to the pool's own, in the row that holds each age
    numbers: Floats  # likewise, from the curve's steady population to the pool's own
    fitted: Mask  # the ages that are looked at


def baseline(wholes: AgeRows, hazard: Floats, fitted: Mask) -> Baseline:
    cells = _at_old_ages(wholes)
    lives = population(hazard)
    expected = cells.exposure * _rates(cells, hazard, lives)
    correction = (cells.deaths + HALF_TRUSTED_DEATHS) / (expected + HALF_TRUSTED_DEATHS)
    numbers = np.where(cells.exposure > 0, cells.exposure / _within_rows(cells, lives), 1.0)
    start = np.maximum.accumulate(np.where(cells.exposure > 0, AGES - AGES[0], 0), axis=1)
    correction, numbers = (np.take_along_axis(each, start, 1) for each in (correction, numbers))
    return Baseline(hazard, correction, numbers, fitted)


def evidence(parts: AgeRows, against: Baseline, departure: Floats) -> Evidence:
    """Poisson's likelihood, as a quadratic around `departure`. All have a row for each part."""
    cells = _at_old_ages(parts)
    change = np.exp(each_times(departure, fitted_basis().T))
    hazard = np.minimum(against.hazard * change, _HIGHEST_HAZARD)
    lives = _aged(cells, population(hazard) * against.numbers)
    rates = _rates(cells, hazard * against.correction, lives)
    expected = cells.exposure * rates * against.fitted

    columns = np.flatnonzero((expected > 0).any(axis=0))
    expected, deaths, stop = expected[:, columns], cells.deaths[:, columns], cells.stop[:, columns]
    widths, is_open = stop - AGES[columns], stop == OPEN
    below = np.pad(fitted_basis().cumsum(axis=0), ((1, 0), (0, 0)))
    gradient = (below[stop - AGES[0]] - below[columns]) / widths[..., None]
    rows, at = np.nonzero(is_open)
    gradient[rows, at] = log_rate(hazard[rows], AGES[columns[at]], USUAL_GROWTH)[1][:, :-1]

    noise = np.where(is_open, OPEN_GROUP_NOISE**2, RIPPLE**2 / widths)
    damping = (expected > 0) / (1 + expected * noise)
    score = each_times((deaths - expected) * damping, gradient)
    information = (gradient * (expected * damping)[..., None]).swapaxes(1, 2) @ gradient
    return Evidence(departure, score, information)


def _aged(cells: AgeRows, lives: Floats) -> Floats:
    """An open group that is large, beside the ages below it, is likely to be old as well."""
    open_age = first_where((cells.stop == OPEN) & (cells.exposure > 0), AGES, OPEN)[:, None]
    inside = open_age <= AGES
    below = ~inside & (cells.exposure > 0) & (cells.stop > open_age - YEARS_BELOW)
    exposure, exposure_below = ((cells.exposure * each).sum(axis=1) for each in (inside, below))
    lives_below = (_within_rows(cells, lives) * below).sum(axis=1)
    excess = np.log(exposure / exposure_below * lives_below / (lives * inside).sum(axis=1))
    believed = SIZE_SPREAD**2 / (SIZE_SPREAD**2 + SIZE_NOISE**2 + 1 / exposure + 1 / exposure_below)
    years_in = (AGES - open_age).clip(0)
    apart = (lives * years_in).sum(axis=1) / (lives * inside).sum(axis=1) + YEARS_BELOW / 2
    return lives * np.exp(np.nan_to_num(believed * excess / apart)[:, None] * years_in)


def _at_old_ages(cells: AgeRows) -> AgeRows:
    return AgeRows(cells.deaths[:, AGES], cells.exposure[:, AGES], cells.stop[:, AGES])


def _rates(cells: AgeRows, hazard: Floats, lives: Floats) -> Floats:
    """The central rate of the row that starts at each age."""
    return np.nan_to_num(_within_rows(cells, lives * hazard) / _within_rows(cells, lives))


def _within_rows(cells: AgeRows, values: Floats) -> Floats:
    onward = np.pad(values[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    return onward[:, :-1] - np.take_along_axis(onward, cells.stop - AGES[0], axis=1)
