"""The tails of tables cut after 99, against the deaths that were counted at later ages.

python benchmarks/centenarians.py
"""

import numpy as np
import pandas as pd
from backtest import RECENT, cases, close, data_folder
from populations import TUNING, UNTOUCHED, rates_to

from closetable.options.closing import Options
from closetable.tables.arrays import Floats
from training.hmd import World

CENTENARIANS = np.arange(100, 110)
VALIDATED = "hmd_world/idl_105plus.csv"  # from the International Database on Longevity
POPULATIONS = {"FRA": "FRATNP", "EAW": "GBRTENW"}


def centenarian_rates(world: World, law: str) -> Floats:
    """m at ages 100 to 109, from the rates to 99."""
    batches = close(world, rates_to(99), {"law": law})
    return np.vstack([each.life.mx[:, CENTENARIANS - each.grid[0]] for each in batches])


def centenarian_bias(world: World, rates: Floats) -> Floats:
    """At 100-104 and 105-109: deaths expected over the real ones, less one, in per cent."""
    expected, real = rates * world.exposure[:, CENTENARIANS], world.deaths[:, CENTENARIANS]
    expected, real = (each.reshape(-1, 2, 5).sum(axis=(0, 2)) for each in (expected, real))
    return 100 * (expected / real - 1)


def validated_deaths(country: str) -> pd.DataFrame:
    """Counted, and expected from learned's rates in the years when those cohorts had each age."""
    counted = pd.read_csv(data_folder() / VALIDATED).query("country == @country")
    world = cases((POPULATIONS[country],), RECENT)
    closed = next(close(world, rates_to(99), {"law": "learned", "ending": "force"}))
    expected = []
    for cohorts, sex, age, alive in counted[["cohorts", "sex", "age", "alive"]].to_numpy():
        first, last = (int(year) + age for year in cohorts.split("-"))
        own = (world.sex == sex) & (world.year >= first) & (world.year <= last)
        expected.append(alive * closed.life.qx[own, age - closed.grid[0]].mean())
    counted = counted.assign(expected=expected, from_110=counted["age"] >= 110)
    return counted.groupby(["country", "sex", "from_110"])[["expected", "deaths"]].sum()


def print_bias(populations: tuple[str, ...]) -> None:
    world = cases(populations, RECENT)
    for law in ("auto", Options().law, "kannisto", "learned"):
        rates = centenarian_rates(world, law)
        near, far = centenarian_bias(world, rates)
        print(f"bias of {law} at 100-104: {near:+.1f}%, at 105-109: {far:+.1f}%")
    for name in populations:
        own = world.among([name])
        print(f"    {name} {centenarian_bias(world.where(own), rates[own])[1]:+.1f}%")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        print_bias(TUNING)
        print_bias(UNTOUCHED)
        if (data_folder() / VALIDATED).exists():  # it is not the HMD's
            print(pd.concat(map(validated_deaths, POPULATIONS)).round())
