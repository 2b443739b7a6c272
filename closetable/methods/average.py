"""--law auto: a fixed, weighted average of two laws on three windows each.

Kannisto-Makeham follows the table's own slope; Denuit-Goderniaux takes only its level and
supplies the usual human shape. Their errors largely cancel.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from closetable.fit.coherent import fit_together
from closetable.fit.fitting import fit_model
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.laws.law import Law
from closetable.laws.logistic import KANNISTO_MAKEHAM
from closetable.laws.wittstein import DENUIT_GODERNIAUX
from closetable.methods.average_doubt import doubt_of_average
from closetable.methods.fit_describer import FitDescriber
from closetable.methods.law_fit import check_loss, held_values
from closetable.methods.method import Doubt, Extended, Method, Plan, Tail
from closetable.methods.schema import MemberEntry, TailEntry
from closetable.methods.window import DEFAULT_LENGTH, WindowRule, replaced_cells, trailing_window
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints
from closetable.tables.notices import Notices


class Member(NamedTuple):
    law: Law
    years: int
    weight: float


# The windows and weights were chosen by back-test; released numbers depend on them.
MEMBERS = (
    Member(KANNISTO_MAKEHAM, 15, 0.20),
    Member(KANNISTO_MAKEHAM, 10, 0.10),
    Member(KANNISTO_MAKEHAM, 20, 0.25),
    Member(DENUIT_GODERNIAUX, 3, 0.10),
    Member(DENUIT_GODERNIAUX, 6, 0.15),
    Member(DENUIT_GODERNIAUX, 15, 0.20),
)


@dataclass(frozen=True, eq=False)
class Average(Tail):
    """A weighted geometric mean. The first member speaks for it on degrees of freedom."""

    members: tuple[Fit, ...]
    weights: Floats  # members x tables
    ages: Ints

    def hazard(self, x: Floats | Ints) -> Floats:
        shares = zip(self.members, self.weights[:, :, None], strict=True)
        logs = [np.where(share == 0, 0, share * np.log(fit.hazard(x))) for fit, share in shares]
        return np.exp(sum(logs))

    @property
    def parameter_count(self) -> int:
        return self.members[0].model.fitted_count

    def nudged(self) -> list["Average"]:
        lead, *rest = self.members
        return [Average((fit, *rest), self.weights, self.ages) for fit, _ in lead.nudged()]

    def doubt(self, outcome: Extended) -> Doubt:
        hazards = [fit.hazard(outcome.grid) for fit in self.members]
        return doubt_of_average(outcome, self.hazard(outcome.grid), hazards, self.weights)

    @cached_property
    def _laws(self) -> list[FitDescriber]:
        return [FitDescriber(fit) for fit in self.members]

    def describe(self, row: int) -> TailEntry:
        members: list[MemberEntry] = [
            {
                **law.describe(row),
                "weight": float(weight),
                "fit_ages": self.ages[law.fit.window[row]].tolist(),
            }
            for law, weight in zip(self._laws, self.weights[:, row], strict=True)
            if weight > 0
        ]
        return {
            "law": AUTO.name,
            "formula": "ln(-ln(1 - q(x))) = its weighted mean over the members",
            "parameters": {},
            "derived": {},
            "members": members,
        }


def _fit(data: Observations, plan: Plan, options: Options, notices: Notices) -> Average:
    check_loss(data, plan, options, notices)
    fits = tuple(_fit_member(data, plan, member, options, notices) for member in MEMBERS)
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
    return Average(fits, weights / weights.sum(axis=0), data.tables.ages)


def _fit_member(
    data: Observations, plan: Plan, member: Member, options: Options, notices: Notices
) -> Fit:
    tables, law = data.tables, member.law
    model = Model(law, held_values(tables, law, {}, notices), data.assumption)
    allowed = plan.window if options.fit_ages else data.usable(plan.loss) & tables.observed
    least = model.fitted_count + (model.fitted_count > 1)
    window = trailing_window(data, allowed, plan.top, member.years, least)
    window |= plan.window & (tables.ages > plan.top[:, None])
    joins_early = (plan.join <= plan.top - DEFAULT_LENGTH)[:, None]
    window |= replaced_cells(data, allowed & joins_early, plan.join, plan.top)
    fit = fit_together if options.coherent else fit_model
    return fit(data, model, plan.loss, window & notices.ok[:, None])


AUTO = Method(
    name="auto",
    summary="a weighted average of two laws on three windows each",
    phrase="an average of several laws",
    plan=WindowRule().plan,
    fit=_fit,
    tail_kind="finite limit",
)
