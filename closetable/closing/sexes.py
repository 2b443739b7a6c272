"""Keep the closed rates of the two sexes from crossing."""

import numpy as np

from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.ages import age_list
from closetable.tables.arrays import Floats, Ints, Mask, pick
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices


def lower_sex(tables: Tables, law_q: Floats, columns: Ints, options: Options, ok: Mask) -> Mask:
    """The tables that must stay at or under their partner; `columns` are those of the joins."""
    partner, law = tables.partner, METHODS[options.law].law
    paired = (partner >= 0) & ok & ok[partner]
    if law and law.female_at_most_male:
        return paired & (tables.sexes == "female")
    level = pick(law_q, np.maximum(columns, columns[partner]))
    return paired & options.coherent & (level < level[partner])


def under_partner(q: Floats, movable: Mask, tables: Tables, grid: Ints, notices: Notices) -> Floats:
    lowered = movable & (q > q[tables.partner])
    notices.note(
        lowered.any(axis=1),
        "held-under-other-sex",
        lambda row: f"q is held at the other sex's rate at age {age_list(grid[lowered[row]])}.",
    )
    return np.where(lowered, q[tables.partner], q)
