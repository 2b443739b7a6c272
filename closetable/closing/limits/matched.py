"""Under --match-open-group the tail follows the open group's deaths, and so shares their luck."""

import numpy as np

from closetable.closing.limits.linear import effects_on_expectancy
from closetable.closing.open_group.matching import at_pace
from closetable.closing.result import Closed
from closetable.methods.method import Doubt
from closetable.tables.arrays import Floats

# Of ln e. 1/m is a life expectancy only where the population is stationary, so this much of the
# method's own doubt remains after the match. A growth of 3% a year moves e(85) about as far.
MOST_DOUBT_LEFT = 0.05
PACE_STEP = 0.5  # on either side of the paces of the fit and of the match


def with_matched_error(closed: Closed, doubt: Doubt) -> Doubt:
    """The match undoes the fit's error in e at the open age, and puts in that of its target."""
    match, age = closed.match, closed.tables.open_age
    if match is None or closed.hazard is None or not closed.tables.counts:
        return doubt
    bend = _bend(closed)[:, None]
    unit = bend / effects_on_expectancy(closed, age, bend)[:, :, None]  # moves ln e by 1
    effects = effects_on_expectancy(closed, age, doubt.shared)
    size = np.sqrt((effects**2).sum(axis=1, keepdims=True))
    undone = effects * (1 - np.minimum(MOST_DOUBT_LEFT / size, 1))
    moves = np.column_stack([-undone, match.error])[:, :, None] * unit
    moves = np.where(match.reached[:, None, None] & np.isfinite(moves), moves, 0.0)
    return doubt._replace(shared=np.pad(doubt.shared, ((0, 0), (0, 1), (0, 0))) + moves)


def _bend(closed: Closed) -> Floats:
    """The shape of a change of pace, in ln hazard."""
    assert closed.tail and closed.match
    fitted, pace = closed.tail.hazard(closed.grid), closed.match.pace
    slow, fast = (
        at_pace(fitted, closed.grid, closed.join, each)
        for each in (np.minimum(pace, 1) * (1 - PACE_STEP), np.maximum(pace, 1) * (1 + PACE_STEP))
    )
    return np.nan_to_num(np.log(fast / slow), nan=0.0, posinf=0.0)
