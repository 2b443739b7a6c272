"""Checks of a table against those related to it: the other sex, the year before, the reference."""

import numpy as np

from closetable.closing.order import RECENT_AGES, RECENT_GROUPS, keeps_order
from closetable.closing.result import Closed
from closetable.methods.registry import METHODS
from closetable.tables.arrays import first_where, last_few, pick, row_sum
from closetable.tables.periods import place_in_series

REVERSAL = 1e-6  # in ln q; less is rounding
_FOLLOWS_FILE = "each tail follows its own open group. To prevent it, drop --match-open-group."


def check_sexes(closed: Closed) -> None:
    tables, partner, ages = closed.tables, closed.tables.partner, closed.grid
    if closed.options.coherent:
        message = "--coherent found no table of the other sex, so this one is fitted alone."
        closed.notices.note((partner < 0) & (tables.sexes != "total"), "no-other-sex", message)
    if closed.options.coherent or keeps_order(closed.options) or not (partner >= 0).any():
        return
    q, join = closed.life.qx, closed.join
    both = closed.rows & closed.rows[partner] & (q < 1) & (q[partner] < 1)
    gap = np.where(both, q - q[partner], 0.0)
    # Where hardly any age is kept, the first ages of the table set the order.
    until = np.maximum(join, first_where(both, ages) + RECENT_AGES)[:, None]
    recent = both & (ages < until) & (ages >= until - RECENT_AGES)
    order = np.sign(row_sum(gap, recent))[:, None]
    both_fitted = ages >= np.maximum(join, join[partner])[:, None]
    crossed = first_where((gap * order < -1e-12) & both_fitted, ages, -1)
    remedy = _FOLLOWS_FILE if _only_match_disorders(closed) else "--coherent prevents it."
    closed.notices.warn(
        (partner >= 0) & tables.selected[partner] & (crossed >= 0),
        "sexes-cross",
        lambda row: f"The female and male rates cross at age {crossed[row]}; {remedy}",
    )


def check_years(closed: Closed) -> None:
    """Whether the last kept rates all moved one way since the year before, and the tail did not."""
    tables, previous, ages = closed.tables, closed.tables.previous, closed.grid
    is_kept = closed.options.base_year is not None or keeps_order(closed.options)
    if is_kept or not (previous >= 0).any():
        return
    join = np.minimum(closed.join, closed.join[previous])[:, None]
    change = np.log(closed.data.q / closed.data.q[previous])
    kept = np.isfinite(change) & tables.observed & (tables.ages < join)
    kept = last_few(kept, RECENT_GROUPS if tables.grouped else RECENT_AGES)
    rose, fell = ((kept & (side * change > 0)).any(axis=1) for side in (1, -1))
    direction = rose.astype(int) - fell
    q = closed.life.qx
    both = closed.rows & closed.rows[previous] & (ages >= join) & (q < 1) & (q[previous] < 1)
    against = both & (np.log(q / q[previous]) * direction[:, None] < -REVERSAL)
    first = first_where(against, ages)
    now, before = (pick(each, first - ages[0]) for each in (q, q[previous]))

    def message(row: int) -> str:
        period = place_in_series(tables.origins[previous[row]].key)[1]
        assert period
        data, tail = ("fall", "rises") if direction[row] < 0 else ("rise", "falls")
        seen = (
            f"The input's rates {data} from the table before, but the closed q({first[row]}) "
            f"{tail}, from {before[row]:.5f} to {now[row]:.5f}"
        )
        if _only_match_disorders(closed):
            return f"{seen}; {_FOLLOWS_FILE}"
        start = "Drop --match-open-group, close" if closed.match else "Close"
        return (
            f"{seen}. {start} one year and carry its tail to the others, as with --base-year "
            f"{int(period.middle)}."
        )

    closed.notices.warn((previous >= 0) & against.any(axis=1), "tail-against-trend", message)


def _only_match_disorders(closed: Closed) -> bool:
    return closed.match is not None and METHODS[closed.options.law].keeps_order


def check_reference(closed: Closed) -> None:
    tables = closed.tables
    if not tables.references:
        return
    last = tables.references.last_own_age[tables.reference]
    closed.notices.note(
        last + 1 < closed.assembly.span.last,
        "reference-filled",
        lambda row: (
            f"The reference stops at age {last[row]}. Its rates stand up to there, and only the "
            "ages beyond are filled in."
        ),
    )
