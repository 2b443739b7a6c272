"""The last age whose rate is sound enough to keep."""

import numpy as np

from closetable.fit.counts import local_rate
from closetable.fit.observations import Observations
from closetable.tables.arrays import Floats, Ints, Mask, first_where, last_where, shifted
from closetable.tables.batch import Counts

RELIABLE_DEATHS = 100
SHARE_OF_PEAK = 0.25  # serves where no age has four times that many
# Below ten expected deaths a rate is mostly noise. Where no age has many more, the ages near the
# peak are the best there are.
FEWEST_EXPECTED, NEAR_PEAK = 10, 0.75
LAST_TRUSTED_RATE = 100
ERRATIC_FROM = 85
# In ln hazard, from one age to the next. To stray by over four years of ageing is noise.
USUAL_STEP, ERRATIC_STEP = 0.08, 0.35
FEWEST_TO_FIT = 5  # so that a table that only starts at 90 has some ages


def last_reliable_age(data: Observations) -> Ints:
    counts = data.tables.counts
    return _by_deaths(data, counts) if counts else _by_smoothness(data)


def _by_deaths(data: Observations, counts: Counts) -> Ints:
    tables = data.tables
    adult = data.keepable & (tables.ages > 0)

    def reaches(deaths: Floats, number: float, share_of_peak: float) -> Mask:
        deaths = np.where(data.keepable, np.nan_to_num(deaths), 0.0)
        peak = np.where(adult, deaths, 0.0).max(axis=1, keepdims=True)
        return data.keepable & (deaths >= np.minimum(number, share_of_peak * peak))

    seen = reaches(counts.deaths, RELIABLE_DEATHS, SHARE_OF_PEAK)
    # The deaths that are seen favour an age that is high by chance; those expected do not.
    expected = reaches(counts.exposure * local_rate(tables).around, FEWEST_EXPECTED, NEAR_PEAK)
    return np.minimum(last_where(seen, tables.last_ages), last_where(expected, tables.last_ages))


def _by_smoothness(data: Observations) -> Ints:
    tables = data.tables
    log_rate = np.log(np.where(tables.observed, data.hazard, np.nan) / tables.widths)
    surprise = np.abs(log_rate - shifted(log_rate, -1) - USUAL_STEP * tables.widths)
    erratic = tables.observed & (
        np.isinf(log_rate) | (surprise > ERRATIC_STEP * tables.widths**0.5)
    )
    erratic &= (tables.ages >= ERRATIC_FROM) & (np.cumsum(tables.observed, axis=1) > FEWEST_TO_FIT)
    limit = np.minimum(first_where(erratic, tables.ages) - 1, tables.precise_to)
    latest = np.maximum(LAST_TRUSTED_RATE, first_where(data.keepable, tables.ages) + FEWEST_TO_FIT)
    trusted = (tables.ages <= limit[:, None]) & (tables.last_ages <= latest[:, None])
    return last_where(data.keepable & trusted, tables.last_ages)
