"""One damped Gauss-Newton solver (Levenberg-Marquardt with bounds) over a stack of problems.

Each problem has its own damping and stops on its own, so its answer does not depend on the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from closetable.arrays import Floats, Ints, Mask

MAX_ITERATIONS = 400
TOLERANCE = 1e-12  # stop when a step promises less than this share of the loss


@dataclass(frozen=True)
class Problem:
    """The callables take the numbers of the problems that they are asked about."""

    predict: Callable[[Floats, Ints], Floats]  # unknowns (problems x unknowns) -> cells
    loss: Callable[[Floats, Ints], Floats]  # cells -> the loss in each
    slopes: Callable[[Floats, Ints], tuple[Floats, Floats]]  # -> gradient, curvature of loss / 2
    lower: Floats
    upper: Floats

    def total(self, predicted: Floats, rows: Ints) -> Floats:
        total = self.loss(predicted, rows).sum(axis=1)
        return np.where(np.isnan(total), np.inf, total)


class Solution(NamedTuple):
    unknowns: Floats
    loss: Floats
    converged: Mask


def nudge(values: Floats) -> Floats:
    """A step for forward differences."""
    return 2e-8 * np.maximum(np.abs(values), 0.1)


def linearise(
    problem: Problem, unknowns: Floats, predicted: Floats, rows: Ints
) -> tuple[Floats, Floats]:
    """The gradient of half the loss, and its Gauss-Newton (Fisher) information matrix."""
    jacobian = np.empty((len(rows), unknowns.shape[1], predicted.shape[1]))
    for index in range(unknowns.shape[1]):
        moved = unknowns.copy()
        moved[:, index] += nudge(unknowns[:, index])
        step = moved[:, index] - unknowns[:, index]
        jacobian[:, index] = (problem.predict(moved, rows) - predicted) / step[:, None]
    slope, curvature = problem.slopes(predicted, rows)
    gradient = np.einsum("tpw,tw->tp", jacobian, slope)
    information = np.einsum("tpw,tqw->tpq", jacobian * curvature[:, None], jacobian)
    broken = ~np.isfinite(information).all(axis=(1, 2)) | ~np.isfinite(gradient).all(axis=1)
    gradient[broken], information[broken] = 0, 0
    return gradient, information


def solve(problem: Problem, start: Floats) -> Solution:
    """Minimise each problem from its row of `start`."""
    rows = np.arange(len(start))
    unknowns = np.clip(start, problem.lower, problem.upper)
    predicted = problem.predict(unknowns, rows)
    loss = problem.total(predicted, rows)
    size = unknowns.shape[1]
    gradient, information = np.zeros_like(unknowns), np.zeros((len(rows), size, size))
    damping, caution = np.full(len(rows), 1e-6), np.full(len(rows), 4.0)
    active = moved = np.flatnonzero(np.isfinite(loss) & (size > 0))

    for _ in range(MAX_ITERATIONS):
        if len(moved):
            at = (unknowns[moved], predicted[moved], moved)
            gradient[moved], information[moved] = linearise(problem, *at)
        if not len(active):
            break
        trial, promise, best_promise = _propose(
            problem, unknowns[active], gradient[active], information[active], damping[active]
        )
        trial_predicted = problem.predict(trial, active)
        trial_loss = problem.total(trial_predicted, active)
        gain = loss[active] - trial_loss
        better = gain > 0
        accepted = active[better]
        unknowns[accepted], predicted[accepted] = trial[better], trial_predicted[better]
        loss[accepted] = trial_loss[better]

        # Nielsen's rule: relax the damping as far as the step kept its promise.
        relax = np.fmax(0.1, 1 - (2 * np.clip(gain / promise, 0, 1) - 1) ** 3)
        damping[active] = (damping[active] * np.where(better, relax, caution[active])).clip(1e-13)
        caution[active] = np.where(better, 4.0, 2 * caution[active])
        unfinished = (best_promise > TOLERANCE * loss[active] + 1e-26) & (damping[active] < 1e15)
        active, moved = active[unfinished], active[unfinished & better]

    converged = np.isfinite(loss)
    converged[active] = False
    return Solution(unknowns, loss, converged)


def _propose(
    problem: Problem, unknowns: Floats, gradient: Floats, information: Floats, damping: Floats
) -> tuple[Floats, Floats, Floats]:
    """A trial point inside the bounds, the gain it promises, and that of the unclipped step."""
    identity = np.eye(unknowns.shape[1])
    diagonal = np.einsum("tpp->tp", information)
    scale = np.sqrt(np.maximum(diagonal, 1e-24 * diagonal.max(axis=1, keepdims=True)) + 1e-200)
    system = information / scale[:, None] / scale[:, :, None] + damping[:, None, None] * identity
    downhill = -gradient / scale

    def step_with(pinned: Mask, pinned_step: Floats, rows: slice | Mask) -> Floats:
        matrix = np.where(pinned[rows, :, None], identity, system[rows])
        target = np.where(pinned, pinned_step * scale, downhill)[rows]
        return np.linalg.solve(matrix, target[:, :, None])[:, :, 0] / scale[rows]

    def promise(step: Floats) -> Floats:
        return -np.einsum(
            "tp,tp->t", step, 2 * gradient + np.einsum("tpq,tq->tp", information, step)
        )

    blocked = np.where(gradient > 0, unknowns <= problem.lower, unknowns >= problem.upper)
    step = step_with(blocked, np.zeros_like(unknowns), slice(None))
    best_promise = promise(step)
    trial = np.clip(unknowns + step, problem.lower, problem.upper)
    clipped = (trial != unknowns + step) & ~blocked
    again = clipped.any(axis=1)
    if again.any():
        # Stop on the bound, and let the other unknowns make the best of that.
        pinned = blocked | clipped
        refitted = unknowns[again] + step_with(pinned, trial - unknowns, again)
        trial[again] = np.where(pinned[again], trial[again], refitted)
    trial = np.where(blocked, unknowns, np.clip(trial, problem.lower, problem.upper))
    return trial, promise(trial - unknowns), best_promise
