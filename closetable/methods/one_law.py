"""A tail that is one law."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.fit.losses import LOSSES
from closetable.fit.model import Fit
from closetable.fit.uncertainty import log_hazard_spread
from closetable.laws.law import Law
from closetable.methods.fit_checks import check_fit
from closetable.methods.fit_describer import FitDescriber
from closetable.methods.law_fit import fit_law
from closetable.methods.method import Doubt, Extended, Method, Tail
from closetable.methods.schema import MethodFields, TailEntry
from closetable.methods.window import WindowRule
from closetable.tables.arrays import Floats, Ints
from closetable.tables.notices import Notices

REJECTED_BELOW = 0.01  # a p-value under which the misfit widens the interval


@dataclass(frozen=True, eq=False)
class LawTail(Tail):
    """The curve of one fitted law."""

    fit: Fit

    def hazard(self, x: Floats | Ints) -> Floats:
        return self.fit.hazard(x)

    @property
    def parameter_count(self) -> int:
        return self.fit.model.fitted_count

    def nudged(self) -> list["LawTail"]:
        return [LawTail(fit) for fit, _ in self.fit.nudged()]

    def doubt(self, outcome: Extended) -> Doubt:
        spread = log_hazard_spread(self.fit, outcome.grid.astype(float))
        return Doubt(spread * self._widening(outcome)[:, None, None], np.zeros_like(outcome.dx))

    def _widening(self, outcome: Extended) -> Floats:
        """For counts that scatter too much; or from normal to Student's t for least squares."""
        if self.fit.loss in LOSSES and LOSSES[self.fit.loss].is_likelihood:
            goodness = outcome.goodness
            rejected = goodness.p_value < REJECTED_BELOW
            return np.sqrt(np.where(rejected, goodness.chi_square / goodness.df, 1.0))
        from scipy.special import ndtri, stdtrit

        share = (1 + outcome.level) / 2
        return stdtrit(np.maximum(self.fit.residual_df, 1), share) / ndtri(share)

    @cached_property
    def _describer(self) -> FitDescriber:
        return FitDescriber(self.fit)

    def describe(self, row: int) -> TailEntry:
        return {**self._describer.describe(row), **MethodFields()}

    def loss_value(self, row: int) -> float:
        return float(self.fit.loss_value[row])

    def check(self, notices: Notices) -> None:
        check_fit(self.fit, notices)


def of_law(law: Law) -> Method:
    return Method(
        name=law.name,
        summary=law.formula,
        phrase=f"the {law.name} law",
        plan=WindowRule.of(law).plan,
        fit=lambda data, plan, options, notices: LawTail(
            fit_law(data, plan, law, options, notices)
        ),
        tail_kind=law.tail,
        law=law,
    )
