"""For the report: the reported rates beside the corrected ones, and what that does to e(x)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.commands.extend.schema import CorrectedGroup, CorrectionEntry
from closetable.methods.joint.survey import survey_of
from closetable.methods.misreporting.groups import Grouped, in_groups
from closetable.report.schema import ByAge
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats
from closetable.tables.batch import Counts


@dataclass(frozen=True, eq=False)
class Corrections:
    closed: Closed

    def entry(self, row: int, at_telling_ages: Callable[[Floats], ByAge]) -> CorrectionEntry:
        closed, tail = self.closed, self.closed.tail
        assert tail and tail.evened
        evened = closed.tables.ages[tail.evened.cells[row]]
        evened = evened[evened < closed.join[row]]
        return {
            "evened_from": int(evened[0]) if len(evened) else None,
            "e_uncorrected": at_telling_ages(self._uncorrected),
            "groups": self._groups(row) if row in self._reported else [],
        }

    @cached_property
    def _uncorrected(self) -> Floats:
        options = replace(self.closed.options, overstated_ages=False, interval=None)
        tables, unit = self.closed.tables, self.closed.data.units[:, None]
        if counts := tables.counts:  # as they were read
            tables = replace(
                tables, counts=Counts(counts.deaths * unit, counts.exposure * unit, counts.kind)
            )
        if (survey := survey_of(tables)) and survey.pooled:
            tables = replace(tables, survey=replace(survey, pooled=survey.pooled_uncorrected))
        plain = extend(tables, options)
        return np.where(plain.rows, plain.life.ex, np.nan)

    @cached_property
    def _reported(self) -> dict[int, tuple[Grouped, int]]:
        return {
            row: (grouped, place)
            for grouped in in_groups(self.closed.data, self.closed.notices.ok)
            for place, row in enumerate(grouped.rows.tolist())
        }

    def _groups(self, row: int) -> list[CorrectedGroup]:
        closed, (grouped, place) = self.closed, self._reported[row]
        groups: list[CorrectedGroup] = []
        for (first, stop), reported in zip(
            grouped.grouping.spans, grouped.rates[place], strict=True
        ):
            within = closed.rows[row] & (closed.grid >= first) & (closed.grid < stop)
            if stop > closed.join[row] and within.any():
                corrected = closed.life.dx[row, within].sum() / closed.life.Lx[row, within].sum()
                groups.append(
                    {
                        "first_age": first,
                        "last_age": None if stop == NO_AGE else stop - 1,
                        "reported": float(reported),
                        "corrected": float(corrected),
                    }
                )
        return groups
