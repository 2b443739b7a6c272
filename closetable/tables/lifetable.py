"""From q to the other columns of a life table, and the links between q, m and hazard.

`hazard` is the force of mortality summed over a year of age: -ln(1 - q).
"""

from typing import Any, NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, Mask, shifted

ASSUMPTIONS = ("uniform", "constant-force")

# Andreev and Kingkade (2015), Demographic Research 33(13): (below this q0, intercept, slope).
_INFANT_RULE = {
    "male": ((0.0226, 0.1493, -2.0367), (0.0785, 0.0244, 3.4994), (np.inf, 0.2991, 0.0)),
    "female": ((0.0170, 0.1490, -2.0867), (0.0658, 0.0438, 4.1075), (np.inf, 0.3141, 0.0)),
}


class LifeTable(NamedTuple):
    qx: Floats
    px: Floats
    mx: Floats
    ax: Floats
    lx: Floats
    dx: Floats
    Lx: Floats
    Tx: Floats
    ex: Floats


def hazard_of_q(q: Floats) -> Floats:
    return -np.log1p(-q)


def q_of_hazard(hazard: Floats) -> Floats:
    return -np.expm1(-hazard)


def m_of_hazard(hazard: Floats, assumption: str) -> Floats:
    return 2 * np.tanh(hazard / 2) if assumption == "uniform" else hazard


def hazard_of_m(m: Floats, assumption: str) -> Floats:
    return 2 * np.arctanh(np.minimum(m / 2, 1)) if assumption == "uniform" else m


def q_of_m(m: Floats, ax: Floats, width: Any = 1) -> Floats:
    return np.minimum(width * m / (1 + (width - ax) * m), 1)


def years_lived_by_the_dying(q: Floats, assumption: str) -> Floats:
    """a(x). Where q = 1 a constant force would be infinite, so the age before lends its a."""
    if assumption == "uniform":
        return np.full_like(q, 0.5)
    hazard = hazard_of_q(q)
    exact = 1 / hazard - (1 - q) / q
    ax = np.where(q < 1e-4, 0.5 - hazard / 12, exact)
    return np.where(q == 1, np.nan_to_num(shifted(ax, -1), nan=0.5), ax)


def infant_ax(q0: Floats, sexes: np.ndarray[Any, Any]) -> Floats:
    """a(0); the mean of the two sexes' rules for a table of both, or of unknown sex."""
    by_sex = {
        sex: np.select([q0 < top for top, _, _ in rule], [a + b * q0 for _, a, b in rule], np.nan)
        for sex, rule in _INFANT_RULE.items()
    }
    both = (by_sex["male"] + by_sex["female"]) / 2
    return np.select([sexes == sex for sex in by_sex], list(by_sex.values()), both)


def infant_q(m0: Floats, sexes: np.ndarray[Any, Any]) -> Floats:
    q0 = np.minimum(m0, 1)
    for _ in range(12):  # a(0) depends on q(0), but so weakly that this settles at once
        q0 = q_of_m(m0, infant_ax(q0, sexes))
    return q0


def survivors(q: Floats) -> Floats:
    """l(x) from a radix of 1."""
    alive = np.ones_like(q)
    np.cumprod(1 - q[..., :-1], axis=-1, out=alive[..., 1:])
    return alive


def sum_onward(own: Floats, carried: Floats) -> Floats:
    """v(x) = own(x) + carried(x) v(x+1). Run backwards, it stays exact where l(x) underflows."""
    total, carried = own.T.copy(), carried.T.copy()
    for age in range(len(total) - 2, -1, -1):
        total[age] += carried[age] * total[age + 1]
    return total.T


def expectation(q: Floats, ax: Floats, rows: Mask) -> Floats:
    return sum_onward(np.where(rows, 1 - q + ax * q, 0.0), np.where(rows, 1 - q, 0.0))


def unending_expectation(q: Floats, assumption: str) -> Floats:
    """e(x) where the last rate goes on for ever."""
    ax = np.where(q == 1, 0.5, years_lived_by_the_dying(q, assumption))
    lived = 1 - q + ax * q
    lived[:, -1] /= q[:, -1]
    return sum_onward(lived, 1 - q)


def partial_expectation(q: Floats) -> Floats:
    """Years lived over the ages of `q` by one alive at the first, at a constant force in each."""
    with np.errstate(all="ignore"):
        ax = years_lived_by_the_dying(q, "constant-force")
    return expectation(q, ax, np.ones(q.shape, dtype=bool))[:, 0]


def life_table(q: Floats, ax: Floats, rows: Mask, radix: Floats) -> LifeTable:
    """All the columns, at the ages that `rows` marks as part of each table."""
    q = np.where(rows, q, 0.0)
    lx = radix[:, None] * survivors(q)
    lived = 1 - q + ax * q
    ex = expectation(q, ax, rows)
    return LifeTable(q, 1 - q, q / lived, ax, lx, lx * q, lx * lived, lx * ex, ex)
