"""Whether rates that no label defines are probabilities q or central rates m."""

from dataclasses import replace

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.labels.meanings import meaning_of
from closetable.reading.labels.vocabulary import LIFE_TABLE_WORDS, PROBABILITY_WORDS
from closetable.reading.meaning.arithmetic import (
    HUMAN_SHARE,
    OLD_AGE,
    SAME_Q,
    plausible_share,
    scale_against,
)
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.measures import q_from_survivors
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.tables.arrays import Floats, Mask, last_where, pick, row_median
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notice

_SPEAKS_FOR_ALL = 0.25  # of a section's tables; fewer may be slips, or chance
_SCALES_OF_GROUPS = (1, 1000, 100_000)  # nobody gives them in per cent
_PER_POPULATION = 100_000  # actuaries' "deaths per 1,000" are q; these are not
_ABRIDGED = (0, 1, 5)  # the ages at which a table of groups begins

_UNSTATED = (
    "The file does not say what its rates are; read as probabilities q. Confirm that with "
    "--measure q, or give --measure m for central rates."
)
_AS_Q = "The rates are read as probabilities q, by their {}. If not, --measure m."
_AS_M = "The rates are read as central rates m, by their {}. If not, --measure q."


def settle_vague_rates(raw: RawTables) -> RawTables:
    """The tables of one section are of one kind, so those that show it speak for the others."""
    if Role.RATE not in raw.values:
        return raw
    vague, rates = raw.has(Role.RATE) & ~raw.has_any((Role.Q, Role.M)), raw.role(Role.RATE)
    shows_m = vague & _shows_m(raw, rates)
    shows_q = vague & ~shows_m & _ends_in_one(rates)

    section = raw.numbered(lambda block: block.section)
    tables, for_m, for_q = (
        np.bincount(section, each)[section] for each in (vague, shows_m, shows_q)
    )
    is_m = shows_m | ((for_m > for_q) & (for_m >= _SPEAKS_FOR_ALL * tables))
    is_q = ~is_m & (for_q >= _SPEAKS_FOR_ALL * tables)

    by_counts = raw.has(Role.SURVIVORS) | (raw.has(Role.DEATHS) & raw.has_exposure)
    labelled = raw.by_block(_labelled_kind)
    by_label = ~is_m & ~is_q & (labelled != "")
    is_m |= by_label & (labelled == Role.M)
    for row in np.flatnonzero(vague & ~by_counts).tolist():
        message = (_AS_M if is_m[row] else _AS_Q).format("labels" if by_label[row] else "numbers")
        if is_m[row] or is_q[row] or by_label[row]:
            raw.tell(row, Notice("note", "measure-guessed", message))
        else:
            raw.tell(row, Notice("warning", "measure-guessed", _UNSTATED))
    values = dict(raw.values)
    del values[Role.RATE]
    for role, rows in ((Role.Q, vague & ~is_m), (Role.M, vague & is_m)):
        if rows.any():
            values[role] = np.where(rows[:, None], rates, raw.role(role))
    return replace(raw, values=values, vague=vague)


def _labelled_kind(block: TableBlock) -> str:
    """By a file's name such as mx_2020.csv, the word "probability", or a life table's title."""
    column = block.source
    if (named := meaning_of(column.file_name)).letter and named.role in (Role.Q, Role.M):
        return str(named.role)
    if column.proposed == Role.DEATHS and column.per == _PER_POPULATION:
        return Role.M
    if column.proposed not in (None, Role.RATE):  # its heading has been overruled
        return ""
    title = column.is_guessed and column.says(LIFE_TABLE_WORDS)
    return Role.Q if column.says(PROBABILITY_WORDS) or (title and title != column.file_name) else ""


def _shows_m(raw: RawTables, rates: Floats) -> Mask:
    """An open group has q = 1, and no q exceeds 1; so anything else there is a central rate."""
    in_open_group = (raw.ends == OPEN) & (rates > 0) & (np.log10(rates) % 1 != 0)
    above_one = (rates > 1).any(axis=1) & (row_median(rates, raw.ages >= OLD_AGE) < 1)
    shown = in_open_group.any(axis=1) | above_one
    if not shown.all():
        shown |= _are_yearly_in_groups(raw, rates)
    if Role.SURVIVORS not in raw.values:
        return np.asarray(shown)
    unlike_q = np.isnan(scale_against(rates, q_from_survivors(raw), SAME_Q))
    return np.where(raw.has(Role.SURVIVORS), unlike_q, shown)


def _are_yearly_in_groups(raw: RawTables, rates: Floats) -> Mask:
    """The rows are age groups, and at no scale are the rates large enough for a group's q."""
    ages, spans = raw.ages, np.diff(raw.ages, append=raw.ages[-1] + 1)
    if tuple(ages[:3]) != _ABRIDGED and not (raw.ends[:, :-1] > ages[:-1] + 1).any():
        return np.zeros(len(raw), dtype=bool)
    middle, cells = ages + (spans - 1) / 2, np.isfinite(rates) & (spans > 1)
    as_m, as_q = np.zeros((2, len(raw)))
    for per in _SCALES_OF_GROUPS:
        as_m = np.fmax(as_m, plausible_share(rates / per, middle, cells))
        as_q = np.fmax(as_q, plausible_share(hazard_of_q(rates / per) / spans, middle, cells))
    return np.asarray((as_m >= HUMAN_SHARE) & (as_m > as_q))


def _ends_in_one(rates: Floats) -> Mask:
    """Or in 1,000, for rates per thousand."""
    last = pick(rates, last_where(rates > 0, np.arange(rates.shape[1])))
    return np.asarray(
        (last >= 1) & (np.log10(last) % 1 == 0) & ~(rates > last[:, None]).any(axis=1)
    )
