"""The old-age term of Heligman and Pollard: odds of dying that grow exponentially."""

import numpy as np

from closetable.laws.law import LEVEL, SLOPE, Coordinate, Law, level_at_birth, yearly_factor

HELIGMAN_POLLARD = Law(
    name="heligman-pollard",
    formula="q(x) / (1 - q(x)) = G H^x",
    source="Heligman and Pollard (1980)",
    tail="tends to 1",
    limit_of_q="1",
    coordinates=(Coordinate("G", *LEVEL), Coordinate("H", *SLOPE)),
    parameters=(
        level_at_birth("G", "odds of dying at age 0"),
        yearly_factor("H", "their yearly factor of increase"),
    ),
    curve=lambda theta, x, centre: np.log1p(np.exp(theta[0] + theta[1] * (x - centre))),
    starts=lambda s: [s.line(s.x - s.centre, np.log(np.expm1(s.hazard)))],
    window=8,
)
