"""--law none: keep every usable rate, and only end the table."""

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.join_age import join_age, last_kept_age
from closetable.methods.method import Method, Plan
from closetable.options.closing import Options
from closetable.tables.arrays import first_where
from closetable.tables.notices import Notices


def _keep_all(data: Observations, options: Options, notices: Notices) -> Plan:
    tables = data.tables
    broken = first_where(tables.observed & ~data.keepable, tables.ages)
    top = np.minimum(np.minimum(last_kept_age(data, notices), broken - 1), tables.precise_to)
    join = join_age(data, options, top + 1, top, notices)
    return Plan(np.zeros_like(data.keepable), top, join, options.loss or data.default_loss())


NONE = Method(
    name="none",
    summary="fit nothing, and only end the table",
    phrase="no fitted law",
    plan=_keep_all,
    fit=None,
)
