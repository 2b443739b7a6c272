"""The windows of a batch, packed for the solver."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from closetable.fit.losses import LOSSES
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.fit.solver import Problem
from closetable.laws.law import Sample, Start
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.columnwise import take_rows
from closetable.tables.lifetable import q_of_hazard


@dataclass(frozen=True, eq=False)
class PackedWindows:
    """The windows of some tables that have equally many cells, packed side by side."""

    data: Observations
    model: Model
    loss: str
    rows: Ints
    columns: Ints
    centre: Floats

    @classmethod
    def of(cls, data: Observations, fit: Fit, rows: Ints) -> "PackedWindows":
        columns = np.nonzero(fit.window[rows])[1].reshape(len(rows), -1)
        loss = data.default_loss() if fit.loss == "moments" else fit.loss
        return cls(data, fit.model, loss, rows, columns, fit.centre[rows])

    def part(self, among: Ints) -> "PackedWindows":
        rows, columns, centre = self.rows[among], self.columns[among], self.centre[among]
        return replace(self, rows=rows, columns=columns, centre=centre)

    def packed(self, values: Floats) -> Floats:
        return np.asfortranarray(values[self.rows[:, None], self.columns])

    @cached_property
    def x(self) -> Floats:
        return self.data.tables.ages[self.columns].astype(float, order="F")

    @cached_property
    def widths(self) -> Ints:
        return np.asfortranarray(self.data.tables.widths[self.columns])

    @cached_property
    def is_open(self) -> Mask | None:
        is_open = self.data.whole_open_group[self.rows[:, None], self.columns]
        return is_open if is_open.any() else None

    @cached_property
    def _cells(self) -> tuple[Floats, Floats]:
        observed, exposure = self.data.cells(self.loss)
        return self.packed(observed), self.packed(exposure)

    @property
    def rates(self) -> Floats:
        """The data on the scale of `predict`."""
        if self.loss == "poisson":
            return np.divide(*self._cells)
        return self.packed(self.data.hazard)

    def predict(self, coordinates: Floats, among: Ints) -> Floats:
        centre = self.centre[among]
        theta = self.model.complete(coordinates, centre, self.rows[among])
        needs_widths = self.data.tables.grouped or self.is_open is not None
        widths = take_rows(self.widths, among) if needs_widths else self.widths
        return self.data.predict(
            lambda x: self.model.hazard(theta, x, centre),
            take_rows(self.x, among),
            widths,
            self.loss,
            None if self.is_open is None else self.is_open[among],
        )

    def problem(self, coordinates: Floats, owner: Ints) -> Problem:
        """One problem for each row of `coordinates`, on the data of the table that owns it."""
        loss = LOSSES[self.loss]
        observed, exposure = self._cells
        coordinates = np.asfortranarray(coordinates)

        def cells(rows: Ints) -> tuple[Floats, Floats]:
            return take_rows(observed, owner[rows]), take_rows(exposure, owner[rows])

        def predict(unknowns: Floats, rows: Ints) -> Floats:
            merged = take_rows(coordinates, rows)
            merged[:, self.model.free] = unknowns
            return self.predict(merged, owner[rows])

        return Problem(
            predict,
            lambda predicted, rows: loss.value(predicted, *cells(rows)),
            lambda predicted, rows: loss.slopes(predicted, *cells(rows)),
            *self.model.bounds(),
        )

    def starts(self, focus: slice = slice(None)) -> Floats:
        """Tables x starts x coordinates, made to suit the cells in `focus`."""
        hazard = np.clip(self.packed(self.data.hazard), 1e-6, 10)
        weight = np.where(hazard > 1e-6, 1.0, 1e-9)
        if LOSSES[self.loss].is_likelihood:
            deaths, exposure = (self.packed(part) for part in self.data.cells("poisson"))
            # Half a death keeps an age without deaths on the log scale.
            hazard = self.widths * np.minimum((deaths + 0.5 * (deaths == 0)) / exposure, 3)
            weight = deaths + 1e-3
        elif not LOSSES[self.loss].on_log_scale:
            slope = hazard * np.exp(-hazard)
            weight = slope**2 / (q_of_hazard(hazard) if self.loss == "chi2" else 1)
        emphasis = np.full(weight.shape[1], 1e-9)
        emphasis[focus] = 1
        held = {name: values[self.rows, None] for name, values in self.model.held.items()}
        middle = self.x + (self.widths - 1) / 2
        sample = Sample(
            middle, hazard / self.widths, weight * emphasis, self.x[:, :1], self.centre, held
        )
        return np.stack([self._as_columns(each) for each in self.model.law.starts(sample)], axis=1)

    def _as_columns(self, start: Start) -> Floats:
        return np.hstack([np.broadcast_to(value, self.centre.shape) for value in start])
