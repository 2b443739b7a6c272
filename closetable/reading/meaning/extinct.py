"""Tables from deaths alone, by the method of extinct generations."""

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.labels.meanings import key_kind, meaning_of
from closetable.reading.layout.sections import Section
from closetable.reading.meaning.stack import Stack
from closetable.tables.arrays import Floats, Mask, last_where, pick
from closetable.tables.notices import Notices

# A cohort whose last age has more deaths than both of these has not died out.
_FEW_DEATHS, _FEW_SHARE = 10, 0.0005


def survivors_from_deaths(deaths: Floats) -> Floats:
    return np.where(np.isnan(deaths), np.nan, np.nancumsum(deaths[:, ::-1], axis=1)[:, ::-1])


def require_extinct(stack: Stack, rows: Mask, notices: Notices) -> None:
    blocks = [stack.block_of(row) for row in range(len(stack))]
    headed = np.array([_heads_exposure(block.section) for block in blocks])
    notices.fail(
        rows & np.array([bool(block.possible_exposures) for block in blocks]),
        "no-exposures",
        lambda row: (
            f"column {blocks[row].possible_exposures[0].name} could be the exposure of these "
            "deaths, so they are not taken for an extinct cohort's."
        ),
    )
    message = "its column of exposures is empty. Fill it in, or remove it if this is one cohort."
    notices.fail(rows & headed, "no-exposures", message)
    deaths = stack.role("deaths")
    columns = np.arange(len(stack.ages))
    last = last_where(~np.isnan(deaths), columns)
    final = pick(deaths, last)
    alive = (final > _FEW_DEATHS) & (final > _FEW_SHARE * np.nansum(deaths, axis=1))
    notices.fail(
        rows & alive & (pick(stack.ends, last) != OPEN),
        "not-extinct",
        lambda row: (
            f"there are deaths but no exposures, and with {final[row]:g} deaths at its last age, "
            f"{stack.ages[last[row]]}, the cohort has not died out. Add --exposures FILE, or the "
            "deaths at later ages."
        ),
    )
    holes = np.isnan(deaths) & stack.listed & (columns < last[:, None])
    holes &= np.cumsum(~np.isnan(deaths), axis=1) > 0
    notices.fail(
        rows & holes.any(axis=1),
        "missing-deaths",
        lambda row: (
            f"the deaths at age {stack.ages[holes[row]][0]} are missing, and every younger rate "
            "depends on them. Fill them in, with 0 if there were none."
        ),
    )
    message = "Deaths alone: l(x) is the sum of the deaths from x on (extinct generations)."
    notices.note(rows, "extinct-generations", message)
    notices.warn(
        rows & np.array(["year" in key for key in stack.keys]),
        "period-deaths",
        "These deaths are taken for one cohort's. A calendar year's need --exposures.",
    )


def _heads_exposure(section: Section) -> bool:
    """Whether a column is headed as exposure."""
    headings = (
        text
        for row in section.headings[-1:]
        for index, text in row.items()
        if index != section.ages.index
    )
    return any(
        meaning_of(text).role in ("exposure", "initial") and not key_kind(text) for text in headings
    )
