"""What the tables of the whole input lend each other, found before it is cut into chunks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from closetable.methods.joint.lending import Lent, lend
from closetable.methods.method import Watcher
from closetable.options.closing import Options
from closetable.tables.batch import Tables

if TYPE_CHECKING:
    from closetable.methods.pooling.pooled import Pooled


@dataclass(frozen=True, eq=False)
class Survey:
    """Arrays have a row for each table of the input: see `Tables.number`."""

    lent: Lent
    pooled: "Pooled | None" = None
    pooled_uncorrected: "Pooled | None" = None  # for the report of --overstated-ages


def survey(batches: Sequence[Tables], options: Options, watcher: Watcher) -> list[Tables]:
    batches = _numbered(batches)
    found = Survey(lend(batches, options, watcher))
    return [replace(tables, survey=found) for tables in batches]


def survey_of(tables: Tables) -> Survey | None:
    """None for tables that are closed outside a run, each on its own."""
    return tables.survey if isinstance(tables.survey, Survey) else None


def _numbered(batches: Sequence[Tables]) -> list[Tables]:
    starts = np.cumsum([0, *map(len, batches)])
    return [
        replace(tables, number=start + np.arange(len(tables)))
        for tables, start in zip(batches, starts, strict=False)
    ]
