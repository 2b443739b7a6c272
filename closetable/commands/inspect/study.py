"""How each table was understood."""

from typing import Any

import numpy as np

from closetable.commands.inspect.schema import InspectionFields
from closetable.fit.observations import observe
from closetable.methods.misreporting.signs import HEAPED, OVERSTATED, tell_of_signs
from closetable.methods.reliable import last_reliable_age
from closetable.options.closing import Options
from closetable.report.batch_result import BatchResult, OutputColumn
from closetable.report.entries import input_entry
from closetable.tables.ages import age_list
from closetable.tables.arrays import shifted
from closetable.tables.batch import Tables

COLUMNS = (
    *("status", "first_age", "last_age", "last_reliable_age", "age_groups", "last_row"),
    *("measure", "per", "exposure", "place", "problems"),
)
FALLING = 0.98  # of the rate at the age before


def inspection(tables: Tables) -> BatchResult:
    data, notices, ages = observe(tables, Options()), tables.notices(), tables.ages
    reliable = last_reliable_age(data)
    inside = (ages >= tables.listed_from[:, None]) & (
        ages <= np.minimum(tables.listed_to, tables.end_age - 1)[:, None]
    )
    missing = inside & ~tables.observed
    doubtful = tables.observed & (ages > reliable[:, None])
    notices.note(
        missing.any(axis=1),
        "missing",
        lambda row: f"No rate at age {age_list(ages[missing[row]])}.",
    )
    notices.note(
        doubtful.any(axis=1),
        "unreliable",
        lambda row: (
            f"Too old, thin or erratic to keep by default: age {age_list(ages[doubtful[row]])}."
        ),
    )

    tell_of_signs(data, notices)
    notices.raise_to_warnings((OVERSTATED, HEAPED))

    rates = np.where(tables.observed, data.hazard / tables.widths, np.nan)
    falling = (rates < FALLING * shifted(rates, -1)) & (ages >= 80)
    notices.note(
        falling.any(axis=1),
        "falling",
        lambda row: f"The rate falls with age at {age_list(ages[falling[row]])}.",
    )

    def describe(row: int, detailed: bool = False) -> InspectionFields:
        return {"last_reliable_age": int(reliable[row]) if reliable[row] >= 0 else None}

    rows = np.flatnonzero(tables.chosen)
    records: list[dict[str, Any]] = [
        {
            **input_entry(tables, row),
            **describe(row),
            "status": "ok" if notices.ok[row] else "failed",
            "age_groups": "yes" if tables.grouped else "no",
            "problems": " ".join(notice.message for notice in notices.lists[row]),
        }
        for row in rows.tolist()
    ]
    numeric = ("first_age", "last_age", "last_reliable_age", "per")
    columns: dict[str, OutputColumn] = {
        name: np.array([each[name] for each in records], dtype=float)
        if name in numeric
        else [each[name] or "" for each in records]
        for name in COLUMNS
    }
    return BatchResult(tables, notices, rows, columns, describe)
