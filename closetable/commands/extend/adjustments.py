"""For the report: how a fitted tail was bent to an open group, or carried from a base year."""

import numpy as np

from closetable.closing.result import Closed
from closetable.commands.extend.schema import BaseYearEntry, OpenGroupEntry


def open_group_entry(closed: Closed, row: int) -> OpenGroupEntry | None:
    tables, match = closed.tables, closed.match
    if match is None or np.isnan(match.target[row]):
        return None
    age, target = int(tables.open_age[row]), float(match.target[row])
    reached = closed.life.ex[row, closed.rows[row] & (closed.grid == age)]
    e = float(reached[0]) if len(reached) else float("nan")
    return {
        "age": age,
        "target": target,
        "stated": bool((tables.stated_ex[row, tables.ages == age] > 0).any()),
        "e": e,
        "matched": bool(match.reached[row]),
        "pace": float(match.pace[row]),
        "growth": closed.options.growth,
    }


def base_year_entry(closed: Closed, row: int, base_row: int) -> BaseYearEntry | None:
    carry = closed.assembly.carry
    if carry is None:
        return None
    last_kept = int(closed.join[row]) - 1
    return {
        "year": closed.options.base_year,
        "key": closed.tables.origins[base_row].key,
        "last_kept_age": last_kept,
        "factor": float(carry.factor[row, last_kept - closed.grid[0]]),
        "fade_to": closed.options.fade_to or int(closed.assembly.span.last[row]),
    }
