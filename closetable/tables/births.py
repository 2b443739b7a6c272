"""Which generations are to be made from a series of years."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Births:
    """Years of birth: all of them, unless some are named."""

    selected: frozenset[int] = frozenset()  # as with any --select, all must hold
    omitted: frozenset[int] = frozenset()

    def __contains__(self, year: int) -> bool:
        return self.selected <= {year} and year not in self.omitted
