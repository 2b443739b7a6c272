"""Arithmetic on many small problems at once, one row each.

NumPy is quick along the axis that is contiguous in memory, and slow to start each run along it.
There are thousands of problems with a dozen cells each, so these arrays are stored by column.
Sums are taken on a copy that is stored by row. That fixes their order, so a row's last digit
depends neither on the other rows nor on the release.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from closetable.tables.arrays import Floats, Ints


def take_rows(values: NDArray[Any], rows: Ints) -> NDArray[Any]:
    """`values[rows]`, stored by column."""
    return values.T.take(rows, axis=-1).T


def by_row(values: Floats) -> Floats:
    return np.ascontiguousarray(values)


def sum_columns(values: Floats) -> Floats:
    """The sum over the last axis."""
    return by_row(values).sum(axis=-1)
