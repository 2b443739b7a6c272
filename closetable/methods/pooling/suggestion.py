"""Tell the user of --pool where the input looks like many small parts of one population."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from closetable.methods.pooling.members import find_pools
from closetable.tables.batch import Tables
from closetable.tables.notices import Notice
from closetable.tables.periods import time_key

FEWEST_PARTS = 10
FEW_DEATHS = 1000  # in the median table; with more, pooling gains little


def with_suggestion(batches: Sequence[Tables]) -> Sequence[Tables]:
    """It is made once, on the first sound table that will be written."""
    if not (notice := _suggestion(batches)):
        return batches
    for at, tables in enumerate(batches):
        if len(rows := np.flatnonzero(tables.chosen & tables.notices().ok)):
            origins = list(tables.origins)
            first = origins[rows[0]]
            origins[rows[0]] = first._replace(notices=(*first.notices, notice))
            return [*batches[:at], replace(tables, origins=origins), *batches[at + 1 :]]
    return batches


def _suggestion(batches: Sequence[Tables]) -> Notice | None:
    counted = [(tables, tables.counts) for tables in batches if tables.counts]
    origins = [origin for tables, _ in counted for origin in tables.origins]
    if len(origins) < FEWEST_PARTS:
        return None
    deaths = np.concatenate([np.nansum(counts.deaths, axis=1) for _, counts in counted])
    if (usual := np.median(deaths)) >= FEW_DEATHS:
        return None
    sound = np.concatenate([tables.notices().ok for tables, _ in counted])
    keys = origins[0].key
    sizes = {
        key: max((len(pool.parts) for pool in find_pools(origins, key, sound)), default=0)
        # A file's name serves only where no other key does as well.
        for key in sorted(keys, key=lambda key: key == "file")
        if key not in ("sex", time_key(keys))
    }
    key = max(sizes, key=sizes.__getitem__, default="")
    if sizes.get(key, 0) < FEWEST_PARTS:
        return None
    return Notice(
        "note",
        "could-pool",
        f"{sizes[key]:,} tables differ only in {key}, and have few deaths each (typically "
        f"{usual:,.0f}). If they are parts of one population, add --pool {shlex.quote(key)}: each "
        "then leans on their sum, and errs less.",
    )
