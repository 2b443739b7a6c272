"""Tables from deaths alone, by the method of extinct generations."""

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.labels.meanings import key_kind, meaning_of
from closetable.reading.layout.sections import Section
from closetable.reading.meaning.arithmetic import ADULT_AGES, OLD_AGE, SAME_Q
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import EXPOSURES, Role
from closetable.tables.arrays import Floats, Mask, first_where, last_where, pick
from closetable.tables.notices import Notices

# A cohort whose last age has more deaths than both of these has not died out.
_FEW_DEATHS, _FEW_SHARE = 10, 0.0005
_MOST_LEFT_OPEN = 0.05  # of the deaths of a cohort that was followed to the end


def survivors_from_deaths(deaths: Floats) -> Floats:
    return np.where(np.isnan(deaths), np.nan, np.nancumsum(deaths[:, ::-1], axis=1)[:, ::-1])


def require_extinct(raw: RawTables, rows: Mask, notices: Notices) -> None:
    headed = raw.by_block(lambda block: _heads_exposure(block.section))
    notices.fail(
        rows & raw.by_block(lambda block: bool(block.possible_exposures)),
        "no-exposures",
        lambda row: (
            f"column {raw.block_of(row).possible_exposures[0].name} could be the exposure of these "
            "deaths, so they are not taken for an extinct cohort's."
        ),
    )
    message = "its column of exposures is empty. Fill it in, or remove it if this is one cohort."
    notices.fail(rows & headed, "no-exposures", message)
    deaths = raw.role(Role.DEATHS)
    columns = np.arange(len(raw.ages))
    last = last_where(~np.isnan(deaths), columns)
    final = pick(deaths, last)
    alive = (final > _FEW_DEATHS) & (final > _FEW_SHARE * np.nansum(deaths, axis=1))
    notices.fail(
        rows & alive & (pick(raw.ends, last) != OPEN),
        "not-extinct",
        lambda row: (
            f"there are deaths but no exposures, and with {final[row]:g} deaths at its last age, "
            f"{raw.ages[last[row]]}, the cohort has not died out. Add --exposures FILE, or the "
            "deaths at later ages."
        ),
    )
    holes = np.isnan(deaths) & raw.listed & (columns < last[:, None])
    holes &= np.cumsum(~np.isnan(deaths), axis=1) > 0
    notices.fail(
        rows & holes.any(axis=1),
        "missing-deaths",
        lambda row: (
            f"the deaths at age {raw.ages[holes[row]][0]} are missing, and every younger rate "
            "depends on them. Fill them in, with 0 if there were none."
        ),
    )
    message = "Deaths alone: l(x) is the sum of the deaths from x on (extinct generations)."
    notices.note(rows, "extinct-generations", message)
    notices.warn(
        rows & np.array(["year" in key for key in raw.keys]),
        "period-deaths",
        "These deaths are taken for one cohort's. A calendar year's need --exposures.",
    )


def are_no_cohort(raw: RawTables) -> Mask:
    """By age groups or for a calendar year, deaths are a population's; unless they are d(x)."""
    deaths = np.nan_to_num(raw.role(Role.DEATHS))
    total, columns = deaths.sum(axis=1), np.arange(len(raw.ages))
    of_radix = np.abs(total / 10 ** np.rint(np.log10(total)) - 1) < SAME_Q
    left_open = (deaths * (raw.ends == OPEN)).sum(axis=1) > _MOST_LEFT_OPEN * total
    of_year = np.array(["year" in key for key in raw.keys])
    # The living, unlike the dying, are most numerous before old age.
    peak = raw.ages[(deaths * (raw.ages >= ADULT_AGES[0])).argmax(axis=1)]
    has_young = raw.ages[first_where(deaths > 0, columns, 0)] < ADULT_AGES[0]
    return np.asarray(has_young & ~of_radix & (left_open | of_year | (peak < OLD_AGE)))


def _heads_exposure(section: Section) -> bool:
    """Whether a column is headed as exposure."""
    headings = (
        text
        for row in section.headings[-1:]
        for index, text in row.items()
        if index != section.ages.index
    )
    return any(meaning_of(text).role in EXPOSURES and not key_kind(text) for text in headings)
