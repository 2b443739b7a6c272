"""Which of a table's rates stand in for reported ones, under --overstated-ages."""

import numpy as np

from closetable.closing.join.assembly import Assembly, RateSource
from closetable.methods.method import Evened
from closetable.tables.arrays import Ints


def with_corrected(source: Ints, assembly: Assembly, evened: Evened) -> Ints:
    tables, grid = evened.data.tables, assembly.grid
    cell = tables.cell_of(grid)
    reported = tables.observed[:, cell] & (grid <= tables.last_ages[cell])
    changed = evened.cells[:, cell] | (grid >= assembly.join[:, None])
    return np.where(
        reported & changed & (source != RateSource.graded), RateSource.corrected, source
    )
