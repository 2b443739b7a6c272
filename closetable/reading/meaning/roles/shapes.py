"""What rows of numbers look like by age, whatever their headings say."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.reading.labels.vocabulary import ALL_WORDS
from closetable.reading.labels.words import mentions, spaced
from closetable.reading.layout.arrangement import NO_ROW
from closetable.reading.layout.strips import Strip
from closetable.reading.meaning.arithmetic import (
    ADULT_AGES,
    FEWEST_COMPARED,
    HUMAN_SHARE,
    MOST_AGES,
    RARE_SCALES,
    USUAL_SCALES,
    VERY_OLD,
    plausible_share,
    rounding_unit,
)
from closetable.tables.arrays import (
    Floats,
    Ints,
    Mask,
    last_few,
    last_where,
    pick,
    row_median,
    shifted,
)
from closetable.tables.lifetable import hazard_of_q

_TABLES_TRIED = 16  # in search of one that is well filled
_OLDEST_STEADY = 105
_HUMAN_SLOPES = (0.02, 0.2)  # of the log of adult mortality, a year of age
_SLACK = 2.0  # on that range, for the disabled, the select and the projected
_FEWEST_TO_OVERRULE = 5  # adult ages
_FALLEN = 0.5  # of the peak


@dataclass(frozen=True, eq=False)
class Shapes:
    """One table's numbers, with a row for each series."""

    values: Floats
    ages: Ints

    @classmethod
    def of(cls, series: list[Strip]) -> "Shapes":
        """From the fullest of a few tables, since all of a column's tables share its role."""
        first = series[0].arrangement
        tables = np.arange(0, len(first.keys), len(first.keys) // _TABLES_TRIED + 1)
        values = np.array([each.values(tables) for each in series])
        values[np.isinf(values)] = np.nan
        # "All causes" is more like human mortality than any one of them.
        labels = (first.keys[table].items() for table in tables.tolist())
        is_whole = [any(_is_whole(*each) for each in own) for own in labels]
        best = int(((values > 0).sum(axis=(0, 2)) + np.divide(is_whole, 2)).argmax())
        arrangements = {each.arrangement for each in series}
        listed = np.any([each.row[tables[best]] != NO_ROW for each in arrangements], axis=0)
        listed |= not listed.any()
        return cls(values[:, best, listed], first.ages[listed])

    def like(self, values: Floats) -> "Shapes":
        return Shapes(np.atleast_2d(values), self.ages)

    @cached_property
    def spans(self) -> Ints:
        """The years to the next age."""
        steps = np.diff(self.ages)
        return np.append(steps, steps[-1] if len(steps) else 1)

    @cached_property
    def units(self) -> Floats:
        return rounding_unit(self.values)

    @cached_property
    def _adult(self) -> Mask:
        return (self.values > 0) & (self.ages >= ADULT_AGES[0]) & (self.ages <= _OLDEST_STEADY)

    @cached_property
    def telling(self) -> Mask:
        """There are enough adult ages for the numbers to overrule a heading."""
        return np.asarray(self._adult.sum(axis=1) >= _FEWEST_TO_OVERRULE)

    @cached_property
    def oldest(self) -> Ints:
        return last_where(self.values > 0, self.ages)

    @cached_property
    def slope(self) -> Floats:
        """Of the logarithm over adult ages; NaN if they are too few."""
        adult, count = self._adult, self._adult.sum(axis=1)
        offset = np.where(adult, self.ages - (adult @ self.ages / count)[:, None], 0)
        slope = (offset * np.log(np.where(adult, self.values, 1))).sum(axis=1)
        return np.where(count >= FEWEST_COMPARED, slope / (offset**2).sum(axis=1), np.nan)

    @cached_property
    def climbs(self) -> Mask:
        """Raw rates may end erratically, but large numbers that fall away are counts."""
        is_fraction = row_median(self.values, self._adult) < 1
        steep = (self.slope > _HUMAN_SLOPES[0]) & (self.slope < _HUMAN_SLOPES[1])
        return steep & (is_fraction | (self._last_share > _FALLEN))

    def is_human(self, per: float) -> Mask:
        """As central rates, or as probabilities over each step of age."""
        rates, middle = self.values / per, self.ages + (self.spans - 1) / 2
        shares = [plausible_share(rates, self.ages.astype(float), self._adult, _SLACK)]
        if (self.spans > 1).any():
            hazard = hazard_of_q(rates) / self.spans
            shares.append(plausible_share(hazard, middle, self._adult & (rates != 1), _SLACK))
        return np.asarray(np.fmax.reduce(shares) >= HUMAN_SHARE)

    @cached_property
    def _last_share(self) -> Floats:
        """The mean of its last few years' adult values, over the mean of its largest few."""
        count = FEWEST_COMPARED if self.spans[-1] == 1 else 1
        adult = np.where(self._adult, self.values, 0)
        last = (adult * last_few(self._adult, count)).sum(axis=1)
        return np.asarray(last / np.sort(adult, axis=1)[:, -count:].sum(axis=1))

    @cached_property
    def rate_scale(self) -> Floats:
        """The first scale at which it climbs as human mortality does; NaN if there is none."""
        scale = np.full(len(self.values), np.nan)
        for per in (*USUAL_SCALES, *RARE_SCALES):
            if (open_rows := self.climbs & np.isnan(scale)).any():
                scale[open_rows & self.is_human(per)] = per
        return scale

    @cached_property
    def rate_like(self) -> Mask:
        return np.isfinite(self.rate_scale)

    @cached_property
    def closes(self) -> Mask:
        """Fractions that rise to 1, as a closed table's q do, from whatever age."""
        last = pick(self.values, last_where(self.values > 0, np.arange(len(self.ages))))
        within = ~((self.values < 0) | (self.values > 1)).any(axis=1)
        return np.asarray(within & (last == 1) & (self.first < 1) & ~(self.slope < 0))

    @cached_property
    def surely_rate(self) -> Mask:
        """Counts of deaths also climb, but not as fractions, nor to the highest ages."""
        to_the_end = (self.oldest >= VERY_OLD) & (self._last_share >= MOST_AGES)
        return self.telling & ((self.rate_scale == 1) | (self.rate_like & to_the_end))

    @cached_property
    def _from_first(self) -> Floats:
        """Without the zeros that pad a table's start."""
        return np.where(np.cumsum(self.values > 0, axis=1) > 0, self.values, np.nan)

    @cached_property
    def first(self) -> Floats:
        return pick(self.values, (self.values > 0).argmax(axis=1))

    @cached_property
    def falls(self) -> Mask:
        """At every age."""
        values = self._from_first
        never_rises = ~(values > np.fmin.accumulate(values, axis=1)).any(axis=1)
        enough = np.isfinite(values).sum(axis=1) >= FEWEST_COMPARED
        lowest = np.fmin.reduce(values, axis=1)
        return np.asarray(never_rises & enough & (lowest < self.first) & (lowest >= 0))

    @cached_property
    def mostly_falls(self) -> Mask:
        """Over adult ages."""
        steps = np.diff(np.where(self._adult, self.values, np.nan), axis=1)
        return np.asarray((steps <= 0).sum(axis=1) >= MOST_AGES * np.isfinite(steps).sum(axis=1))

    @cached_property
    def from_radix(self) -> Mask:
        return self.falls & (np.log10(self.first) % 1 == 0)

    @cached_property
    def decrements(self) -> Floats:
        """The q that it would give as survivors."""
        values = self._from_first
        return np.append(1 - values[:, 1:] / values[:, :-1], np.nan * values[:, :1], axis=1)

    @cached_property
    def survivor_like(self) -> Mask:
        return self.falls & (self.like(self.decrements).rate_scale == 1)

    @cached_property
    def ceiling(self) -> Floats:
        """The power of ten that it stays within."""
        return np.asarray(10 ** np.ceil(np.log10(np.fmax.reduce(self.values, axis=1))))

    @cached_property
    def survival_like(self) -> Mask:
        """As p(x): its distance from a power of ten is a death rate."""
        complement = self.like(1 - self.values / self.ceiling[:, None])
        return np.asarray((complement.rate_scale == 1) & ~self.survivor_like)

    @cached_property
    def expectancy_like(self) -> Mask:
        """As e(x): years that fall with age, but by less than the years that pass."""
        values, later = self.values, shifted(self.values, 1)
        hazard = (1 + (later - values) / self.spans) / ((values + later) / 2)
        return self.mostly_falls & (self.like(hazard).rate_scale == 1)

    @cached_property
    def lived_like(self) -> Mask:
        """As L(x): for each year of its rows, it falls like survivors from just below a radix."""
        yearly = self.like(np.where(self.ages < self.ages[-1], self.values / self.spans, np.nan))
        near_radix = yearly.first / yearly.ceiling > MOST_AGES
        return np.asarray(yearly.survivor_like & near_radix & ~yearly.from_radix & (self.first > 1))


def _is_whole(name: str, value: str) -> bool:
    return name != "sex" and mentions(spaced(value), ALL_WORDS)
