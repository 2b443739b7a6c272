"""Wittstein's law and its special case n = 2: q reaches 1 at a limiting age M.

The coordinates are (alpha, beta, u), with u = 1/(M - centre) and beta = n u:

    ln(-ln q) = alpha + beta ln(1 - u t) / u,   t = x - centre

so an infinite M is the ordinary boundary u = 0, where ln(-ln q) = alpha - beta t.
"""

from typing import Any

import numpy as np

from closetable.laws.law import (
    LEVEL,
    POSITIVE,
    Coordinate,
    Hold,
    Law,
    LimitingForm,
    Parameter,
    Sample,
    Start,
)
from closetable.tables.arrays import Floats, ratio_to_argument
from closetable.tables.lifetable import q_of_hazard

_LIMITING_AGES = (1.0, 100_000.0)


def warped_age(t: Floats, u: Any) -> Floats:
    """ln(1 - u t) / u; minus infinity from M on."""
    gone = np.minimum(u * t, 1.0)
    gone = np.where(gone > 1 - 1e-12, 1.0, gone)  # so that rounding cannot miss a whole-number M
    return -t * ratio_to_argument(np.log1p(-gone), -gone)


def _hazard_of_log_log(log_log_q: Floats) -> Floats:
    minus_log_q = np.exp(log_log_q)
    hazard, near_one = -np.log1p(-np.exp(-minus_log_q)), minus_log_q < 1
    hazard[near_one] = -np.log(-np.expm1(-minus_log_q[near_one]))
    return hazard


def wittstein_hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    return _hazard_of_log_log(theta[0] + theta[1] * warped_age(x - centre, theta[2]))


def _line_given(sample: Sample, u: Any) -> Start:
    q = np.minimum(q_of_hazard(sample.hazard), 1 - 1e-9)
    sensitivity = q * np.log(q) / ((1 - q) * sample.hazard)
    warped = warped_age(sample.x - sample.centre, u)
    return (*sample.line(warped, np.log(-np.log(q)), sensitivity**2), u)


def _starts(sample: Sample) -> list[Start]:
    if "M" in sample.held:
        return [_line_given(sample, 1 / (sample.held["M"] - sample.centre))]
    return [_line_given(sample, u) for u in (0.0, 0.015, 0.04, 0.1, 0.3, 1.5)]


def limiting_age(theta: Floats, centre: Floats) -> Floats:
    return centre + 1 / theta[2]


def _n(theta: Floats, centre: Floats) -> Floats:
    return theta[1] / theta[2]


def _log_k(theta: Floats, centre: Floats) -> Floats:
    return theta[0] + _n(theta, centre) * np.log(theta[2])


def _age_where(minus_log_q: Any, theta: Floats, centre: Floats) -> Floats:
    warped = (np.log(minus_log_q) - theta[0]) / theta[1]
    return centre - warped * ratio_to_argument(np.expm1(theta[2] * warped), theta[2] * warped)


def _reversed_hazard(theta: Floats, x: Any, centre: Floats) -> Floats:
    t = x - centre
    return np.exp(theta[0] + theta[1] * warped_age(t, theta[2])) * theta[1] / (1 - theta[2] * t)


def _turning_point(theta: Floats, centre: Floats) -> Floats:
    return _age_where(1 - theta[2] / theta[1], theta, centre)


def _q_at_turning_point(theta: Floats, centre: Floats) -> Floats:
    return np.where(theta[1] > theta[2], np.exp(theta[2] / theta[1] - 1), np.nan)


def _reversed_hazard_at(age: int) -> Parameter:
    return Parameter(
        f"reversed_hazard_{age}",
        f"relative yearly rise of q at {age}",
        lambda theta, centre: _reversed_hazard(theta, age, centre),
    )


def _holds_of_k(log_k: Any) -> tuple[Hold, ...]:
    return (
        Hold(1, lambda value, theta, _: theta[2] * (log_k(value) - theta[0]) / np.log(theta[2])),
        Hold(0, lambda value, theta, centre: log_k(value) - _n(theta, centre) * np.log(theta[2])),
    )


def _limit(coordinate: int, default: float | None = None) -> Parameter:
    return Parameter(
        "M",
        "age at which the curve reaches q = 1",
        lambda theta, centre: centre + 1 / theta[coordinate],
        (Hold(coordinate, lambda M, theta, centre: 1 / (M - centre)),),
        _LIMITING_AGES,
        default,
    )


WITTSTEIN = Law(
    name="wittstein",
    formula="q(x) = exp(-k (M - x)^n)",
    source="Wittstein (1883)",
    tail="finite limit",
    limit_of_q="1 at age M",
    coordinates=(Coordinate("k", *LEVEL), Coordinate("n", 1e-9, 1e3), Coordinate("M", 0, 1e3)),
    parameters=(
        Parameter(
            "a",
            "exp(k), as in q = a^-((M - x)^n)",
            lambda theta, centre: np.exp(np.exp(_log_k(theta, centre))),
            _holds_of_k(lambda a: np.log(np.log(a))),
            (1 + 1e-15, np.inf),
        ),
        Parameter(
            "k",
            "level",
            lambda theta, centre: np.exp(_log_k(theta, centre)),
            _holds_of_k(np.log),
            POSITIVE,
        ),
        Parameter("n", "shape", _n, (Hold(1, lambda n, theta, _: n * theta[2]),), (1e-3, 1e3)),
        _limit(2),
    ),
    curve=wittstein_hazard,
    starts=_starts,
    end_age=limiting_age,
    limiting_form=LimitingForm(
        "q(x) = exp(-exp(alpha) (1 - x/M)^(beta M)); for infinite M, exp(-exp(alpha - beta x))",
        (
            Parameter(
                "alpha",
                "ln(-ln q(0))",
                lambda theta, centre: theta[0] + theta[1] * warped_age(-centre, theta[2]),
            ),
            Parameter("beta", "n / M", lambda theta, centre: theta[1] / (1 + theta[2] * centre)),
        ),
    ),
    figures=(
        Parameter("age_at_half", "age at which q = 1/2", lambda *at: _age_where(np.log(2), *at)),
        Parameter("turning_point", "age at which q rises fastest", _turning_point),
        Parameter("q_at_turning_point", "q at that age", _q_at_turning_point),
        Parameter(
            "slope_at_turning_point",
            "yearly rise of q at that age",
            lambda theta, centre: (
                _q_at_turning_point(theta, centre)
                * _reversed_hazard(theta, _turning_point(theta, centre), centre)
            ),
        ),
        _reversed_hazard_at(100),
        _reversed_hazard_at(110),
        Parameter("ln_k", "ln k, for when k itself is too small to print", _log_k),
    ),
)


def _quadratic_starts(sample: Sample) -> list[Start]:
    u = 1 / (sample.held["M"] - sample.centre)
    log_log_q = np.log(-np.log(np.minimum(q_of_hazard(sample.hazard), 1 - 1e-9)))
    level = log_log_q - 2 * u * warped_age(sample.x - sample.centre, u)
    return [(np.median(level, axis=1, keepdims=True), u)]


DENUIT_GODERNIAUX = Law(
    name="denuit-goderniaux",
    formula="ln q(x) = -c (M - x)^2",
    source="Denuit and Goderniaux (2005)",
    tail="finite limit",
    limit_of_q="1 at age M",
    coordinates=(Coordinate("c", *LEVEL), Coordinate("M", kind="setting")),
    parameters=(
        Parameter(
            "c",
            "level",
            lambda theta, _: np.exp(theta[0]) * theta[1] ** 2,
            (Hold(0, lambda c, theta, _: np.log(c / theta[1] ** 2)),),
            POSITIVE,
        ),
        _limit(1, default=130.0),
    ),
    curve=lambda theta, x, centre: _hazard_of_log_log(
        theta[0] + 2 * theta[1] * warped_age(x - centre, theta[1])
    ),
    starts=_quadratic_starts,
    window=5,
    end_age=lambda theta, centre: centre + 1 / theta[1],
)
