"""Close each pool's sum, and find every part's curve beside it, before the input is chunked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from closetable.errors import ClosetableError
from closetable.fit.observations import Observations
from closetable.methods.learned.belief import Belief, Evidence
from closetable.methods.learned.curve import AGES, KNOTS, basis
from closetable.methods.learned.open_group import HALF_KEPT_DEATHS
from closetable.methods.learned.plan import reaches_open_group
from closetable.methods.learned.tail import LearnedTail
from closetable.methods.method import Method, unwatched
from closetable.methods.pooling.cells import AgeRows, age_rows
from closetable.methods.pooling.departures import Places, departures
from closetable.methods.pooling.likelihood import Baseline, baseline, evidence
from closetable.methods.pooling.members import (
    Pool,
    PoolSeries,
    find_pool_series,
    find_pools,
    key_named,
)
from closetable.methods.pooling.roles import Roles, adding_rows
from closetable.methods.pooling.wholes import as_batches, summed
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Origin, Tables
from closetable.tables.notices import Notice

_TABLES_AT_ONCE = 1000  # which bounds the memory


class WholeCurves(NamedTuple):
    """A row for each pool."""

    ok: Mask
    mean: Floats
    covariance: Floats
    hazard: Floats  # at AGES
    fitted: Mask  # at AGES


@dataclass(frozen=True, eq=False)
class Pooled:
    key: str
    wholes: Sequence[Tables]  # the pools' sums, surveyed; their `number` is that of the pool
    curves: WholeCurves
    part_count: Ints  # by pool, not counting its sums
    pool_deaths: Floats  # by pool, at the ages that are fitted
    doubts: Sequence[list[Notice]]  # by pool: what is doubtful in its curve
    # The rest have a row for each table of the input.
    pool: Ints  # -1 for a table that has no other to lean on
    roles: Roles
    deaths: Floats  # at the ages that are fitted
    departure: Belief  # from the pool's curve, at the knots
    credibility: Floats  # the share of the variance among parts that its own data remove


def pooled(batches: Sequence[Tables], options: Options, method: Method) -> Pooled:
    """`method` closes the sums."""
    origins = [origin for tables in batches for origin in tables.origins]
    key, cells = key_named(options.pool or "", origins), age_rows(batches)
    pools = _pools_of_several(batches, origins, cells, key)

    names = [origin.key.get(key, "") for origin in origins]
    roles = Roles(*np.zeros((len(Roles._fields), len(origins)), dtype=bool))
    sums = [summed(cells.take(adding_rows(each.parts, names, cells, roles))) for each in pools]
    pools = [each._replace(parts=each.parts[~roles.is_stray[each.parts]]) for each in pools]
    whole_cells = AgeRows(*map(np.array, zip(*sums, strict=True)))
    named = [Origin(own, origins[parts[0]].file, "", "m", sex=sex) for own, parts, sex in pools]
    wholes, order = as_batches(whole_cells, named)
    pools, whole_cells = [pools[index] for index in order], whole_cells.take(order)

    plain = replace(options, pool=None)
    wholes = list(method.survey(wholes, plain, unwatched))
    each_batch, doubts = zip(
        *(_whole_curves(tables, plain, method) for tables in wholes), strict=True
    )
    curves = WholeCurves(*map(np.concatenate, zip(*each_batch, strict=True)))
    count, size = len(origins), len(KNOTS)
    found = Pooled(
        key,
        wholes,
        curves,
        part_count=np.array([(~roles.is_sum[each.parts]).sum() for each in pools]),
        pool_deaths=(whole_cells.deaths[:, AGES] * curves.fitted).sum(axis=1),
        doubts=[own for batch in doubts for own in batch],
        pool=np.full(count, -1),
        roles=roles,
        deaths=np.zeros(count),
        departure=Belief(np.zeros((count, size)), np.zeros((count, size, size))),
        credibility=np.ones(count),
    )
    for index in np.flatnonzero(curves.ok):
        parts = pools[index].parts
        found.pool[parts] = index
        found.deaths[parts] = (cells.deaths[parts][:, AGES] * curves.fitted[index]).sum(axis=1)
    against = baseline(whole_cells, curves.hazard, curves.fitted)
    for series in find_pool_series(pools):
        _fill_in(found, series, pools, names, cells, against)
    return found


def _pools_of_several(
    batches: Sequence[Tables], origins: Sequence[Origin], cells: AgeRows, key: str
) -> list[Pool]:
    file = origins[0].file
    if not any(tables.counts for tables in batches):
        raise ClosetableError(
            f"{file}: --pool needs deaths and exposures to weigh each {key} by, and this file has "
            "rates alone. Add --exposures FILE, or drop --pool."
        )
    sound = np.concatenate([tables.notices().ok for tables in batches])
    pools = find_pools(origins, key, sound & (cells.exposure > 0).any(axis=1))
    several = [each for each in pools if len(each.parts) > 1]
    if not several:
        raise ClosetableError(
            f"{file}: --pool {key} finds no two sound tables of counts that differ in {key} alone, "
            "so each pool would have one part. `closetable inspect` lists the keys: name the one "
            "that tells the parts apart, or drop --pool."
        )
    return several


def _whole_curves(
    tables: Tables, options: Options, method: Method
) -> tuple[WholeCurves, list[list[Notice]]]:
    data, notices = Observations(tables, options.ax or "constant-force"), tables.notices()
    plan = method.plan(data, options, notices)
    tail = method.fit and method.fit(data, plan, options, notices)
    assert isinstance(tail, LearnedTail)
    in_window = plan.window[:, tables.cell_of(AGES)] & (tables.ages[0] <= AGES)
    beyond = reaches_open_group(data, plan, options)[:, None] & (plan.top[:, None] < AGES)
    mean, covariance = tail.posterior.belief
    hazard = tail.hazard(AGES)
    # A nation's table keeps its open group's luck, and is the surer for it. To a part it is error.
    groups = tail.posterior.groups
    deaths = np.where(groups.used, groups.exposure * groups.rate, 0.0)
    inside = (groups.age[:, None] <= KNOTS) * 1.0
    chance = deaths / (deaths**2 + HALF_KEPT_DEATHS**2)
    covariance = covariance + chance[:, None, None] * inside[:, :, None] * inside[:, None]
    ok = notices.ok & np.isfinite(hazard).all(axis=1)
    heard = tables.notices()
    tail.check(heard)
    doubts = [
        [each._replace(message=f"In the sum of the pool: {each.message}") for each in own]
        for own in heard.lists
    ]
    return WholeCurves(ok, mean, covariance, hazard, in_window | beyond), doubts


def _fill_in(
    found: Pooled,
    series: PoolSeries,
    pools: Sequence[Pool],
    names: Sequence[str],
    cells: AgeRows,
    against: Baseline,
) -> None:
    """The departures of one series of pools."""
    members = [pools[index].parts for index in series.pools]
    numbers = np.concatenate(members)
    sex, year = (each.repeat([len(own) for own in members]) for each in series[1:])
    leans = (found.pool[numbers] >= 0) & ~found.roles.is_total[numbers]
    if not leans.any():
        return
    numbers, sex = numbers[leans], sex[leans]
    years, year = np.unique(year[leans], return_inverse=True)
    part = np.unique([names[number] for number in numbers.tolist()], return_inverse=True)[1]
    places = Places(part, year, sex, ~found.roles.is_sum[numbers])

    def evidence_at(departure: Floats) -> Evidence:
        slices = []
        for first in range(0, len(numbers), _TABLES_AT_ONCE):
            some = slice(first, first + _TABLES_AT_ONCE)
            own = Baseline(*(each[found.pool[numbers[some]]] for each in against))
            slices.append(evidence(cells.take(numbers[some]), own, departure[some]))
        return Evidence(*map(np.concatenate, zip(*slices, strict=True)))

    belief, among_parts = departures(evidence_at, places, years)
    found.departure.mean[numbers], found.departure.covariance[numbers] = belief
    at_80 = basis(np.array([80]))
    left = belief.variance_of(at_80) / Belief(belief.mean, among_parts).variance_of(at_80)
    found.credibility[numbers] = 1 - left
