"""Each table's values at some of its ages, as plain lists."""

from typing import Any

import numpy as np

from closetable.tables.arrays import Floats, Ints, Mask


class Picked:
    """`values[row, where[row]].tolist()`, several times as quick when asked of every row."""

    def __init__(self, values: Floats | Ints, where: Mask) -> None:
        self._values = np.broadcast_to(values, where.shape)[where]
        self._starts = [0, *where.sum(axis=1).cumsum().tolist()]

    def __getitem__(self, row: int) -> list[Any]:
        return self._values[self._starts[row] : self._starts[row + 1]].tolist()
