"""Thomson's compound Gompertz curve, and the Wittstein curve that he derives from it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from closetable.laws.law import (
    POSITIVE,
    Coordinate,
    Law,
    Parameter,
    Sample,
    Start,
    level_at_birth,
    logged,
    plain,
)
from closetable.laws.wittstein import WITTSTEIN, warped_age
from closetable.tables.arrays import Floats
from closetable.tables.columnwise import sum_columns
from closetable.tables.lifetable import q_of_hazard

THOMSON_AGES = (70, 75, 80, 85, 90, 92)
WITTSTEIN_AGES = (65, 70, 75, 80, 85, 90)
_SOURCE = "Thomson (1993), Maximum Ages"


def _terms(x: Floats, centre: Floats, pivot: Floats, factor: Floats) -> list[Floats]:
    fading = np.where(x <= pivot, 1.0, factor ** (x + 0.5 - pivot))
    t = x + 0.5 - centre
    return [np.ones_like(fading), t, fading, fading * t]


def _compound_hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    terms = _terms(x, centre, theta[4], theta[5])
    return np.exp(sum(theta[index] * term for index, term in enumerate(terms)))


def _regression(sample: Sample) -> Floats:
    """Ordinary least squares; NaN unless two ages lie above the pivot."""
    pivot, factor = sample.held["pivot"], sample.held["factor"]
    design = np.stack(_terms(sample.x, sample.centre, pivot, factor), axis=-1)
    coefficients = np.linalg.pinv(design) @ np.log(sample.hazard)[:, :, None]
    determined = (sample.x > pivot).sum(axis=1, keepdims=True) >= 2
    return np.stack([*np.where(determined, coefficients.swapaxes(0, 1), np.nan), pivot, factor])


def _settings(first: int) -> tuple[Parameter, Parameter]:
    return (
        plain("pivot", "age after which the second factor fades", first, (0, 200), 85.0),
        plain("factor", "its yearly rate of fading", first + 1, (0.01, 0.999), 0.9),
    )


_SETTINGS = (Coordinate("pivot", kind="setting"), Coordinate("factor", kind="setting"))

COMPOUND_GOMPERTZ = Law(
    name="compound-gompertz",
    formula=(
        "-ln(1 - q(x)) = B_b C_b^u (B_c C_c^u)^w, u = x + 1/2, "
        "w = 1 up to the pivot and factor^(u - pivot) above it"
    ),
    source=f"{_SOURCE}, who credits Tennenbein and Vanderhoof (1980)",
    tail="tends to 1",
    limit_of_q="1, if C_b > 1",
    coordinates=(*(Coordinate(name) for name in ("B_b", "C_b", "B_c", "C_c")), *_SETTINGS),
    parameters=(
        level_at_birth("B_b", "level of the lasting factor", 0),
        logged("C_b", "its yearly growth", 1, POSITIVE),
        level_at_birth("B_c", "level of the fading factor", 2),
        logged("C_c", "its yearly growth", 3, POSITIVE),
        *_settings(4),
    ),
    curve=_compound_hazard,
    starts=lambda sample: [tuple(_regression(sample))],
    window=25,
    own_ages=THOMSON_AGES,
    figures=(
        Parameter("c", "C_b C_c, up to the pivot", lambda theta, _: np.exp(theta[1] + theta[3])),
    ),
)


def _matching_u(t: Floats, log_log_q: Floats) -> Floats:
    """The u at which the warped ages, summed in thirds, have the ratio of ln(-ln q)."""

    def ratio(values: Floats) -> Floats:
        first, second, third = (sum_columns(part)[:, None] for part in np.hsplit(values, 3))
        return (first - second) / (second - third)

    target = ratio(log_log_q)
    low, high = np.zeros_like(target), np.ones_like(target)
    for _ in range(60):
        middle = (low + high) / 2
        too_low = ratio(warped_age(t, middle)) > target
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return low


def _procedure(ages: Sequence[int]) -> Callable[[Sample], list[Start]]:
    def estimate(sample: Sample) -> list[Start]:
        compound = _regression(sample)
        x = np.array([ages], dtype=float)
        log_log_q = np.log(-np.log(q_of_hazard(_compound_hazard(compound, x, sample.centre))))
        if "M" in sample.held:
            u = 1 / (sample.held["M"] - sample.centre)
        else:
            u = 1 / (1 / _matching_u(x - ages[-1], log_log_q) + ages[-1] - sample.centre)
        unweighted = sample._replace(weight=np.ones_like(log_log_q))
        line = unweighted.line(warped_age(x - sample.centre, u), log_log_q)
        return [(*line, u, compound[4], compound[5])]

    return estimate


def thomson_law(ages: Sequence[int] = WITTSTEIN_AGES) -> Law:
    """Wittstein's curve through the compound Gompertz rates at `ages`."""
    *derived, limit = WITTSTEIN.parameters
    return replace(
        WITTSTEIN,
        name="thomson",
        source=_SOURCE,
        coordinates=(*WITTSTEIN.coordinates, *_SETTINGS),
        parameters=(*(replace(each, holds=()) for each in derived), limit, *_settings(3)),
        starts=_procedure(ages),
        window=25,
        own_ages=THOMSON_AGES,
        own_procedure=True,
    )


THOMSON = thomson_law()
