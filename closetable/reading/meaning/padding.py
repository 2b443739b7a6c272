"""Rows that a table has only because the file, or the table beside it, has them."""

import numpy as np

from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import SOURCES, Role
from closetable.tables.ages import age_list
from closetable.tables.arrays import Mask, first_where
from closetable.tables.notices import Notice

_FEWEST_BLANKS = 2  # a single blank at the start is a missing rate
_FEWEST_ZEROS = 3
_STEADY_START = 10  # rates in a row above zero; thin data would have more zeros among them


def trim_padding(raw: RawTables) -> None:
    """Blanks and zeros before a table's first age, and deaths beyond its last exposure."""
    _trim_leading_zeros(raw)
    sources = [values for role, values in raw.values.items() if role in SOURCES]
    filled = np.any([~np.isnan(values) for values in sources], axis=0)
    if not filled[:, 0].all():
        leading = raw.listed & _before_first(filled) & filled.any(axis=1, keepdims=True)
        raw.listed[leading & (leading.sum(axis=1, keepdims=True) >= _FEWEST_BLANKS)] = False
    if Role.SURVIVORS in raw.values:  # the last l(x) is an open group, wherever the rows end
        trailing = _before_first(filled[:, ::-1])[:, ::-1] & filled.any(axis=1, keepdims=True)
        raw.listed[trailing & raw.has(Role.SURVIVORS)[:, None]] = False
    _trim_unexposed(raw)


def _before_first(cells: Mask) -> Mask:
    return ~np.logical_or.accumulate(cells, axis=1)


def _trim_leading_zeros(raw: RawTables) -> None:
    if Role.SURVIVORS in raw.values:
        lx = raw.values[Role.SURVIVORS]
        nobody = (lx == 0) & _before_first(lx > 0) & (lx > 0).any(axis=1, keepdims=True)
        for values in raw.values.values():
            values[nobody & (values == 0)] = np.nan
    uncounted = ~raw.has_any((Role.DEATHS, Role.SURVIVORS)) & ~raw.has_exposure
    for rates in (raw.values[role] for role in (Role.Q, Role.M) if role in raw.values):
        rows = np.flatnonzero(uncounted & ((rates == 0).sum(axis=1) >= _FEWEST_ZEROS))
        for row in rows.tolist():
            own, positive = rates[row], np.flatnonzero(rates[row] > 0)
            zeros = np.flatnonzero(own[: positive[0] if len(positive) else 0] == 0)
            if len(zeros) >= _FEWEST_ZEROS and not (own[positive[0] :][:_STEADY_START] == 0).any():
                own[zeros] = np.nan
                message = (
                    f"The zeros at ages {age_list(raw.ages[zeros])} are taken for padding, so "
                    "the table starts after them. If nobody died there, give deaths and exposures."
                )
                raw.tell(row, Notice("warning", "leading-zeros", message))


def _trim_unexposed(raw: RawTables) -> None:
    counts_only = (
        raw.has(Role.DEATHS) & raw.has_exposure & ~raw.has_any((Role.Q, Role.M, Role.SURVIVORS))
    )
    if not counts_only.any():
        return
    exposed = ~(np.isnan(raw.role(Role.EXPOSURE)) & np.isnan(raw.role(Role.INITIAL)))
    beyond = raw.listed & _before_first(exposed[:, ::-1])[:, ::-1] & counts_only[:, None]
    dying = beyond & (raw.role(Role.DEATHS) > 0)
    for row, age in enumerate(first_where(beyond, raw.ages).tolist()):
        if dying[row].any():
            message = f"There is no exposure from age {age} on, so the deaths there are not used."
            raw.tell(row, Notice("note", "no-exposure-at-top", message))
    remains = (raw.listed & ~beyond).any(axis=1, keepdims=True)
    raw.listed[beyond & dying.any(axis=1, keepdims=True) & remains] = False
