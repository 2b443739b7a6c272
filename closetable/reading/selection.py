"""--select and --omit: keep or drop the tables with a given key value."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.labels.meanings import key_kind, sex_of_value
from closetable.tables.batch import Origin, Tables

_VALUES_OFFERED = 6


def select(
    batches: Sequence[Tables], conditions: Sequence[str], flag: str = "--select"
) -> list[Tables]:
    """The others stay, unchosen, since a chosen table may be related to them."""
    if not conditions:
        return list(batches)
    marked = []
    for tables in batches:
        chosen = np.array(
            [all(matches(each, text) for text in conditions) for each in tables.origins]
        )
        marked.append(replace(tables, chosen=chosen, selected=chosen))
    if not any(tables.chosen.any() for tables in marked):
        origins = [each for tables in batches for each in tables.origins]
        raise _nothing_matches(origins, " ".join(f"{flag} {each}" for each in conditions))
    return marked


def omit(batches: Sequence[Tables], conditions: Sequence[str]) -> Sequence[Tables]:
    for condition in conditions:
        origins = [each for tables in batches for each in tables.origins]
        if not 0 < sum(matches(each, condition) for each in origins) < len(origins):
            raise ClosetableError(
                f"{origins[0].file}: --omit {condition} must match some tables, but not all. "
                "`closetable inspect` lists their keys."
            )
        rest = [
            np.flatnonzero([not matches(each, condition) for each in tables.origins])
            for tables in batches
        ]
        batches = [
            tables.take(rows) for tables, rows in zip(batches, rest, strict=True) if len(rows)
        ]
    return batches


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    return "".join(text.casefold().replace("–", "-").split())


def matches(origin: Origin, condition: str) -> bool:
    name, _, value = condition.partition("=")
    named = [
        own for key, own in origin.key.items() if _plain(key) in (_plain(name), key_kind(name))
    ]
    if not (value and named):
        value, named = condition, [*origin.key.values(), *origin.labels]
    if _plain(value) in map(_plain, named):
        return True
    return origin.key.get("sex") in named and sex_of_value(value) == origin.key.get("sex")


def _first_few(values: list[str]) -> str:
    more = ["..."] if len(values) > _VALUES_OFFERED else []
    return ", ".join([*values[:_VALUES_OFFERED], *more])


def _nothing_matches(origins: list[Origin], wanted: str) -> ClosetableError:
    values: dict[str, dict[str, None]] = {}
    for origin in origins:
        for name, value in origin.key.items():
            values.setdefault(name, {})[value] = None
    offered = "; ".join(f"{name}: {_first_few(list(own))}" for name, own in values.items())
    remedy = (
        f"Its keys are {offered}. `closetable inspect` lists them all."
        if offered
        else "It has no keys."
    )
    return ClosetableError(f"{origins[0].file}: no table matches {wanted}. {remedy}")
