"""Do all the file's statements of a table agree: q, m, l(x), e(x) and the counts?"""

import numpy as np

from closetable.reading.meaning.arithmetic import FEWEST_COMPARED, SAME_TABLE
from closetable.reading.meaning.measures import Measures
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import NOUNS, Role
from closetable.tables.arrays import Floats, Ints, Mask, shifted
from closetable.tables.lifetable import hazard_of_q, q_of_hazard
from closetable.tables.notices import Notices

_COMPARED_AGES = (40, 90)  # beyond these, offices put a curve in place of some columns
_SAME_STATEMENT = 0.08  # as far as a curtate e(x), rounding or an office's formulas go
_BEYOND_CHANCE = 4  # standard errors


def check_agreement(
    raw: RawTables, measures: Measures, hazard: Floats, widths: Ints, notices: Notices
) -> None:
    """Each statement is turned into deaths, and set against those that the table's rates give."""
    unlike, measure = measures.unlike_survivors, measures.measure
    notices.warn(
        (measure == Role.Q) & unlike.any(axis=1),
        "columns-disagree",
        lambda row: (
            f"q and l(x) disagree at age {raw.ages[unlike[row]][0]}; q is used. "
            "--measure l takes the other."
        ),
    )
    span = np.s_[:, slice(*np.searchsorted(raw.ages, _COMPARED_AGES))]

    def compare(role: Role, stated: Floats, own: Floats, allowed: Floats | float) -> None:
        both: Mask = np.isfinite(stated) & np.isfinite(own)
        ratio = np.where(both, stated, 0).sum(axis=1) / np.where(both, own, 0).sum(axis=1)
        differs = (np.abs(np.log(ratio)) > allowed) & (both.sum(axis=1) >= FEWEST_COMPARED)
        notices.warn(
            differs & (measure != role),
            "columns-disagree",
            lambda row: _both(raw, row, Role(measure[row]), role, ratio[row]),
        )

    if Role.M in raw.values and (measure != Role.M).any():
        compare(Role.M, measures.m[span], hazard[span], _SAME_STATEMENT)
    if Role.SURVIVORS in raw.values and (measure == Role.M).any():
        implied = np.where(
            measure[:, None] == Role.M, hazard_of_q(measures.implied) / widths, np.nan
        )
        compare(Role.SURVIVORS, implied[span], hazard[span], _SAME_STATEMENT)
    if Role.EX in raw.values:  # e(x) falls by the years that pass, less those lost
        now, later, years = (
            raw.role(Role.EX)[span],
            shifted(raw.role(Role.EX), 1)[span],
            widths[span],
        )
        lost = np.where(np.diff(raw.ages, append=0)[span[1]] == years, years + later - now, np.nan)
        compare(
            Role.EX, lost, q_of_hazard(hazard[span] * years) * (later + years / 2), _SAME_STATEMENT
        )
    if Role.DEATHS in raw.values and (raw.has_exposure & (measure != Role.DEATHS)).any():
        central = raw.role(Role.EXPOSURE) * hazard
        initial = raw.role(Role.INITIAL) * q_of_hazard(hazard * widths)
        # Beside l(x), they are the life table's own.
        deaths = np.where(raw.has(Role.SURVIVORS)[:, None], np.nan, raw.role(Role.DEATHS))
        chance = _BEYOND_CHANCE / np.sqrt(
            np.where(hazard >= 0, np.nan_to_num(deaths), 0).sum(axis=1)
        )
        compare(Role.DEATHS, deaths, np.fmax(central, initial), SAME_TABLE + chance)


def _both(raw: RawTables, row: int, used: Role, other: Role, ratio: float) -> str:
    columns = raw.block_of(row).columns
    own, theirs = (
        f"{NOUNS[role]} in column {columns[role].name}" if role in columns else NOUNS[role]
        for role in (used, other)
    )
    remedy = "Check which is right" if other == Role.EX else f"--measure {other} takes the other"
    over = " over their exposure" if other == Role.DEATHS else ""
    return (
        f"By the {theirs}{over}, adult mortality is {ratio:.2f} times that of the {own}, "
        f"on which the table is built. {remedy}."
    )
