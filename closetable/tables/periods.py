"""The year or period that a table's key gives it."""

import re
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from closetable.tables.batch import Key

CALENDAR_KEYS = ("year", "period", "time", "time_period")
_TIME_KEYS = (*CALENDAR_KEYS, "cohort")
_PERIOD = re.compile(r"(\d{4})(?:\D{1,5}(\d{4}|\d\d))?")
_YEARS = (1500, 2300)


class Period(NamedTuple):
    first: int
    last: int

    @property
    def middle(self) -> float:
        """1940 for 1939-41."""
        return (self.first + self.last) / 2


@lru_cache(maxsize=4096)
def parse_period(text: str) -> Period | None:
    match = _PERIOD.fullmatch(text.strip())
    if not match or not _YEARS[0] <= int(match[1]) <= _YEARS[1]:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    return Period(first, first + (last - first) % 100 if last < 100 else last)


def time_key(key: Key) -> str | None:
    """The name of the key that dates a table. Four digits under another name may be a code."""
    for is_other, name in _times_first(tuple(key)):
        if not (is_other and key[name].isdigit()) and parse_period(key[name]):
            return name
    return None


@lru_cache(maxsize=64)
def _times_first(names: tuple[str, ...]) -> list[tuple[bool, str]]:
    """Each name, after whether it is none of a time."""
    return sorted(((name.lower() not in _TIME_KEYS, name) for name in names), key=itemgetter(0))


def place_in_series(key: Key) -> tuple[tuple[tuple[str, str], ...], Period | None]:
    """The keys that name a table's series, and its period within it."""
    name = time_key(key)
    others = tuple(item for item in key.items() if item[0] != name)
    return others, parse_period(key[name]) if name else None
