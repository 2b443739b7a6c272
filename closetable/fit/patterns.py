"""The patterns that the tests of a graduation look for in standardised deviations z.

The last axis of z runs over the ages.
"""

from collections.abc import Callable
from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats


class Pattern(NamedTuple):
    name: str
    statistic: Callable[[Floats], Floats]
    surprise: Callable[[Floats], Floats]  # larger where the fit looks worse
    passed: str
    failed: str
    textbook: Callable[[Floats], Floats] | None = None


@cache
def _uneven_signs_p(size: int) -> Floats:
    """Two-sided, indexed by the number of positive signs."""
    ways = [comb(size, up) for up in range(size + 1)]
    fewer = (min(up, size - up) for up in range(size + 1))
    return np.array([min(1.0, 2 * sum(ways[: count + 1]) / 2**size) for count in fewer])


@cache
def _few_groups_p(size: int) -> Floats:
    """P(G <= t | positive signs), indexed [positive signs, t]."""
    table = np.ones((size + 1, size + 1))
    for up in range(1, size + 1):
        ways = [0] + [comb(up - 1, t - 1) * comb(size - up + 1, t) for t in range(1, size + 1)]
        table[up] = np.cumsum([way / comb(size, up) for way in ways])
    return table


def _positives(z: Floats) -> Floats:
    return (z > 0).sum(axis=-1)


def _groups(z: Floats) -> Floats:
    up = z > 0
    return up[..., 0] + (up[..., 1:] & ~up[..., :-1]).sum(axis=-1)


def signs_p(z: Floats) -> Floats:
    return _uneven_signs_p(z.shape[-1])[_positives(z).astype(int)]


def grouping_p(z: Floats) -> Floats:
    return _few_groups_p(z.shape[-1])[_positives(z).astype(int), _groups(z).astype(int)]


def _largest(z: Floats) -> Floats:
    return np.abs(z).max(axis=-1)


def _oldest_third(z: Floats) -> Floats:
    oldest = z[..., -max(z.shape[-1] // 3, 1) :]
    return oldest.sum(axis=-1) / np.sqrt(oldest.shape[-1])


def _serial(z: Floats) -> Floats:
    return (z[..., 1:] * z[..., :-1]).sum(axis=-1) / ((z**2).sum(axis=-1) + 1e-300)


PATTERNS = (
    Pattern(
        "standardised deviations",
        _largest,
        _largest,
        "no single age stands out",
        "at least one age lies too far from the curve",
    ),
    Pattern(
        "signs",
        _positives,
        lambda z: np.abs(_positives(z) - z.shape[-1] / 2),
        "the data fall evenly on both sides of the curve",
        "the data fall mostly on one side of the curve",
        signs_p,
    ),
    Pattern(
        "grouping of signs",
        _groups,
        lambda z: -grouping_p(z),
        "the data cross the curve often enough",
        "long runs on one side: the law has the wrong shape",
        grouping_p,
    ),
    Pattern(
        "cumulative deviations",
        _oldest_third,
        lambda z: np.abs(_oldest_third(z)),
        "no bias over the oldest third of the window",
        "the curve is biased over the oldest third of the window",
    ),
    Pattern(
        "serial correlation",
        _serial,
        _serial,
        "neighbouring ages deviate independently",
        "neighbouring ages deviate together: the law is too stiff",
    ),
)
