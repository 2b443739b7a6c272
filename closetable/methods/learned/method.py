"""The entry of --law learned in the registry."""

from collections.abc import Callable

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.learned.account import NAME, Explanation
from closetable.methods.learned.plan import plan, reaches_open_group
from closetable.methods.learned.posterior import infer
from closetable.methods.learned.prior import Prior, shipped_prior
from closetable.methods.learned.rows import Rows
from closetable.methods.learned.tail import LearnedTail
from closetable.methods.method import Method, Plan
from closetable.options.closing import Options
from closetable.tables.notices import Notices


def learned_from(load_prior: Callable[[], Prior]) -> Method:
    """The back-test brings priors of its own, which have not seen the populations it scores."""

    def fit(data: Observations, found: Plan, options: Options, notices: Notices) -> LearnedTail:
        prior, partner = load_prior(), data.tables.partner
        if options.loss:
            notices.warn(True, "loss-not-used", "learned has its own weights: --loss is not used.")
        partner = np.where(options.coherent & notices.ok[partner], partner, -1)
        rows = Rows(data, found.window)
        posterior = infer(
            rows, prior, reaches_open_group(data, found, options) & notices.ok, partner
        )
        account = Explanation(posterior, prior, found.join)
        return LearnedTail(posterior, account, found.join - options.blend - 1)

    return Method(
        name=NAME,
        summary="the table's own rates, weighed against those of many populations",
        phrase="a curve learned from many populations",
        plan=plan,
        fit=fit,
        tail_kind="plateau",
    )


LEARNED = learned_from(shipped_prior)
