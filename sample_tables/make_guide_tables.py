"""Write the guides' tables: `python sample_tables/make_guide_tables.py`. It needs pymort."""

from pathlib import Path

import numpy as np
import pandas as pd
from pymort import MortXML

from closetable.tables.arrays import Floats

SOA_NUMBERS = {"female": 3533, "male": 3534}
THETA_BY_AMOUNTS = {"female": 0.95, "male": 0.88}
PENSION_SPREAD = 0.7  # of ln pension
WEALTH_EFFECT = -0.15  # the force of mortality goes with this power of the pension
MIDDLE_AGE_LEVEL = {"female": 0.003, "male": 0.005}  # at 60
OLD_AGE_LEVEL = {"female": 0.032, "male": 0.047}  # the odds of the force at 80
OLD_AGE_SLOPE = {"female": 0.150, "male": 0.135}
GROUP_STARTS = np.array([0, 1, *range(5, 90, 5)])
GROUP_NAMES = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
STEPS_A_YEAR = 100
GROWTH = 0.02
DISTRICTS, DISTRICT_BIRTHS, DISTRICT_SPREAD = 30, 180, 0.15
OVERSTATING_AT_80 = 0.3  # the share who add years, five on average
ROUNDING = {"deaths": 0.1, "population": 0.15}


def standard_table() -> pd.DataFrame:
    rates = {
        sex: MortXML.from_id(number).Tables[0].Values["vals"] for sex, number in SOA_NUMBERS.items()
    }
    return pd.concat(rates, names=["sex", "age"]).rename("qx").reset_index()


def scheme() -> pd.DataFrame:
    """Each pensioner is followed through one year of age; the better paid die later."""
    random, rows = np.random.RandomState(1), []  # the legacy stream is the same in every NumPy
    q = standard_table().set_index(["sex", "age"]).qx.to_dict()
    for sex, theta in THETA_BY_AMOUNTS.items():
        for age in range(60, 100):
            lives = int(2600 * np.exp(-(((age - 66) / 15) ** 2)))
            pension = random.lognormal(9, PENSION_SPREAD, lives).round()
            relative = pension**WEALTH_EFFECT / np.average(pension**WEALTH_EFFECT, weights=pension)
            lifetime = random.exponential(-1 / (theta * relative * np.log1p(-q[sex, age])))
            died, lived = lifetime < 1, np.minimum(lifetime, 1)
            amounts = round(pension @ died), round(pension @ lived)
            rows.append((sex, age, died.sum(), lived.sum().round(1), *amounts))
    names = ["sex", "age", "deaths", "exposure", "deaths_amount", "exposure_amount"]
    return pd.DataFrame(rows, columns=names)


def force(sex: str, ages: Floats) -> Floats:
    """Infancy, middle age, and Kannisto's law."""
    odds = OLD_AGE_LEVEL[sex] * np.exp(OLD_AGE_SLOPE[sex] * (ages - 80))
    middle_age = MIDDLE_AGE_LEVEL[sex] * np.exp(0.05 * (np.minimum(ages, 80) - 60))
    return 0.02 * np.exp(-4 * ages) + middle_age + odds / (1 + odds)


def by_group(sex: str, growth: float, level: float = 0.0) -> tuple[Floats, Floats]:
    """Deaths and years lived for each birth, in a stable population that grows at this rate."""
    ages = (np.arange(130 * STEPS_A_YEAR) + 0.5) / STEPS_A_YEAR
    hazard = force(sex, ages) * np.exp(level * np.clip((115 - ages) / 50, 0, 1)) / STEPS_A_YEAR
    alive = np.exp(hazard / 2 - hazard.cumsum() - growth * ages)
    starts = GROUP_STARTS * STEPS_A_YEAR
    return np.add.reduceat(alive * hazard, starts), np.add.reduceat(alive, starts) / STEPS_A_YEAR


def abridged() -> pd.DataFrame:
    tables = []
    for sex in OLD_AGE_LEVEL:
        deaths, lived = by_group(sex, growth=0)
        alive, to_live = (each[::-1].cumsum()[::-1] for each in (deaths, lived))
        columns = {
            "mx": (deaths / lived).round(5),
            "qx": (deaths / alive).round(5),
            "lx": (100_000 * alive / alive[0]).round().astype(int),
            "ex": (to_live / alive).round(2),
        }
        tables.append(pd.DataFrame({"sex": sex, "age": GROUP_NAMES} | columns))
    return pd.concat(tables)


def region() -> pd.DataFrame:
    """The women of the abridged table, with 50,000 births a year and no chance in the deaths."""
    deaths, lived = ((50_000 * each).round().astype(int) for each in by_group("female", GROWTH))
    return pd.DataFrame(
        {"sex": "female", "age": GROUP_NAMES, "deaths": deaths, "population": lived}
    )


def districts() -> pd.DataFrame:
    """Each has its own size and level of mortality, and chance in its deaths. Then their total."""
    random, tables = np.random.RandomState(2), []
    for number in range(1, DISTRICTS + 1):
        births, level = (
            DISTRICT_BIRTHS * random.lognormal(0, 0.6),
            random.normal(0, DISTRICT_SPREAD),
        )
        for sex in OLD_AGE_LEVEL:
            deaths, lived = (births * each for each in by_group(sex, GROWTH, level))
            counts = {"deaths": random.poisson(deaths), "population": lived.round().astype(int)}
            keys = {"district": f"D{number:02}", "sex": sex, "age": GROUP_NAMES}
            tables.append(pd.DataFrame(keys | counts))
    parts = pd.concat(tables)
    total = parts.groupby(["sex", "age"], sort=False).sum(numeric_only=True).reset_index()
    return pd.concat([parts, total.assign(district="Total")])


def projection() -> pd.DataFrame:
    """Every rate improves, by 2.2% a year at 60 and by 0.7% at 90, and a fifth faster for men."""
    ages, years, tables = np.arange(60, 91), np.arange(2025, 2061), []
    for sex, pace in {"female": 1.0, "male": 1.2}.items():
        improvement = pace * (0.022 - 0.0005 * (ages - 60))
        hazard = force(sex, ages + 0.5)[:, None] * np.exp(-np.outer(improvement, years - 2025))
        rates = pd.DataFrame(-np.expm1(-hazard).round(6), columns=[f"qx {year}" for year in years])
        tables.append(pd.concat([pd.DataFrame({"sex": sex, "age": ages}), rates], axis=1))
    return pd.concat(tables)


def misreported() -> pd.DataFrame:
    """The women of `region`, of whom some add years to their age and some round it."""
    ages = np.arange(130)
    hazard = force("female", ages + 0.5)
    lived = 50_000 * np.exp(hazard / 2 - hazard.cumsum() - GROWTH * ages)
    deaths = np.random.RandomState(1).poisson(lived * hazard)
    added = np.subtract.outer(ages, ages)
    adding = np.clip(OVERSTATING_AT_80 * (ages - 50) / 30, 0, 0.9)
    stated = np.diag(1 - adding) + adding * np.where(added > 0, 0.2 * 0.8 ** (added - 1.0), 0)
    to_nearest_five = ages[:, None] == np.where(ages < 23, ages, 5 * np.round(ages / 5))
    columns = {}
    for name, counts in {"deaths": deaths, "population": lived}.items():
        reported = stated @ counts
        reported += ROUNDING[name] * (to_nearest_five @ reported - reported)
        columns[name] = np.add.reduceat(reported, ages[:101]).round().astype(int)
    return pd.DataFrame({"sex": "female", "age": [*range(100), "100+"]} | columns)


TABLES = {
    "pri2012_retirees.csv": standard_table,
    "simulated_scheme.csv": scheme,
    "simulated_abridged.csv": abridged,
    "simulated_region.csv": region,
    "simulated_districts.csv": districts,
    "simulated_projection.csv": projection,
    "simulated_misreported.csv": misreported,
}


def as_text(name: str) -> str:
    return TABLES[name]().to_csv(index=False, float_format="%.7g", lineterminator="\n")


if __name__ == "__main__":
    for name in TABLES:
        Path(__file__).with_name(name).write_text(as_text(name))
