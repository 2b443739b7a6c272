"""The signs of misreported ages in a table that nobody asked to have corrected."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.learned.curve import AGES, hazard_of, years_lived
from closetable.methods.misreporting.diagnosis import Diagnosis, diagnose, largest_misfit
from closetable.methods.misreporting.groups import Grouped, in_groups
from closetable.methods.misreporting.heaping import evened, heaping_in, sound_to
from closetable.methods.misreporting.records import Records, shipped_records
from closetable.tables.arrays import Floats, Mask
from closetable.tables.notices import Notices

OVERSTATED = "ages-overstated"
HEAPED = "ages-heaped"
HARMFUL_GAIN = 0.07  # in ln e(80)
ODDS = 8  # about one true table in 200 reaches them
ODDS_IF_HEAPED = 1000  # rounding blurs the ages, which looks like some overstating
FEWEST_DEATHS = 500  # in a smaller place, one care home makes the old look too many
_OLDEST_QUOTED = 95
_REMEDY = "`closetable close --overstated-ages`"


def tell_of_signs(data: Observations, notices: Notices) -> None:
    """As notes, which a command may raise to warnings."""
    among = notices.ok & data.tables.chosen
    tables, heaping = data.tables, heaping_in(data)
    heaped = heaping.found
    notices.note(
        heaped,
        HEAPED,
        lambda row: (
            f"Ages are heaped: {heaping.evidence(row)}. {_REMEDY} evens them out, and also "
            "corrects for the overstating that usually goes with heaping."
        ),
    )
    # Amounts weigh the rich more, whose rates have another slope.
    among = among & ~tables.by_amounts
    if tables.counts:
        among &= np.nansum(tables.counts.deaths, axis=1) * data.units >= FEWEST_DEATHS
    groups = in_groups(evened(data, heaping), among, sound_to(data, heaping))
    messages = _overstated(groups, np.where(heaped, ODDS_IF_HEAPED, ODDS))
    notices.note(np.isin(np.arange(len(among)), list(messages)), OVERSTATED, messages.__getitem__)


def _overstated(groups: Iterable[Grouped], least_odds: Floats) -> dict[int, str]:
    messages: dict[int, str] = {}
    for grouped in groups:
        diagnosis = diagnose(grouped, _true_or_harmful(shipped_records()))
        odds, is_known = (
            _odds(diagnosis),
            diagnosis.misfit < largest_misfit(grouped.grouping.has_counts),
        )
        if (found := (odds > least_odds[grouped.rows]) & is_known).any():
            said = _of_overstating(grouped, diagnosis, odds, found)
            messages.update(zip(grouped.rows[found].tolist(), said, strict=True))
    return messages


@cache
def _true_or_harmful(records: Records) -> Records:
    return records.among(records.true | (records.gain > HARMFUL_GAIN))


def _odds(diagnosis: Diagnosis) -> Floats:
    """The Bayes factor of harmful records against true ones."""
    kinds, weight, true = diagnosis.kinds, diagnosis.records.weight, diagnosis.records.true
    bad, good = (kinds[:, own].sum(axis=1) / weight[own].sum() for own in (~true, true))
    return bad / good


def _of_overstating(grouped: Grouped, diagnosis: Diagnosis, odds: Floats, found: Mask) -> list[str]:
    spans = grouped.grouping.spans
    quoted = max(sum(stop <= _OLDEST_QUOTED for _, stop in spans) - 1, 0)
    first, stop = spans[quoted]
    hazard = hazard_of(diagnosis.true_mean(found))
    lived = years_lived(hazard) * ((first <= AGES) & (stop > AGES))
    likely = (lived * hazard).sum(axis=1) / lived.sum(axis=1)
    reported = grouped.rates[found, quoted]
    seen = "rates and numbers living" if grouped.grouping.has_counts else "rates"
    return [
        f"Old ages look overstated: from age {spans[0][0]}, such {seen} are {_times(times)} as "
        f"likely if people add years to their age. The death rate at {first}-{stop - 1} would then "
        f"be about {true:#.3g}, not {given:#.3g}. Unless the ages come from birth records, or "
        f"these are sick lives, correct them with {_REMEDY}."
        for times, true, given in zip(odds[found], likely, reported, strict=True)
    ]


def _times(odds: float) -> str:
    return "over 100 times" if odds > 100 else f"{odds:.0f} times"
