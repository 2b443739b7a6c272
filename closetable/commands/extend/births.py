"""--select and --omit under --cohorts, where they may name generations that are yet to be made."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from closetable.closing.years.cohorts import COHORT
from closetable.errors import UsageError
from closetable.reading.files import Reading, read_files
from closetable.reading.overrides import Overrides
from closetable.reading.selection import matches, omit, select
from closetable.tables.batch import Origin, Tables
from closetable.tables.births import Births
from closetable.tables.notices import Notice
from closetable.tables.periods import parse_period, time_key


def read_for_cohorts(inputs: Sequence[Any], overrides: Overrides) -> Reading:
    reading = read_files(inputs, replace(overrides, select=(), omit=()))
    origins = [origin for tables in reading.batches for origin in tables.origins]
    selected = {text: _selected_birth(text, origins) for text in overrides.select}
    omitted = {text: _omitted_birth(text, origins) for text in overrides.omit}
    births = Births(*(frozenset(filter(None, each.values())) for each in (selected, omitted)))
    batches = omit(reading.batches, [text for text, birth in omitted.items() if not birth])
    batches = select(batches, [text for text, birth in selected.items() if not birth])
    doubts = tuple(_doubts([text for text, birth in omitted.items() if not birth], origins))

    def for_cohorts(tables: Tables) -> Tables:
        told = [each._replace(notices=each.notices + doubts) for each in tables.origins]
        return replace(tables, origins=told, births=births)

    return reading._replace(batches=list(map(for_cohorts, batches)))


def _selected_birth(condition: str, origins: list[Origin]) -> int | None:
    """A bare year is a generation, unless it is the value of some other key."""
    if any(matches(_part(each, dating=False), condition) for each in origins):
        return None
    birth = _birth(condition)
    if not birth and any(matches(_part(each, dating=True), condition) for each in origins):
        raise UsageError(
            f"--select {condition} would make every cohort from one year's rates. Pick a "
            f"generation with --select {COHORT}=YEAR, or drop --cohorts for that year's table."
        )
    return birth


def _omitted_birth(condition: str, origins: list[Origin]) -> int | None:
    """What names a table of the input leaves that out, as one does with a year of epidemic."""
    return None if any(matches(each, condition) for each in origins) else _birth(condition)


def _doubts(omitted: list[str], origins: list[Origin]) -> Iterator[Notice]:
    for text in filter(_birth, omitted):
        if dated := [each for each in origins if matches(_part(each, dating=True), text)]:
            message = (
                f"--omit {text} is taken for the calendar year, whose rates are left out of every "
                f"cohort. Write --omit {time_key(dated[0].key)}={text} for that, or --omit "
                f"{COHORT}={text} for the generation."
            )
            yield Notice("warning", "year-or-cohort", message)


def _part(origin: Origin, dating: bool) -> Origin:
    """With only the key that dates the table, or only the others."""
    name = time_key(origin.key)
    key = {each: value for each, value in origin.key.items() if (each == name) == dating}
    return origin._replace(key=key, labels=())


def _birth(condition: str) -> int | None:
    name, _, value = (part.strip() for part in condition.casefold().rpartition("="))
    is_year = name in ("", COHORT) and value.isdecimal() and parse_period(value)
    return int(value) if is_year else None
