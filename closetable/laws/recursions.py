"""Two United States rules that continue a table from its last two rates.

Both have the coordinates (ln q at the centre, ln of the last yearly ratio, a setting).
"""

from collections.abc import Callable

import numpy as np

from closetable.laws.law import (
    Coordinate,
    CurveFormula,
    Law,
    Parameter,
    Sample,
    by_sex,
    logged,
    plain,
)
from closetable.laws.law import yearly_factor as ratio_parameter
from closetable.tables.arrays import Floats
from closetable.tables.lifetable import hazard_of_q, q_of_hazard


def _compounded(ratio_at_step: Callable[[Floats, Floats], Floats]) -> CurveFormula:
    """q from the product of the yearly ratios; step 0 leads up to the centre, step 1 on from it."""

    def hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
        t = np.rint(x - centre)
        steps = np.arange(np.abs(t).max() + 1)

        def product(ratios: Floats, years: Floats) -> Floats:
            sums = np.cumsum(np.log(np.maximum(ratios, 0.1)), axis=-1)
            return np.take_along_axis(sums, (years - 1).clip(0).astype(int), axis=-1)

        ahead = product(ratio_at_step(theta, steps + 1), t)
        behind = product(ratio_at_step(theta, -steps), -t)
        log_q = theta[0] + np.select([t > 0, t < 0], [ahead, -behind], 0.0)
        return hazard_of_q(np.exp(np.minimum(log_q, 0)))

    return hazard


def _through_the_anchors(sample: Sample) -> tuple[Floats, Floats]:
    return sample.line(sample.x - sample.centre, np.log(q_of_hazard(sample.hazard)))


def _ssa_ratio(theta: Floats, steps: Floats) -> Floats:
    settled = np.clip(steps / 5, 0, 1)
    return np.exp(theta[1]) * (1 - settled) + theta[2] * settled


def _federal_limit(theta: Floats, centre: Floats) -> Floats:
    return q_of_hazard(FEDERAL.curve(theta, centre + 400, centre))


_ANCHOR = (Coordinate("q0", upper=0), Coordinate("ratio", -1, 1))
_ANCHOR_PARAMETERS = (
    Parameter("x0", "the last age of the window", lambda theta, centre: centre),
    logged("q0", "q at x0", 0, (1e-9, 1.0)),
    ratio_parameter("ratio", "q(x0) / q(x0 - 1)"),
)

FEDERAL = Law(
    name="federal",
    formula="q(x+1)/q(x) - 1 = factor (q(x)/q(x-1) - 1), from q(x0) = q0",
    source="US decennial life tables, as described by Thomson (1993)",
    tail="plateau",
    limit_of_q="about q0 ratio^9",
    coordinates=(*_ANCHOR, Coordinate("factor", kind="setting")),
    parameters=(
        *_ANCHOR_PARAMETERS,
        plain("factor", "share of the growth that is kept each year", 2, (0.0, 1.0), 0.9),
    ),
    curve=_compounded(lambda theta, steps: 1 + np.expm1(theta[1]) * theta[2] ** steps),
    starts=lambda sample: [(*_through_the_anchors(sample), 0.9)],
    anchored=True,
    figures=(Parameter("limit_of_q", "the level that q approaches", _federal_limit),),
)

SSA = Law(
    name="ssa",
    formula=("q(x) = q(x-1) (ratio (1 - w) + g w), w = min((x - x0)/5, 1), from q(x0) = q0"),
    source="US Social Security Administration (2005), Actuarial Study No. 120",
    tail="finite limit",
    limit_of_q="1, near age 120",
    coordinates=(*_ANCHOR, Coordinate("g", kind="setting")),
    parameters=(
        *_ANCHOR_PARAMETERS,
        plain("g", "final yearly ratio of q", 2, (1.0, 2.0), by_sex(female=1.06, male=1.05)),
    ),
    curve=_compounded(_ssa_ratio),
    starts=lambda sample: [(*_through_the_anchors(sample), 1.05)],
    own_join=95,
    anchored=True,
    female_at_most_male=True,
)
