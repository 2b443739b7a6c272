"""Thomson's secular trend: each age's rates replaced by their line across calendar years."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from closetable.tables.arrays import Floats
from closetable.tables.batch import Origin
from closetable.tables.notices import Notices
from closetable.tables.periods import place_in_series


def trend_rates(origins: Sequence[Origin], q: Floats, notices: Notices) -> Floats:
    places = [place_in_series(origin.key) for origin in origins]
    years = np.array([period and period.middle for _, period in places], dtype=float)
    message = "--trend needs a key that gives each table's year or period, such as 1979-81."
    notices.fail(np.isnan(years), "no-period", message)
    series = defaultdict(list)
    for row in np.flatnonzero(notices.ok).tolist():
        series[tuple(item for item in places[row][0] if item[0] != "file")].append(row)
    trend = np.full_like(q, np.nan)
    for rows in series.values():
        offset = years[rows] - years[rows].mean()
        slope = offset @ q[rows] / (offset @ offset)
        trend[rows] = q[rows].mean(axis=0) + offset[:, None] * slope
    notices.fail(
        ~((trend > 0) & (trend < 1)).all(axis=1),
        "no-trend",
        "--trend needs two or more periods of one population, and a line that stays between 0 "
        "and 1. Choose the periods with --select and --omit, or drop --trend.",
    )
    return trend
