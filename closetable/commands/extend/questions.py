"""What both the pages and the figures of `extend` ask of its report."""

import numpy as np

from closetable.commands.extend.schema import ClosedTable, Experience, SurfaceEntry
from closetable.tables.arrays import Floats

AGES_OVER_TIME = (90, 100, 110)


def actual_to_expected(table: ClosedTable) -> Experience | None:
    return table["reference"]["actual_to_expected"] if table["reference"] else None


def converges(table: ClosedTable) -> bool:
    return table["reference"] is not None and table["reference"]["converge"] is not None


def has_tail(table: ClosedTable) -> bool:
    return table["formula"] is not None or converges(table)


def of_cohorts(surface: SurfaceEntry) -> bool:
    return surface["time_key"].lower() == "cohort"


def rates_over_time(surface: SurfaceEntry) -> dict[int, Floats]:
    """Closed q at each telling age that the surface has, short of the table's end."""
    q = np.array(surface["qx"], dtype=float)
    ages = [age for age in AGES_OVER_TIME if age in surface["age"]] or surface["age"][-2:-1]
    return {age: q[:, surface["age"].index(age)] for age in ages}
