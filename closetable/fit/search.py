"""Find the best optimum of a stack, where a law has more than one."""

from dataclasses import replace

import numpy as np

from closetable.fit.packing import PackedWindows
from closetable.fit.solver import Solution, solve
from closetable.tables.arrays import Floats

ROUGH = 0.15  # a misfit in ln rate beyond which local optima are likely


def search(stack: PackedWindows) -> Solution:
    """The solution holds every coordinate, free or not."""
    best = _follow(stack, _promising(stack, stack.starts()))
    model = stack.model
    if model.has_profile or (len(model.free) < 3 and stack.loss not in ("q", "chi2")):
        return best
    misfit = np.log(stack.predict(best.unknowns, np.arange(len(stack.rows))) / stack.rates)
    rough = np.flatnonzero(~(np.abs(misfit) < ROUGH).all(axis=1))
    if not len(rough):
        return best
    # On kinked or spiky data the best curve may follow only one part of the window.
    again, size = stack.part(rough), stack.x.shape[1]
    parts = (slice(3), slice(size // 2), slice(size // 2, None), slice(-5, None), slice(-3, -1))
    starts = [
        best.unknowns[rough, None],
        *(_promising(again, again.starts(each)) for each in parts),
    ]
    for whole, found in zip(best, _follow(again, np.concatenate(starts, axis=1)), strict=True):
        whole[rough] = found
    return best


def _promising(stack: PackedWindows, starts: Floats) -> Floats:
    model, everyone = stack.model, np.arange(len(starts))
    starts[:, :, model.free] = np.clip(starts[:, :, model.free], *model.bounds())
    # A held parameter can leave a start far from the data, so then all are followed.
    if model.held or starts.shape[1] <= model.law.searches:
        return starts
    total = stack.problem(starts[:, 0], everyone).total
    losses = [total(stack.predict(start, everyone), everyone) for start in starts.swapaxes(0, 1)]
    order = np.argsort(np.stack(losses, axis=1), axis=1, kind="stable")
    return starts[everyone[:, None], order[:, : model.law.searches]]


def _follow(stack: PackedWindows, starts: Floats) -> Solution:
    count, followed, size = starts.shape
    free, everyone = stack.model.free, np.arange(count)
    coordinates, owner = starts.reshape(-1, size), everyone.repeat(followed)
    unknowns = coordinates[:, free]
    if stack.model.held and stack.loss in ("q", "chi2"):
        # Far from the data these losses are flat; the log loss leads back.
        unknowns = solve(replace(stack, loss="log").problem(coordinates, owner), unknowns).unknowns
    rivals = followed if stack.model.has_profile else 1
    found = solve(stack.problem(coordinates, owner), unknowns, rivals)
    coordinates[:, free] = found.unknowns

    reached = found.loss.reshape(count, followed)
    # Among equal optima take the first, so that rounding does not choose.
    as_good = reached <= reached.min(axis=1, keepdims=True) * (1 + 1e-9)
    best = everyone * followed + as_good.argmax(axis=1)
    return Solution(coordinates[best], found.loss[best], found.converged[best])
