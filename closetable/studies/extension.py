"""The extended table as a study: its rows, and the account of how it was made."""

import numpy as np

from closetable.arrays import round_significant
from closetable.close.closed import Closed
from closetable.close.columns import DIGITS, output_rows
from closetable.close.extend import extend
from closetable.close.join import Source
from closetable.close.options import Options
from closetable.fit.graduation_tests import graduation_tests
from closetable.studies.fit_account import FitAccount
from closetable.studies.study import Column, Entry, Study
from closetable.table import NO_AGE, Tables

TELLING_AGES = (0, 65, 80, 90, 100, 110)
_SOURCES = np.array([source.name for source in Source], dtype=object)


def extension(tables: Tables, options: Options) -> Study:
    closed = extend(tables, options)
    owner, numbers = output_rows(closed)
    columns: dict[str, Column] = {
        **numbers,
        "source": _SOURCES[numbers["source"].astype(int, copy=False)].tolist(),
    }
    return Study(tables, closed.notices, owner, columns, Account(closed).describe)


class Account:
    def __init__(self, closed: Closed) -> None:
        self.closed = closed
        self.members = [FitAccount(fit) for fit in closed.tail.members] if closed.tail else []

    def describe(self, row: int, detailed: bool) -> Entry:
        closed, options = self.closed, self.closed.options
        ages, life = closed.grid[closed.rows[row]], closed.life
        telling = [age for age in TELLING_AGES if ages[0] <= age <= ages[-1]]

        def at(values: np.ndarray) -> dict[str, float]:
            return {str(age): float(values[row, age - closed.grid[0]]) for age in telling}

        changed = (closed.source[row] >= Source.blended) & ~np.isnan(closed.input_q[row])
        entry = self.law(row) | {
            "fit_ages": closed.tables.ages[closed.plan.window[row]].tolist(),
            "fit": self._fit(row),
            "join": {"from": int(closed.plan.join[row]), "blend": options.blend},
            "smooth": options.smooth,
            "coherent": options.coherent and bool(closed.tables.partner[row] >= 0),
            "ending": self._ending(row),
            "ax": closed.data.assumption,
            "own_ax": closed.tables.ax is not None,
            "radix": float(life.lx[row, ages[0] - closed.grid[0]]),
            "replaced_ages": closed.grid[changed].tolist() or self._replaced_groups(row),
            "q": at(life.qx),
            "e": at(life.ex),
            "one_in": self._one_in(row),
            "interval": None,
            "female_to_male": self._sex_ratio(row),
        }
        if closed.band:
            limits = {name: at(values) for name, values in closed.band._asdict().items()}
            entry["interval"] = {"level": options.interval, "seed": options.seed} | limits
        return entry | {"table": self._table(row) if detailed else None}

    def law(self, row: int) -> Entry:
        tail = self.closed.tail
        if tail is None:
            return {"law": "none", "formula": None, "parameters": {}, "derived": {}}
        if not tail.is_average:
            return self.members[0].describe(row)
        members = [
            account.describe(row)
            | {
                "weight": float(weight),
                "fit_ages": self.closed.tables.ages[account.fit.window[row]].tolist(),
            }
            for account, weight in zip(self.members, tail.weights[:, row], strict=True)
            if weight > 0
        ]
        formula = "ln(-ln(1 - q(x))) = its weighted mean over the members"
        return {
            "law": "auto",
            "formula": formula,
            "parameters": {},
            "derived": {},
            "members": members,
        }

    def _fit(self, row: int) -> Entry | None:
        closed, goodness = self.closed, self.closed.goodness
        if goodness is None:
            return None
        tail, window, counts = goodness.tail, closed.plan.window[row], closed.tables.counts
        by_age = {
            "age": closed.tables.ages[window],
            "observed": goodness.observed[row, window],
            "expected": goodness.expected[row, window],
            "chi_square": goodness.z[row, window] ** 2,
            "z": goodness.z[row, window],
        }
        if counts and counts.kind == "cohort":
            by_age["expected_of_cohort"] = goodness.expected_of_cohort[row, window]
        return {
            "loss": closed.plan.loss,
            "loss_value": None if tail.is_average else float(tail.lead.loss_value[row]),
            "chi_square": float(goodness.chi_square[row]),
            "df": int(goodness.df[row]),
            "p_value": float(goodness.p_value[row]),
            "basis": goodness.basis,
            "aic": float(goodness.aic[row]),
            "bic": float(goodness.bic[row]),
            "by_age": {name: values.tolist() for name, values in by_age.items()},
            "graduation_tests": [each._asdict() for each in graduation_tests(goodness, row)],
        }

    def _ending(self, row: int) -> Entry:
        options, ending = self.closed.options, self.closed.assembly.ending
        graded = ending.grade_from[row] != NO_AGE
        return {
            "kind": options.ending,
            "max_age": int(ending.last[row]),
            "grade": (options.grade or "cubic") if graded else None,
            "grade_from": int(ending.grade_from[row]) if graded else None,
            "curvature": options.curvature if options.grade == "cmi" else None,
            "cap": options.cap,
        }

    def _replaced_groups(self, row: int) -> list[int]:
        tables, first = self.closed.tables, self.closed.plan.join[row] - self.closed.options.blend
        return tables.ages[tables.observed[row] & (tables.ages + tables.widths > first)].tolist()

    def _one_in(self, row: int) -> dict[str, float]:
        """1 in this many newborns reach each age, by the closed table."""
        lx, rows = self.closed.life.lx[row], self.closed.rows[row]
        from_birth = self.closed.grid[0] == 0 and rows[0]
        return {
            str(age): float(lx[0] / lx[age])
            for age in (100, 110)
            if from_birth and rows[age : age + 1].any()
        }

    def _sex_ratio(self, row: int) -> dict[str, float] | None:
        closed, other = self.closed, self.closed.tables.partner[row]
        if other < 0 or not closed.notices.ok[other]:
            return None
        female, male = (row, other) if closed.tables.sexes[row] == "female" else (other, row)
        shown = closed.rows[row] & closed.rows[other] & (closed.grid >= 60) & (closed.grid % 5 == 0)
        ratio = closed.life.qx[female, shown] / closed.life.qx[male, shown]
        return dict(zip(map(str, closed.grid[shown]), ratio.tolist(), strict=True))

    def _table(self, row: int) -> Entry:
        closed, rows = self.closed, self.closed.rows[row]
        arrays = closed.life._asdict() | {"qx_input": closed.input_q}
        arrays |= closed.band._asdict() if closed.band else {}
        numbers = {
            name: round_significant(each[row, rows], DIGITS).tolist()
            for name, each in arrays.items()
        }
        return {
            "age": closed.grid[rows].tolist(),
            **numbers,
            "source": _SOURCES[closed.source[row, rows]].tolist(),
        }
