"""Under --pool: each part's life expectancy beside its pool's, gathered for the report."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from closetable.closing.pipeline import extend
from closetable.commands.extend.schema import PartExpectancy, PoolEntry, PoolFields
from closetable.commands.job import Job, KeptRow
from closetable.methods.joint.survey import survey_of
from closetable.methods.pooling.account import own_weight
from closetable.methods.pooling.pooled import Pooled
from closetable.options.closing import Options
from closetable.report.batch_result import BatchResult
from closetable.report.schema import OwnFields
from closetable.tables.arrays import Ints
from closetable.tables.batch import Tables

USUAL_AGE = 85  # of the comparison, unless the pool's open group starts earlier
_LIMITS = ("ex_low", "ex_high")


def with_pools(job: Job) -> Job:
    pools = _Pools(job.options)

    def conclude(records: list[KeptRow]) -> OwnFields:
        return {**job.conclude(records), **pools.build()}

    return replace(job, study=lambda tables: pools.add(job.study(tables)), conclude=conclude)


class _Pools:
    def __init__(self, options: Options) -> None:
        # The sums have no reference or base year of their own.
        self.options = replace(options, pool=None, reference=None, converge=None, base_year=None)
        self.found: Pooled | None = None
        self.parts: dict[int, list[PartExpectancy]] = defaultdict(list)

    def add(self, result: BatchResult) -> BatchResult:
        tables, survey = result.tables, survey_of(result.tables)
        assert survey and survey.pooled
        self.found = found = survey.pooled
        pool, weight = found.pool[tables.number], own_weight(found, tables.number)
        age = np.concatenate([_compared_at(whole) for whole in found.wholes])[pool]
        listed = tables.chosen & (pool >= 0) & ~found.roles.is_total[tables.number]
        at_age = listed[result.owner] & (np.asarray(result.columns["age"]) == age[result.owner])
        for line in np.flatnonzero(at_age).tolist():
            row = result.owner[line]
            low, high = (
                float(result.columns[name][line]) if name in result.columns else None
                for name in _LIMITS
            )
            self.parts[pool[row]].append(
                PartExpectancy(
                    name=tables.origins[row].key.get(found.key, ""),
                    deaths=float(found.deaths[tables.number[row]]),
                    own_weight=float(weight[row]),
                    e=float(result.columns["ex"][line]),
                    e_low=low,
                    e_high=high,
                )
            )
        return result

    def build(self) -> PoolFields:
        if not (found := self.found):
            return {"pools": []}
        entries: dict[int, PoolEntry] = {}
        for wholes in found.wholes:
            if len(wanted := np.flatnonzero(np.isin(wholes.number, list(self.parts)))):
                entries |= self._entries(found, wholes.take(wanted))
        return {"pools": [entries[pool] for pool in self.parts]}

    def _entries(self, found: Pooled, wholes: Tables) -> dict[int, PoolEntry]:
        closed, age = extend(wholes, self.options), _compared_at(wholes)
        e = closed.at_age(closed.life.ex, age).tolist()
        low, high = (
            closed.at_age(closed.columns[name], age).tolist()
            if name in closed.columns
            else [None] * len(wholes)
            for name in _LIMITS
        )
        return {
            pool: PoolEntry(
                key=wholes.origins[row].key,
                by=found.key,
                part_count=int(found.part_count[pool]),
                deaths=float(found.pool_deaths[pool]),
                age=int(age[row]),
                level=self.options.interval,
                e=e[row],
                e_low=low[row],
                e_high=high[row],
                parts=self.parts[pool],
            )
            for row, pool in enumerate(wholes.number.tolist())
        }


def _compared_at(wholes: Tables) -> Ints:
    return np.minimum(wholes.end_age, USUAL_AGE).clip(wholes.ages[0])
