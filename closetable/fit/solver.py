"""One damped Gauss-Newton solver (Levenberg-Marquardt with bounds) over a stack of problems.

Each problem has its own damping and stops on its own, so its answer does not depend on the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.columnwise import by_row, sum_columns, take_rows

MAX_ITERATIONS = 400
TOLERANCE = 1e-12  # stop when a step promises less than this share of the loss
FIRST_DAMPING = 1e-6
# Once steps keep their promise, all later ones together gain less than the last. A problem that
# trails its best rival by many times that gain will not catch up.
HOPELESS = 10


@dataclass(frozen=True, eq=False)
class Problem:
    """The callables take the numbers of the problems that they are asked about."""

    predict: Callable[[Floats, Ints], Floats]  # unknowns (problems x unknowns) -> cells
    loss: Callable[[Floats, Ints], Floats]  # cells -> the loss in each
    slopes: Callable[[Floats, Ints], tuple[Floats, Floats]]  # -> gradient, curvature of loss / 2
    lower: Floats
    upper: Floats

    def total(self, predicted: Floats, rows: Ints) -> Floats:
        total = sum_columns(self.loss(predicted, rows))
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
        moved = unknowns.copy(order="F")
        moved[:, index] += nudge(unknowns[:, index])
        step = moved[:, index] - unknowns[:, index]
        jacobian[:, index] = (problem.predict(moved, rows) - predicted) / step[:, None]
    slope, curvature = map(by_row, problem.slopes(predicted, rows))
    gradient = np.einsum("tpw,tw->tp", jacobian, slope)
    information = np.einsum("tpw,tqw->tpq", jacobian * curvature[:, None], jacobian)
    broken = ~np.isfinite(information).all(axis=(1, 2)) | ~np.isfinite(gradient).all(axis=1)
    gradient[broken], information[broken] = 0, 0
    return gradient, information


def solve(problem: Problem, start: Floats, rivals: int = 1) -> Solution:
    """Minimise each problem from its row of `start`.

    Where only the best of each `rivals` problems in a row is wanted, the hopeless are given up.
    """
    count, size = start.shape
    unknowns = np.asfortranarray(np.clip(start, problem.lower, problem.upper))
    predicted = problem.predict(unknowns, np.arange(count))
    loss = problem.total(predicted, np.arange(count))
    gradient, information = np.zeros_like(unknowns), np.zeros((count, size, size), order="F")
    damping, caution = np.full(count, FIRST_DAMPING), np.full(count, 4.0)
    active = moved = np.flatnonzero(np.isfinite(loss) & (size > 0))
    predicted = take_rows(predicted, moved)

    for _ in range(MAX_ITERATIONS):
        if not len(active):
            break
        if len(moved):
            at = (take_rows(unknowns, moved), predicted, moved)
            gradient[moved], information[moved] = linearise(problem, *at)
        here = (take_rows(each, active) for each in (unknowns, gradient, information, damping))
        trial, promise, best_promise = _propose(problem, *here)
        predicted = problem.predict(trial, active)
        trial_loss = problem.total(predicted, active)
        gain = loss[active] - trial_loss
        better = gain > 0
        unknowns[active[better]], loss[active[better]] = trial[better], trial_loss[better]

        # Nielsen's rule: relax the damping as far as the step kept its promise.
        kept = 2 * np.clip(gain / promise, 0, 1) - 1
        relax = np.fmax(0.1, 1 - kept**3)
        damping[active] = (damping[active] * np.where(better, relax, caution[active])).clip(1e-13)
        caution[active] = np.where(better, 4.0, 2 * caution[active])
        unfinished = (best_promise > TOLERANCE * loss[active] + 1e-26) & (damping[active] < 1e15)
        if rivals > 1:
            leading = loss.reshape(-1, rivals).min(axis=1)[active // rivals]
            on_course = (kept > 0.5) & (damping[active] < FIRST_DAMPING / 10)
            unfinished &= ~(on_course & (loss[active] - leading > HOPELESS * best_promise))
        predicted = take_rows(predicted, np.flatnonzero(unfinished & better))
        active, moved = active[unfinished], active[unfinished & better]

    converged = np.isfinite(loss)
    converged[active] = False
    return Solution(unknowns, loss, converged)


def _propose(
    problem: Problem, unknowns: Floats, gradient: Floats, information: Floats, damping: Floats
) -> tuple[Floats, Floats, Floats]:
    """A trial point inside the bounds, the gain it promises, and that of the unclipped step."""
    identity = np.eye(unknowns.shape[1])
    diagonal = information.diagonal(axis1=1, axis2=2)
    scale = np.sqrt(np.maximum(diagonal, 1e-24 * diagonal.max(axis=1, keepdims=True)) + 1e-200)
    system = information / scale[:, None] / scale[:, :, None]
    for index in range(len(identity)):
        system[:, index, index] += damping
    downhill = -gradient / scale

    def step_with(pinned: Mask, pinned_step: Floats, rows: Ints | slice) -> Floats:
        matrix = system[rows].copy(order="F")
        np.copyto(matrix, identity, where=pinned[:, :, None])
        target = np.where(pinned, pinned_step * scale[rows], downhill[rows])
        return np.linalg.solve(matrix, target[:, :, None])[:, :, 0] / scale[rows]

    def promise(step: Floats) -> Floats:
        step = by_row(step)
        curved = np.einsum("tpq,tq->tp", by_row(information), step)
        return -np.einsum("tp,tp->t", step, by_row(2 * gradient + curved))

    blocked = np.where(gradient > 0, unknowns <= problem.lower, unknowns >= problem.upper)
    step = step_with(blocked, np.zeros_like(unknowns), slice(None))
    best_promise = promise(step)
    trial = np.clip(unknowns + step, problem.lower, problem.upper)
    clipped = (trial != unknowns + step) & ~blocked
    if len(rows := np.flatnonzero(clipped.any(axis=1))):
        # Stop on the bound, and let the other unknowns make the best of that.
        pinned, start, stopped = (blocked | clipped)[rows], unknowns[rows], trial[rows]
        trial[rows] = np.where(pinned, stopped, start + step_with(pinned, stopped - start, rows))
    trial = np.where(blocked, unknowns, np.clip(trial, problem.lower, problem.upper))
    return trial, promise(trial - unknowns), best_promise
