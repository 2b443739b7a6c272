"""Where the joint tail takes over, and how it is led on from the last rate that is kept."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.methods.join_age import THIN_JOIN_AGES
from closetable.methods.learned.account import SMOOTH_FROM
from closetable.methods.learned.curve import AGES, hazard_of
from closetable.methods.learned.posterior import Posterior
from closetable.methods.reliable import ERRATIC_FROM, RELIABLE_DEATHS
from closetable.tables.arrays import Floats, Ints, Mask, first_where, pick

# As shares of the curve's yearly rise. A last rate that is further off the curve than the first
# leaves a step or a flat spot; chance is a likely cause if its standard error exceeds the second.
TOLERATED_MISS, NOISY_FROM = 0.4, 0.25
LEAST_FALL = 0.005  # in ln hazard; less may be rounding, or a publisher's cap
LARGEST_LEAD = 0.1  # in ln hazard: a rate that is further off is not followed
MOST_YEARS_BACK = 5
PERSISTENCE_YEARS = 12
PERSISTENT_FROM = 0.3, 0.7  # so few ages show the first correlation by chance, but not the second
FADING = 1.0, 0.25  # of a lead, per year: after rough rates, and after graduated ones


@dataclass(frozen=True, eq=False)
class Seam:
    """A table's single-year rates against its curve. Arrays are tables x AGES."""

    posterior: Posterior

    def join(self, latest: Ints) -> Ints:
        """Before the rates turn to noise, and after one that lies near the curve."""
        noisy = self._noisy(self._persistence(latest))
        noise = self._thin | (
            self._falls & np.where(noisy, THIN_JOIN_AGES[0] <= AGES, AGES >= ERRATIC_FROM)
        )
        latest = np.minimum(latest, first_where(noise, AGES))

        back = latest[:, None] - 1 - AGES
        candidate = self._seen & (back >= 0) & (back <= MOST_YEARS_BACK)
        miss = np.abs(self._miss)
        lacking = np.where(miss <= np.where(noisy, self._tolerated, LARGEST_LEAD), 0.0, miss)
        lacking += self._miss > np.maximum(
            self._rise, LARGEST_LEAD * ~noisy
        )  # q would fall after it
        best = AGES[-1] - np.where(candidate, lacking, np.inf)[:, ::-1].argmin(axis=1)
        return np.where(self._at(self._seen, latest), best + 1, latest)

    def lead(self, join: Ints, ages: Ints) -> Floats:
        """What is added to ln hazard: the part of the last miss that goes on, and then fades."""
        miss, tolerated = (self._at(each, join) for each in (self._miss, self._tolerated))
        persistence = self._persistence(join)
        level = persistence * miss
        is_exact = ~self._at(self._noisy(persistence), join)
        level = np.where(is_exact, level.clip(miss - tolerated, miss + tolerated), level)
        # A graduated table has a slope of its own as well, which a sudden change would show.
        slope = (miss - self._at(self._miss, join - 1)).clip(-tolerated, tolerated)
        slope *= persistence * self._at(self._seen, join - 1) * is_exact
        fading = np.interp(persistence, (0, 1), FADING)[:, None]
        years = (ages - join[:, None] + 1).clip(0)
        lead = (level[:, None] + (slope[:, None] + fading * level[:, None]) * years) * np.exp(
            -fading * years
        )
        return np.where((years > 0) & (np.abs(miss) <= LARGEST_LEAD)[:, None], lead, 0.0)

    def _at(self, values: Floats | Mask, join: Ints) -> np.ndarray:
        """At the last age that is kept."""
        return pick(values, join - 1 - AGES[0])

    def _persistence(self, join: Ints) -> Floats:
        """How far a miss carries on to the next age: nearly all of it in a graduated table."""
        recent = (join[:, None] > AGES) & (join[:, None] - PERSISTENCE_YEARS <= AGES)
        miss = np.where(recent, self._miss, 0.0)
        steps = np.where((recent & self._seen)[:, :-1] & recent[:, 1:], np.diff(miss, axis=1), 0.0)
        correlation = 1 - (steps**2).sum(axis=1) / (2 * (miss**2).sum(axis=1))
        return np.interp(np.nan_to_num(correlation), PERSISTENT_FROM, (0, 1))

    @cached_property
    def _curve(self) -> Floats:
        return np.log(hazard_of(self.posterior.belief.mean))

    @cached_property
    def _seen(self) -> Mask:
        rows = self.posterior.rows
        return rows.used & (rows.widths == 1)

    @cached_property
    def _miss(self) -> Floats:
        rows = self.posterior.rows
        miss = np.log(rows.placed(rows.data.hazard)) - self._curve
        return np.where(self._seen, np.nan_to_num(miss).clip(-1, 1), 0.0)

    @cached_property
    def _deaths(self) -> Floats:
        """Effective ones."""
        misfit = self.posterior.rows.misfit(self.posterior.belief.mean)
        return misfit.deaths * (misfit.unit * self.posterior.weighed.factor)[:, None]

    @cached_property
    def _rise(self) -> Floats:
        return np.gradient(self._curve, axis=1).clip(0)

    @cached_property
    def _tolerated(self) -> Floats:
        return TOLERATED_MISS * self._rise

    @cached_property
    def _thin(self) -> Mask:
        """For rates alone: the plan has seen to it where the deaths are counted."""
        weighed, rows = self.posterior.weighed, self.posterior.rows
        thin = rows.used & (self._deaths < RELIABLE_DEATHS) & (THIN_JOIN_AGES[0] <= AGES)
        # A table that starts among the old may open with a few thin ages before its bulk.
        thin &= first_where(rows.used & ~thin, AGES, default=-1)[:, None] < AGES
        return thin & (~rows.counted & (weighed.deaths < SMOOTH_FROM))[:, None]

    @cached_property
    def _falls(self) -> Mask:
        falls = np.diff(self._curve + self._miss, axis=1, prepend=np.nan) < -LEAST_FALL
        return falls & self._seen & np.roll(self._seen, 1, axis=1)

    def _noisy(self, persistence: Floats) -> Mask:
        """The rates that chance may well have put off the curve; none of a graduated table."""
        return (persistence < 1)[:, None] & (self._deaths * (NOISY_FROM * self._rise) ** 2 < 1)
