"""Which rows of a pool are added up, and why the others are not."""

from collections.abc import Sequence
from typing import NamedTuple

from closetable.methods.pooling.cells import AgeRows
from closetable.methods.pooling.strays import find_strays
from closetable.methods.pooling.totals import find_sums
from closetable.tables.arrays import Ints, Mask


class Roles(NamedTuple):
    """A value for each table of the input."""

    is_total: Mask
    is_sum: Mask  # a total or a subtotal
    is_stray: Mask


def adding_rows(members: Ints, names: Sequence[str], cells: AgeRows, roles: Roles) -> Ints:
    """Those of one pool's tables whose sum is the pool. The roles of the rest are filled in."""
    own_names = [names[number] for number in members.tolist()]
    total, roles.is_sum[members] = find_sums(cells.take(members), own_names, members.argsort())
    parts = members[~roles.is_sum[members]]
    roles.is_stray[parts] = find_strays(cells.take(parts))
    if total is None:
        return parts[~roles.is_stray[parts]]
    roles.is_total[members[total]] = True
    return members[[total]]
