"""Gompertz and Makeham: a force of mortality that grows exponentially."""

import numpy as np

from closetable.laws.law import (
    LEVEL,
    NOT_NEGATIVE,
    SLOPE,
    Coordinate,
    Hold,
    Law,
    Parameter,
    Sample,
    Start,
    level_at_birth,
    plain,
    yearly_factor,
)
from closetable.tables.arrays import Floats, ratio_to_argument


def gompertz_force(theta: Floats, x: Floats, centre: Floats) -> Floats:
    return np.exp(theta[0] + theta[1] * (x - centre))


def gompertz_hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    return gompertz_force(theta, x, centre) * ratio_to_argument(np.expm1(theta[1]), theta[1])


def gompertz_start(sample: Sample) -> Start:
    return sample.line(sample.t, np.log(sample.hazard))


def _makeham_starts(sample: Sample) -> list[Start]:
    starts: list[Start] = []
    for share in (0.0, 0.6, 0.95, 1.3):
        constant = share * sample.hazard.min(axis=1, keepdims=True)
        rest = np.maximum(sample.hazard - constant, 1e-3 * sample.hazard)
        starts.append((*sample.line(sample.t, np.log(rest), (rest / sample.hazard) ** 2), constant))
    return starts


def _mode(theta: Floats, centre: Floats) -> Floats:
    return centre + (np.log(theta[1]) - theta[0]) / theta[1]


def _turning_point(theta: Floats, centre: Floats) -> Floats:
    return _mode(theta, centre) - np.log(np.expm1(theta[1])) / theta[1]


def _one_in(age: int) -> Parameter:
    return Parameter(
        f"one_in_reach_{age}",
        f"1 in this many reach {age} if the law holds at all ages",
        lambda theta, centre: np.exp(np.exp(theta[1] * (age - _mode(theta, centre)))),
    )


_B = level_at_birth("B", "the growing part of the force at age 0")
_C = yearly_factor("c", "its yearly factor of increase")

GOMPERTZ = Law(
    name="gompertz",
    formula="mu(x) = B c^x = k exp(k (x - mode))",
    source="Gompertz (1825)",
    tail="tends to 1",
    limit_of_q="1",
    coordinates=(Coordinate("B", *LEVEL), Coordinate("c", *SLOPE)),
    parameters=(
        _B,
        Parameter(
            "mode",
            "modal age at death",
            _mode,
            (Hold(0, lambda mode, theta, centre: np.log(theta[1]) + theta[1] * (centre - mode)),),
            (0.0, 200.0),
        ),
        _C,
        plain("k", "ln c", 1, (1e-6, SLOPE[1])),
    ),
    curve=gompertz_hazard,
    force=gompertz_force,
    starts=lambda sample: [gompertz_start(sample)],
    window=8,
    figures=(
        Parameter(
            "age_at_half",
            "age at which q = 1/2",
            lambda theta, centre: _turning_point(theta, centre) + np.log(np.log(2)) / theta[1],
        ),
        Parameter("turning_point", "age at which q rises fastest", _turning_point),
        _one_in(100),
        _one_in(110),
    ),
)

MAKEHAM = Law(
    name="makeham",
    formula="mu(x) = A + B c^x",
    source="Makeham (1860)",
    tail="tends to 1",
    limit_of_q="1",
    coordinates=(Coordinate("B", *LEVEL), Coordinate("c", *SLOPE), Coordinate("A", lower=0)),
    parameters=(plain("A", "force that does not depend on age", 2, NOT_NEGATIVE), _B, _C),
    curve=lambda theta, x, centre: theta[2] + gompertz_hazard(theta, x, centre),
    force=lambda theta, x, centre: theta[2] + gompertz_force(theta, x, centre),
    starts=_makeham_starts,
    searches=2,
)
