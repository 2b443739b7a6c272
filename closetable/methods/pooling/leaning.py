"""A part's curve: the pool's and its own departure, or its own alone where its deaths are many."""

import numpy as np

from closetable.methods.learned.belief import Belief, merged
from closetable.methods.learned.posterior import Posterior
from closetable.methods.pooling.pooled import Pooled
from closetable.tables.arrays import Floats, Ints

# With so many deaths a table closed alone is as good as one measured against its pool: it shows
# its own shape, and the ages within its open group. It then counts half.
HALF_ALONE_DEATHS = 5000


def share_alone(found: Pooled, numbers: Ints) -> Floats:
    deaths = found.deaths[numbers]
    stands_alone = (found.pool[numbers] < 0) | found.roles.is_total[numbers]
    return np.where(stands_alone, 1.0, deaths**2 / (deaths**2 + HALF_ALONE_DEATHS**2))


def leaning(alone: Posterior, found: Pooled) -> Posterior:
    numbers = alone.rows.data.tables.number
    pool, curves, own = found.pool[numbers], found.curves, share_alone(found, numbers)
    beside = Belief(
        curves.mean[pool] + found.departure.mean[numbers],
        curves.covariance[pool] + found.departure.covariance[numbers],
    )
    both = Belief(*(np.stack(pair, axis=1) for pair in zip(alone.belief, beside, strict=True)))
    belief = merged(both, np.column_stack([own, 1 - own]))
    for mixed, unmixed in zip(belief, alone.belief, strict=True):
        mixed[own == 1] = unmixed[own == 1]
    return alone._replace(belief=belief, intake=alone.intake._replace(luck=own * alone.intake.luck))
