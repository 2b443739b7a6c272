"""Weibull: a force of mortality that grows as a power of age."""

import numpy as np

from closetable.laws.law import LEVEL, POSITIVE, Coordinate, Hold, Law, Parameter, plain
from closetable.tables.arrays import Floats

_POWER = (-0.99, 150.0)


def _hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    power = theta[1] + 1
    up_to_next_age = np.exp(theta[0] + power * np.log((x + 1) / centre)) * centre / power
    return up_to_next_age * -np.expm1(power * np.log1p(-1 / (x + 1)))


WEIBULL = Law(
    name="weibull",
    formula="mu(x) = a x^b",
    source="Weibull (1951)",
    tail="tends to 1",
    limit_of_q="1",
    coordinates=(Coordinate("a", *LEVEL), Coordinate("b", *_POWER)),
    parameters=(
        Parameter(
            "a",
            "level",
            lambda theta, centre: np.exp(theta[0] - theta[1] * np.log(centre)),
            (Hold(0, lambda a, theta, centre: np.log(a) + theta[1] * np.log(centre)),),
            POSITIVE,
        ),
        plain("b", "power of age", 1, _POWER),
    ),
    curve=_hazard,
    force=lambda theta, x, centre: np.exp(theta[0] + theta[1] * np.log(x / centre)),
    starts=lambda s: [s.line(np.log((s.x + 0.5) / s.centre), np.log(s.hazard))],
    window=8,
)
