"""--ending open: the last row is an open group, which holds all the rest of life."""

import numpy as np

from closetable.closing.endings.ending import Ending, Joined, Span, ungraded_span
from closetable.fit.observations import Observations
from closetable.tables.arrays import Floats, pick
from closetable.tables.lifetable import hazard_of_m, q_of_hazard
from closetable.tables.notices import Notices


def _span(joined: Joined, data: Observations, notices: Notices) -> Span:
    own_group = (data.tables.end_age == joined.join) & np.isfinite(data.tables.open_ex)
    return ungraded_span(joined, notices, adds_row=own_group)


def _inside_group(joined: Joined, span: Span, own_ex: Floats, assumption: str) -> Floats:
    """The law's whole tail; else one constant rate, which gives e = 1/m."""
    first_q = pick(joined.q, span.last - joined.grid[0])[:, None]
    if joined.law_q is None:
        own_q = q_of_hazard(hazard_of_m(1 / own_ex, assumption))[:, None]
        constant = np.where(np.isnan(own_q), first_q, own_q)
        return np.broadcast_to(constant, joined.q.shape)
    one_year_from = joined.options.one_year_from
    if one_year_from is None:
        return joined.q
    return np.where((span.last >= one_year_from)[:, None], first_q, joined.q)


OPEN = Ending(
    name="open",
    wording="{max_age}+ is an open group",
    span=_span,
    inside_group=_inside_group,
)
