"""Each pool's parts added up, as one table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from closetable.methods.pooling.cells import AXIS, OPEN, AgeRows
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Counts, Origin, Tables

_SHARING_PASSES = 20


def summed(parts: AgeRows) -> AgeRows:
    """One table, in the age groups that most of the deaths come in.

    A row that spans several of those groups is shared out among them as the other parts' are.
    """
    weight = parts.deaths.sum(axis=1) + 1
    has_row = parts.exposure > 0
    start = np.maximum.accumulate(np.where(has_row, AXIS, 0), axis=1)
    covered = np.maximum.accumulate(np.where(has_row, parts.stop, 0), axis=1) > AXIS
    is_edge = 2 * (weight @ has_row) > weight @ covered
    is_edge[has_row.any(axis=0).argmax()] = True
    edges = AXIS[is_edge]
    stops = np.append(edges[1:], parts.stop[has_row].max())

    group = np.cumsum(is_edge) - 1
    spans = has_row & (group[parts.stop - 1] > group)
    rows, ages = np.nonzero(covered & np.take_along_axis(spans, start, axis=1) & is_edge)
    rows, ages = np.append(rows, spans.nonzero()[0]), np.append(ages, spans.nonzero()[1])
    cell, target = np.unique([rows * len(AXIS) + start[rows, ages], group[ages]], axis=1)

    whole = AgeRows(np.zeros(len(AXIS)), np.zeros(len(AXIS)), AXIS + 1)
    whole.stop[edges] = stops
    for own, total in ((parts.deaths, whole.deaths), (parts.exposure, whole.exposure)):
        nested = np.add.reduceat(np.where(spans, 0.0, own).sum(axis=0), edges)
        total[edges] = _with_shares(nested, own.ravel()[cell], cell, target)
    return whole


def _with_shares(nested: Floats, amount: Floats, cell: Ints, target: Ints) -> Floats:
    """`amount` is that of the `cell` which reaches into each `target` group."""
    total, owner = nested, np.unique(cell, return_inverse=True)[1]
    for _ in range(_SHARING_PASSES if len(cell) else 0):
        pull = total[target] + 1e-9
        shares = amount * pull / np.bincount(owner, pull)[owner]
        total = nested + np.bincount(target, shares, len(nested))
    return total


def as_batches(wholes: AgeRows, origins: Sequence[Origin]) -> tuple[list[Tables], Ints]:
    """And for each of the tables, in their new order, its row of `wholes`."""
    alike = defaultdict(list)
    for row, (exposure, stop) in enumerate(zip(wholes.exposure, wholes.stop, strict=True)):
        first, last = AXIS[exposure > 0][[0, -1]]
        ages = [int(first)]
        while ages[-1] < last:
            ages.append(int(stop[ages[-1]]))
        alike[tuple(ages), int(stop[last])].append(row)
    batches = [
        _batch(np.array(ages), stop, wholes.take(np.array(rows)), [origins[row] for row in rows])
        for (ages, stop), rows in alike.items()
    ]
    return batches, np.concatenate(list(alike.values()))


def _batch(ages: Ints, stop: int, cells: AgeRows, origins: Sequence[Origin]) -> Tables:
    counts = Counts(cells.deaths[:, ages], cells.exposure[:, ages], "central")
    rates, is_open = counts.deaths / counts.exposure, stop == OPEN
    return replace(
        Tables.of_rates(ages, rates, True, counts),
        origins=origins,
        widths=np.diff(ages, append=ages[-1] + 1 if is_open else stop),
        end_age=np.full(len(origins), ages[-1] if is_open else NO_AGE),
        ends_open=np.full(len(origins), is_open),
        open_ex=np.where(is_open & (rates[:, -1] > 0), 1 / rates[:, -1], np.nan),
    )
