"""Tables of one population in several years."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Origin
from closetable.tables.periods import Period, place_in_series

# Observed rates change direction in about two years out of three, and projected ones in none.
MOST_TURNS = 0.25
FEWEST_PROJECTED_YEARS = 5  # fewer may move one way by chance


class YearSeries(NamedTuple):
    members: Ints  # in the order of their years
    periods: list[Period]

    def position_of(self, year: int) -> int | None:
        """Of the period that holds the year; of several, the most centred, and then the later."""
        holding = [
            (abs(period.middle - year), -position)
            for position, period in enumerate(self.periods)
            if period.first <= year <= period.last
        ]
        return -min(holding)[1] if holding else None


def find_series(origins: Sequence[Origin]) -> list[YearSeries]:
    """A series may come in several files, unless they repeat a year."""
    dated = defaultdict(list)
    for number, origin in enumerate(origins):
        others, period = place_in_series(origin.key)
        if period:
            dated[tuple(item for item in others if item[0] != "file")].append((period, number))
    found = []
    for entries in dated.values():
        repeats = len({period for period, _ in entries}) < len(entries)
        parts = defaultdict(list)
        for period, number in sorted(entries):
            parts[origins[number].key.get("file") if repeats else None].append((period, number))
        found += [
            YearSeries(np.array([number for _, number in part]), [period for period, _ in part])
            for part in parts.values()
        ]
    return found


def is_steady(rates: Floats) -> bool:
    """Whether rates (years x ages) move one way from year to year, as a projection's do."""
    steps = np.diff(rates, axis=0)
    turns = steps[1:] * steps[:-1]
    return bool((turns < 0).sum() <= MOST_TURNS * np.isfinite(turns).sum())


def start_of_projection(rates: Floats) -> int:
    """The first of the last years that are steady, where history is followed by a projection."""
    start = len(rates) - 2
    while start > 0 and is_steady(rates[start - 1 : start + 2]):
        start -= 1
    return start if len(rates) - start >= FEWEST_PROJECTED_YEARS else len(rates)
