"""Deaths and exposures of many populations, from the Human Mortality Database."""

import sys
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Counts, Tables

FILE = "hmd_world/deaths_exposures.csv.gz"
OPEN_AGE = 110
AGES = np.arange(OPEN_AGE + 1)


@dataclass(frozen=True)
class World:
    """One row a population, sex and year; one column an age, of which the last is open."""

    population: np.ndarray
    sex: np.ndarray
    year: Ints
    deaths: Floats
    exposure: Floats

    def __len__(self) -> int:
        return len(self.year)

    def where(self, rows: Mask | Ints) -> "World":
        return World(*(each[rows] for each in vars(self).values()))

    def among(self, populations: Collection[str]) -> Mask:
        return np.isin(self.population, list(populations))

    def with_totals(self) -> "World":
        """Followed by both sexes together. The sexes' rows must be in the same order."""
        females, males = (self.where(self.sex == sex) for sex in ("female", "male"))
        both = replace(
            females,
            sex=np.full(len(females), "total"),
            deaths=females.deaths + males.deaths,
            exposure=females.exposure + males.exposure,
        )
        return World(
            *map(np.concatenate, zip(vars(self).values(), vars(both).values(), strict=True))
        )

    def tables(self) -> Tables:
        counts = Counts(self.deaths, self.exposure, "central")
        tables = Tables.of_rates(AGES, self.deaths / self.exposure, True, counts)
        sexes = zip(tables.origins, self.sex.tolist(), strict=True)
        return replace(tables, origins=[origin._replace(sex=sex) for origin, sex in sexes])


def read_world(folder: Path) -> World:
    """The file has the columns population, sex, year, age, deaths and exposure."""
    if not (folder / FILE).exists():
        sys.exit(f"{folder / FILE} is missing. Make it with: python -m training.collect --help")
    wide = pd.read_csv(folder / FILE).pivot(index=["population", "sex", "year"], columns="age")
    keys = wide.index.to_frame()
    deaths, exposure = (
        pd.DataFrame(wide[name]).reindex(columns=AGES).fillna(0).to_numpy()
        for name in ("deaths", "exposure")
    )
    population, sex = (keys[name].to_numpy(dtype=str) for name in ("population", "sex"))
    return World(population, sex, keys["year"].to_numpy(), deaths, exposure)
