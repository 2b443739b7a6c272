"""The joint tail under --overstated-ages."""

from dataclasses import dataclass

import numpy as np

from closetable.methods.joint.tail import JointTail
from closetable.methods.method import Doubt, Evened, Extended
from closetable.methods.misreporting.correction import Correction
from closetable.methods.misreporting.heaping import evened_cells
from closetable.methods.schema import TailEntry

# Evened rates lie off the true ones by a share of their heaping that only the counts would tell.
LEVEL_DOUBT_PER_HEAPING = 0.15


@dataclass(frozen=True, eq=False)
class CorrectedTail(JointTail):
    correction: Correction

    @property
    def evened(self) -> Evened:
        data = self.correction.evened
        return Evened(data, evened_cells(data, self.correction.heaping))

    def doubt(self, outcome: Extended) -> Doubt:
        doubt = super().doubt(outcome)
        level = LEVEL_DOUBT_PER_HEAPING * self.correction.heaping.rates[:, None, None]
        shared = np.concatenate([doubt.shared, level * np.ones(len(outcome.grid))], axis=1)
        return Doubt(shared, doubt.scatter)

    def describe(self, row: int) -> TailEntry:
        return {**super().describe(row), "overstated_ages": True}
