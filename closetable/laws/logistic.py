"""The logistic family: a force of mortality that levels off.

With z = a exp(b x) and s = d/a, all four are built from z / (1 + s z), whose plateau is 1/s.
"""

from itertools import product
from typing import Any

import numpy as np

from closetable.laws.gompertz import gompertz_force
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
)
from closetable.tables.arrays import Floats, ratio_to_argument


def _force(theta: Floats, x: Floats, centre: Floats, s: Any = 1.0) -> Floats:
    return 1 / (1 / gompertz_force(theta, x, centre) + s)


def _hazard(theta: Floats, x: Floats, centre: Floats, s: Any = 1.0) -> Floats:
    """(1 / b s) ln((1 + s z e^b) / (1 + s z)), in a form that holds at b = 0 and s = 0."""
    b = theta[1]
    undamped = _force(theta, x, centre, s) * ratio_to_argument(np.expm1(b), b)
    rise = s * b * undamped
    return undamped * ratio_to_argument(np.log1p(rise), rise)


def _logit_line(sample: Sample, constant: Any, s: Any) -> tuple[Floats, Floats]:
    rest = np.maximum(sample.hazard - constant, 1e-3 * sample.hazard)
    room = np.maximum(1 - s * rest, 0.02)
    return sample.line(sample.t, np.log(rest / room), (room * rest / sample.hazard) ** 2)


def _constants(sample: Sample) -> list[Floats]:
    return [share * sample.hazard.min(axis=1, keepdims=True) for share in (0.0, 0.6, 0.95, 1.3)]


def _dampings(sample: Sample) -> list[Floats]:
    return [share / sample.hazard.max(axis=1, keepdims=True) for share in (0.0, 0.6, 0.95, 1.2)]


def _perks_starts(sample: Sample) -> list[Start]:
    pairs = product(_dampings(sample), _constants(sample))
    return [(*_logit_line(sample, constant, s), s, constant) for s, constant in pairs]


_CORE = (Coordinate("a", *LEVEL), Coordinate("b", *SLOPE))
_A = level_at_birth("a", "level")
_B = plain("b", "rate of ageing", 1, SLOPE)
_D = Parameter(
    "d",
    "deceleration; the force levels off at a/d",
    lambda theta, centre: theta[2] * _A.value(theta, centre),
    (Hold(2, lambda d, theta, centre: d / _A.value(theta, centre)),),
    NOT_NEGATIVE,
)

KANNISTO = Law(
    name="kannisto",
    formula="mu(x) = a exp(b x) / (1 + a exp(b x))",
    source="Thatcher, Kannisto and Vaupel (1998)",
    tail="plateau",
    limit_of_q="1 - 1/e = 0.632",
    coordinates=_CORE,
    parameters=(_A, _B),
    curve=_hazard,
    force=_force,
    starts=lambda sample: [_logit_line(sample, 0.0, 1.0)],
    window=8,
)

KANNISTO_MAKEHAM = Law(
    name="kannisto-makeham",
    formula="mu(x) = A + a exp(b x) / (1 + a exp(b x))",
    source="Thatcher (1999)",
    tail="plateau",
    limit_of_q="1 - exp(-1 - A)",
    coordinates=(*_CORE, Coordinate("A", lower=0)),
    parameters=(plain("A", "force that does not depend on age", 2, NOT_NEGATIVE), _A, _B),
    curve=lambda theta, x, centre: theta[2] + _hazard(theta, x, centre),
    force=lambda theta, x, centre: theta[2] + _force(theta, x, centre),
    starts=lambda sample: [(*_logit_line(sample, A, 1.0), A) for A in _constants(sample)],
    searches=2,
)

BEARD = Law(
    name="beard",
    formula="mu(x) = a exp(b x) / (1 + d exp(b x))",
    source="Beard (1959)",
    tail="plateau",
    limit_of_q="1 - exp(-a/d)",
    coordinates=(*_CORE, Coordinate("d", lower=0)),
    parameters=(_D, _A, _B),
    curve=lambda theta, x, centre: _hazard(theta, x, centre, theta[2]),
    force=lambda theta, x, centre: _force(theta, x, centre, theta[2]),
    starts=lambda sample: [(*_logit_line(sample, 0.0, s), s) for s in _dampings(sample)],
    searches=2,
)

PERKS = Law(
    name="perks",
    formula="mu(x) = (A + a exp(b x)) / (1 + d exp(b x))",
    source="Perks (1932)",
    tail="plateau",
    limit_of_q="1 - exp(-a/d)",
    # Swapping the two levels and the sign of b gives the same curve, so b's range is symmetric.
    coordinates=(
        _CORE[0],
        Coordinate("b", -SLOPE[1], SLOPE[1]),
        Coordinate("d", lower=0),
        Coordinate("A", lower=0),
    ),
    parameters=(plain("A", "force at young ages", 3, NOT_NEGATIVE), _D, _A, _B),
    curve=lambda theta, x, centre: (
        theta[3] + (1 - theta[3] * theta[2]) * _hazard(theta, x, centre, theta[2])
    ),
    force=lambda theta, x, centre: (
        theta[3] + (1 - theta[3] * theta[2]) * _force(theta, x, centre, theta[2])
    ),
    starts=_perks_starts,
    searches=3,
    window=20,
)
