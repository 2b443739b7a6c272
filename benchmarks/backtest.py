"""The back-test: hide real populations' oldest ages, close their tables, and compare.

    python benchmarks/backtest.py

learned is retrained without the population that it is scored on.
CLOSETABLE_DATA names the data folder.
"""

import os
import sys
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from populations import (
    AREAS,
    TUNING,
    TWELVE,
    UNTOUCHED,
    Situation,
    fold_of,
    real_expectancy,
    scorable,
)

from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.laws.registry import LAWS
from closetable.methods.learned.method import learned_from
from closetable.methods.learned.prior import Prior, prior_from
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from training.hmd import World, read_world
from training.train import train

LEVEL = 0.9
RECENT, EARLY = range(1974, 2020), range(1900, 1960, 2)
RIVALS: dict[str, dict[str, Any]] = {
    "learned": {"law": "learned", "interval": LEVEL},
    "auto": {"law": "auto", "interval": LEVEL},
    "default": {"law": Options().law},
    "kannisto": {"law": "kannisto"},
    "1/m": {"law": "none", "ending": "open"},
}


def data_folder() -> Path:
    if "CLOSETABLE_DATA" not in os.environ:
        sys.exit("Set CLOSETABLE_DATA to the folder of published life tables.")
    return Path(os.environ["CLOSETABLE_DATA"])


@cache
def whole_world() -> World:
    return read_world(data_folder())


@cache
def prior_without(populations: tuple[str, ...]) -> Prior:
    world = whole_world()
    return prior_from(train(world.where(~world.among(populations))))


def cases(populations: tuple[str, ...], years: range) -> World:
    """In the order of their folds."""
    world = whole_world()
    world = scorable(world.where(world.among(populations) & np.isin(world.year, years)))
    return world.where(np.argsort(world.among(UNTOUCHED), kind="stable"))


def close(world: World, situation: Situation, options: dict[str, Any]) -> Iterator[Closed]:
    """As the command would, fold by fold, but learned takes a prior that has not seen the fold."""
    tables, chosen = situation.tables(world), build_options(**options)
    if chosen.law != "learned":
        yield extend(tables, chosen)
        return
    for fold in dict.fromkeys(map(fold_of, world.population.tolist())):
        with patch.dict(METHODS, learned=learned_from(partial(prior_without, fold))):
            closed = extend(tables.take(np.flatnonzero(world.among(fold))), chosen)
        yield closed


def trial(world: World, situation: Situation, options: dict[str, Any]) -> pd.DataFrame:
    """A row a table: the error of e in per cent, and whether its limits hold the real one."""
    real, batches = real_expectancy(world, situation.scored_age), close(world, situation, options)
    ours = pd.concat(map(partial(_at_age, situation.scored_age), batches), ignore_index=True)
    found = pd.DataFrame({"error": 100 * (ours["ex"] / real - 1).abs()})
    if "ex_low" in ours:
        found["covers"] = 100.0 * ((ours["ex_low"] <= real) & (ours["ex_high"] >= real))
    return found


def _at_age(age: int, closed: Closed) -> pd.DataFrame:
    columns = {"ex": closed.life.ex} | (closed.limits or {})
    values = {name: each[:, age - closed.grid[0]] for name, each in columns.items()}
    return pd.DataFrame(values).where(pd.Series(closed.notices.ok))


def scores(world: World, situation: Situation) -> dict[str, float]:
    row = {}
    for name, options in RIVALS.items():
        if name != "1/m" or situation.is_open:
            found = trial(world, situation, options)
            row[name] = found["error"].mean()
            if "covers" in found:
                row[f"{name} covers"] = found["covers"].mean()
            if failed := found["error"].isna().sum():
                row[f"{name} fails"] = failed
    return row


def print_scores(populations: tuple[str, ...], years: range) -> None:
    world = cases(populations, years)
    names = sorted(set(world.population.tolist()))
    print(f"\n{' '.join(names)}, {years[0]}-{years[-1]}: {len(world)} tables")
    table = pd.DataFrame({each.name: scores(world, each) for each in TWELVE}).T
    table.loc["mean"] = table.mean(skipna=False)
    areas = pd.DataFrame({each.name: scores(world, each) for each in AREAS}).T
    print(pd.concat([table, areas]).to_string(float_format="{:.2f}".format, na_rep=""))


def print_laws() -> None:
    world = cases(TUNING + UNTOUCHED, RECENT[::5])
    print(f"\nEvery law on the rates alone, every fifth year: {len(world)} tables")
    for law in LAWS:
        errors = pd.concat([trial(world, each, {"law": law}) for each in TWELVE[:4]])["error"]
        print(f"{law:20}{errors.mean():6.1f}  fails on {errors.isna().mean():.0%}")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        print_scores(TUNING, RECENT)
        print_scores(UNTOUCHED, RECENT)
        print_scores(TUNING + UNTOUCHED, EARLY)
        print_laws()
