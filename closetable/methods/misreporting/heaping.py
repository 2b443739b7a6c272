"""Ages that are rounded to end in 0 or 5: how it shows, and how it is evened out."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.learned.curve import each_times
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, last_where, rows_alike
from closetable.tables.batch import Counts

ROUND_AGES = np.arange(25, 91, 5)
_BESIDE = np.arange(-2, 3)
_CONTRAST = np.array([1, -4, 6, -4, 1]) / 6  # a value, less the cubic through its neighbours
LEAST_EXCESS = 0.05  # in the logarithm; uneven generations do as much at one age, not at all
STANDARD_ERRORS = 4.5
FEWEST_AGES = 4
FIRST_EVENED_AGE = 18  # below it, real rates bend too sharply to be told from heaping
_STIFFNESS = 300  # leaves a twentieth of a ten-year wave, and all of the curve of mortality
_PASSES = 25


class Heaping(NamedTuple):
    """By table, how far the round ages stand out, in the logarithm; 0 where they do not."""

    deaths: Floats
    exposure: Floats
    rates: Floats  # only where there are no counts

    @property
    def found(self) -> Mask:
        return (self.deaths != 0) | (self.exposure != 0) | (self.rates != 0)

    def evidence(self, row: int) -> str:
        parts = [
            f"the {name} lie {abs(np.expm1(size)):.0%} {'above' if size > 0 else 'below'}"
            for name, sizes in zip(("deaths", "exposures", "rates"), self, strict=True)
            if (size := sizes[row])
        ]
        return f"at round ages {' and '.join(parts)} those of the ages on both sides"


def heaping_in(data: Observations) -> Heaping:
    tables = data.tables
    none = np.zeros(len(tables))
    ages = ROUND_AGES[(tables.ages[0] + 2 <= ROUND_AGES) & (tables.ages[-1] - 2 >= ROUND_AGES)]
    if tables.grouped or len(ages) < FEWEST_AGES:
        return Heaping(none, none, none)
    around = ages[:, None] + _BESIDE - tables.ages[0]
    observed = tables.observed[:, around].all(axis=2)

    def contrasts(values: Floats) -> Floats:
        found = (np.log(values[:, around]) * _CONTRAST).sum(axis=2)
        return np.where(observed & np.isfinite(found), found, np.nan)

    if tables.counts is None:
        # Round ages get high rates if the deaths heap more, and low ones if the census does.
        found = contrasts(tables.rates)
        return Heaping(none, none, _excess(found, ages) - _excess(-found, ages))
    deaths, exposure = (_excess(contrasts(each), ages) for each in tables.counts[:2])
    return Heaping(deaths, exposure, none)


def _excess(contrasts: Floats, ages: Ints) -> Floats:
    """Their mean, if it is beyond their scatter: at all round ages, or at the tens alone."""
    excess = np.zeros(len(contrasts))
    for own, margin in ((contrasts[:, ages % 10 == 0], 2), (contrasts, 1)):  # few need more
        count = np.isfinite(own).sum(axis=1)
        mean = np.nansum(own, axis=1) / count
        error = np.sqrt(np.nansum((own - mean[:, None]) ** 2, axis=1) / (count * (count - 1)))
        clear = (mean > margin * LEAST_EXCESS) & (mean > margin * STANDARD_ERRORS * error)
        excess = np.where(clear & (count >= FEWEST_AGES), mean, excess)
    return excess


def sound_to(data: Observations, heaping: Heaping) -> Ints:
    """The last age that can be evened out. The next have lost lives to a heap that is not seen."""
    last = last_where(data.tables.observed, data.tables.ages)
    return np.where(heaping.found, last - (last - 2) % 5, NO_AGE)


def evened_cells(data: Observations, heaping: Heaping) -> Mask:
    ages = data.tables.ages
    inside = (ages >= FIRST_EVENED_AGE) & (ages <= sound_to(data, heaping)[:, None])
    return heaping.found[:, None] & data.tables.observed & inside


def evened(data: Observations, heaping: Heaping) -> Observations:
    """With the heaped tables' counts, or their rates, spread smoothly over the adult ages."""
    if not heaping.found.any():
        return data
    tables, cells = data.tables, evened_cells(data, heaping)
    if tables.counts is None:
        # The round ages hold more lives. Take it that the lesser heaping is half the greater.
        excess = np.where(heaping.rates < 0, -2 * heaping.rates, heaping.rates)
        lives = np.exp(np.outer(excess, tables.ages % 5 == 0))
        smooth = _smoothed(lives * tables.rates, cells) / _smoothed(lives, cells)
        smooth = np.where(cells, smooth, tables.rates)
        return replace(data, tables=replace(tables, rates=smooth, ax=None))
    deaths, exposure = (_smoothed(each, cells) for each in tables.counts[:2])
    rates = np.where(cells, deaths / exposure, tables.rates)
    counts = Counts(deaths, exposure, tables.counts.kind)
    return replace(data, tables=replace(tables, rates=rates, counts=counts))


def _smoothed(values: Floats, cells: Mask) -> Floats:
    """Whittaker's graduation of the logarithms, repeated until it keeps the local mean."""
    result = values.copy()
    first, stop = cells.argmax(axis=1), cells.shape[1] - cells[:, ::-1].argmax(axis=1)
    for rows in rows_alike(first * cells.shape[1] + stop, np.asarray(cells.any(axis=1))):
        span = slice(first[rows[0]], stop[rows[0]])
        own, known = values[rows, span], cells[rows, span]
        smoother = _smoother(own.shape[1])
        least = np.where(known & (own > 0), own, np.inf).min(axis=1, keepdims=True)
        level = np.log(np.where(known, np.maximum(own, least / 2), least))
        for _ in range(_PASSES):
            level = each_times(level, smoother)
            level += np.where(known, np.minimum(own / np.exp(level) - 1, 5), 0.0)
        result[rows, span] = np.where(known, np.exp(each_times(level, smoother)), own)
    return result


@cache
def _smoother(size: int) -> Floats:
    differences = np.diff(np.eye(size), 3, axis=0)
    return np.linalg.inv(np.eye(size) + _STIFFNESS * differences.T @ differences)
