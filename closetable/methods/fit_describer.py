"""A fit's formula and parameters, as the report gives them."""

from functools import cached_property

import numpy as np

from closetable.fit.model import Fit
from closetable.fit.uncertainty import Estimate, estimates
from closetable.methods.schema import LawEntry, ParameterEntry
from closetable.tables.arrays import Mask


class FitDescriber:
    def __init__(self, fit: Fit) -> None:
        self.fit, self.law = fit, fit.model.law

    @cached_property
    def _estimates(self) -> dict[str, Estimate]:
        limiting = self.law.limiting_form.parameters if self.law.limiting_form else ()
        return estimates(self.fit, (*self.law.shown_parameters, *self.law.figures, *limiting))

    @cached_property
    def _beyond_print(self) -> Mask:
        """M is so large that k underflows, and the law's own formula cannot be evaluated."""
        if not self.law.limiting_form:
            return np.zeros(len(self.fit.centre), dtype=bool)
        return ~(self._estimates["k"].value > 1e-300)

    def describe(self, row: int) -> LawEntry:
        parameters, formula = self.law.shown_parameters, self.law.formula
        if self.law.limiting_form and self._beyond_print[row]:
            formula = self.law.limiting_form.formula
            parameters += self.law.limiting_form.parameters
        if self.fit.model.midpoint:
            formula += ", with m(x) = mu(x + 1/2)"

        def estimate(name: str) -> ParameterEntry:
            value, se = (float(part[row]) for part in self._estimates[name])
            return {"value": value, "se": se, "fixed": name in self.fit.model.held}

        return {
            "law": self.law.name,
            "formula": formula,
            "parameters": {each.name: estimate(each.name) for each in parameters},
            "derived": {each.name: estimate(each.name)["value"] for each in self.law.figures},
        }
