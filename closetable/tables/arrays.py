"""Array types, and row-wise helpers for stacks of tables (tables x ages)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]


def row_sum(values: Floats, where: Mask) -> Floats:
    """Sum left to right, so that the padding a batch adds cannot move the last digit."""
    return np.cumsum(np.where(where, values, 0.0), axis=-1)[..., -1]


def row_median(values: Floats, where: Mask) -> Floats:
    """The lower median of each row; NaN for an empty row."""
    where = where & ~np.isnan(values)
    ordered = np.sort(np.where(where, values, np.nan), axis=1)
    return pick(ordered, (where.sum(axis=1) - 1) // 2)


def first_where(mask: Mask, ages: Ints, default: int = 10_000) -> Ints:
    return np.where(mask.any(axis=1), ages[mask.argmax(axis=1)], default)


def last_where(mask: Mask, ages: Ints, default: int = -1) -> Ints:
    return first_where(mask[:, ::-1], ages[::-1], default)


def last_few(mask: Mask, count: int) -> Mask:
    """The last `count` true cells of each row."""
    return mask & (np.cumsum(mask[:, ::-1], axis=1)[:, ::-1] <= count)


def pick(values: NDArray[Any], columns: Ints) -> NDArray[Any]:
    """One cell of each row; a column out of range gives the nearest one."""
    return values[np.arange(len(values)), np.clip(columns, 0, values.shape[1] - 1)]


def shifted(values: Floats, by: int) -> Floats:
    """Each column takes the value `by` columns to its right, or NaN beyond the edge."""
    moved = np.roll(values, -by, axis=1)
    moved[:, slice(-by, None) if by > 0 else slice(None, -by)] = np.nan
    return moved


def relinked(links: Ints, rows: Ints) -> Ints:
    """Each table's link to another, once only `rows` are kept; -1 where that other is not."""
    new_row = np.full(len(links) + 1, -1)  # the spare last slot maps -1 to -1
    new_row[rows] = np.arange(len(rows))
    return new_row[links[rows]]


def rows_alike(labels: Ints, among: Mask) -> Iterator[Ints]:
    """The rows that share each label."""
    for label in sorted(set(labels[among].tolist())):
        yield np.flatnonzero(among & (labels == label))


def ratio_to_argument(image: Floats, argument: Floats) -> Floats:
    """f(y)/y for a function, such as log1p or expm1, whose ratio tends to 1 at y = 0."""
    if np.all(argument != 0):  # as nearly always; the masked division is twice as slow
        return image / argument
    return np.divide(image, argument, out=np.ones_like(image), where=argument != 0)


def round_significant(values: Floats, digits: int) -> Floats:
    """Round so that the shortest decimal form of each value has at most `digits` digits."""
    with np.errstate(all="ignore"):
        # Zero, infinity and NaN give any number of places, and are the same at every scale.
        places = (digits - 1 - np.floor(np.log10(np.abs(values)))).astype(np.intp)
        scale = _POWERS_OF_TEN.take(places, mode="clip")
        return np.rint(values * scale) / scale


_POWERS_OF_TEN = np.array([float(10**power) for power in range(301)])
