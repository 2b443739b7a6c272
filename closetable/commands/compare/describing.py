"""A table's part of the report of a comparison."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from closetable.commands.compare.entrant import FAULTS, Entrant, Trial, tail_figures
from closetable.commands.compare.expected import BAND_LEVEL, Yardstick
from closetable.commands.compare.options import RANKINGS
from closetable.commands.compare.schema import (
    ComparisonFields,
    LawDetail,
    LawFigures,
    LearnedBand,
    LearnedEntry,
    Ranges,
    RankedLaw,
    TailFigures,
    annuities_of,
)
from closetable.commands.compare.standings import Standings
from closetable.commands.extend.schema import RatesByAge
from closetable.fit.goodness import Goodness
from closetable.methods.registry import METHODS
from closetable.tables.arrays import Floats, Ints

LEVEL_WITHIN_SHARE = 0.1  # of the best expected error: less than the prior can vouch for
LEVEL_WITHIN_POINTS = 2  # of AIC, BIC or chi-square, by the usual rule
LEAST_LEADERS = 3
_PLOTTED_BEFORE, _PLOTTED_TO = 25, 120


@dataclass(frozen=True)
class ComparisonDescriber:
    standings: Standings
    trial: Trial
    yardstick: Yardstick

    def describe(self, row: int, detailed: bool) -> ComparisonFields:
        ranked, plan = self.standings.ranked(row), self.trial.window.plan
        records = [
            _record(each, row, place, self._detail(each, row) if detailed else {})
            for place, each in enumerate(ranked, 1)
        ]
        fitted = [record for record in records if record["status"] == "ok"]
        data, learned = self.trial.data, self.yardstick.learned
        ages, assumed_exposure = data.tables.ages, learned.options.assume_exposure
        level = self._level_with_best(row, ranked[: len(fitted)])
        leaders = [each for each in fitted if each is fitted[0] or not self._is_barred(row, each)]
        return {
            "fit_ages": ages[plan.window[row]].tolist(),
            "from": int(plan.join[row]),
            "loss": plan.loss,
            "basis": Goodness(data, ranked[0].tail, plan.window, plan.loss, assumed_exposure).basis,
            "holdout_ages": ages[self.trial.holdout.hidden[row]].tolist(),
            "ranked_by": self.standings.ranked_by[row],
            "best": ranked[0].name,
            "extend_options": ranked[0].extend_options[row].split(),
            "level_with_best": level,
            "range": _ranges(fitted),
            "range_of_leaders": _ranges(leaders[: max(len(level) + 1, LEAST_LEADERS)]),
            "laws": records,
            "learned": self._learned(row, detailed),
            "observed": self._curve(row, learned.grid, self._observed) if detailed else None,
        }

    def _detail(self, entrant: Entrant, row: int) -> LawDetail:
        if not entrant.fitted[row]:
            return {}
        tail = cast(LawDetail, entrant.tail.describe(row))  # it repeats `law`
        return {**tail, "curve": self._curve(row, entrant.grid, entrant.q)}

    def _is_barred(self, row: int, record: RankedLaw) -> bool:
        return self.standings.ranked_by[row] == "expected" and bool(record["fault"])

    def _level_with_best(self, row: int, ranked: list[Entrant]) -> list[str]:
        best, measure = ranked[0], self.standings.ranked_by[row]
        least = best.figures[RANKINGS[measure]][row]

        def is_level(other: Entrant) -> bool:
            gap = other.figures[RANKINGS[measure]][row] - least
            if measure == "expected":
                return bool(gap <= LEVEL_WITHIN_SHARE * least) and not _fault(other, row)
            if measure != "holdout":
                return bool(gap < LEVEL_WITHIN_POINTS)
            hidden = self.trial.holdout.hidden[row]
            by_age = other.errors_by_age[row, hidden] - best.errors_by_age[row, hidden]
            error = by_age.std(ddof=1) * np.sqrt(len(by_age)) if len(by_age) > 1 else least / 2
            return bool(gap <= 2 * error)

        return [other.name for other in ranked[1:] if is_level(other)]

    @cached_property
    def _learned_figures(self) -> dict[str, Floats]:
        return tail_figures(self.yardstick.learned, self.yardstick)

    def _learned(self, row: int, detailed: bool) -> LearnedEntry | None:
        closed = self.yardstick.learned
        if not closed.notices.ok[row]:
            return None
        return {
            **cast(TailFigures, _of_row(self._learned_figures, row)),
            "warnings": [each._asdict() for each in closed.notices.at_level(row, "warning")],
            "band": self._band(row) if detailed else None,
        }

    def _band(self, row: int) -> LearnedBand:
        grid, band = self.yardstick.learned.grid, self.yardstick.band
        return {
            **self._curve(row, grid, band["qx"]),
            "qx_low": self._curve(row, grid, band["qx_low"])["qx"],
            "qx_high": self._curve(row, grid, band["qx_high"])["qx"],
            "level": BAND_LEVEL,
        }

    @cached_property
    def _observed(self) -> Floats:
        closed = self.yardstick.learned
        return closed.assembly.data_q if closed.tables.grouped else closed.input_q

    def _curve(self, row: int, grid: Ints, q: Floats) -> RatesByAge:
        first = self.trial.window.plan.top[row] - _PLOTTED_BEFORE
        shown = np.flatnonzero((grid >= first) & (grid <= _PLOTTED_TO))
        return {"age": grid[shown].tolist(), "qx": q[row, shown].tolist()}


def _of_row(figures: dict[str, Floats], row: int) -> dict[str, float]:
    return {name: float(values[row]) for name, values in figures.items()}


def _fault(entrant: Entrant, row: int) -> str | None:
    return next((word for code, word in FAULTS.items() if code in entrant.warnings[row]), None)


def _record(entrant: Entrant, row: int, place: int, detail: LawDetail) -> RankedLaw:
    ok = bool(entrant.fitted[row])
    figures = cast(LawFigures, _of_row(entrant.figures, row))
    df = figures["df"]  # whole, unless it is learned's effective number
    return {
        "law": entrant.name,
        "rank": place if ok else None,
        "status": "ok" if ok else "failed",
        **figures,
        "df": (int(df) if df.is_integer() else df) if ok and df is not None else None,
        "tail": METHODS[entrant.name].tail_kind,
        "warnings": entrant.warnings[row],
        "fault": _fault(entrant, row),
        "reason": entrant.notices.error(row),
        **detail,
    }


def _ranges(laws: list[RankedLaw]) -> Ranges:
    figures = [
        {"q110": law["q110"], "e90": law["e90"], "e100": law["e100"], **annuities_of(law)}
        for law in laws
    ]
    values = {name: [own[name] for own in figures] for name in figures[0]}
    return {
        name: [np.fmin.reduce(own).item(), np.fmax.reduce(own).item()]
        for name, own in values.items()
    }
