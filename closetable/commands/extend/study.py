"""The closed tables of a batch: their rows, and each one's entry in the report."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from closetable.closing.columns import DIGITS, output_rows
from closetable.closing.endings.shapes import DEFAULT_SHAPE, SHAPES
from closetable.closing.join.assembly import RateSource
from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.closing.years.base_year import base_rows
from closetable.commands.extend.adjustments import base_year_entry, open_group_entry
from closetable.commands.extend.experience import reference_entry, theta_limits
from closetable.commands.extend.goodness import FitEntries
from closetable.commands.extend.schema import (
    ClosingFields,
    EndingEntry,
    IntervalEntry,
    OccasionalFields,
    RowsByColumn,
)
from closetable.commands.extend.unclosed import UnclosedExpectancy, before_closing
from closetable.methods.schema import TailEntry
from closetable.options.closing import Options
from closetable.report.batch_result import BatchResult, OutputColumn
from closetable.report.picked import Picked
from closetable.report.schema import ByAge
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, first_where, last_where, round_significant
from closetable.tables.batch import Tables

if TYPE_CHECKING:
    from closetable.commands.extend.correction import Corrections

TELLING_AGES = (0, 65, 80, 90, 100, 110)
_SOURCES = np.array([source.name for source in RateSource], dtype=object)


def extension(tables: Tables, options: Options, tests_fit: bool = True) -> BatchResult:
    return result_of(extend(tables, options), tests_fit)


def result_of(closed: Closed, tests_fit: bool = True) -> BatchResult:
    owner, numbers = output_rows(closed)
    columns: dict[str, OutputColumn] = {
        **numbers,
        "source": _SOURCES[numbers["source"].astype(int, copy=False)].tolist(),
    }
    describer = Describer(closed, tests_fit)
    return BatchResult(closed.tables, closed.notices, owner, columns, describer.describe)


class Describer:
    def __init__(self, closed: Closed, tests_fit: bool = True) -> None:
        self.closed, self.tests_fit = closed, tests_fit
        self.base = base_rows(closed.tables)

    def describe(self, row: int, detailed: bool) -> ClosingFields:
        closed, options = self.closed, self.closed.options
        life, youngest = closed.life, int(closed.grid[0])
        telling = [(str(age), age - youngest) for age in self._telling_ages[row]]

        def at(values: Floats) -> ByAge:
            return {label: values.item(row, column) for label, column in telling}

        fitted = self.base[row]
        entry: ClosingFields = {
            **self.tail_entry(row),
            "fit_ages": self._fit_ages[fitted],
            "fit": self._fits.of(fitted) if self._fits else None,
            "join": {"from": int(closed.join[row]), "blend": options.blend},
            "smooth": options.smooth,
            "coherent": options.coherent and bool(closed.tables.partner[row] >= 0),
            "ending": self._ending(row),
            "ax": closed.data.assumption,
            "own_ax": closed.tables.ax is not None and not np.isnan(closed.tables.ax[row]).all(),
            "radix": life.lx.item(row, closed.rows[row].argmax()),
            "replaced_ages": self._replaced_ages[row],
            "q": at(life.qx),
            "e": at(life.ex),
            "before": None,
            "one_in": self._one_in(row),
            "interval": None,
            "female_to_male": self._sex_ratio(row),
            "reference": reference_entry(closed, row, detailed),
            "open_group": open_group_entry(closed, row),
            "base_year": base_year_entry(closed, row, fitted),
            "annuity": None,
            "table": self._table(row) if detailed else None,
            **OccasionalFields(),
        }
        if options.overstated_ages and not options.cohorts:
            entry["correction"] = self._corrections.entry(row, at)
        if not options.cohorts:
            ex, basis, end_age = self._before
            entry["before"] = {"basis": basis[row], "end_age": int(end_age[row]), "e": at(ex)}
        if closed.annuity is not None and options.interest is not None:
            entry["annuity"] = {
                "interest": options.interest,
                "payments": options.payments,
                "values": at(closed.annuity),
            }
        if closed.limits:
            limits = {name: at(values) for name, values in closed.limits.items()}
            entry["interval"] = _interval_entry(limits, options)
            entry["parameters"] = theta_limits(entry["parameters"], options)
        return entry

    def tail_entry(self, row: int) -> TailEntry:
        if tail := self.closed.tail:
            return tail.describe(self.base[row])
        return {"law": self.closed.options.law, "formula": None, "parameters": {}, "derived": {}}

    @cached_property
    def _corrections(self) -> "Corrections":
        from closetable.commands.extend.correction import Corrections

        return Corrections(self.closed)

    @cached_property
    def _before(self) -> UnclosedExpectancy:
        return before_closing(self.closed)

    @cached_property
    def _fits(self) -> FitEntries | None:
        goodness = self.closed.goodness if self.tests_fit else None
        # Rates that are being corrected are no test of the curve.
        if goodness is None or self.closed.options.overstated_ages:
            return None
        return FitEntries(self.closed, goodness)

    @cached_property
    def _fit_ages(self) -> Picked:
        return Picked(self.closed.tables.ages, self.closed.plan.window)

    @cached_property
    def _telling_ages(self) -> Picked:
        closed, tables, grid = self.closed, self.closed.tables, self.closed.grid
        first, last = (end(closed.rows, grid)[:, None] for end in (first_where, last_where))
        telling = (grid == tables.end_age[:, None]) & tables.ends_open[:, None]
        telling |= (grid[:, None] == TELLING_AGES).any(axis=1)
        if closed.options.cohorts:
            telling |= grid == first
        return Picked(grid, telling & (grid >= first) & (grid <= last))

    def _ending(self, row: int) -> EndingEntry:
        options, ending = self.closed.options, self.closed.assembly.span
        shape, graded = options.grade or DEFAULT_SHAPE, ending.grade_from[row] != NO_AGE
        return {
            "kind": options.ending,
            "max_age": int(ending.last[row]),
            "grade": shape if graded else None,
            "grade_from": int(ending.grade_from[row]) if graded else None,
            "curvature": options.curvature if SHAPES[shape].has_curvature else None,
            "cap": options.cap,
        }

    @cached_property
    def _replaced_ages(self) -> Picked:
        """The first age of each row of the input whose rate is not kept."""
        closed, tables, options = self.closed, self.closed.tables, self.closed.options
        changed = (closed.source >= RateSource.blended) & ~np.isnan(closed.input_q)
        changed &= ~np.reshape(closed.own_end, (-1, 1))
        first = np.minimum(closed.join - options.blend, closed.assembly.span.first_graded)
        reaches = tables.last_ages >= (1 if options.smooth else first[:, None])
        ages = np.arange(max(closed.grid[-1], tables.ages[-1]) + 1)
        replaced = np.zeros((len(tables), len(ages)), dtype=bool)
        replaced[:, closed.grid] = changed
        replaced[:, tables.ages] |= tables.observed & (tables.widths > 1) & reaches
        return Picked(ages, replaced)

    def _one_in(self, row: int) -> ByAge:
        """1 in this many newborns reach each age, by the closed table."""
        lx, rows = self.closed.life.lx[row], self.closed.rows[row]
        from_birth = self.closed.grid[0] == 0 and rows[0]
        return {
            str(age): float(lx[0] / lx[age])
            for age in (100, 110)
            if from_birth and rows[age : age + 1].any()
        }

    def _sex_ratio(self, row: int) -> ByAge | None:
        closed, other = self.closed, self.closed.tables.partner[row]
        if other < 0 or not closed.notices.ok[other]:
            return None
        female, male = (row, other) if closed.tables.sexes[row] == "female" else (other, row)
        shown = closed.rows[row] & closed.rows[other] & (closed.grid >= 60) & (closed.grid % 5 == 0)
        ratio = closed.life.qx[female, shown] / closed.life.qx[male, shown]
        return dict(zip(map(str, closed.grid[shown]), ratio.tolist(), strict=True))

    def _table(self, row: int) -> RowsByColumn:
        closed, rows = self.closed, self.closed.rows[row]
        numbers = {
            name: round_significant(each[row, rows], DIGITS).tolist()
            for name, each in closed.columns.items()
        }
        return {
            "age": closed.grid[rows].tolist(),
            **numbers,
            "source": _SOURCES[closed.source[row, rows]].tolist(),
        }


def _interval_entry(limits: dict[str, ByAge], options: Options) -> IntervalEntry:
    assert options.interval
    entry: IntervalEntry = {
        "level": options.interval,
        "seed": options.seed,
        "qx_low": limits["qx_low"],
        "qx_high": limits["qx_high"],
        "ex_low": limits["ex_low"],
        "ex_high": limits["ex_high"],
    }
    if "annuity_low" in limits:
        entry["annuity_low"], entry["annuity_high"] = limits["annuity_low"], limits["annuity_high"]
    return entry
