"""The closed tables of a batch: their rows, and each one's entry in the report."""

from functools import cached_property

import numpy as np

from closetable.closing.columns import DIGITS, output_rows
from closetable.closing.endings.shapes import DEFAULT_SHAPE, SHAPES
from closetable.closing.join.assembly import RateSource
from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.closing.years.base_year import base_rows
from closetable.commands.extend.adjustments import base_year_entry, open_group_entry
from closetable.commands.extend.correction import Corrections
from closetable.commands.extend.experience import reference_entry, theta_limits
from closetable.commands.extend.goodness import fit_entry
from closetable.commands.extend.schema import (
    ClosingFields,
    EndingEntry,
    IntervalEntry,
    OccasionalFields,
    Rows,
)
from closetable.commands.extend.unclosed import UnclosedExpectancy, before_closing
from closetable.methods.schema import TailEntry
from closetable.options.closing import Options
from closetable.report.batch_result import BatchResult, Column
from closetable.report.schema import ByAge
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import round_significant
from closetable.tables.batch import Tables

TELLING_AGES = (0, 65, 80, 90, 100, 110)
_SOURCES = np.array([source.name for source in RateSource], dtype=object)


def extension(tables: Tables, options: Options) -> BatchResult:
    return result_of(extend(tables, options))


def result_of(closed: Closed) -> BatchResult:
    owner, numbers = output_rows(closed)
    columns: dict[str, Column] = {
        **numbers,
        "source": _SOURCES[numbers["source"].astype(int, copy=False)].tolist(),
    }
    return BatchResult(closed.tables, closed.notices, owner, columns, Describer(closed).describe)


class Describer:
    def __init__(self, closed: Closed) -> None:
        self.closed = closed
        self.base = base_rows(closed.tables)

    def describe(self, row: int, detailed: bool) -> ClosingFields:
        closed, options = self.closed, self.closed.options
        ages, life = closed.grid[closed.rows[row]], closed.life
        telling = [age for age in self._telling_ages(row, ages[0]) if ages[0] <= age <= ages[-1]]

        def at(values: np.ndarray) -> ByAge:
            return {str(age): float(values[row, age - closed.grid[0]]) for age in telling}

        fitted = self.base[row]
        entry: ClosingFields = {
            **self.tail_entry(row),
            "fit_ages": closed.tables.ages[closed.plan.window[fitted]].tolist(),
            "fit": fit_entry(closed, fitted),
            "join": {"from": int(closed.join[row]), "blend": options.blend},
            "smooth": options.smooth,
            "coherent": options.coherent and bool(closed.tables.partner[row] >= 0),
            "ending": self._ending(row),
            "ax": closed.data.assumption,
            "own_ax": closed.tables.ax is not None and not np.isnan(closed.tables.ax[row]).all(),
            "radix": float(life.lx[row, ages[0] - closed.grid[0]]),
            "replaced_ages": self._replaced_ages(row),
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
    def _corrections(self) -> Corrections:
        return Corrections(self.closed)

    @cached_property
    def _before(self) -> UnclosedExpectancy:
        return before_closing(self.closed)

    def _telling_ages(self, row: int, first_age: int) -> list[int]:
        tables, options = self.closed.tables, self.closed.options
        ages = set(TELLING_AGES)
        if tables.ends_open[row]:
            ages.add(int(tables.end_age[row]))
        if options.cohorts:
            ages.add(int(first_age))
        return sorted(ages)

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

    def _replaced_ages(self, row: int) -> list[int]:
        """The first age of each row of the input whose rate is not kept."""
        closed, tables = self.closed, self.closed.tables
        changed = (closed.source[row] >= RateSource.blended) & ~np.isnan(closed.input_q[row])
        changed &= ~np.broadcast_to(closed.own_end, len(tables))[row]
        first = min(closed.join[row] - closed.options.blend, closed.assembly.span.first_graded[row])
        first = 1 if closed.options.smooth else first
        groups = tables.observed[row] & (tables.widths > 1) & (tables.last_ages >= first)
        return sorted({*closed.grid[changed].tolist(), *tables.ages[groups].tolist()})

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

    def _table(self, row: int) -> Rows:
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
