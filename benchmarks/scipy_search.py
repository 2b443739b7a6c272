"""The ten classic laws written out afresh, and a multi-start SciPy search over them.

Nothing here comes from closetable, so it is an independent check on its solver.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares, leastsq

Floats = NDArray[np.float64]
Curve = Callable[[Floats, Floats], Floats]
SLOPE_RANGE = (-1.0, 5.0)


def perks(x: Floats, level: float, slope: float, constant: float, damping: float) -> Floats:
    b = min(max(slope, SLOPE_RANGE[0]), SLOPE_RANGE[1])
    growth = np.exp(b * (x - x[len(x) // 2]))
    a = np.exp(level)
    if damping < 1e-300:
        return np.asarray(constant + a * growth * np.expm1(b) / b)
    rise = np.log1p(damping * growth * np.expm1(b) / (1 + damping * growth))
    return np.asarray(constant + (a / damping - constant) * rise / b)


def weibull(p: Floats, x: Floats) -> Floats:
    middle, power = x[len(x) // 2], 80 * p[1] + 1
    rise = ((x + 1) / middle) ** power - (x / middle) ** power
    return np.asarray(np.exp(p[0]) * middle * rise / power)


def wittstein(p: Floats, x: Floats) -> Floats:
    limit, middle = x[-1] + np.exp(min(3 + 6 * p[2], 16)), x[len(x) // 2]
    n = abs(p[1]) * (limit - middle) / 2
    minus_log_q = -p[0] * np.exp(n * np.log1p((middle - x) / (limit - middle)))
    return np.asarray(-np.log1p(-np.exp(-minus_log_q)))


def denuit_goderniaux(p: Floats, x: Floats) -> Floats:
    return np.asarray(-np.log1p(-np.exp(p[0] * ((130 - x) / (130 - x[len(x) // 2])) ** 2)))


# Each curve gives -ln(1 - q). Squares keep a parameter at or above zero.
CURVES: dict[str, tuple[int, Curve]] = {
    "gompertz": (2, lambda p, x: perks(x, p[0], p[1], 0, 0)),
    "makeham": (3, lambda p, x: perks(x, p[0], p[1], p[2] ** 2, 0)),
    "kannisto": (2, lambda p, x: perks(x, p[0], p[1], 0, np.exp(p[0]))),
    "kannisto-makeham": (3, lambda p, x: p[2] ** 2 + perks(x, p[0], p[1], 0, np.exp(p[0]))),
    "beard": (3, lambda p, x: perks(x, p[0], p[1], 0, p[2] ** 2)),
    "perks": (4, lambda p, x: perks(x, p[0], p[1], p[2] ** 2, p[3] ** 2)),
    "weibull": (2, weibull),
    "heligman-pollard": (2, lambda p, x: np.log1p(np.exp(p[0] + p[1] * (x - x[len(x) // 2])))),
    "wittstein": (3, wittstein),
    "denuit-goderniaux": (1, denuit_goderniaux),
}


def residuals(p: Floats, curve: Curve, x: Floats, q: Floats, loss: str) -> Floats:
    hazard = curve(p, x)
    misfit = np.log(hazard / -np.log1p(-q)) if loss == "log" else -np.expm1(-hazard) - q
    return np.where(np.isfinite(misfit), misfit, 1e3)


def starts(q: Floats, size: int) -> list[Floats]:
    level = np.log(q[len(q) // 2])
    root = np.sqrt(q[0])
    points = [
        (level, 0.1, 0.1, 0.1),
        (level - 1, 0.2, 0.7 * root, 0.3),
        (level, 0.15, 0.3 * root, 1.0),
        (level - 4, 0.6, 0.95 * root, 0.05),
        (level + 1, 0.3, -0.6, 1.5),
        (level - 0.5, 0.05, 0.9, 0.6),
    ]
    return [np.array(point[:size]) for point in points[: 2 if size < 3 else None]]


def best_loss(law: str, x: Floats, q: Floats, loss: str) -> float:
    """The lowest loss that MINPACK reaches from several starts."""
    size, curve = CURVES[law]
    with np.errstate(all="ignore"):
        searches = [
            leastsq(residuals, start, (curve, x, q, loss), full_output=True, maxfev=500)
            for start in starts(q, size)
        ]
    return min(float(np.sum(search[2]["fvec"] ** 2)) for search in searches)


def single_start_loss(law: str, x: Floats, q: Floats) -> float:
    """One call of least_squares, as a loop over tables would make it."""
    size, curve = CURVES[law]
    with np.errstate(all="ignore"):
        return 2 * float(
            least_squares(residuals, starts(q, size)[0], args=(curve, x, q, "log")).cost
        )
