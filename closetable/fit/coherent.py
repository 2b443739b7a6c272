"""Fit the two sexes of a population together: each has its own level, and they share the rest."""

import numpy as np

from closetable.fit.fitting import fit_model, record
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.fit.packing import PackedWindows
from closetable.fit.solver import Problem, linearise, solve
from closetable.tables.arrays import Floats, Ints, Mask, last_where, rows_alike


def fit_together(data: Observations, model: Model, loss: str, window: Mask) -> Fit:
    """Tables without a partner, and laws with nothing to share, are fitted as usual."""
    tables, law = data.tables, model.law
    partner = tables.partner
    if model.free[:1] != [0] or law.anchored or law.own_procedure or loss == "moments":
        return fit_model(data, model, loss, window)
    # Coordinates can only be shared if they are measured from the same age.
    centre = last_where(window, tables.last_ages)
    centre = np.where(partner >= 0, np.maximum(centre, centre[partner]), centre)
    fit = fit_model(data, model, loss, window, centre)

    fitted = np.isfinite(fit.loss_value)
    leads = (tables.sexes == "female") & (partner >= 0) & fitted & fitted[partner]
    sizes = window.sum(axis=1)
    for rows in rows_alike(sizes * 1000 + sizes[partner], leads):
        _refit_pairs(
            fit, PackedWindows.of(data, fit, rows), PackedWindows.of(data, fit, partner[rows])
        )
    return fit


def _refit_pairs(fit: Fit, female: PackedWindows, male: PackedWindows) -> None:
    """The joint unknowns are the female ones followed by the male level."""
    free, everyone = fit.model.free, np.arange(len(female.rows))
    own = {"female": list(range(len(free))), "male": [len(free), *range(1, len(free))]}
    stacks = {"female": female, "male": male}
    apart = {sex: fit.coordinates[stack.rows] for sex, stack in stacks.items()}
    problems = {sex: stack.problem(apart[sex], everyone) for sex, stack in stacks.items()}
    cells = {"female": slice(None, female.x.shape[1]), "male": slice(female.x.shape[1], None)}

    def slopes(predicted: Floats, rows: Ints) -> tuple[Floats, Floats]:
        parts = [each.slopes(predicted[:, cells[sex]], rows) for sex, each in problems.items()]
        return np.hstack([part[0] for part in parts]), np.hstack([part[1] for part in parts])

    lower, upper = fit.model.bounds()
    joint = Problem(
        lambda unknowns, rows: np.hstack(
            [each.predict(unknowns[:, own[sex]], rows) for sex, each in problems.items()]
        ),
        lambda predicted, rows: np.hstack(
            [each.loss(predicted[:, cells[sex]], rows) for sex, each in problems.items()]
        ),
        slopes,
        np.append(lower, lower[0]),
        np.append(upper, upper[0]),
    )
    levels = apart["female"][:, :1], apart["male"][:, :1]
    one, other = (
        solve(joint, np.hstack([levels[0], shape[:, free[1:]], levels[1]]))
        for shape in apart.values()
    )
    first_wins = one.loss <= other.loss * (1 + 1e-9)
    unknowns = np.where(first_wins[:, None], one.unknowns, other.unknowns)
    information = linearise(joint, unknowns, joint.predict(unknowns, everyone), everyone)[1]

    for sex, stack in stacks.items():
        apart[sex][:, free] = unknowns[:, own[sex]]
        record(fit, stack, apart[sex], np.where(first_wins, one.converged, other.converged))
        # What the pair knows of this sex, once the other's level is allowed for.
        rival = len(free) if sex == "female" else 0
        cross = information[:, own[sex], rival]
        explained = cross[:, :, None] * cross[:, None] / information[:, rival, rival, None, None]
        known = information[:, own[sex]][:, :, own[sex]] - explained
        fit.informers.append((stack.rows, known.copy))
