"""Thomson's secular trend: each age's rates replaced by their line across calendar years."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from closetable.arrays import Floats
from closetable.notices import Notices
from closetable.table import Key, Origin

_TIME_KEYS = ("year", "period", "cohort", "time", "time_period")
_PERIOD = re.compile(r"(\d{4})(?:\D{1,5}(\d{4}|\d\d))?")


def middle_year(period: str) -> float | None:
    """1940 for 1939-41."""
    match = _PERIOD.fullmatch(period.strip())
    if not match or not 1500 <= int(match[1]) <= 2200:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    if last < 100:
        last = first + (last - first) % 100
    return (first + last) / 2


def place_in_series(key: Key) -> tuple[tuple[tuple[str, str], ...], float | None]:
    """The keys that name a table's series, and its year within it."""
    for name in sorted(key, key=lambda name: name.lower() not in _TIME_KEYS):
        is_code = key[name].isdigit() and name.lower() not in _TIME_KEYS
        if not is_code and (year := middle_year(key[name])) is not None:
            return tuple(item for item in key.items() if item[0] != name), year
    return tuple(key.items()), None


def trend_rates(origins: Sequence[Origin], q: Floats, notices: Notices) -> Floats:
    places = [place_in_series(origin.key) for origin in origins]
    years = np.array([year for _, year in places], dtype=float)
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
