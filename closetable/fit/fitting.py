"""Fit a model to each table's window."""

import numpy as np

from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.fit.packing import PackedWindows
from closetable.fit.search import search
from closetable.fit.solver import linearise
from closetable.tables.arrays import (
    Floats,
    Ints,
    Mask,
    first_where,
    last_where,
    row_sum,
    rows_alike,
)
from closetable.tables.lifetable import survivors


def fit_model(
    data: Observations, model: Model, loss: str, window: Mask, centre: Ints | None = None
) -> Fit:
    """Fit every table whose window has at least as many cells as there are unknowns."""
    tables, law = data.tables, model.law
    if centre is None:
        centre = last_where(window, tables.last_ages)
    count = len(tables)
    fit = Fit(
        model,
        loss,
        window,
        centre[:, None].astype(float),
        coordinates=np.full((count, len(law.coordinates)), np.nan),
        loss_value=np.full(count, np.nan),
        converged=np.zeros(count, dtype=bool),
        informers=[],
    )
    sizes = window.sum(axis=1)
    moments = _moments(data, window) if loss == "moments" else None
    for rows in rows_alike(sizes, sizes >= max(model.fitted_count, 1)):
        stack = PackedWindows.of(data, fit, rows)
        if moments is None and not law.own_procedure:
            coordinates, _, converged = search(stack)
        else:
            coordinates, converged = stack.starts()[:, 0], np.ones(len(rows), dtype=bool)
        if moments is not None and law.by_moments:
            estimate = law.by_moments(*moments[:, rows])
            coordinates[:, : len(estimate)] = np.stack(estimate, axis=1)
        record(fit, stack, coordinates, converged)
    return fit


def record(fit: Fit, stack: PackedWindows, coordinates: Floats, converged: Mask) -> None:
    """Enter a stack's solution into a fit that is still being built."""
    everyone = np.arange(len(stack.rows))
    problem, unknowns = stack.problem(coordinates, everyone), coordinates[:, fit.model.free]
    predicted = problem.predict(unknowns, everyone)
    loss = problem.total(predicted, everyone)
    found = np.isfinite(loss)
    fit.coordinates[stack.rows] = np.where(found[:, None], coordinates, np.nan)
    fit.loss_value[stack.rows] = np.where(found, loss, np.nan)
    fit.converged[stack.rows] = converged
    fit.informers.append((stack.rows, lambda: linearise(problem, unknowns, predicted, everyone)[1]))


def _moments(data: Observations, window: Mask) -> Floats:
    """Mean and variance of the whole years lived beyond each window's first age."""
    tables = data.tables
    years = tables.ages - first_where(window, tables.ages)[:, None]
    counted = (years >= 0) & (tables.ages <= tables.end_age[:, None])
    q = np.where(counted, np.where(tables.ages == tables.end_age[:, None], 1.0, data.q), 0.0)
    dying = survivors(q) * q
    mean = row_sum(dying * years, counted)
    return np.stack([mean, row_sum(dying * (years - mean[:, None]) ** 2, counted)])
