"""Coale and Kisker: the yearly increase of ln m falls linearly to meet a target at 110."""

import numpy as np

from closetable.laws.law import (
    LEVEL,
    POSITIVE,
    SLOPE,
    Coordinate,
    Law,
    Parameter,
    Sample,
    Start,
    by_sex,
    logged,
    plain,
)
from closetable.tables.arrays import Floats

TARGET_AGE = 110


def _change(theta: Floats, centre: Floats) -> Floats:
    level, k, pivot, target = theta
    years = TARGET_AGE - pivot + 1
    return (np.log(target) - level - years * k) / (years * (years - 1) / 2)


def _central_rate(theta: Floats, x: Floats, centre: Floats) -> Floats:
    level, k, pivot, _ = theta
    s = _change(theta, centre)
    # Beyond the target the rate holds level once its yearly increase has run out.
    peak = np.where(s < 0, np.maximum(np.floor(pivot - k / s), TARGET_AGE), np.inf)
    years = np.minimum(x, peak) - pivot + 1
    return np.exp(level + k * years + s * np.maximum(years, 0) * (years - 1) / 2)


def _starts(sample: Sample) -> list[Start]:
    line = sample.line(sample.x - sample.held["pivot"] + 1, np.log(sample.hazard))
    return [(*line, sample.held["pivot"], sample.held["target"])]


COALE_KISKER = Law(
    name="coale-kisker",
    formula=(
        "ln m(x) - ln m(x-1) = k + s max(x - pivot, 0), from m(pivot - 1) = m0, "
        "so that m(110) = target"
    ),
    source="Coale and Kisker (1990)",
    tail="plateau",
    limit_of_q="where the increase of m runs out",
    coordinates=(
        Coordinate("m0", *LEVEL),
        Coordinate("k", *SLOPE),
        Coordinate("pivot", kind="setting"),
        Coordinate("target", kind="setting"),
    ),
    parameters=(
        logged("m0", "m in the year before the pivot", 0, POSITIVE),
        plain("k", "yearly increase of ln m up to the pivot", 1, SLOPE),
        Parameter("s", "yearly change in that increase", _change),
        plain("pivot", "age from which the increase changes", 2, (1, TARGET_AGE - 2), 85.0),
        plain("target", "m(110)", 3, (0.01, 10), by_sex(female=0.8, male=1.0)),
    ),
    curve=_central_rate,
    gives_m=True,
    starts=_starts,
    window=8,
)
