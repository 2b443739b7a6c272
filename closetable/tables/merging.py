"""Several batches of one kind as one."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from closetable.tables.arrays import Floats
from closetable.tables.batch import Counts, Tables


def kind_of(tables: Tables) -> object:
    """Equal for batches that can be merged."""
    groups = (tables.ages.tolist(), tables.widths.tolist(), tables.ax is None)
    return tables.central, tables.counts and tables.counts.kind, tables.grouped and str(groups)


def merged(parts: Sequence[Tables]) -> Tables:
    """The caller sets the relations anew, since their rows have moved."""
    first = parts[0]
    if len(parts) == 1:
        return first
    ages, widths = first.ages, first.widths
    if not first.grouped:
        ages = np.arange(
            min(each.ages[0] for each in parts), max(each.ages[-1] for each in parts) + 1
        )
        widths = np.ones_like(ages)

    def by_age(arrays: Sequence[Floats | None]) -> Any:
        if all(each is None for each in arrays):
            return None
        placed = [np.full((len(part), len(ages)), np.nan) for part in parts]
        for target, part, values in zip(placed, parts, arrays, strict=True):
            target[:, np.searchsorted(ages, part.ages)] = np.nan if values is None else values
        return np.vstack(placed)

    changes: dict[str, Any] = {"ages": ages, "widths": widths}
    changes |= {
        name: by_age([getattr(each, name) for each in parts]) for name in ("rates", "ax", "ex")
    }
    for name in {each.name for each in fields(first)} - set(changes):
        if isinstance(getattr(first, name), np.ndarray):
            changes[name] = np.concatenate([getattr(each, name) for each in parts])
    if first.counts:
        counts = [each.counts for each in parts if each.counts]
        deaths = by_age([each.deaths for each in counts])
        exposure = by_age([each.exposure for each in counts])
        changes["counts"] = Counts(deaths, exposure, first.counts.kind)
    return replace(first, origins=[each for part in parts for each in part.origins], **changes)
