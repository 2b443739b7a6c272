"""The result of closing a batch."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from closetable.closing.join.assembly import Assembly
from closetable.closing.join.single_ages import on_grid
from closetable.fit.goodness import Goodness
from closetable.fit.observations import Observations
from closetable.methods.method import Plan, Tail
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask, pick
from closetable.tables.batch import Tables
from closetable.tables.lifetable import LifeTable
from closetable.tables.notices import Notices


class MatchedOpenGroup(NamedTuple):
    target: Floats  # e at the open age
    error: Floats  # the sampling error of ln target; NaN without counts
    pace: Floats
    reached: Mask


@dataclass(frozen=True, eq=False)
class Closed:
    """Arrays are tables x `grid`, and mean something only where `rows` is true."""

    data: Observations
    plan: Plan
    tail: Tail | None
    hazard: Floats | None  # the tail that `assembly` was given: bent, led or the base year's
    assembly: Assembly
    law_q: Floats  # each table's own tail, before the ending
    rows: Mask
    life: LifeTable
    source: Ints
    notices: Notices
    annuity: Floats | None = None
    match: MatchedOpenGroup | None = None
    own_end: Mask | np.bool_ = np.False_  # it reaches q = 1 by itself, so its tail is not used
    limits: dict[str, Floats] = field(default_factory=dict)  # by column: qx_low, and so on

    @property
    def tables(self) -> Tables:
        return self.data.tables

    @property
    def options(self) -> Options:
        return self.assembly.options

    @property
    def grid(self) -> Ints:
        return self.assembly.grid

    @property
    def join(self) -> Ints:
        return self.assembly.join

    @property
    def columns(self) -> dict[str, Floats]:
        """Every column of numbers that varies with age."""
        annuity = {} if self.annuity is None else {"annuity": self.annuity}
        return self.life._asdict() | {"qx_input": self.input_q} | annuity | self.limits

    @cached_property
    def input_q(self) -> Floats:
        """The file's own one-year rates as probabilities, and the q = 1 of its last row."""
        shown = self.tables.observed | ((self.tables.rates == 1) & (not self.tables.central))
        return on_grid(self.data, np.where(shown, np.minimum(self.data.q, 1), np.nan), self.grid)

    @cached_property
    def goodness(self) -> Goodness | None:
        if self.tail is None:
            return None
        window, loss = self.plan.window, self.plan.loss
        return Goodness(self.data, self.tail, window, loss, self.options.assume_exposure)

    def at_age(self, values: Floats, age: int | Ints) -> Floats:
        """Each table's value at that age; NaN where the table does not have it."""
        columns = np.broadcast_to(age - self.grid[0], len(values))
        inside = (columns >= 0) & (columns < len(self.grid)) & pick(self.rows, columns)
        return np.where(inside, pick(values, columns), np.nan)
