"""Fit a model to each table's window."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from closetable.arrays import Floats, Ints, Mask, first_where, last_where, row_sum, rows_alike
from closetable.fit.losses import LOSSES
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.fit.solver import Problem, Solution, linearise, solve
from closetable.laws.law import Sample, Start
from closetable.lifetable import q_of_hazard, survivors


@dataclass(frozen=True)
class Stack:
    """The windows of some tables that have equally many cells, packed side by side."""

    data: Observations
    model: Model
    loss: str
    rows: Ints
    columns: Ints
    centre: Floats

    @classmethod
    def of(cls, data: Observations, fit: Fit, rows: Ints) -> "Stack":
        columns = np.nonzero(fit.window[rows])[1].reshape(len(rows), -1)
        loss = data.default_loss() if fit.loss == "moments" else fit.loss
        return cls(data, fit.model, loss, rows, columns, fit.centre[rows])

    def packed(self, values: Floats) -> Floats:
        return values[self.rows[:, None], self.columns]

    @cached_property
    def x(self) -> Floats:
        return self.data.tables.ages[self.columns].astype(float)

    @cached_property
    def widths(self) -> Ints:
        return self.data.tables.widths[self.columns]

    def predict(self, coordinates: Floats, among: Ints) -> Floats:
        centre = self.centre[among]
        theta = self.model.complete(coordinates, centre, self.rows[among])
        widths = self.widths[among] if self.data.tables.grouped else self.widths
        return self.data.predict(
            lambda x: self.model.hazard(theta, x, centre), self.x[among], widths, self.loss
        )

    def problem(self, coordinates: Floats, owner: Ints) -> Problem:
        """One problem for each row of `coordinates`, on the data of the table that owns it."""
        loss = LOSSES[self.loss]
        observed, exposure = (self.packed(part)[owner] for part in self.data.cells(self.loss))

        def predict(unknowns: Floats, rows: Ints) -> Floats:
            merged = coordinates[rows]
            merged[:, self.model.free] = unknowns
            return self.predict(merged, owner[rows])

        return Problem(
            predict,
            lambda predicted, rows: loss.value(predicted, observed[rows], exposure[rows]),
            lambda predicted, rows: loss.slopes(predicted, observed[rows], exposure[rows]),
            *self.model.bounds(),
        )

    def starts(self) -> Floats:
        """Tables x starts x coordinates."""
        hazard = np.clip(self.packed(self.data.hazard), 1e-6, 10)
        weight = np.where(hazard > 1e-6, 1.0, 1e-9)
        if LOSSES[self.loss].is_likelihood:
            deaths, exposure = (self.packed(part) for part in self.data.cells("poisson"))
            # Half a death keeps an age without deaths on the log scale.
            hazard = self.widths * np.minimum((deaths + 0.5 * (deaths == 0)) / exposure, 3)
            weight = deaths + 1e-3
        elif self.loss != "log":
            slope = hazard * np.exp(-hazard)
            weight = slope**2 / (q_of_hazard(hazard) if self.loss == "chi2" else 1)
        held = {name: values[self.rows, None] for name, values in self.model.held.items()}
        middle = self.x + (self.widths - 1) / 2
        sample = Sample(middle, hazard / self.widths, weight, self.centre, held)
        return np.stack([self._as_columns(each) for each in self.model.law.starts(sample)], axis=1)

    def _as_columns(self, start: Start) -> Floats:
        return np.hstack([np.broadcast_to(value, self.centre.shape) for value in start])


def fit_model(
    data: Observations, model: Model, loss: str, window: Mask, centre: Ints | None = None
) -> Fit:
    """Fit every table whose window has at least as many cells as there are unknowns."""
    tables, law = data.tables, model.law
    if centre is None:
        centre = last_where(window, tables.ages + tables.widths - 1)
    count, free = len(tables), len(model.free)
    fit = Fit(
        model,
        loss,
        window,
        centre[:, None].astype(float),
        coordinates=np.full((count, len(law.coordinates)), np.nan),
        loss_value=np.full(count, np.nan),
        information=np.zeros((count, free, free)),
        converged=np.zeros(count, dtype=bool),
    )
    sizes = window.sum(axis=1)
    moments = _moments(data, window) if loss == "moments" else None
    for rows in rows_alike(sizes, sizes >= max(model.fitted_count, 1)):
        stack = Stack.of(data, fit, rows)
        starts = stack.starts()
        if moments is not None and law.by_moments:
            estimate = law.by_moments(*moments[:, rows])
            starts[:, 0, : len(estimate)] = np.stack(estimate, axis=1)
        if moments is not None or law.own_procedure:
            coordinates, converged = starts[:, 0], np.ones(len(rows), dtype=bool)
        else:
            coordinates, _, converged = _search(stack, starts)
        record(fit, stack, coordinates, converged)
    return fit


def record(fit: Fit, stack: Stack, coordinates: Floats, converged: Mask) -> None:
    """Enter a stack's solution into a fit that is still being built."""
    everyone = np.arange(len(stack.rows))
    problem, unknowns = stack.problem(coordinates, everyone), coordinates[:, fit.model.free]
    predicted = problem.predict(unknowns, everyone)
    loss = problem.total(predicted, everyone)
    found = np.isfinite(loss)
    fit.coordinates[stack.rows] = np.where(found[:, None], coordinates, np.nan)
    fit.loss_value[stack.rows] = np.where(found, loss, np.nan)
    fit.information[stack.rows] = linearise(problem, unknowns, predicted, everyone)[1]
    fit.converged[stack.rows] = converged


def _search(stack: Stack, starts: Floats) -> Solution:
    """Follow the most promising starts of each table, and keep the best optimum."""
    model = stack.model
    count, offered, size = starts.shape
    everyone = np.arange(count)
    starts[:, :, model.free] = np.clip(starts[:, :, model.free], *model.bounds())
    # A held parameter can leave a start far from the data, so then all are followed.
    followed = min(offered, model.law.searches + len(model.held) * offered)
    if followed < offered:
        total = stack.problem(starts[:, 0], everyone).total
        losses = [total(stack.predict(start, everyone), everyone) for start in starts.swapaxes(0, 1)]
        order = np.argsort(np.stack(losses, axis=1), axis=1, kind="stable")
        starts = starts[everyone[:, None], order[:, :followed]]
    coordinates, owner = starts.reshape(-1, size), everyone.repeat(followed)

    unknowns = coordinates[:, model.free]
    if model.held and stack.loss in ("q", "chi2"):
        # Far from the data these losses are flat; the log loss leads back.
        rough = replace(stack, loss="log").problem(coordinates, owner)
        unknowns = solve(rough, unknowns).unknowns
    found = solve(stack.problem(coordinates, owner), unknowns)
    coordinates[:, model.free] = found.unknowns

    reached = found.loss.reshape(count, followed)
    # Among equal optima take the first, so that rounding does not choose.
    as_good = reached <= reached.min(axis=1, keepdims=True) * (1 + 1e-9)
    best = everyone * followed + as_good.argmax(axis=1)
    return Solution(coordinates[best], found.loss[best], found.converged[best])


def _moments(data: Observations, window: Mask) -> Floats:
    """Mean and variance of the whole years lived beyond each window's first age."""
    tables = data.tables
    years = tables.ages - first_where(window, tables.ages)[:, None]
    counted = (years >= 0) & (tables.ages <= tables.end_age[:, None])
    q = np.where(counted, np.where(tables.ages == tables.end_age[:, None], 1.0, data.q), 0.0)
    dying = survivors(q) * q
    mean = row_sum(dying * years, counted)
    return np.stack([mean, row_sum(dying * (years - mean[:, None]) ** 2, counted)])
