"""What each table of the input is lent by the other years and the other sex of its population."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from closetable.methods.joint.alone import each_alone
from closetable.methods.joint.change import shipped_change
from closetable.methods.joint.kin import Kin, kin_of, populations
from closetable.methods.joint.neighbours import is_projected
from closetable.methods.joint.open_ages import carried_forward
from closetable.methods.joint.years import LASTING_ROUGHNESS, blurred, from_years
from closetable.methods.learned.belief import Evidence
from closetable.methods.learned.curve import KNOTS
from closetable.methods.learned.noise import ScaledEvidence
from closetable.methods.learned.posterior import across_sexes
from closetable.methods.learned.prior import shipped_prior
from closetable.methods.method import Watcher
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Tables

_TABLES_AT_ONCE = 500  # which bounds the memory
OTHER_YEARS, OTHER_SEX = 0, 1  # the lenders


class Lent(NamedTuple):
    """One row a table; zeros where nothing is lent."""

    is_weighed: Mask  # its own evidence, which the next five hold, need not be found again
    at: Floats
    own_score: Floats
    own_information: Floats
    factor: Floats
    deaths: Floats
    score: Floats  # tables x lenders x knots
    information: Floats
    years: Ints  # the number of other years or periods
    is_projected: Mask  # and so has none
    other_sex: Mask
    shock: Floats  # the variance of the year's own shock, as a multiple of the usual
    years_followed: Ints  # for so many years back, the open group was carried forward
    growth: Floats  # the steady growth that this amounts to
    growth_noise: Floats

    @classmethod
    def nothing(cls, count: int) -> "Lent":
        def zeros(kind: type, *shape: int) -> np.ndarray:
            return np.zeros((count, *shape), dtype=kind)

        size = len(KNOTS)
        own = zeros(float, size), zeros(float, size), zeros(float, size, size)
        # Every table of the input has a row, and single precision halves these.
        others = zeros(np.float32, 2, size), zeros(np.float32, 2, size, size)
        rest = map(zeros, (int, bool, bool, float, int, float, float))
        return cls(zeros(bool), *own, zeros(float), zeros(float), *others, *rest)

    @property
    def own(self) -> ScaledEvidence:
        evidence = Evidence(self.at, self.own_score, self.own_information)
        return ScaledEvidence(evidence, self.factor, self.deaths)

    def take(self, rows: Ints) -> "Lent":
        return Lent._make(each[rows] for each in self)

    def evidence(self, lender: int) -> Evidence:
        parts = self.at, self.score[:, lender], self.information[:, lender]
        return Evidence(*(each.astype(float) for each in parts))


def lend(batches: Sequence[Tables], options: Options, watcher: Watcher) -> Lent:
    kin = kin_of([origin for tables in batches for origin in tables.origins])
    lent, wanted = Lent.nothing(len(kin.number)), np.concatenate([each.chosen for each in batches])
    parts = list(populations(kin, wanted, _TABLES_AT_ONCE))
    for done, some in enumerate(parts, 1):
        for whole, part in zip(lent, _among(some, batches, options), strict=True):
            whole[some.number] = part
        watcher(done / len(parts))
    return lent


def _among(kin: Kin, batches: Sequence[Tables], options: Options) -> Lent:
    prior = shipped_prior()
    alone = each_alone(batches, kin.number, prior, options)
    own, years = alone.evidence, from_years(kin, alone, shipped_change())
    paired = (kin.partner >= 0) & alone.ok[kin.partner]
    theirs = Evidence(*(each[kin.partner] for each in own.plus(years.evidence)))
    sex = blurred(across_sexes(theirs, own.at, prior, alone.sex, paired), LASTING_ROUGHNESS)
    growth, noise, followed = carried_forward(kin, alone)
    return Lent(
        alone.ok,
        *own,
        alone.factor,
        alone.deaths,
        np.stack([years.evidence.score, sex.score], axis=1),
        np.stack([years.evidence.information, sex.information], axis=1),
        years.tables,
        is_projected(kin, alone),
        paired,
        years.shock,
        followed,
        growth,
        noise,
    )
