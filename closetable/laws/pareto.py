"""The threshold life table: Gompertz up to an age N, a generalised Pareto tail above it."""

import numpy as np

from closetable.laws.gompertz import gompertz_force
from closetable.laws.law import (
    LEVEL,
    SLOPE,
    Coordinate,
    Law,
    Parameter,
    Sample,
    Start,
    level_at_birth,
    per_rate,
    plain,
    yearly_factor,
)
from closetable.tables.arrays import Floats

_SHAPE = (-1.0, 1.0)
_AGES_ON_EACH_SIDE = 3


def _scale(theta: Floats, centre: Floats) -> Floats:
    return 1 / gompertz_force(theta, theta[3], centre)


def _tail_force(theta: Floats, x: Floats, centre: Floats) -> Floats:
    return 1 / np.maximum(_scale(theta, centre) + theta[2] * (x - theta[3]), 0)


def _hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    """The part of the year below the threshold is Gompertz's, and the rest is the tail's."""
    growth, shape, beyond = theta[1], theta[2], x - theta[3]
    below = np.clip(-beyond, 0, 1)
    first_part = gompertz_force(theta, x, centre) * per_rate(np.expm1, growth, below)
    scale = _scale(theta, centre) + shape * np.maximum(beyond, 0)
    rest = per_rate(np.log1p, shape, (1 - below) / scale)
    return first_part + np.where(scale + np.minimum(shape, 0) * (1 - below) > 0, rest, np.inf)


def _starts(sample: Sample) -> list[Start]:
    size = sample.x.shape[1]
    margin = min(_AGES_ON_EACH_SIDE, size // 2)
    inner = [np.floor(sample.x[:, [index]]) for index in range(margin, size - margin + 1)]
    starts: list[Start] = []
    for threshold in [sample.held["N"]] if "N" in sample.held else inner:
        line = sample.line(sample.t, np.log(sample.hazard), (sample.x < threshold) + 1e-6)
        scale = np.exp(-line[0] - line[1] * (threshold - sample.centre))
        years = np.maximum(sample.centre + 1 - threshold, 1)
        shape = np.maximum(1 / sample.hazard[:, -1:] - scale, -0.8 * scale) / years
        starts.append((*line, shape, threshold))
    return starts


def _end_age(theta: Floats, centre: Floats) -> Floats:
    return np.where(theta[2] < 0, theta[3] - _scale(theta, centre) / theta[2], np.inf)


PARETO = Law(
    name="pareto",
    formula="mu(x) = B c^x below N, and 1 / (theta + xi (x - N)) above, theta = 1 / mu(N)",
    source="Li, Hardy and Tan (2008); mu is continuous at N as in Huang, Maller and Ning (2020)",
    tail="finite limit",
    limit_of_q="1 at age N - theta/xi, if xi < 0",
    coordinates=(
        Coordinate("B", *LEVEL),
        Coordinate("c", *SLOPE),
        Coordinate("xi", *_SHAPE),
        Coordinate("N", kind="profiled"),
    ),
    parameters=(
        level_at_birth("B", "Gompertz force at age 0"),
        yearly_factor("c", "its yearly factor of increase"),
        Parameter("theta", "scale of the tail", _scale),
        plain("xi", "shape of the tail", 2, _SHAPE),
        plain("N", "threshold age", 3, (1, 200)),
    ),
    curve=_hazard,
    force=lambda theta, x, centre: np.where(
        x < theta[3], gompertz_force(theta, x, centre), _tail_force(theta, x, centre)
    ),
    starts=_starts,
    searches=200,  # every threshold
    window=30,
    end_age=_end_age,
    figures=(Parameter("end_age", "N - theta/xi, where the tail ends", _end_age),),
)
