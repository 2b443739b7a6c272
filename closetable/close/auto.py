"""--law auto: a fixed, weighted average of two laws on three windows each.

Kannisto-Makeham follows the table's own slope; Denuit-Goderniaux takes only its level and
supplies the usual human shape. Their errors largely cancel. benchmarks/backtest.py refits the
weights and checks them on other countries.
"""

from typing import NamedTuple

import numpy as np

from closetable.arrays import Mask
from closetable.close.law_fit import check_loss
from closetable.close.options import Options
from closetable.close.window import Plan, trailing_window
from closetable.fit.coherent import fit_together
from closetable.fit.fitting import fit_model
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.fit.tail import Tail
from closetable.laws.law import Law
from closetable.laws.logistic import KANNISTO_MAKEHAM
from closetable.laws.wittstein import DENUIT_GODERNIAUX
from closetable.notices import Notices


class Member(NamedTuple):
    law: Law
    years: int
    weight: float


MEMBERS = (
    Member(KANNISTO_MAKEHAM, 15, 0.20),
    Member(KANNISTO_MAKEHAM, 10, 0.10),
    Member(KANNISTO_MAKEHAM, 20, 0.25),
    Member(DENUIT_GODERNIAUX, 3, 0.10),
    Member(DENUIT_GODERNIAUX, 6, 0.15),
    Member(DENUIT_GODERNIAUX, 15, 0.20),
)


def fit_auto(data: Observations, plan: Plan, options: Options, notices: Notices) -> Tail:
    check_loss(data, plan, options, notices)
    fits = tuple(_fit_member(data, plan, member, options, notices.ok) for member in MEMBERS)
    # Only members that rise with age take part, so the average rises too.
    hazards = [fit.hazard(plan.top[:, None] + np.arange(2)) for fit in fits]
    sound = np.array([hazard[:, 1] > hazard[:, 0] for hazard in hazards])
    if options.coherent:
        partner = data.tables.partner
        sound &= sound[:, partner] | (partner < 0) | ~notices.ok[partner]
    weights = np.array([[member.weight] for member in MEMBERS]) * sound
    notices.fail(~sound.any(axis=0), "no-fit", "auto found no ages to fit. Check --fit-ages.")
    notices.warn(
        ~sound.all(axis=0),
        "members-left-out",
        lambda row: (
            f"{(~sound[:, row]).sum()} of auto's {len(MEMBERS)} members could not be fitted or "
            "fell with age, and were left out."
        ),
    )
    return Tail(fits, weights / weights.sum(axis=0))


def _fit_member(data: Observations, plan: Plan, member: Member, options: Options, ok: Mask) -> Fit:
    tables, law = data.tables, member.law
    defaults = {
        each.name: each.default for each in law.parameters if isinstance(each.default, float)
    }
    held = {name: np.full(len(tables), value) for name, value in defaults.items()}
    model = Model(law, held, data.assumption)
    allowed = plan.window if options.fit_ages else data.usable(plan.loss) & tables.observed
    least = model.fitted_count + (model.fitted_count > 1)
    window = trailing_window(data, allowed, plan.top, member.years, least)
    window |= plan.window & (tables.ages > plan.top[:, None])
    fit = fit_together if options.coherent else fit_model
    return fit(data, model, plan.loss, window & ok[:, None])
