"""Keep the order of the data in the tails: between the sexes, and along a projection's years."""

from dataclasses import dataclass

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.ages import LAST_OPEN_AGE
from closetable.tables.arrays import Floats, Ints, Mask, first_where, last_few, row_sum
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

RECENT_AGES = 10  # raw rates cross by chance, so it is the last kept ages together that count
RECENT_GROUPS = 2
BEYOND_CHANCE = 3.5  # standard errors; a file may hold thousands of pairs of small tables
# A correction may start in middle age, whose order says nothing of that among the old.
CORRECTED_ORDER_FROM = 80


def keeps_order(options: Options) -> bool:
    """A tail that is matched, led into a reference or carried from a base year is already set."""
    is_set = options.match_open_group or (options.converge, options.base_year) != (None, None)
    return METHODS[options.law].keeps_order and not is_set


@dataclass(frozen=True, eq=False)
class Order:
    """A side is -1 for a table that must stay at or under another, 1 at or over it, else 0."""

    tables: Tables
    grid: Ints
    join: Ints
    years_held_from: Ints
    side_of_year_before: Ints
    side_of_other_sex: Ints
    told_to: int  # a hold at later ages is hidden by the ending, so it gets no note

    @classmethod
    def of(cls, data: Observations, grid: Ints, join: Ints, ok: Mask, options: Options) -> "Order":
        tables, tail_from = data.tables, join
        if options.overstated_ages:
            join = np.maximum(join, CORRECTED_ORDER_FROM)
        previous, partner = tables.previous, tables.partner
        change, kept = _recent_change(data, join, previous)
        rose, fell = ((kept & (side * change > 0)).any(axis=1) for side in (1, -1))
        over_years = np.where(rose, np.where(fell, 0, 1), -1) * kept.any(axis=1)
        over_years *= ~_could_be_chance(data, previous, kept)

        gap, kept = _recent_change(data, join, partner)
        is_female = tables.sexes == "female"
        side = np.sign(row_sum(gap, kept)).astype(int)
        side = np.where(_could_be_chance(data, partner, kept), np.where(is_female, -1, 1), side)
        # Males under females is rare enough to be chance, unless it is so at every age.
        is_firm = np.where(is_female, side < 0, side > 0)
        is_firm |= (~kept | (gap * side[:, None] > 0)).all(axis=1)
        # The sex whose own rates reach further is the better known, so the other gives way.
        gives_way = (join < join[partner]) | ((join == join[partner]) & (side < 0))
        by_sex = side * (is_firm & gives_way)
        told_to = min(options.max_age or LAST_OPEN_AGE, LAST_OPEN_AGE)
        sides = over_years * ok[previous], by_sex * ok[partner]
        return cls(tables, grid, tail_from, join, *sides, told_to)

    def kept_by(self, rates: Floats, counting: Mask, notices: Notices) -> Floats:
        """`rates` (tables x grid) in order. Only those `counting` are moved, or bound others."""
        held = np.where(counting, rates, np.nan)
        movable = counting & (self.grid >= self.join[:, None])
        previous, by_years = self.tables.previous, self.grid >= self.years_held_from[:, None]
        for rows in self._years_in_turn():
            side = self.side_of_year_before[rows]
            held[rows] = _held(
                held[rows], held[previous[rows]], side, movable[rows] & by_years[rows]
            )
        by_year = (held != rates) & movable & (self.grid <= self.told_to)
        notices.note(
            by_year.any(axis=1),
            "held-to-trend",
            "At the oldest ages q is held at the year before's, so that it does not move against "
            "the file's own rates.",
        )
        uncrossed = self.uncrossed(held, held, counting)
        self.tell_of_held_sex((uncrossed != held) & movable, notices)
        return np.where(movable, uncrossed, rates)

    def uncrossed(self, rates: Floats, others: Floats, counting: Mask) -> Floats:
        """`rates`, held on their own side of the other sex's among `others`."""
        movable = counting & (self.grid >= self.join[:, None])
        return _held(rates, others[self.tables.partner], self.side_of_other_sex, movable)

    def tell_of_held_sex(self, moved: Mask, notices: Notices) -> None:
        by_sex = moved & (self.grid <= self.told_to)
        first = first_where(by_sex, self.grid)
        notices.note(
            by_sex.any(axis=1),
            "held-to-other-sex",
            lambda row: (
                f"From age {first[row]} q is held at the other sex's rate where they would cross."
            ),
        )

    def _years_in_turn(self) -> list[Ints]:
        """Each table comes after the year that it is held to."""
        turns, waiting = [], self.side_of_year_before != 0
        while waiting.any():
            ready = waiting & ~waiting[self.tables.previous]
            turns.append(np.flatnonzero(ready))
            waiting = waiting & ~ready
        return turns


def _recent_change(data: Observations, join: Ints, other: Ints) -> tuple[Floats, Mask]:
    """q less the other table's, and the last cells that both keep."""
    tables, change = data.tables, data.q - data.q[other]
    kept = np.isfinite(change) & tables.observed & tables.observed[other] & (other >= 0)[:, None]
    kept &= tables.ages < np.minimum(join, join[other])[:, None]
    return change, last_few(kept, RECENT_GROUPS if tables.grouped else RECENT_AGES)


def _could_be_chance(data: Observations, other: Ints, kept: Mask) -> Mask:
    """Whether a table's deaths in these cells are about its share of both tables' deaths."""
    if not data.tables.counts:
        return np.zeros(len(other), dtype=bool)
    deaths, exposure = data.cells("poisson")
    share, both = exposure / (exposure + exposure[other]), deaths + deaths[other]
    variance = row_sum(both * share * (1 - share), kept)
    return (row_sum(deaths - both * share, kept) ** 2 <= BEYOND_CHANCE**2 * variance) & (other >= 0)


def _held(rates: Floats, bound: Floats, side: Ints, movable: Mask) -> Floats:
    """A bound may dip at its own join, which must not make the rates that it holds fall."""
    bound = np.where(movable, bound, np.nan)
    ceiling = np.fmin.accumulate(bound[:, ::-1], axis=1)[:, ::-1]
    bound = np.where(side[:, None] < 0, ceiling, np.fmax.accumulate(bound, axis=1))
    return np.where(movable & ((bound - rates) * side[:, None] > 0), bound, rates)
