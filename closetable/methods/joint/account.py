"""How much of a joint tail came from where, in words and figures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.methods.joint.lending import OTHER_YEARS, Lent
from closetable.methods.learned.account import FAR_AGE, Explanation
from closetable.methods.learned.belief import Evidence
from closetable.methods.learned.curve import AGES
from closetable.methods.learned.last_row import OpenGroups
from closetable.methods.learned.posterior import conclude
from closetable.methods.schema import Shares, TailEntry
from closetable.tables.arrays import Floats, last_where
from closetable.tables.notices import Notices, counted

NAME = "joint"
SOURCES = ("this table", "other years", "the other sex", "those populations")
MOST_FROM_DATA = 0.99  # the prior always has a say beyond the data
OWN_SHAPE_TO = 94  # rates to this age settle the tail's start, whatever the shape before them
LATE_GROUP = 95
SHOCK_NAMED_FROM = 20  # times the usual variance; there a rare shock is as likely as not


@dataclass(frozen=True, eq=False)
class JointExplanation(Explanation):
    """It also tells how much came from the related tables."""

    lent: Lent

    name = NAME

    @cached_property
    def _sources(self) -> Floats:
        """e at the join and the far rate x tables x SOURCES: shares of the final precision."""
        own, groups = self.posterior.weighed.evidence, self.posterior.groups
        alone = with_years = with_all = 1 - np.array(self._data_shares)
        if self.lent.other_sex.any():
            left = self._variance_left(own.plus(self.lent.evidence(OTHER_YEARS)), groups)
            alone = with_years = np.where(self.lent.other_sex, left.clip(with_all), with_all)
        if (has_years := self.lent.years + self.lent.years_followed > 0).any():
            unfollowed = groups._replace(
                growth=groups.growth * np.nan, miscount=0 * groups.miscount
            )
            left = self._variance_left(own, unfollowed)
            alone = np.where(has_years, left.clip(with_years), with_years)
        of_data = np.stack(
            [with_all / each - with_all for each in (alone, with_years, with_all)], 2
        )
        of_data /= np.maximum(of_data[:, :, -1:] / MOST_FROM_DATA, 1)
        return np.diff(of_data, prepend=0, append=1)

    def _variance_left(self, evidence: Evidence, groups: OpenGroups) -> Floats:
        """As a share of the prior's, had there been only this evidence."""
        whole = self.posterior
        partial = conclude(whole.rows, self.prior, whole.weighed, evidence, groups)
        return 1 - np.array(Explanation(partial, self.prior, self.join)._data_shares)

    def describe(self, row: int) -> TailEntry:
        near, far = (_shares(*each[row].tolist()) for each in self._sources)
        return super().describe(row) | {
            "sources": {
                "expectancy_at_join": near,
                "rate_at_105": far,
                "other_years": int(self.lent.years[row]),
                "other_sex": bool(self.lent.other_sex[row]),
                "open_group_years": int(self.lent.years_followed[row]),
                "unusual_year": bool(self.lent.shock[row] > SHOCK_NAMED_FROM),
            }
        }

    def check(self, notices: Notices) -> None:
        """What leaves the user nothing to do is a note."""
        rows, groups = self.posterior.rows, self.posterior.groups
        last_age = last_where(rows.used, AGES + rows.widths - 1)
        # A projection is meant to leave the past behind.
        is_led = (last_age >= OWN_SHAPE_TO) | self.lent.is_projected
        is_late = groups.age >= LATE_GROUP
        self._warn(notices, self._unlike_training & ~is_led, self._disbelieved & ~is_late)
        notices.note(
            self._unlike_training & is_led,
            "own-shape",
            lambda row: (
                "These rates have a shape unlike those that joint was trained on, so its tail "
                f"follows the table's own rates, which reach age {last_age[row]}."
            ),
        )
        notices.note(
            self._disbelieved & is_late,
            "late-group-not-used",
            lambda row: (
                f"{self._source(row)} does not go with the rates below it. So late a figure is "
                "mostly chance or a formula, and it is given almost no weight."
            ),
        )

    def _of_shares(self, row: int) -> str:
        lent = self.lent
        if not (lent.years[row] or lent.years_followed[row] or lent.other_sex[row]):
            return f"{super()._of_shares(row)} No other year or sex was drawn on."
        drawn_on = (True, lent.years[row] or lent.years_followed[row], lent.other_sex[row], True)
        near, far = (
            _listed(
                [
                    f"{share}% from {source}"
                    for share, source, used in zip(
                        _per_cent(each[row]), SOURCES, drawn_on, strict=True
                    )
                    if used
                ]
            )
            for each in self._sources
        )
        sentences = [
            f"The estimate of e({self.join[row]}) takes {near}.",
            f"The rate at {FAR_AGE} takes {far}.",
            "Each share is the precision that its source adds, after those named before it.",
        ]
        if lent.years[row]:
            others = counted(lent.years[row], "other table")
            sentences.append(f"The trend over the years comes from {others} of this population.")
        if lent.shock[row] > SHOCK_NAMED_FROM:
            sentences.append("This year lies far off that trend, so the trend counts for little.")
        return " ".join(sentences)

    def _of_open_group(self, row: int) -> str:
        said = super()._of_open_group(row)
        if not self.posterior.groups.miscount[row]:
            return said
        return (
            f"{said} That allows for the ages within the group, which were carried forward over "
            f"{counted(self.lent.years_followed[row], 'year')} of its deaths and exposures."
        )


def _shares(own: float, years: float, sex: float, prior: float) -> Shares:
    return {"own": own, "other_years": years, "other_sex": sex, "prior": prior}


def _per_cent(shares: Floats) -> list[int]:
    """Whole numbers that add up to 100."""
    return np.diff(np.rint(100 * shares.cumsum()), prepend=0).astype(int).tolist()


def _listed(parts: list[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}"
