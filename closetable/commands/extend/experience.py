"""Actual over expected deaths: a table's experience against its reference."""

import numpy as np

from closetable.closing.result import Closed
from closetable.commands.extend.schema import Experience, ExperienceBand, ReferenceEntry
from closetable.fit.poisson import count_limits
from closetable.methods.registry import METHODS
from closetable.methods.schema import ParameterEntry
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Mask
from closetable.tables.lifetable import q_of_hazard

BAND_YEARS = 5
USUAL_LEVEL = 0.95


def reference_entry(closed: Closed, row: int, detailed: bool) -> ReferenceEntry | None:
    tables = closed.tables
    if not tables.references:
        return None
    own = tables.reference[row]
    hazard, last = tables.references.hazard[own], int(tables.references.last_own_age[own])
    ages = closed.grid[closed.rows[row]]
    return {
        "name": tables.references.names[own],
        "filled_from": last + 1 if last + 1 < ages[-1] else None,
        "converge": closed.options.converge,
        "converge_from": max(int(closed.join[row]), closed.options.converge_from or 0),
        "actual_to_expected": _actual_to_expected(closed, row, hazard),
        "curve": {"age": ages.tolist(), "qx": q_of_hazard(hazard[ages]).tolist()}
        if detailed
        else None,
    }


def theta_limits(
    parameters: dict[str, ParameterEntry], options: Options
) -> dict[str, ParameterEntry]:
    """The parameters, with limits for the ratio to the reference: normal ones for ln theta."""
    if not (METHODS[options.law].needs_reference and "theta" in parameters and options.interval):
        return parameters
    theta = parameters["theta"]
    margin = float(np.exp(_deviate(options.interval) * theta["se"] / theta["value"]))
    low, high = theta["value"] / margin, theta["value"] * margin
    return {**parameters, "theta": {**theta, "low": low, "high": high}}


def _deviate(level: float) -> float:
    from scipy.special import ndtri

    return float(ndtri((1 + level) / 2))


def _actual_to_expected(closed: Closed, row: int, hazard: Floats) -> Experience | None:
    """Over every row of the input that has an exposure, and a rate below 1 in the reference."""
    data, tables = closed.data, closed.tables
    if not tables.counts:
        return None
    loss, ages = data.default_loss(), tables.ages
    deaths, exposure = (each[row] for each in data.cells(loss))
    rate = data.predict(lambda x: hazard[x.astype(int)], ages.astype(float), tables.widths, loss)
    expected = exposure * (rate if loss == "poisson" else q_of_hazard(rate))
    used = (expected > 0) & np.isfinite(deaths) & np.isfinite(hazard[tables.last_ages])
    used &= ages < tables.end_age[row]
    if not used.any():
        return None
    level = closed.options.interval or USUAL_LEVEL
    unit = float(data.units[row])

    def over(among: Mask) -> ExperienceBand:
        actual, due = deaths[among].sum(), expected[among].sum()
        low, high = count_limits(actual, level)
        return {
            "first_age": int(ages[among][0]),
            "last_age": int(tables.last_ages[among][-1]),
            "actual": float(actual * unit),
            "expected": float(due * unit),
            "ratio": float(actual / due),
            "low": float(low / due),
            "high": float(high / due),
        }

    band = ages // BAND_YEARS
    bands = [over(used & (band == each)) for each in sorted(set(band[used].tolist()))]
    return {"level": level, "exact": unit == 1, "overall": over(used), "bands": bands}
