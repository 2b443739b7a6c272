"""For the report: how well a tail fits the ages that it was fitted to."""

from typing import cast

from closetable.closing.result import Closed
from closetable.commands.extend.schema import FitEntry, GraduationTestEntry, Residuals
from closetable.fit.graduation_tests import graduation_tests


def fit_entry(closed: Closed, row: int) -> FitEntry | None:
    goodness = closed.goodness
    # Rates that are being corrected are no test of the curve.
    if goodness is None or closed.tail is None or closed.options.overstated_ages:
        return None
    window, counts = closed.plan.window[row], closed.tables.counts
    unit = float(closed.data.units[row])
    by_age: Residuals = {
        "age": closed.tables.ages[window].tolist(),
        "observed": (goodness.observed[row, window] * unit).tolist(),
        "expected": (goodness.expected[row, window] * unit).tolist(),
        "chi_square": (goodness.z[row, window] ** 2).tolist(),
        "z": goodness.z[row, window].tolist(),
    }
    if counts and counts.kind == "cohort":
        by_age["expected_of_cohort"] = goodness.expected_of_cohort[row, window].tolist()
    return {
        "loss": closed.plan.loss,
        "loss_value": closed.tail.loss_value(row),
        "chi_square": float(goodness.chi_square[row]),
        "df": goodness.df[row].item(),
        "p_value": float(goodness.p_value[row]),
        "basis": goodness.basis,
        "dispersion": unit,
        "aic": float(goodness.aic[row]),
        "bic": float(goodness.bic[row]),
        "by_age": by_age,
        "graduation_tests": [
            cast(GraduationTestEntry, each._asdict()) for each in graduation_tests(goodness, row)
        ],
    }
