"""Rows that a table has only because the file, or the table beside it, has them."""

import numpy as np

from closetable.reading.meaning.roles.column import SOURCE_ROLES
from closetable.reading.meaning.stack import Stack
from closetable.tables.ages import age_list
from closetable.tables.arrays import Mask, first_where
from closetable.tables.notices import Notice

_FEWEST_BLANKS = 2  # a single blank at the start is a missing rate
_FEWEST_ZEROS = 3
_STEADY_START = 10  # rates in a row above zero; thin data would have more zeros among them


def trim_padding(stack: Stack) -> None:
    """Blanks and zeros before a table's first age, and deaths beyond its last exposure."""
    _trim_leading_zeros(stack)
    sources = [values for role, values in stack.values.items() if role in SOURCE_ROLES]
    filled = np.any([~np.isnan(values) for values in sources], axis=0)
    if not filled[:, 0].all():
        leading = stack.listed & _before_first(filled) & filled.any(axis=1, keepdims=True)
        stack.listed[leading & (leading.sum(axis=1, keepdims=True) >= _FEWEST_BLANKS)] = False
    _trim_unexposed(stack)


def _before_first(cells: Mask) -> Mask:
    return ~np.logical_or.accumulate(cells, axis=1)


def _trim_leading_zeros(stack: Stack) -> None:
    if "l" in stack.values:
        lx = stack.values["l"]
        nobody = (lx == 0) & _before_first(lx > 0) & (lx > 0).any(axis=1, keepdims=True)
        for values in stack.values.values():
            values[nobody & (values == 0)] = np.nan
    uncounted = ~stack.has_any(("deaths", "l")) & ~stack.has_exposure
    for rates in (stack.values[role] for role in ("q", "m") if role in stack.values):
        rows = np.flatnonzero(uncounted & ((rates == 0).sum(axis=1) >= _FEWEST_ZEROS))
        for row in rows.tolist():
            own, positive = rates[row], np.flatnonzero(rates[row] > 0)
            zeros = np.flatnonzero(own[: positive[0] if len(positive) else 0] == 0)
            if len(zeros) >= _FEWEST_ZEROS and not (own[positive[0] :][:_STEADY_START] == 0).any():
                own[zeros] = np.nan
                message = (
                    f"The zeros at ages {age_list(stack.ages[zeros])} are taken for padding, so "
                    "the table starts after them. If nobody died there, give deaths and exposures."
                )
                stack.tell(row, Notice("warning", "leading-zeros", message))


def _trim_unexposed(stack: Stack) -> None:
    counts_only = stack.has("deaths") & stack.has_exposure & ~stack.has_any(("q", "m", "l"))
    if not counts_only.any():
        return
    exposed = ~(np.isnan(stack.role("exposure")) & np.isnan(stack.role("initial")))
    beyond = stack.listed & _before_first(exposed[:, ::-1])[:, ::-1] & counts_only[:, None]
    dying = beyond & (stack.role("deaths") > 0)
    for row, age in enumerate(first_where(beyond, stack.ages).tolist()):
        if dying[row].any():
            message = f"There is no exposure from age {age} on, so the deaths there are not used."
            stack.tell(row, Notice("note", "no-exposure-at-top", message))
    remains = (stack.listed & ~beyond).any(axis=1, keepdims=True)
    stack.listed[beyond & dying.any(axis=1, keepdims=True) & remains] = False
