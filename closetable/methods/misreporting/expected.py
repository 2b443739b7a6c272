"""What each kind of record would show in a table of some grouping.

Sampling error is one pattern over the groups, divided by the table's deaths. So one rotation for
each kind makes the figures independent, in tables of any size, and a table costs one product.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from closetable.methods.misreporting.groups import Grouping
from closetable.methods.misreporting.records import CURVE, EXPOSURES, GROUPS, RATES, SEX, Records
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats

OPEN_RATE_NOISE = 0.04  # without counts it may be a population's rate, or a life table's 1/e
_EXACT = 1e-3  # for the sex, which has no sampling error


class Expected(NamedTuple):
    """Arrays by kind of record, and then by rotated figure."""

    rotation: Floats  # figures x (kinds and rotated figures)
    mean: Floats
    variance: Floats  # to which sampling error adds 1/deaths
    log_scale: Floats  # by kind: ln of the rotation's determinant
    link: Floats  # kinds x knots x rotated figures: their covariance with the true curve


class _Figures(NamedTuple):
    """Kinds x figures."""

    mean: Floats
    gradient: Floats  # in the variables of a record
    chance: Floats  # the sampling variance in a table of one death


@lru_cache(maxsize=64)
def expected_in(grouping: Grouping, records: Records) -> Expected:
    mean, gradient, chance = _figures(grouping, records.mean)
    link = records.covariance @ gradient.swapaxes(1, 2)
    covariance, count = gradient @ link, len(grouping.spans)
    if grouping.has_counts:
        covariance[:, count : 2 * count, count : 2 * count] += 1  # the exposures' level is free
    elif grouping.spans[-1][1] == NO_AGE:
        covariance[:, count - 1, count - 1] += OPEN_RATE_NOISE**2
    scale = chance**-0.5
    variance, axes = np.linalg.eigh(covariance * scale[:, :, None] * scale[:, None])
    rotation = axes * scale[:, :, None]
    return Expected(
        np.hstack(list(rotation)),
        (mean[:, None] @ rotation)[:, 0],
        variance,
        np.log(scale).sum(axis=1),
        link[:, CURVE] @ rotation,
    )


def _figures(grouping: Grouping, mean: Floats) -> _Figures:
    first, stop = np.array(grouping.spans).T[..., None]
    exposure = ((first <= GROUPS) & (stop > GROUPS)) * np.exp(mean[:, None, EXPOSURES])
    deaths = exposure * np.exp(mean[:, None, RATES])
    lived, died = exposure.sum(axis=2), deaths.sum(axis=2)
    of_exposure, of_rate = np.zeros((2, *lived.shape, CURVE.stop))
    of_exposure[..., EXPOSURES] = exposure / lived[..., None]
    of_rate[..., RATES] = deaths / died[..., None]
    of_rate[..., EXPOSURES] = of_rate[..., RATES] - of_exposure[..., EXPOSURES]
    total = died.sum(axis=1, keepdims=True)
    parts = [_Figures(np.log(died / lived), of_rate, total / died)]
    if grouping.has_counts:
        parts.append(_Figures(_centred(np.log(lived)), _centred(of_exposure), total / lived))
    if grouping.has_sex:
        of_sex = np.broadcast_to(np.eye(CURVE.stop)[SEX], (len(mean), 1, CURVE.stop))
        parts.append(_Figures(mean[:, [SEX]], of_sex, np.full_like(total, _EXACT)))
    return _Figures(*(np.concatenate(each, axis=1) for each in zip(*parts, strict=True)))


def _centred(by_group: Floats) -> Floats:
    return by_group - by_group.mean(axis=1, keepdims=True)
