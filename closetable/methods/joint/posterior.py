"""From the prior, a table's rows and what it is lent, to the belief about its curve."""

import numpy as np

from closetable.methods.joint.lending import OTHER_SEX, OTHER_YEARS, Lent
from closetable.methods.learned.last_row import OpenGroups, open_groups
from closetable.methods.learned.open_group import HALF_KEPT_DEATHS
from closetable.methods.learned.posterior import Posterior, conclude, own_evidence
from closetable.methods.learned.prior import Prior
from closetable.methods.learned.rows import Rows
from closetable.tables.arrays import Mask

# In ln rate. Once an open group's ages are known, its rate would settle the tail alone, though a
# census may have miscounted it. The tail still follows the count; the limits allow for more.
MISCOUNT = 0.008


def jointly(rows: Rows, prior: Prior, may_use_open: Mask, lent: Lent) -> Posterior:
    is_known = lent.is_weighed | ~rows.window.any(axis=1)
    weighed = lent.own if is_known.all() and lent.is_weighed.any() else own_evidence(rows, prior)
    groups = _with_earlier_years(open_groups(rows, weighed, may_use_open), lent)
    # The other sex lends its closed rows only, which say less of the tail than a large open group.
    deaths = np.where(groups.used, groups.exposure * groups.rate, 0.0)
    of_sex = lent.evidence(OTHER_SEX).times(1 / (1 + (deaths / HALF_KEPT_DEATHS) ** 2))
    evidence = weighed.evidence.plus(lent.evidence(OTHER_YEARS)).plus(of_sex)
    return conclude(rows, prior, weighed, evidence, groups)


def _with_earlier_years(groups: OpenGroups, lent: Lent) -> OpenGroups:
    followed = groups.used & (lent.years_followed > 0)
    return groups._replace(
        growth=np.where(followed, lent.growth, np.nan),
        growth_noise=lent.growth_noise,
        miscount=np.where(followed, MISCOUNT**2, 0.0),
    )
