"""--overstated-ages: the true curve behind each table, and the age from which it is needed."""

from typing import NamedTuple

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.learned.belief import Belief
from closetable.methods.learned.curve import KNOTS, each_times
from closetable.methods.learned.posterior import Posterior
from closetable.methods.method import Plan
from closetable.methods.misreporting.diagnosis import diagnose
from closetable.methods.misreporting.groups import FEWEST_DEATHS, FEWEST_GROUPS, in_groups
from closetable.methods.misreporting.heaping import Heaping, evened, heaping_in, sound_to
from closetable.methods.misreporting.records import GROUPS, shipped_records
from closetable.options.closing import Options
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, first_where
from closetable.tables.notices import Notices, Which

HARM = 0.02  # in ln rate: a group that is likely to be out by more is corrected
_TOO_LITTLE = (
    f"--overstated-ages needs {FEWEST_GROUPS} whole age groups from {GROUPS[0]} on that start at "
    f"multiples of five (single ages will do), and with counts {FEWEST_DEATHS} deaths in or after "
    "the last. Close a larger population, or drop the option."
)


class Correction(NamedTuple):
    """By table; the rest means nothing where `made` is false."""

    made: Mask
    start: Ints  # where the harm starts, or NO_AGE
    curve: Belief
    misfit: Floats
    true_ages: Floats  # the probability that no age is misreported
    heaping: Heaping
    evened: Observations

    def refuse_the_rest(self, leans_on_pool: Which, notices: Notices) -> None:
        notices.fail(~(self.made | leans_on_pool), "cannot-correct", _TOO_LITTLE)

    def applied(self, posterior: Posterior, plan: Plan, options: Options) -> tuple[Posterior, Plan]:
        made, (mean, covariance) = self.made, posterior.belief
        belief = Belief(
            np.where(made[:, None], self.curve.mean, mean),
            np.where(made[:, None, None], self.curve.covariance, covariance),
        )
        # The open group is part of what the true curve rests on, so it has no further say.
        groups = posterior.groups._replace(used=np.zeros_like(made), miscount=np.zeros(len(made)))
        if options.from_age is None:
            first = first_where(self.evened.keepable, self.evened.tables.ages) + options.blend
            plan = plan._replace(join=np.minimum(plan.join, np.maximum(self.start, first)))
        return posterior._replace(belief=belief, groups=groups), plan


def correction_of(data: Observations, among: Mask) -> Correction:
    count, heaping, records = len(among), heaping_in(data), shipped_records()
    found = Correction(
        np.zeros(count, dtype=bool),
        np.full(count, GROUPS[0]),
        Belief(np.zeros((count, len(KNOTS))), np.tile(np.eye(len(KNOTS)), (count, 1, 1))),
        np.zeros(count),
        np.zeros(count),
        heaping,
        evened(data, heaping),
    )
    for grouped in in_groups(found.evened, among, sound_to(data, heaping)):
        rows, diagnosis = grouped.rows, diagnose(grouped, records)
        firsts = np.array(grouped.grouping.spans)[:, 0]
        harmed = each_times(diagnosis.kinds, records.harm**2) > HARM**2
        # Where the harm starts inside a wide group, the whole of it is corrected.
        start = first_where(harmed, GROUPS)
        within = firsts[(np.searchsorted(firsts, start, side="right") - 1).clip(0)]
        found.made[rows] = True
        found.start[rows] = np.where(start == NO_AGE, NO_AGE, within)
        found.curve.mean[rows], found.curve.covariance[rows] = diagnosis.true_curve()
        found.misfit[rows] = diagnosis.misfit
        found.true_ages[rows] = diagnosis.kinds[:, records.true].sum(axis=1)
    return found
