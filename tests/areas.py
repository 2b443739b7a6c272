"""Simulated small areas of one population, with their true life expectancies."""

import numpy as np
import pandas as pd
from support import constant_force_table, kannisto_hazard

AGES = np.arange(50, 125)
TO_85 = list(range(50, 86, 5))
LEVEL = {"female": 2.2e-6, "male": 3.3e-6}


def simulated_areas(
    count, deaths=50, spread=0.15, seed=0, sexes=("female",), years=(2020,), starts=TO_85
):
    """The file, and each area's true e(85) by sex. The areas keep their rates over the years."""
    random, rows, truth = np.random.default_rng(seed), [], {}
    for number in range(count):
        area, level = f"a{number:03}", random.normal(0, spread)
        size = deaths * random.lognormal(0, 0.4)
        own = starts(number) if callable(starts) else starts
        for sex in sexes:
            hazard = (kannisto_hazard(AGES, LEVEL[sex]) + 0.002) * np.exp(level * (115 - AGES) / 50)
            table = constant_force_table(hazard, AGES[0])
            truth[area, sex] = table.ex[85]
            lived = table.Lx.to_numpy() * np.exp(-0.02 * (AGES - AGES[0]))
            lived *= size / (lived @ hazard)
            first = np.array(own) - AGES[0]
            exposure, expected = (np.add.reduceat(each, first) for each in (lived, lived * hazard))
            labels = [*(f"{a}-{b - 1}" for a, b in zip(own, own[1:], strict=False)), f"{own[-1]}+"]
            rows += [
                (area, sex, year, *cell)
                for year in years
                for cell in zip(labels, random.poisson(expected), exposure.round(2), strict=True)
            ]
    file = pd.DataFrame(rows, columns=["area", "sex", "year", "age", "deaths", "exposure"])
    return file, pd.Series(truth).rename_axis(["area", "sex"])


def sum_of(file, name, areas=None):
    parts = file if areas is None else file[file.area.isin(areas)]
    summed = parts.groupby(["sex", "year", "age"], sort=False)[["deaths", "exposure"]].sum()
    return summed.reset_index().assign(area=name)[file.columns]


def at_85(closed, column="ex"):
    """In the last year."""
    rows = closed[(closed.age == 85) & (closed.year == closed.year.max())]
    return rows.set_index(["area", "sex"])[column].sort_index()


def error(closed, truth):
    return (at_85(closed) / truth - 1).abs().mean()
