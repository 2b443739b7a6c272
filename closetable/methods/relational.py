"""--law ratio and --law brass: the table as a function of a reference table."""

from collections.abc import Callable

import numpy as np

from closetable.fit.observations import Observations
from closetable.laws.law import Law
from closetable.laws.relational import REFERENCE_ROW, brass_law, ratio_law
from closetable.methods.law_fit import fit_law
from closetable.methods.method import Method, Plan
from closetable.methods.one_law import LawTail
from closetable.methods.window import WindowRule
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, first_where
from closetable.tables.notices import Notices

YEARS_OF_RATES = 20
# An experience is set against a standard table as a whole, since the shape is given.
ADULT_AGE, EVERY_AGE = 20, 200


def _relational(law_on: Callable[[Floats], Law], phrase: str) -> Method:
    unbound = law_on(np.empty((0, 0)))
    rule = WindowRule.of(unbound)._replace(years=YEARS_OF_RATES, years_with_counts=EVERY_AGE)

    def plan(data: Observations, options: Options, notices: Notices) -> Plan:
        tables, reference = data.tables, data.tables.reference_hazard
        covered = tables.reference_covers
        if not options.fit_ages:
            covered &= tables.ages >= min(ADULT_AGE, options.from_age or ADULT_AGE)
        found = rule.plan(data, options, notices, covered)
        first = first_where(~np.isnan(reference), np.arange(reference.shape[1]))
        notices.fail(
            found.join - options.blend < first,
            "reference-starts-late",
            lambda row: (
                f"the reference has no rate below age {first[row]}. Give --from "
                f"{first[row] + options.blend} or later, or another reference."
            ),
        )
        return found

    def fit(data: Observations, plan: Plan, options: Options, notices: Notices) -> LawTail:
        tables = data.tables
        assert tables.references
        row = {REFERENCE_ROW: tables.reference.astype(float)}
        return LawTail(fit_law(data, plan, law_on(tables.references.hazard), options, notices, row))

    return Method(unbound.name, unbound.formula, phrase, plan, fit, unbound.tail, unbound, True)


RATIO = _relational(ratio_law, "a multiple of the reference's force of mortality")
BRASS = _relational(brass_law, "the reference, shifted and tilted on the logit scale")
