"""Values of options that are more than a number or a name."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from closetable.errors import UsageError
from closetable.tables.ages import OLDEST_AGE


class AgeWindow(NamedTuple):
    ages: tuple[int, ...]
    to_the_end: bool = False


def parse_ages(flag: str, ages: str | Iterable[int]) -> AgeWindow:
    text = ages if isinstance(ages, str) else ",".join(map(str, ages))
    chosen: set[int] = set()
    parts = text.replace("–", "-").replace(" ", "").split(",")
    for part in parts:
        match = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?\+?", part)
        if not match or not int(match[1]) <= int(match[2] or match[1]) <= OLDEST_AGE:
            raise UsageError(
                f"{flag} {text}: give whole ages in rising order, as 70-100, 70,75,80 or 80+."
            )
        chosen.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return AgeWindow(tuple(sorted(chosen)), parts[-1].endswith("+"))


def parse_fixes(flag: str, fixes: Mapping[str, float] | Iterable[str]) -> dict[str, float]:
    if isinstance(fixes, Mapping):
        return {str(name): float(value) for name, value in fixes.items()}
    parsed = {}
    for text in [fixes] if isinstance(fixes, str) else fixes:
        name, _, value = text.partition("=")
        try:
            parsed[name.strip()] = float(value)
        except ValueError:
            raise UsageError(f"{flag} {text}: write NAME=VALUE, as in {flag} c=1.074.") from None
    return parsed


def parse_share(flag: str, given: float | str) -> float:
    """0.03 and 3% are the same."""
    text = str(given).strip()
    try:
        share = float(f"{text[:-1].strip()}e-2" if text.endswith("%") else text)
    except ValueError:
        raise UsageError(f"{flag} {text}: write a rate as 0.03 or 3%.") from None
    if 1 < abs(share) <= 100 and not text.endswith("%"):
        raise UsageError(f"{flag} {text}: write {text}% or {share / 100:g}.")
    return share


def as_given(flag: str, source: object) -> object:
    """For an input, which in Python may be an open file or a DataFrame. The reader checks it."""
    return source


def parse_years(flag: str, given: float | str) -> float:
    """A span of ages. Version 0.1 took fractions too."""
    years = float(given)
    return int(years) if years.is_integer() else years
