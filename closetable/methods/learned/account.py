"""The learned tail in words and figures, for the report; and its warnings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.methods.learned.belief import Belief
from closetable.methods.learned.curve import AGES, KNOTS, basis, hazard_of
from closetable.methods.learned.open_group import READINGS
from closetable.methods.learned.posterior import Posterior
from closetable.methods.learned.prior import SEXES, Prior, sex_index
from closetable.methods.learned.steady_growth import log_rate
from closetable.methods.schema import TailEntry
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.notices import Notices

NAME = "learned"
FORMULA = (
    f"ln hazard is a spline through the hazards h{KNOTS[0]} to h{KNOTS[-1]}; "
    "later, q glides towards 0.63"
)
FAR_AGE = 105
OVER_DISPERSED_FROM = 1.5  # times the variance of pure chance
SMOOTH_FROM = 200_000  # effective deaths; beyond it the scatter is too slight to measure
_PEOPLE = dict(zip(SEXES, ("females", "males", "both sexes together", "any sex"), strict=True))


@dataclass(frozen=True, eq=False)
class Explanation:
    """What to say of each table's learned tail."""

    posterior: Posterior
    prior: Prior
    join: Ints

    name = NAME

    @cached_property
    def _sex(self) -> Ints:
        return sex_index(self.posterior.rows.data.tables)

    @cached_property
    def _data_shares(self) -> tuple[Floats, Floats]:
        """Of e at the join, and of the rate at FAR_AGE."""
        hazard, count = hazard_of(self.posterior.belief.mean), len(self.join)
        of_expectancy = log_rate(hazard, self.join.clip(max=AGES[-1]), 0.0)[1][:, :-1]
        of_far_rate = basis(np.full(count, FAR_AGE))
        return self._doubt_removed(of_expectancy), self._doubt_removed(of_far_rate)

    def _doubt_removed(self, gradient: Floats) -> Floats:
        """The share of the prior's variance that the table takes away."""
        families = Belief(*(each[self._sex] for each in self.prior.families))
        in_own_family = (families.variance_of(gradient[:, None]) * self.posterior.families).sum(1)
        in_any = Belief(*(each[self._sex] for each in self.prior.familiar)).variance_of(gradient)
        left = self.posterior.belief.variance_of(gradient) / np.maximum(in_any, in_own_family)
        return np.maximum(1 - left, 0)

    def describe(self, row: int) -> TailEntry:
        posterior = self.posterior
        values = np.exp(posterior.belief.mean[row])
        errors = values * np.sqrt(posterior.belief.covariance[row].diagonal())
        derived = {
            "data_share": self._data_shares[0][row],
            f"data_share_at_{FAR_AGE}": self._data_shares[1][row],
            "effective_parameters": posterior.parameters[row],
            "effective_deaths": posterior.weighed.deaths[row],
            "unfamiliar": posterior.families[row, -1],
        }
        if posterior.groups.used[row]:
            derived["open_group_shift"] = posterior.intake.luck[row]
            if self._reading(row) == "population":
                derived["open_group_growth"] = posterior.intake.growth[row]
        return {
            "law": self.name,
            "formula": FORMULA,
            "parameters": {
                f"h{age}": {"value": value, "se": error, "fixed": False}
                for age, value, error in zip(KNOTS, values.tolist(), errors.tolist(), strict=True)
            },
            "derived": {name: float(value) for name, value in derived.items()},
            "explanation": " ".join(filter(None, self._sentences(row))),
        }

    def _sentences(self, row: int) -> list[str]:
        return [
            "The tail is a credibility estimate: this table's rates are weighed against the "
            f"curves of {_PEOPLE[SEXES[self._sex[row]]]} in {self.prior.source} "
            "(Human Mortality Database).",
            self._of_shares(row),
            f"Chi-square allows for {self.posterior.parameters[row]:.1f} effective parameters.",
            self._of_noise(row),
            self._of_open_group(row),
            "The other sex's rates count too." if self.posterior.partner[row] >= 0 else "",
        ]

    def _of_shares(self, row: int) -> str:
        # Never "100%": the prior always has a say beyond the data.
        near, far = (min(share[row], 0.99) for share in self._data_shares)
        return (
            f"Measured by the variance that they remove, the data give {near:.0%} of "
            f"e({self.join[row]}) and {far:.0%} of the rate at {FAR_AGE}; the rest comes from "
            "those populations."
        )

    def _of_noise(self, row: int) -> str:
        weighed, rows = self.posterior.weighed, self.posterior.rows
        if rows.counted[row] and not rows.data.tables.by_amounts[row]:
            dispersion = 1 / weighed.factor[row]
            if dispersion < OVER_DISPERSED_FROM:
                return ""
            return f"The deaths have {dispersion:.1f} times the variance of chance, and weigh less."
        if weighed.deaths[row] > SMOOTH_FROM:
            return "The rates are smooth, and are trusted as a large nation's would be."
        deaths = float(f"{weighed.deaths[row]:.1g}")
        return f"Going by their scatter, the rates carry the weight of about {deaths:,.0f} deaths."

    def _reading(self, row: int) -> str:
        return READINGS[self.posterior.intake.readings[row].argmax()]

    def _of_open_group(self, row: int) -> str:
        groups, growth = self.posterior.groups, self.posterior.intake.growth[row]
        if not groups.used[row]:
            return ""
        grows = f"of a population whose numbers change by {growth:+.1%} a year"
        how = {
            "population": f"taken as {'1/m' if groups.stated[row] else 'that'} {grows}",
            "life table": "taken as a true life expectancy",
            "neither": "given almost no weight",
        }
        return f"{self._source(row)} is {how[self._reading(row)]}."

    def _source(self, row: int) -> str:
        groups = self.posterior.groups
        if groups.stated[row]:
            return f"The file's e({groups.age[row]}) of {1 / groups.rate[row]:.2f}"
        return f"The death rate at {groups.age[row]}+ of {groups.rate[row]:.3g}"

    def check(self, notices: Notices) -> None:
        self._warn(notices, self._unlike_training, self._disbelieved)

    @property
    def _unlike_training(self) -> Mask:
        return self.posterior.families[:, -1] > 0.5

    @property
    def _disbelieved(self) -> Mask:
        is_wrong = self.posterior.intake.readings[:, READINGS.index("neither")] > 0.5
        return self.posterior.groups.used & is_wrong

    def _warn(self, notices: Notices, unlike_training: Mask, disbelieved: Mask) -> None:
        notices.warn(
            unlike_training,
            "unlike-training",
            f"These rates are unlike those of the populations that {self.name} was trained on, so "
            "its tail leans on the table, and its back-test may not apply. Look at the fit with "
            "--plot, and at other laws with `compare`.",
        )
        notices.warn(
            disbelieved,
            "open-group-not-used",
            lambda row: (
                f"{self._source(row)} does not go with the rates below it, and is given almost no "
                "weight. Check it, or make the tail meet it with --match-open-group."
            ),
        )
