"""The tail's doubt, and what it does to life expectancy at one age, to first order."""

import numpy as np

from closetable.closing.result import Closed
from closetable.methods.method import Doubt, Extended
from closetable.tables.arrays import Floats, Ints, row_sum
from closetable.tables.lifetable import q_of_hazard, survivors, unending_expectation


def doubt_of_tail(closed: Closed, level: float) -> Doubt:
    assert closed.tail and closed.goodness
    last, deaths = closed.assembly.span.last, closed.life.dx
    return closed.tail.doubt(
        Extended(closed.grid, level, closed.plan, closed.goodness, closed.input_q, deaths, last)
    )


def effects_on_expectancy(closed: Closed, age: Ints, errors: Floats) -> Floats:
    """How far ln e(age) moves under each error (tables x errors x ages) of the tail's ln hazard."""
    assert closed.hazard is not None
    onward = closed.grid >= age[:, None]
    q = np.where(onward, q_of_hazard(closed.hazard), 0.0)
    alive, ex = survivors(q), unending_expectation(q, "constant-force")
    # A hazard that is higher by a share costs that share of the years that the dying had left.
    lost = np.where(onward, alive * q * ex, 0.0) / closed.at_age(closed.life.ex, age)[:, None]
    return -row_sum(lost[:, None] * errors, (lost > 0)[:, None])
