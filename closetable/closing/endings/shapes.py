"""The shapes of --grade: curves from q at one age to 1 at the last."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.lifetable import hazard_of_q, q_of_hazard


class Approach(NamedTuple):
    """Where the grading starts. Each array has a row for each table."""

    t: Floats  # by age: the share of the way that is covered
    years: Ints
    q: Callable[[int], Floats]  # the table's, so many years from the start
    law_q: Callable[[int], Floats]
    on_law: Mask  # the start lies in the tail, so the law's rates on both sides of it can be used
    curvature: float


class Shape(NamedTuple):
    curve: Callable[[Approach], Floats]
    usual_start: int | None = None  # else ten years before the end
    replaces_start: bool = False  # it starts from the force at that exact age
    has_curvature: bool = False


def _cubic(start: Approach) -> Floats:
    """Keeps the starting slope, or the nearest that leaves it monotone.

    Gentle slopes start with no curvature; steeper ones arrive level.
    """
    level, t = start.q(0), start.t
    slope = np.where(start.on_law, (start.law_q(1) - start.law_q(-1)) / 2, level - start.q(-1))
    first = np.clip(np.nan_to_num(slope * start.years / (1 - level)), 0, 3)
    final = np.maximum(3 - 2 * first, 0)
    share = t * (first + t * (3 - 2 * first - final + t * (first + final - 2)))
    return level + (1 - level) * share


def _cmi(start: Approach) -> Floats:
    law = [hazard_of_q(start.law_q(offset)) for offset in (-2, -1, 0, 1)]
    past = [hazard_of_q(start.q(offset)) for offset in (-1, -2, -3)]
    # The force at an exact age, from the yearly hazards around it or before it.
    centred = (7 * (law[1] + law[2]) - law[0] - law[3]) / 12
    force = np.where(start.on_law, centred, (11 * past[0] - 7 * past[1] + 2 * past[2]) / 6)
    force = np.where(np.isfinite(force) & (force > 0), force, hazard_of_q(start.q(0)))
    power, left = start.curvature + 1, 1 - start.t
    weight = start.years / power * (left**power - np.maximum(left - 1 / start.years, 0) ** power)
    return q_of_hazard(weight * force + 1 - weight)


DEFAULT_SHAPE = "cubic"
SHAPES = {
    "cubic": Shape(_cubic),
    "geometric": Shape(lambda start: start.q(0) ** (1 - start.t)),
    "linear": Shape(lambda start: start.q(0) + (1 - start.q(0)) * start.t),
    "cmi": Shape(_cmi, usual_start=100, replaces_start=True, has_curvature=True),
}
