"""The joint posterior as a tail."""

from dataclasses import dataclass
from typing import Any

from closetable.methods.learned.tail import LearnedTail

NAME = "joint"


@dataclass(frozen=True, eq=False)
class JointTail(LearnedTail):
    def describe(self, row: int) -> dict[str, Any]:
        return super().describe(row) | {"law": NAME}
