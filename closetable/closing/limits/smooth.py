"""Limits that go on from those of the kept rates without a step, and rise with age as they do.

Those of q are for the curve, so they leave out the errors of each age on its own. Those of e(x)
and annuities are taken to first order, which needs no draws and so has none of their noise.
"""

from functools import partial

import numpy as np

from closetable.closing.limits.drawn import Moved, figures_under, rates_under
from closetable.closing.limits.sampling import Sampling
from closetable.closing.result import Closed
from closetable.fit.poisson import quick_count_limits
from closetable.methods.method import Doubt
from closetable.tables.arrays import Floats, Mask, pick, shifted
from closetable.tables.lifetable import hazard_of_q, q_of_hazard, sum_onward

CATCHING_UP = 0.7  # the share of the way to the tail's own margin that is gone in a year
MOST_OF_RISE = 0.8  # the share of the curve's rise that a change of margin may take from a limit
WIDEST_START = 1.0  # in ln hazard: the limits of a rate with a few deaths are none to go on from
_NUDGE = 0.1  # in standard deviations, for the derivatives


def smooth_limits_of_q(
    closed: Closed, doubt: Doubt, sampling: Sampling | None, z: float
) -> tuple[Floats, Floats]:
    assert closed.hazard is not None
    q, hazard = closed.life.qx, hazard_of_q(closed.life.qx)
    kept = sampling.widened(q, q, partial(quick_count_limits, z=z)) if sampling else (q, q)
    last_kept = closed.join - closed.options.blend - 1 - closed.grid[0]
    level = np.minimum(pick(hazard, last_kept), pick(hazard, last_kept + 1))
    in_tail = closed.assembly.tail_share() > 0
    rises = (np.diff(np.log(each), axis=1, prepend=np.nan) for each in (hazard, closed.hazard))
    allowed = MOST_OF_RISE * np.fmax(np.fmin(*rises), 1e-9)
    own = z * np.sqrt(_summed_squares(doubt.shared))
    # The table's rates may have been moved since, as when they are held under the other sex's.
    moved = np.nan_to_num(hazard / hazard_of_q(rates_under(closed, 0 * own)), nan=1.0)

    def limit(side: int, of_kept: Floats) -> Floats:
        start = np.log(hazard_of_q(pick(of_kept, last_kept)) / level)
        has_start = (np.abs(start) < WIDEST_START) & (last_kept >= 0)
        start = side * np.where(has_start, (side * start).clip(0), pick(own, last_kept + 1))
        error = _followed(side * own, start, in_tail, allowed)
        of_tail = q_of_hazard(hazard_of_q(rates_under(closed, error)) * moved)
        return np.where(in_tail, of_tail - q + of_kept, of_kept).clip(0, 1)

    return limit(-1, kept[0]), limit(1, kept[1])


def _followed(target: Floats, start: Floats, going: Mask, most_fall: Floats) -> Floats:
    """From `start` towards the target, never falling by more than is allowed in a year."""
    error = np.repeat(start[:, None], target.shape[1], axis=1)
    now = start
    for age in np.flatnonzero(going.any(axis=0)):
        step, most = CATCHING_UP * (target[:, age] - now), most_fall[:, age]
        now = np.where(going[:, age], now + np.maximum(step, most * np.tanh(step / most)), now)
        error[:, age] = now
    return error


def moved_to_first_order(closed: Closed, doubt: Doubt) -> dict[str, Moved]:
    """A nudge of all ages shows what each age adds; every error then acts in proportion to it."""
    spread = np.sqrt(_summed_squares(doubt.shared) + doubt.scatter**2)
    nudges = _NUDGE * np.stack([spread, -spread], axis=1)
    moved = {}
    for name, figures in figures_under(closed, np.arange(len(spread)), nudges):
        discount = 1 if name == "ex" else 1 / (1 + (closed.options.interest or 0))
        carried = np.where(closed.rows, discount * closed.life.px, 0.0)
        whole = np.where(closed.rows, figures[0::2] - figures[1::2], 0.0) / (2 * _NUDGE)
        of_age = whole - carried * np.nan_to_num(shifted(whole, 1))
        slope, values = np.where(spread > 0, of_age / spread, 0.0), closed.columns[name]
        effects = sum_onward(slope[:, None] * doubt.shared, carried[:, None]) / values[:, None]
        scattered = sum_onward((slope * doubt.scatter) ** 2, carried**2) / values**2
        moved[name] = Moved(_summed_squares(effects) + scattered, effects)
    return moved


def _summed_squares(errors: Floats) -> Floats:
    """Over the factors, in one order whatever the batch."""
    return sum((each**2 for each in errors.swapaxes(0, 1)), np.zeros(()))
