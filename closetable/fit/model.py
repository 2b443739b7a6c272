"""A law with some parameters held, and that law once fitted to a batch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from closetable.errors import UsageError
from closetable.fit.solver import nudge
from closetable.laws.law import Hold, Law
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.lifetable import hazard_of_m


def assign_holds(law: Law, names: Mapping[str, object]) -> dict[str, Hold]:
    """The coordinate that each held parameter sets, in the order to apply them."""
    holds: dict[str, Hold] = {}
    for parameter in reversed(law.parameters):
        if parameter.name in names:
            taken = {hold.coordinate: name for name, hold in holds.items()}
            free = [hold for hold in parameter.holds if hold.coordinate not in taken]
            if not free:
                rival = taken[parameter.holds[0].coordinate]
                raise UsageError(
                    f"--fix: {parameter.name} and {rival} set the same thing in {law.name}; "
                    "fix only one of them."
                )
            holds[parameter.name] = free[0]
    return holds


@dataclass(frozen=True, eq=False)
class Model:
    """A law, and the parameters that are held."""

    law: Law
    held: Mapping[str, Floats]  # one value a table
    assumption: str
    midpoint: bool = False  # take mu(x + 1/2) for m(x) instead of integrating

    @cached_property
    def holds(self) -> dict[str, Hold]:
        return assign_holds(self.law, self.held)

    @cached_property
    def free(self) -> list[int]:
        return self._unheld("free")

    @cached_property
    def fitted_count(self) -> int:
        return len(self.free) + len(self._unheld("profiled"))

    @property
    def has_profile(self) -> bool:
        return bool(self._unheld("profiled"))

    def _unheld(self, kind: str) -> list[int]:
        taken = {hold.coordinate for hold in self.holds.values()}
        coordinates = enumerate(self.law.coordinates)
        return [index for index, each in coordinates if each.kind == kind and index not in taken]

    def bounds(self) -> tuple[Floats, Floats]:
        free = [self.law.coordinates[index] for index in self.free]
        return np.array([each.lower for each in free]), np.array([each.upper for each in free])

    def complete(self, coordinates: Floats, centre: Floats, rows: Ints | slice) -> Floats:
        """theta, from coordinates (tables x coordinates) and the held values of those rows."""
        theta = coordinates.T[:, :, None].copy()
        for name, hold in self.holds.items():
            theta[hold.coordinate] = hold.solve(self.held[name][rows, None], theta, centre)
        return theta

    def hazard(self, theta: Floats, x: Floats, centre: Floats) -> Floats:
        if self.midpoint and self.law.force:
            return hazard_of_m(self.law.force(theta, x + 0.5, centre), self.assumption)
        values = self.law.curve(theta, x, centre)
        return hazard_of_m(values, self.assumption) if self.law.gives_m else values


@dataclass(frozen=True, eq=False)
class Fit:
    """Rows of tables that could not be fitted hold NaN."""

    model: Model
    loss: str
    window: Mask  # the cells that the loss was taken over
    centre: Floats  # tables x 1
    coordinates: Floats
    loss_value: Floats
    converged: Mask
    # Rows, and how to find their information, which few fits are asked for. Later entries win.
    informers: list[tuple[Ints, Callable[[], Floats]]]

    @cached_property
    def information(self) -> Floats:
        """Tables x free x free: the inverse covariance, before dispersion."""
        free = len(self.model.free)
        information = np.zeros((len(self.window), free, free))
        for rows, informer in self.informers:
            information[rows] = informer()
        return information

    @cached_property
    def theta(self) -> Floats:
        return self.model.complete(self.coordinates, self.centre, slice(None))

    @property
    def residual_df(self) -> Ints:
        return self.window.sum(axis=1) - self.model.fitted_count

    def hazard(self, x: Floats | Ints) -> Floats:
        return self.model.hazard(self.theta, np.asarray(x, dtype=float), self.centre)

    def end_age(self) -> Floats | None:
        end_age = self.model.law.end_age
        return end_age(self.theta, self.centre)[:, 0] if end_age else None

    def on_bound(self) -> Mask:
        """Tables x free coordinates."""
        lower, upper = self.model.bounds()
        free = self.coordinates[:, self.model.free]
        return (free <= lower) | (free >= upper)

    def nudged(self) -> list[tuple["Fit", Floats]]:
        """For each free coordinate, this fit with it moved a little, and the step."""
        moved = []
        for index in self.model.free:
            coordinates = self.coordinates.copy()
            step = nudge(coordinates[:, index])
            coordinates[:, index] += step
            moved.append((replace(self, coordinates=coordinates), step[:, None]))
        return moved
