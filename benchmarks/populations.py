"""The kinds of file that users bring, made from real populations with their oldest ages hidden."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, round_significant
from closetable.tables.batch import Counts, Tables
from closetable.tables.lifetable import partial_expectation, q_of_hazard
from training.hmd import AGES, OPEN_AGE, World

# Populations with reliable oldest ages. Every setting was chosen on the first, each left out of
# the training in turn; the others were not looked at until then.
TUNING = (
    *("BEL", "DEUTE", "DEUTW", "ESP", "FIN", "GBRTENW"),
    *("GBR_SCO", "HUN", "IRL", "KOR", "NOR", "USA"),
)
UNTOUCHED = ("AUS", "AUT", "DNK", "FRATNP")

POOLED_FROM = 100  # the truth takes the thin ages from here on as one group
_SAMPLED_FROM = 60


class Situation(NamedTuple):
    name: str
    starts: tuple[int, ...]  # the first age of each row
    is_open: bool  # the last row holds all later ages; else it is one year
    has_counts: bool
    scored_age: int
    deaths: int | None = None  # from age 60, in a sample drawn from the population

    def tables(self, world: World) -> Tables:
        deaths, exposure = world.deaths, world.exposure
        if self.deaths:
            share = np.minimum(self.deaths / deaths[:, _SAMPLED_FROM:].sum(axis=1), 1)[:, None]
            drawn = np.random.default_rng(self.deaths).binomial(np.rint(deaths).astype(int), share)
            deaths, exposure = drawn.astype(float), exposure * share
        ages, count = np.array(self.starts), len(world)
        seen = (OPEN_AGE if self.is_open else ages[-1]) >= AGES
        deaths, exposure = (
            np.add.reduceat(each * seen, ages, axis=1) for each in (deaths, exposure)
        )
        rates = round_significant(np.where(exposure > 0, deaths / exposure, np.nan), 8)
        counts = Counts(deaths, exposure, "central") if self.has_counts else None
        tables = replace(
            Tables.of_rates(ages, rates, True, counts),
            origins=world.tables().origins,
            widths=np.append(np.diff(ages), ages[-1] - ages[-2]),
        )
        if not self.is_open:
            return tables
        return replace(
            tables,
            end_age=np.full(count, ages[-1]),
            ends_open=np.ones(count, dtype=bool),
            open_ex=np.where(rates[:, -1] > 0, 1 / rates[:, -1], np.nan),
        )


def rates_to(last: int) -> Situation:
    return Situation(f"rates to {last}", tuple(range(50, last + 1)), False, False, last + 1)


def _open_at(age: int, step: int, has_counts: bool) -> Situation:
    name = "grouped " * (step > 1) + ("counts" if has_counts else "rates") + f", {age}+"
    return Situation(name, tuple(range(50, age + 1, step)), True, has_counts, age)


TWELVE = (
    *map(rates_to, (79, 84, 89, 94)),
    *(_open_at(age, 1, True) for age in (85, 90)),
    *(_open_at(age, 5, True) for age in (70, 80, 85)),
    _open_at(85, 5, False),
    *(
        Situation(f"portfolio of {deaths} deaths", tuple(range(60, 105)), False, True, 90, deaths)
        for deaths in (200, 2000)
    ),
)
AREAS = tuple(
    Situation(f"area of {deaths} deaths", (0, 1, *range(5, 86, 5)), True, True, 0, deaths)
    for deaths in (50, 250)
)


def fold_of(population: str) -> tuple[str, ...]:
    """The populations that are left out of the training when this one is scored."""
    return UNTOUCHED if population in UNTOUCHED else (population,)


def scorable(world: World) -> World:
    """Those with lives at every age up to the pooled ones, and deaths at each from 50 to 95."""
    needed = np.hstack([world.exposure[:, :POOLED_FROM], world.deaths[:, 50:96]])
    return world.where(needed.min(axis=1) > 0)


def real_expectancy(world: World, age: int) -> Floats:
    single = slice(age, POOLED_FROM)
    q = q_of_hazard(world.deaths[:, single] / world.exposure[:, single])
    deaths, exposure = (
        each[:, POOLED_FROM:].sum(axis=1) for each in (world.deaths, world.exposure)
    )
    return partial_expectation(q) + np.prod(1 - q, axis=1) * exposure / np.maximum(deaths, 1)
