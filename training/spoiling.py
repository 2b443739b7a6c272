"""Random ways to misreport ages, and random populations to spoil with them."""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.curve import KNOTS, basis
from closetable.methods.learned.noise import RIPPLE
from closetable.methods.learned.prior import likeness
from closetable.tables.arrays import Floats

AGES = np.arange(30, 116)
YEARS = np.arange(1, 26)  # that may be added or taken off
ODDNESS = {0.5: 0.55, 1.0: 0.28, 2.0: 0.13, 3.5: 0.04}  # multiples of the departures, and how often
SCHEME_ODDNESS = 3
SCHEME_LEVEL = -0.1, 0.3  # the mean and deviation of ln of a factor on the rates at every age
WARS = 0.25  # the share of populations that have had one
MISCOUNT = 0.01  # at age 90, in a good census
FEW_LIVES = 100  # below it the numbers by age are mostly chance, and the curve gives them


class People(NamedTuple):
    """Populations x AGES, and the curve's values at the knots."""

    deaths: Floats
    exposure: Floats
    curve: Floats


def varied(curve: Floats, exposure: Floats, schemes: bool, random: np.random.Generator) -> People:
    """Other nations and districts, like the real ones in their rates and generations. Or pension
    schemes, whose members may be select or sick, and mostly of one generation.
    """
    count = len(curve)
    oddness = random.choice(list(ODDNESS), count, p=list(ODDNESS.values()))
    generations = _generations(curve, exposure)
    fading = np.interp(KNOTS, (50, 80, 103), (1.0, 0.5, 0.25))
    shapes = np.outer(fading, fading) * (0.08**2 * likeness(30) + 0.015**2 * likeness(9))
    departure = random.multivariate_normal(np.zeros(len(KNOTS)), shapes, count, method="cholesky")
    departure *= oddness[:, None]
    if schemes:
        departure = SCHEME_ODDNESS * departure + random.normal(*SCHEME_LEVEL, (count, 1))
    curve = curve + departure
    hazard = np.exp(curve @ basis(AGES).T)

    from_70 = (AGES - 70) / 30
    tilt, bend = random.normal((-0.05, 0), (0.17, 0.05), (count, 2)).T * oddness
    wave = np.sin(AGES / random.uniform(2, 6, (count, 1)) + random.uniform(0, 7, (count, 1)))
    generations += np.outer(tilt, from_70) + np.outer(bend * oddness, from_70**2)
    generations += wave * random.normal(0, 0.03 * oddness)[:, None]
    # A war leaves a few years of births short by up to a half.
    born, years, lost = random.uniform((55, 2, 0), (100, 6, 0.7), (count, 3)).T[..., None]
    generations -= lost * (np.abs(AGES - born) < years / 2) * (random.random((count, 1)) < WARS)
    if schemes:
        middle, width = random.uniform((55, 7), (95, 25), (count, 2)).T[..., None]
        generations -= np.hypot(2, (AGES - middle) / width) * 2
    exposure = np.exp(generations + hazard / 2 - hazard.cumsum(axis=1))
    deaths = exposure * hazard * random.lognormal(0, RIPPLE, hazard.shape)
    miscount = np.outer(random.normal(0, MISCOUNT, count), np.clip((AGES - 75) / 15, 0, 2))
    return People(deaths, exposure * np.exp(miscount), curve)


def _generations(curve: Floats, exposure: Floats) -> Floats:
    """ln of the exposure over that of the life table."""
    hazard = np.exp(curve @ basis(AGES).T)
    many = np.minimum.accumulate(exposure >= FEW_LIVES, axis=1)
    sizes = np.log(np.maximum(exposure, FEW_LIVES)) - hazard / 2 + hazard.cumsum(axis=1)
    steps = np.diff(sizes, axis=1)
    last = many.sum(axis=1, keepdims=True) - 1
    recent = np.take_along_axis(steps, last - np.arange(1, 11), axis=1).mean(axis=1, keepdims=True)
    return np.pad(np.where(many[:, 1:], steps, recent).cumsum(axis=1), ((0, 0), (1, 0)))


def spoilt(people: People, random: np.random.Generator) -> People:
    """Some add years and fewer take them off, more so with age; some round their age.

    The ranges are a judgement. They are wide, since few patterns have ever been measured, and
    lean to the same pattern in deaths as in the census.
    """
    count = len(people.curve)

    def between(low: float, high: float) -> Floats:
        return random.uniform(low, high, (count, 1))

    def sometimes(chance: float, values: Floats, otherwise: Floats | float = 0.0) -> Floats:
        return np.where(between(0, 1) < chance, values, otherwise)

    start = sometimes(0.8, between(20, 62), between(62, 78))
    rise = (np.maximum(AGES - start, 0) / (85 - start)) ** sometimes(
        0.3, between(0, 0.7), between(0.7, 1.6)
    )
    adding = 0.9 * between(0.15, 1) ** 1.8 * rise
    taking = (
        sometimes(0.5, between(0, 0.8))
        * adding[:, AGES == 75]
        * rise ** between(0, 0.7)
        * (start < AGES)
    )
    added = between(1.5, 8)
    taken = 1 + (added - 1) * between(0.2, 1)
    rounding = sometimes(0.2, between(0, 0.45))
    to_tens = sometimes(0.4, between(0, 0.5))
    in_deaths = sometimes(0.35, between(0.2, 1.25), between(0.95, 1.05))
    years_in_deaths = sometimes(0.25, between(0.7, 1.2), 1.0)

    def reported(
        counts: Floats, share: Floats | float, years: Floats | float, rounds: Floats
    ) -> Floats:
        up = np.minimum(adding * share, 0.9)
        down = np.minimum(taking * share, 0.95 - up)
        counts = (
            counts * (1 - up - down)
            + _moved(counts * up, added * years, 1)
            + _moved(counts * down, taken, -1)
        )
        fives, tens = (counts @ _to_nearest(step) for step in (5, 10))
        return counts + rounds * (fives + to_tens * (tens - fives) - counts)

    return People(
        reported(people.deaths, in_deaths, years_in_deaths, rounding * between(0.4, 1.1)),
        reported(people.exposure, 1.0, 1.0, rounding),
        people.curve,
    )


def _to_nearest(step: int) -> Floats:
    return 1.0 * (np.minimum((AGES + step // 2) // step * step, AGES[-1])[:, None] == AGES)


def _moved(counts: Floats, mean_years: Floats, direction: int) -> Floats:
    """By a geometric number of years. Those who would leave the ages stay at the edge."""
    weights = (1 - 1 / mean_years) ** (YEARS - 1)
    weights /= weights.sum(axis=1, keepdims=True)
    counts = counts[:, ::direction]
    moved = np.zeros_like(counts)
    for years, weight in zip(YEARS, weights.T, strict=True):
        moved[:, years:] += weight[:, None] * counts[:, :-years]
        moved[:, -1] += weight * counts[:, -years:].sum(axis=1)
    return moved[:, ::direction]
