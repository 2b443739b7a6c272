"""Whether rates that no label defines are probabilities q or central rates m."""

from dataclasses import replace

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.meaning.arithmetic import OLD_AGE, SAME_Q, scale_against
from closetable.reading.meaning.measures import q_from_survivors
from closetable.reading.meaning.roles.column import VAGUE_ROLES
from closetable.reading.meaning.stack import Stack
from closetable.tables.arrays import Floats, Mask, last_where, pick, row_median
from closetable.tables.notices import Notice

_SPEAKS_FOR_ALL = 0.25  # of a section's tables; fewer may be slips, or chance

_UNSTATED = (
    "The file does not say what its rates are; read as probabilities q. If not, --measure m."
)
_AS_Q = "The rates are read as probabilities q, since they end in 1. If not, --measure m."
_AS_M = "The rates are read as central rates m, as their last rows show. If not, --measure q."


def settle_vague_rates(stack: Stack) -> Stack:
    """The tables of one section are of one kind, so those that show it speak for the others."""
    if stack.values.keys().isdisjoint(VAGUE_ROLES):
        return stack
    vague = stack.has_any(VAGUE_ROLES) & ~stack.has_any(("q", "m"))
    rates = np.where(stack.has("rate")[:, None], stack.role("rate"), stack.role("table rate"))
    shows_m = vague & _shows_m(stack, rates)
    shows_q = vague & ~shows_m & _ends_in_one(rates)

    sections = {block.section: number for number, block in enumerate(stack.blocks)}
    section = np.array([sections[block.section] for block in stack.blocks])[stack.block]
    tables, for_m, for_q = (
        np.bincount(section, each)[section] for each in (vague, shows_m, shows_q)
    )
    is_m = shows_m | ((for_m > for_q) & (for_m >= _SPEAKS_FOR_ALL * tables))
    is_q = ~is_m & (for_q >= _SPEAKS_FOR_ALL * tables)

    by_counts = stack.has("l") | (stack.has("deaths") & stack.has_exposure)
    titled = stack.has("table rate")
    for row in np.flatnonzero(vague & ~by_counts).tolist():
        message = _AS_M if is_m[row] else _AS_Q if is_q[row] else _UNSTATED
        is_sure = is_m[row] or is_q[row] or titled[row]
        stack.tell(row, Notice("note" if is_sure else "warning", "measure-guessed", message))
    values = {role: each for role, each in stack.values.items() if role not in VAGUE_ROLES}
    for role, rows in (("q", vague & ~is_m), ("m", vague & is_m)):
        if rows.any():
            values[role] = np.where(rows[:, None], rates, stack.role(role))
    return replace(stack, values=values, vague=vague)


def _shows_m(stack: Stack, rates: Floats) -> Mask:
    """An open group has q = 1, and no q exceeds 1; so anything else there is a central rate."""
    in_open_group = (stack.ends == OPEN) & (rates > 0) & (np.log10(rates) % 1 != 0)
    above_one = (rates > 1).any(axis=1) & (row_median(rates, stack.ages >= OLD_AGE) < 1)
    shown = in_open_group.any(axis=1) | above_one
    if "l" not in stack.values:
        return np.asarray(shown)
    unlike_q = np.isnan(scale_against(rates, q_from_survivors(stack), SAME_Q))
    return np.where(stack.has("l"), unlike_q, shown)


def _ends_in_one(rates: Floats) -> Mask:
    """Or in 1,000, for rates per thousand."""
    last = pick(rates, last_where(rates > 0, np.arange(rates.shape[1])))
    return np.asarray(
        (last >= 1) & (np.log10(last) % 1 == 0) & ~(rates > last[:, None]).any(axis=1)
    )
