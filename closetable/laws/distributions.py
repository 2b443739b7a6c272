"""The two laws of Greenwood and Irwin, stated as distributions of the age at death."""

import numpy as np

from closetable.laws.law import Coordinate, Hold, Law, Parameter, Sample, Start, plain
from closetable.tables.arrays import Floats

_SOURCE = "Greenwood and Irwin (1939), The Biostatistics of Senility"
_RUN = 20  # years from one use of the incomplete beta function, which is slow, to the next


def _negative_binomial_hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    """The coordinates are (ln mean, 1/c, first age); below the first age there is no rate."""
    spread, years = theta[1], np.rint(x - theta[2])
    known = years >= 0
    years = np.where(known, years, 0).astype(int)
    odds = _odds_of_surviving(np.exp(theta[0]) / spread, spread / (1 + spread), years.max())
    return np.where(known, np.log1p(1 / odds[years, np.arange(len(years))[:, None]]), np.nan)


def _odds_of_surviving(r: Floats, p: Floats, last_year: int) -> Floats:
    """Years x tables. Each year's odds follow from the next one's, and that way errors shrink."""
    from scipy.special import betainc

    ends = _RUN * np.arange(1, last_year // _RUN + 2)[:, None]
    r, p = r[:, 0], p[:, 0]
    alive, next_alive = betainc(ends, r, p), betainc(ends + 1, r, p)
    later = np.where(next_alive > 1e-290, next_alive / (alive - next_alive), p / (1 - p))
    odds = np.empty((len(ends), _RUN, len(r)))
    for back in range(1, _RUN + 1):
        year = ends - back
        later = odds[:, -back] = p * (year + r) / (year + 1) * (1 + later)
    return odds.reshape(-1, len(r))


def _negative_binomial_starts(sample: Sample) -> list[Start]:
    mean = np.log1p(0.1 / sample.hazard[:, :1]) * 7  # roughly e(x) under Gompertz
    return [(np.log(mean), spread, sample.first) for spread in (0.3, 1.5, 6.0)]


NEGATIVE_BINOMIAL = Law(
    name="negative-binomial",
    formula="whole years lived beyond x0 are negative binomial: mean r/c, variance r (c + 1)/c^2",
    source=_SOURCE,
    tail="plateau",
    limit_of_q="c / (c + 1)",
    coordinates=(
        Coordinate("r", -10, 10),
        Coordinate("c", 1e-3, 1e3),
        Coordinate("x0", kind="setting"),
    ),
    parameters=(
        Parameter("x0", "the first age of the window", lambda theta, _: theta[2]),
        Parameter(
            "r",
            "shape",
            lambda theta, _: np.exp(theta[0]) / theta[1],
            (Hold(0, lambda r, theta, _: np.log(r * theta[1])),),
            (1e-3, 1e4),
        ),
        Parameter(
            "c",
            "limiting odds of dying",
            lambda theta, _: 1 / theta[1],
            (Hold(1, lambda c, theta, _: 1 / c),),
            (1e-3, 1e3),
        ),
    ),
    curve=_negative_binomial_hazard,
    starts=_negative_binomial_starts,
    by_moments=lambda mean, variance: (
        np.log(mean),
        np.where(variance > mean, variance / mean - 1, np.nan),
    ),
    figures=(
        Parameter("limit_of_q", "the level that q approaches", lambda th, _: 1 / (1 + th[1])),
    ),
)


def _lexis_hazard(theta: Floats, x: Floats, centre: Floats) -> Floats:
    from scipy.special import log_ndtr

    return log_ndtr((theta[0] - x) / theta[1]) - log_ndtr((theta[0] - x - 1) / theta[1])


def _lexis_starts(sample: Sample) -> list[Start]:
    starts: list[Start] = []
    for sigma in (3.0, 6.0, 10.0, 16.0):
        # A rough inverse of the standard normal's hazard.
        scaled = sigma * sample.hazard
        z = np.where(scaled > 0.8, scaled - 0.64 / scaled, -np.sqrt(np.abs(np.log(scaled / 0.8))))
        starts.append((np.median(sample.x + 0.5 - sigma * z, axis=1, keepdims=True), sigma))
    return starts


LEXIS = Law(
    name="lexis",
    formula="ages at death follow the upper tail of a normal curve (centre, sigma)",
    source=f"Lexis (1877); {_SOURCE}",
    tail="tends to 1",
    limit_of_q="1",
    coordinates=(Coordinate("centre", -1000, 300), Coordinate("sigma", 0.5, 100)),
    parameters=(
        plain("centre", "the normal age at death", 0, (0, 200)),
        plain("sigma", "standard deviation", 1, (0.5, 100)),
    ),
    curve=_lexis_hazard,
    starts=_lexis_starts,
    window=20,
)
