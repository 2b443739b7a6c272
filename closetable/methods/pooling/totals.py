"""The rows of a pool that are sums of its other rows, and must not be counted again."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from closetable.methods.pooling.cells import AgeRows
from closetable.tables.arrays import Floats, Ints, Mask

TOLERANCE = 0.02  # counts are rounded, and some deaths have no known place
DEEPEST_NESTING = 3  # with so many complete levels below it, the rest add up to 3 totals
LARGEST_SHARE = 0.95  # of a total, that one of its parts may hold
CANDIDATES = 300  # only the largest rows are tried as subtotals
FEWEST_DEATHS = 30  # of a subtotal; so few may equal those of some other rows by chance
PATIENCE = 3  # so many of the largest that are no sum end the slower search
_TOTAL = re.compile(r"\W*(grand total|total\w*|totaal|all( \w+)?|(ins)?gesamt|ensemble)?\W*", re.I)


class Sums(NamedTuple):
    total: int | None  # the row that is the whole pool
    is_sum: Mask  # that row, and the subtotals


def find_sums(cells: AgeRows, names: Sequence[str], as_filed: Ints) -> Sums:
    """`cells` are in the order of their names; `as_filed` is their order in the input."""
    counted = (cells.exposure > 0).any(axis=0)
    counts = np.stack([cells.deaths[:, counted], cells.exposure[:, counted]], axis=1)
    is_sum = np.zeros(len(names), dtype=bool)
    largest = int(counts[:, 1].sum(axis=1).argmax())
    is_total = _is_sum_of_rest(counts, largest, ~is_sum)
    is_total |= len(names) > 2 and bool(_TOTAL.fullmatch(names[largest]))
    is_sum[largest] = is_total
    while (found := _subtotals(counts, ~is_sum, as_filed)).any():
        is_sum |= found
    is_total |= _is_sum_of_rest(counts, largest, ~is_sum)
    is_sum[largest] |= is_total
    return Sums(largest if is_total else None, is_sum)


def _is_sum_of_rest(counts: Floats, row: int, among: Mask) -> bool:
    rest = counts[among & (np.arange(len(among)) != row)]
    size = counts[row, 1].sum()
    if len(rest) < 2 or rest[:, 1].sum(axis=1).max() > LARGEST_SHARE * size:
        return False
    times = round(rest[:, 1].sum() / size)
    return 1 <= times <= DEEPEST_NESTING and _agree(counts[row], rest.sum(axis=0) / times)


def _agree(stated: Floats, summed: Floats) -> bool:
    """In their deaths and in their exposures, age by age."""
    return bool((np.abs(stated - summed).sum(axis=1) <= TOLERANCE * stated.sum(axis=1)).all())


def _subtotals(counts: Floats, among: Mask, as_filed: Ints) -> Mask:
    """A subtotal must have exactly the deaths of some other rows, or chance would make many."""
    rows = np.flatnonzero(among & (counts[:, 0].sum(axis=1) >= FEWEST_DEATHS))
    largest = rows[np.argsort(-counts[rows, 1].sum(axis=1), kind="stable")][:CANDIDATES]
    found = np.zeros_like(among)
    for order in (np.arange(len(among)), as_filed):
        found[_sums_of_runs(counts, order[among[order]], largest)] = True
    misses = 0
    for row in [] if found.any() else largest.tolist():
        found[row] = _is_sum_of_some(counts, row, among & ~found)
        misses = 0 if found[row] else misses + 1
        if misses == PATIENCE:
            break
    return found


def _sums_of_runs(counts: Floats, order: Ints, candidates: Ints) -> list[int]:
    """The candidates that are sums of rows which stand together, as files and codes have them."""
    weights = np.random.default_rng(0).integers(1, 2**20, counts.shape[2])
    fingerprint = np.rint(counts[:, 0]).astype(np.int64) @ weights
    reached = np.append(0, fingerprint[order].cumsum())
    wanted = reached + fingerprint[candidates, None]
    stops = np.searchsorted(reached, wanted, side="right") - 1
    matches = (reached[stops] == wanted) & (stops > np.arange(len(reached)) + 1)
    return [
        row
        for at, start in zip(*np.nonzero(matches), strict=True)
        if (row := candidates[at]) not in (run := order[start : stops[at, start]])
        and _agree(counts[row], counts[run].sum(axis=0))
    ]


def _is_sum_of_some(counts: Floats, row: int, among: Mask) -> bool:
    """Wherever they stand. This finds a sum of up to about half as many rows as there are ages."""
    from scipy.optimize import nnls

    smaller = among & (counts[:, 0] <= counts[row, 0]).all(axis=1)
    smaller &= counts[:, 1].sum(axis=1) < LARGEST_SHARE * counts[row, 1].sum()
    if smaller.sum() < 2:
        return False
    scale = np.where(counts[row] > 0, counts[row], 1.0)
    equations = (counts[smaller] / scale).reshape(smaller.sum(), -1).T
    try:
        shares = nnls(equations, (counts[row] / scale).ravel())[0]
    except RuntimeError:  # it did not settle
        return False
    summed = counts[smaller][shares > 0.5].sum(axis=0)
    return np.allclose(summed[0], counts[row, 0], atol=0.1) and _agree(counts[row], summed)
