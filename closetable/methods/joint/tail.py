"""The joint posterior as a tail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.methods.learned.account import SMOOTH_FROM
from closetable.methods.learned.curve import AGES, basis, each_times, rising, years_lived
from closetable.methods.learned.noise import RIPPLE
from closetable.methods.learned.tail import EVERY_AGE, LearnedTail
from closetable.methods.method import Doubt, Extended, Plan
from closetable.tables.arrays import Floats, Ints, pick

EASING_YEARS = 5  # over which an open group's own luck comes in
# Years from the join. Rates that were cut off had their chance; later ones were never recorded.
CHANCE_GROWS_FOR = 3
MISCOUNT_DOUBT = 0.026  # in ln hazard: the least, for an open group that was carried forward
# In ln hazard, reached over so many years: populations differ among their centenarians by more
# than the curve's last knot can show.
CENTENARIAN_DOUBT, CENTENARIANS_FROM, CENTENARIAN_YEARS = 0.16, 100, 6


@dataclass(frozen=True, eq=False)
class JointTail(LearnedTail):
    """The learned tail, led smoothly out of the rates that are kept."""

    join: Ints
    lead: Floats  # in ln hazard, at every age: see `Seam.lead`

    has_smooth_limits = True
    has_smooth_join = True

    def replanned(self, plan: Plan) -> Plan:
        return plan._replace(join=self.join)

    @cached_property
    def _log_hazard(self) -> Floats:
        """Over an open group, the departures from the curve average out to the group's luck."""
        posterior, groups = self.posterior, self.posterior.groups
        curve = each_times(posterior.belief.mean, basis(EVERY_AGE).T)
        start = np.maximum(self.join - 1, groups.age - EASING_YEARS)
        easing = np.tanh(2 * (EVERY_AGE - start[:, None]).clip(0) / EASING_YEARS)
        lives = years_lived(np.exp(curve[:, AGES])) * (groups.age[:, None] <= AGES)
        lacking = (lives * (posterior.intake.luck[:, None] - self.lead[:, AGES])).sum(axis=1)
        size = np.where(groups.used, lacking / (lives * easing[:, AGES]).sum(axis=1), 0.0)
        curve += self.lead + np.nan_to_num(size)[:, None] * easing
        return rising(curve, EVERY_AGE, self.rises_from)

    def doubt(self, outcome: Extended) -> Doubt:
        doubt, grid, groups = super().doubt(outcome), outcome.grid, self.posterior.groups
        miscount = np.where(groups.miscount > 0, MISCOUNT_DOUBT, 0.0)
        beyond = (grid - np.maximum(self.join[:, None], CENTENARIANS_FROM) + 1).clip(0)
        of_centenarians = CENTENARIAN_DOUBT * np.tanh(beyond / CENTENARIAN_YEARS)
        added = np.stack(np.broadcast_arrays(miscount[:, None], of_centenarians), axis=1)
        shared = np.concatenate([doubt.shared, added], axis=1)
        most = pick(doubt.scatter, self.join + CHANCE_GROWS_FOR - grid[0])
        most = np.where(self.posterior.weighed.deaths > SMOOTH_FROM, RIPPLE, most)
        return Doubt(shared, np.minimum(doubt.scatter, most[:, None]))
