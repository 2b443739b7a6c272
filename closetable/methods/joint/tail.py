"""The joint posterior as a tail."""

from dataclasses import dataclass

from closetable.methods.learned.tail import LearnedTail
from closetable.methods.schema import TailEntry

NAME = "joint"


@dataclass(frozen=True, eq=False)
class JointTail(LearnedTail):
    def describe(self, row: int) -> TailEntry:
        return super().describe(row) | {"law": NAME}
