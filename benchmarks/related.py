"""The back-test of --law joint: files of both sexes and sixteen years, of which the last is scored.

    python benchmarks/related.py [POPULATION...]

Both priors are retrained without the populations that are scored, and no setting was chosen on
them. Names choose among those populations. CLOSETABLE_DATA names the data folder.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd
from backtest import LEVEL, whole_world
from populations import TWELVE, Situation, rates_to, real_expectancy, scorable

from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.methods.joint import change
from closetable.methods.learned import prior
from closetable.methods.method import unwatched
from closetable.methods.registry import METHODS
from closetable.tables.arrays import Floats, Ints
from closetable.tables.lifetable import hazard_of_q
from training import change as change_training
from training import train as prior_training
from training.hmd import AGES, World

HELD_OUT = ("AUS", "AUT", "DNK", "FRATNP", "GBR_NIR", "HKG", "POL", "SVN")
SCORED_YEARS, EARLIER_YEARS = range(1974, 2020, 5), 15
LAWS = ("kannisto", "learned", "joint")
Z = 1.645  # at LEVEL
AT_85 = next(each for each in TWELVE if each.name == "grouped counts, 85+")
FEWEST_EXPECTED = 20  # deaths, for a group of the oldest ages to be scored


@contextmanager
def priors_without(populations: tuple[str, ...]) -> Iterator[None]:
    """To be entered before either prior has been loaded."""
    world = whole_world().where(~whole_world().among(populations))
    with TemporaryDirectory() as folder:
        files = Path(folder, "prior.json"), Path(folder, "change.json")
        for file, training in zip(files, (prior_training, change_training), strict=True):
            file.write_text(prior_training.as_text(training.train(world)), encoding="utf-8")
        with patch.object(prior, "FILE", files[0]), patch.object(change, "FILE", files[1]):
            yield


def runs_of_years(populations: Sequence[str]) -> tuple[World, Ints]:
    """With the last year of the run that each table is in. Each run is a place of its own."""
    world = scorable(whole_world().where(whole_world().among(populations)))
    runs = [
        np.flatnonzero((world.year >= last - EARLIER_YEARS) & (world.year <= last))
        for last in SCORED_YEARS
    ]
    return world.where(np.concatenate(runs)), np.repeat(SCORED_YEARS, list(map(len, runs)))


def close_last_years(world: World, last: Ints, situation: Situation, law: str) -> Closed:
    tables, options = situation.tables(world), build_options(law=law, interval=LEVEL)
    keys = zip(tables.origins, world.population, last, world.year, strict=True)
    origins = [
        origin._replace(
            key={"place": f"{name} to {end}", "sex": str(origin.sex), "year": str(year)}
        )
        for origin, name, end, year in keys
    ]
    [tables] = METHODS[law].survey([replace(tables, origins=origins)], options, unwatched)
    return extend(tables.take(np.flatnonzero(world.year == last)), options)


def scores(given: World, real: World, last: Ints, situation: Situation) -> dict[str, float]:
    """In per cent. The real rates have their chance, which counts unless an open group shows it."""
    age, real = situation.scored_age, real.where(real.year == last)
    truth, chance = real_expectancy(real, age), 0 if situation.is_open else _chance(real, age)
    row = {}
    for law in LAWS:
        closed = close_last_years(given, last, situation, law)
        ex, high = (closed.at_age(closed.columns[name], age) for name in ("ex", "ex_high"))
        row[law] = 100 * np.abs(ex / truth - 1).mean()
        reach = np.hypot(np.log(high / ex), Z * chance)
        row[f"{law} covers"] = 100 * (np.abs(np.log(ex / truth)) <= reach).mean()
    return row


def _chance(real: World, age: int) -> Floats:
    random = np.random.default_rng(0)
    again = (replace(real, deaths=1.0 * random.poisson(real.deaths)) for _ in range(100))
    return np.std([np.log(real_expectancy(each, age)) for each in again], axis=0)


def miscounts(world: World, last: Ints) -> dict[str, Floats]:
    """Errors in ln exposure of the open group."""
    random = np.random.default_rng(0)
    place = pd.factorize(np.char.add(world.population, last.astype(str)))[0]
    own = random.normal(0, 0.03, len(world))[place]
    return {
        "1% each year": random.normal(0, 0.01, len(world)),
        "3% by the next census": own * (world.year % 10) / 9,
        "3% throughout": own,
    }


def oldest_rates_covered(world: World, last: Ints, last_age: int) -> dict[str, float]:
    """How often the limits of q hold the deaths of five ages, allowing for their chance."""
    closed = close_last_years(world, last, rates_to(last_age), "joint")
    real, row = world.where(world.year == last), {}
    for first in range(last_age + 1, 106, 5):
        ages = np.arange(first, first + 5)
        low, expected, high = (
            (
                hazard_of_q(closed.columns[name][:, ages - closed.grid[0]]) * real.exposure[:, ages]
            ).sum(1)
            for name in ("qx_low", "qx", "qx_high")
        )
        miss = np.log(real.deaths[:, ages].sum(axis=1) / expected)
        reach = np.hypot(np.log(np.where(miss > 0, high, low) / expected), Z / np.sqrt(expected))
        row[f"{first}-{first + 4}"] = (
            100 * (np.abs(miss) <= reach)[expected > FEWEST_EXPECTED].mean()
        )
    return row


def show(title: str, rows: dict[str, dict[str, float]], with_mean: bool = False) -> None:
    table = pd.DataFrame(rows).T
    if with_mean:
        table.loc["mean"] = table.mean(skipna=False)
    print(f"\n{title}\n{table.to_string(float_format='{:.2f}'.format, na_rep='')}", flush=True)


def main() -> None:
    populations = [name for name in HELD_OUT if name in sys.argv[1:]] or HELD_OUT
    world, last = runs_of_years(populations)
    title = f"{' '.join(populations)}: {(world.year == last).sum()} tables"
    show(title, {each.name: scores(world, world, last, each) for each in TWELVE}, with_mean=True)
    spoilt = {
        name: replace(world, exposure=world.exposure * np.exp(np.outer(error, AGES >= 85)))
        for name, error in miscounts(world, last).items()
    }
    rows = {name: scores(given, world, last, AT_85) for name, given in spoilt.items()}
    show("With the open group miscounted", rows)
    rows = {f"rates to {age}": oldest_rates_covered(world, last, age) for age in (84, 99)}
    show("Coverage of the oldest rates", rows)


if __name__ == "__main__":
    with np.errstate(all="ignore"), priors_without(HELD_OUT):
        main()
