"""--reference: give each table its standard table, with a rate at every age."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from closetable.closing.join.single_ages import single_ages
from closetable.closing.pipeline import fit_tail
from closetable.closing.references.matching import Matcher
from closetable.errors import ClosetableError
from closetable.fit.observations import observe
from closetable.methods.learned.method import LEARNED
from closetable.options.closing import Options
from closetable.tables.ages import LAST_OPEN_AGE, OLDEST_AGE
from closetable.tables.arrays import Floats, Ints, last_where, pick
from closetable.tables.batch import Origin, References, Tables
from closetable.tables.lifetable import hazard_of_q

FILLING = Options(law=LEARNED.name)
GRID = np.arange(OLDEST_AGE + 30)  # a table's last group may pass the oldest age
LARGEST_ADJUSTMENT = 2  # of the filling to the last rate; a rate further off is a fault


def with_references(
    batches: Sequence[Tables], standards: Sequence[Tables], was_selected: Callable[[Origin], bool]
) -> list[Tables]:
    """`was_selected` says whether the user named a reference by the one key of that origin."""
    offered = [each.take(np.flatnonzero(each.chosen)) for each in standards if each.chosen.any()]
    hazard, last, usable = zip(*map(_at_every_age, offered), strict=True)
    origins = [origin for each in usable for origin in each]
    references = References([each.name for each in origins], np.vstack(hazard), np.hstack(last))
    match, matched = Matcher(origins, was_selected), []
    for tables in batches:
        rows, own = zip(*map(match, tables.origins), strict=True)
        matched.append(
            replace(tables, origins=own, reference=np.array(rows), references=references)
        )
    if not any(((each.reference >= 0) & each.chosen).any() for each in matched):
        tables = next(each for each in matched if each.chosen.any())
        first = tables.origins[int(tables.chosen.argmax())]
        raise ClosetableError(f"{first.name}: {first.notices[-1].message}")
    return matched


def _at_every_age(tables: Tables) -> tuple[Floats, Ints, list[Origin]]:
    """The hazards, the last age with a rate of the table's own, and the origins with any error."""
    data, notices = observe(tables, FILLING), tables.notices()
    own = hazard_of_q(single_ages(data, GRID).q)
    last = last_where(~np.isnan(own), GRID)
    # Standard tables often leap from a plateau to q = 1. So late, that is no open group.
    leaps_to_one = (tables.end_age > LAST_OPEN_AGE) & (not tables.central)
    is_closed = (tables.end_age == last + 1) & (leaps_to_one | ~tables.ends_open)

    tail = fit_tail(data, LEARNED.plan(data, FILLING, notices), FILLING, notices)
    assert tail
    filled = tail.hazard(GRID)
    if not tables.counts:  # a graduated table's last rate is sound, so the filling starts from it
        adjustment = np.nan_to_num(pick(own / filled, last), nan=1.0)
        filled *= adjustment.clip(1 / LARGEST_ADJUSTMENT, LARGEST_ADJUSTMENT)[:, None]
    hazard = np.where(last[:, None] < GRID, np.where(is_closed[:, None], np.inf, filled), own)
    origins = [
        origin._replace(notices=(*origin.notices, *notices.at_level(row, "error")))
        if not is_closed[row]
        else origin
        for row, origin in enumerate(tables.origins)
    ]
    return hazard, np.where(is_closed, GRID[-1], last), origins
