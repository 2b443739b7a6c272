"""Simulated nations whose true rates are known, and the files that they would report."""

import numpy as np
import pandas as pd
from misreporting_patterns import PATTERNS

from closetable.methods.learned.curve import basis
from closetable.methods.learned.prior import SEXES, shipped_prior

AGES = np.arange(111)
SINGLE, FIVES = list(range(101)), [0, 1, *range(5, 86, 5)]


def true_hazard(sex="female", level=0.0):
    curve = shipped_prior().familiar.mean[SEXES.index(sex)]
    return np.exp(basis(AGES) @ curve + level * (110 - AGES) / 40)


def true_expectancy(hazard, age):
    own = hazard[age:]
    return float((np.exp(own - own.cumsum()) * -np.expm1(-own) / own).sum())


def reported(pattern, starts=SINGLE, sex="female", level=0.0, births=100_000, seed=0):
    """Deaths and exposures in rows with these first ages, the last of them open."""
    hazard = true_hazard(sex, level)
    exposure = births * np.exp(hazard / 2 - hazard.cumsum() - 0.015 * AGES)
    deaths = np.random.default_rng(seed).poisson(exposure * hazard)
    of_deaths, of_exposure = PATTERNS[pattern]
    stops = [*starts[1:], None]
    return pd.DataFrame(
        {
            "sex": sex,
            "age": list(map(_label, starts, stops)),
            "deaths": np.add.reduceat(of_deaths @ deaths, starts),
            "exposure": np.add.reduceat(of_exposure @ exposure, starts),
        }
    )


def _label(start, stop):
    if stop is None:
        return f"{start}+"
    return str(start) if stop == start + 1 else f"{start}-{stop - 1}"


def as_rates(counts):
    return counts[["sex", "age"]].assign(mx=counts.deaths / counts.exposure)
