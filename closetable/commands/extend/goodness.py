"""For the report: how well a tail fits the ages that it was fitted to."""

from typing import cast

from closetable.closing.result import Closed
from closetable.commands.extend.schema import FitEntry, GraduationTestEntry, Residuals
from closetable.fit.goodness import Goodness
from closetable.fit.graduation_tests import Graduations
from closetable.report.picked import Picked
from closetable.tables.arrays import Floats, Ints


class FitEntries:
    def __init__(self, closed: Closed, goodness: Goodness) -> None:
        self.closed, self.goodness, self.graduations = closed, goodness, Graduations(goodness)
        counts, units = closed.tables.counts, closed.data.units[:, None]
        by_age: dict[str, Floats | Ints] = {
            "age": closed.tables.ages,
            "observed": goodness.observed * units,
            "expected": goodness.expected * units,
            "chi_square": goodness.z**2,
            "z": goodness.z,
        }
        if counts and counts.kind == "cohort":
            by_age["expected_of_cohort"] = goodness.expected_of_cohort
        self.by_age = {name: Picked(values, goodness.window) for name, values in by_age.items()}

    def of(self, row: int) -> FitEntry:
        closed, goodness = self.closed, self.goodness
        assert closed.tail
        return {
            "loss": closed.plan.loss,
            "loss_value": closed.tail.loss_value(row),
            "chi_square": goodness.chi_square.item(row),
            "df": goodness.df.item(row),
            "p_value": goodness.p_value.item(row),
            "basis": goodness.basis,
            "dispersion": float(closed.data.units[row]),
            "aic": goodness.aic.item(row),
            "bic": goodness.bic.item(row),
            "by_age": cast(Residuals, {name: each[row] for name, each in self.by_age.items()}),
            "graduation_tests": [
                GraduationTestEntry(
                    name=name, statistic=statistic, p_value=p, p_textbook=textbook, reading=reading
                )
                for name, statistic, p, textbook, reading in self.graduations.tests(row)
            ],
        }
