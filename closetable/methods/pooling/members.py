"""Which tables form a pool, and which pools are the same parts in another sex or year."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from closetable.errors import UsageError, unknown_name
from closetable.tables.arrays import Ints, Mask
from closetable.tables.batch import Key, Origin
from closetable.tables.periods import place_in_series, time_key


class Pool(NamedTuple):
    key: Key  # what its parts have in common
    parts: Ints  # their numbers in the input, in the order of their names
    sex: str | None


class PoolSeries(NamedTuple):
    """Pools of the same parts. Each array has a value for each pool."""

    pools: Ints
    is_male: Ints
    year: Ints  # the middle of its period; 0 without one


def key_named(name: str, origins: Sequence[Origin]) -> str:
    """The key as the tables spell it."""
    keys = list({key: 0 for origin in origins for key in origin.key})
    if name in keys:
        return name
    if not keys:
        raise UsageError(
            f"--pool {name}: {origins[0].file} holds one table, and a pool needs several that "
            "differ in that key. Give the file of all the parts, or drop --pool."
        )
    for key in keys:
        if _plain(key) == _plain(name):
            return key
    raise unknown_name(f"--pool needs a key of {origins[0].file}", name, keys)


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def find_pools(origins: Sequence[Origin], key: str, among: Mask) -> list[Pool]:
    naming = {key, *_synonyms(origins, key)}
    found = defaultdict(list)
    for number in np.flatnonzero(among).tolist():
        own = origins[number].key
        rest = tuple(sorted(item for item in own.items() if item[0] not in naming))
        found[rest].append((own.get(key, ""), number))
    pools = []
    for rest, named in sorted(found.items()):
        parts = [number for _, number in sorted(named)]
        sexes = {origins[number].sex for number in parts}
        shared = {
            name: value for name, value in origins[parts[0]].key.items() if name in dict(rest)
        }
        pools.append(Pool(shared, np.array(parts), sexes.pop() if len(sexes) == 1 else "total"))
    return pools


def _synonyms(origins: Sequence[Origin], key: str) -> list[str]:
    """The keys that name the same parts in other words, as a code does beside a name."""
    keys = [origin.key for origin in origins]
    count = len({own.get(key) for own in keys})
    return [
        other
        for other in {name for own in keys for name in own} - {"sex", time_key(keys[0])}
        if len({own.get(other) for own in keys})
        == len({(own.get(other), own.get(key)) for own in keys})
        == count
    ]


def find_pool_series(pools: Sequence[Pool]) -> list[PoolSeries]:
    """The sexes and years may come in several files, unless that makes two pools alike."""
    unfiled = [{name: own.key[name] for name in own.key if name != "file"} for own in pools]
    are_distinct = len({frozenset(key.items()) for key in unfiled}) == len(pools)
    series = defaultdict(list)
    for index, pool in enumerate(pools):
        others, period = place_in_series(unfiled[index] if are_distinct else pool.key)
        is_paired = pool.sex in ("female", "male")
        rest = frozenset(item for item in others if not (is_paired and item[0] == "sex"))
        series[rest, period is None].append((period, index))
    found = []
    for dated in series.values():
        periods = sorted({period for period, _ in dated if period})
        # Periods that overlap have deaths in common, which must not count twice.
        overlap = any(later.first <= earlier.last for earlier, later in pairwise(periods))
        for only in periods if overlap else [None]:
            own = [(period, index) for period, index in dated if only in (None, period)]
            found.append(
                PoolSeries(
                    np.array([index for _, index in own]),
                    np.array([int(pools[index].sex == "male") for _, index in own]),
                    np.array([int(period.middle) if period else 0 for period, _ in own]),
                )
            )
    return found
