"""Simulated populations that are followed through the years, so that the truth is known."""

import numpy as np
import pandas as pd
from support import kannisto_hazard

import closetable

AGES = np.arange(50, 116)
YEARS = range(2000, 2016)
FIRST_SIMULATED = 1930


def hazard(year, sex="female", shocks=None):
    level = {"female": 3e-6, "male": 4.6e-6}.get(sex, 3.7e-6)
    gain = 0.015 * (year - 2000) * np.clip((105 - AGES) / 35, 0, 1)
    return (
        (kannisto_hazard(AGES, level, 0.122) + 0.001) * np.exp(-gain) * (shocks or {}).get(year, 1)
    )


def expectancy(age, year, sex="female", shocks=None):
    rate = hazard(year, sex, shocks)[age - AGES[0] :]
    return (np.exp(rate - rate.cumsum()) * -np.expm1(-rate) / rate).sum()


def nation(years=YEARS, sex="female", size=1e5, seed=0, shocks=None, inflow=0.0, boom=0.4):
    """Deaths and exposures by year and age. Generations come in waves, as after wars."""
    random, lives, rows = np.random.default_rng(seed), np.zeros(len(AGES)), []
    for year in range(FIRST_SIMULATED, max(years) + 1):
        before, now = hazard(year - 1, sex, shocks), hazard(year, sex, shocks)
        lives[1:] = lives[:-1] * np.exp(-(before[:-1] + now[1:]) / 2)
        lives[0] = size * np.exp(boom * np.tanh((year - 1975) / 2))
        if year in years:
            exposure = lives * np.exp(inflow * (year - 2000))
            deaths = random.poisson(exposure * now)
            rows.append((np.full_like(AGES, year), AGES, deaths, exposure))
    columns = map(np.concatenate, zip(*rows, strict=True))
    names = ("year", "age", "deaths", "exposure")
    return pd.DataFrame(dict(zip(names, columns, strict=True))).assign(sex=sex)


def both_sexes(**options):
    seed = options.pop("seed", 0)
    sexes = enumerate(("female", "male"))
    return pd.concat([nation(sex=sex, seed=2 * seed + n, **options) for n, sex in sexes])


def open_at(counts, age):
    keys = [name for name in counts if name not in ("age", "deaths", "exposure")]
    capped = counts.assign(age=counts.age.clip(upper=age))
    summed = capped.groupby([*keys, "age"], sort=False).sum().reset_index()
    return summed.assign(age=summed.age.astype(str).replace(str(age), f"{age}+"))


def joint(data, **options):
    return closetable.extend(data, law="joint", **options)


def at(closed, age, column="ex", **key):
    rows = closed[closed.age == age]
    for name, value in key.items():
        rows = rows[rows[name].astype(str) == str(value)]
    return rows[column].item()


def sources(closed, index=-1):
    return closed.attrs["report"]["tables"][index]["sources"]
