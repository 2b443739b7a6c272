"""The fitted old-age curve: one law, or a weighted geometric mean of several."""

from dataclasses import dataclass, replace

import numpy as np

from closetable.arrays import Floats, Ints
from closetable.fit.model import Fit


@dataclass(frozen=True)
class Tail:
    """The first member speaks for the whole where one law must, as for degrees of freedom."""

    members: tuple[Fit, ...]
    weights: Floats  # members x tables

    @classmethod
    def of(cls, fit: Fit) -> "Tail":
        return cls((fit,), np.ones((1, len(fit.centre))))

    @property
    def lead(self) -> Fit:
        return self.members[0]

    @property
    def is_average(self) -> bool:
        return len(self.members) > 1

    def hazard(self, x: Floats | Ints) -> Floats:
        if not self.is_average:
            return self.lead.hazard(x)
        shares = zip(self.members, self.weights[:, :, None], strict=True)
        logs = [np.where(share == 0, 0, share * np.log(fit.hazard(x))) for fit, share in shares]
        return np.exp(sum(logs))

    def nudged(self) -> list["Tail"]:
        return [replace(self, members=(fit, *self.members[1:])) for fit, _ in self.lead.nudged()]
