"""The entry of --law joint in the registry."""

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.joint.survey import survey
from closetable.methods.joint.tail import NAME, JointTail
from closetable.methods.learned.account import Explanation
from closetable.methods.learned.plan import plan, reaches_open_group
from closetable.methods.learned.posterior import Posterior, infer
from closetable.methods.learned.prior import shipped_prior
from closetable.methods.learned.rows import Rows
from closetable.methods.method import Method, Plan
from closetable.options.closing import Options
from closetable.tables.notices import Notices


def fit(data: Observations, found: Plan, options: Options, notices: Notices) -> JointTail:
    if options.loss:
        notices.warn(True, "loss-not-used", "joint has its own weights: --loss is not used.")
    posterior = believed(data, found, options, notices)
    account = Explanation(posterior, shipped_prior(), found.join)
    return JointTail(posterior, account, found.join - options.blend - 1)


def believed(data: Observations, found: Plan, options: Options, notices: Notices) -> Posterior:
    """Each table's curve, from its own rows and what the survey found for it."""
    may_use_open = reaches_open_group(data, found, options) & notices.ok
    alone = np.full(len(data.tables), -1)
    return infer(Rows(data, found.window), shipped_prior(), may_use_open, alone)


JOINT = Method(
    name=NAME,
    summary="as learned, drawing also on the other sex and the other years in the file",
    phrase="a curve learned from many populations and from the related tables",
    plan=plan,
    fit=fit,
    tail_kind="plateau",
    survey=survey,
)
