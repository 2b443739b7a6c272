"""What each table says on its own, in terms that do not depend on its ages or its measure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from closetable.fit.observations import observe
from closetable.methods.learned.belief import Belief, Evidence, updated
from closetable.methods.learned.last_row import OpenGroups, central_exposure, open_groups
from closetable.methods.learned.open_group import take_in
from closetable.methods.learned.plan import plan, reaches_open_group
from closetable.methods.learned.posterior import own_evidence
from closetable.methods.learned.prior import Prior, sex_index
from closetable.methods.learned.rows import Rows
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask, first_where, row_sum
from closetable.tables.batch import Tables

OLD_YEARS = 20  # below an open group: with it, they are the population whose size is watched


class Alone(NamedTuple):
    """One row a table. The rest means nothing where `ok` is false."""

    ok: Mask
    sex: Ints
    at: Floats
    score: Floats
    information: Floats
    factor: Floats  # see `ScaledEvidence`
    deaths: Floats
    mean: Floats
    covariance: Floats
    counted_group: Mask  # it has an open group, with the deaths and exposure of lives
    open_age: Ints
    open_rate: Floats
    open_exposure: Floats
    growth: Floats
    old_from: Ints  # see `_old_lives`
    old_lives: Floats
    natural_increase: Floats

    @property
    def evidence(self) -> Evidence:
        """None at all from a table that could not be fitted."""
        return Evidence(
            np.where(self.ok[:, None], self.at, 0.0),
            np.where(self.ok[:, None], self.score, 0.0),
            np.where(self.ok[:, None, None], self.information, 0.0),
        )

    @property
    def belief(self) -> Belief:
        return Belief(self.mean, self.covariance)


def each_alone(batches: Sequence[Tables], numbers: Ints, prior: Prior, options: Options) -> Alone:
    starts = np.array([tables.number[0] for tables in batches])
    batch = np.searchsorted(starts, numbers, side="right") - 1
    parts = [
        _of_batch(batches[at].take(numbers[batch == at] - starts[at]), prior, options)
        for at in sorted(set(batch.tolist()))
    ]
    back = np.argsort(np.argsort(batch, kind="stable"))
    return Alone(*(np.concatenate(each)[back] for each in zip(*parts, strict=True)))


def _of_batch(tables: Tables, prior: Prior, options: Options) -> Alone:
    data, notices, sex = observe(tables, options), tables.notices(), sex_index(tables)
    found = plan(data, options, notices)
    rows = Rows(data, found.window)
    weighed = own_evidence(rows, prior)
    groups = open_groups(rows, weighed, reaches_open_group(data, found, options) & notices.ok)
    counted = _is_counted(groups, rows)
    mean, covariance = prior.familiar
    belief = updated(mean[sex], np.linalg.inv(covariance)[sex], weighed.evidence)
    belief, intake = take_in(belief, groups._replace(used=counted), prior, sex)
    of_group = counted, groups.age, groups.rate, groups.exposure / weighed.factor, intake.growth
    old = _old_lives(tables, groups)
    return Alone._make([notices.ok, sex, *weighed.evidence, *weighed[1:], *belief, *of_group, *old])


def _old_lives(tables: Tables, groups: OpenGroups) -> tuple[Ints, Floats, Floats]:
    """From which age they count, their number, and its yearly increase by ageing and deaths alone.

    Lives count for more as they near the open age, so that no one generation matters much.
    """
    closed = tables.observed & (tables.last_ages >= groups.age[:, None] - OLD_YEARS)
    first = first_where(closed, tables.ages)
    if tables.counts is None:
        return first, np.full(len(tables), np.nan), np.full(len(tables), np.nan)
    years, exposure = groups.age - first, central_exposure(tables)
    weight = np.minimum((tables.ages + tables.widths / 2 - first[:, None]) / years[:, None], 1)
    old = closed | (tables.ages == groups.age[:, None])
    lives = row_sum(weight * exposure, old)
    increase = row_sum(exposure, closed) / years - row_sum(weight * tables.counts.deaths, old)
    return first, lives, increase / lives


def _is_counted(groups: OpenGroups, rows: Rows) -> Mask:
    lives = rows.counted & (rows.data.units == 1)
    return groups.used & ~groups.stated & lives
