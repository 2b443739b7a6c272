"""The modal age at death, its spread, percentiles and the oldest age, for each table."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from closetable.closing.choices import build_options
from closetable.closing.endings.force import FORCE
from closetable.closing.endings.registry import ENDINGS
from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.commands.lifespan.modal_fit import CURVES, fit_bell, resampled
from closetable.commands.lifespan.options import LifespanOptions
from closetable.commands.lifespan.schema import DeathsByAge, LifespanMethod
from closetable.errors import UsageError
from closetable.methods.no_tail import NONE
from closetable.options.closing import Options
from closetable.options.declaring import pop_settings
from closetable.report.batch_result import BatchResult, one_row_each
from closetable.tables.ages import NO_AGE, OLDEST_AGE, age_list
from closetable.tables.arrays import Floats, Ints, Mask, pick, row_sum
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

PERCENTILES = (25, 50, 75, 90, 95)
ADULT_AGE = 30
OLDEST_RANGE = (0.05, 0.95)
DEFAULT_LIVES = 100_000
_SPARE_AGES = 40  # a last group, and the margin of the grid, may pass the oldest age
Z_95 = 1.959964
_NM = [
    f"nm_{curve}_{part}{side}"
    for curve in CURVES
    for part in ("mode", "sd")
    for side in ("", "_low", "_high")
]
_FROM_SURVIVORS = (
    *(f"p{percent}" for percent in PERCENTILES),
    *("half_from", "half_to", "half_width", "oldest_age", "oldest_age_low", "oldest_age_high"),
)
COLUMNS = ("mode", "sd_above_mode", *_NM, *_FROM_SURVIVORS, "closed_by")


@dataclass(frozen=True, eq=False)
class LifespanRequest:
    options: Options
    always_close: bool
    figures: LifespanOptions


def build_request(**given: Any) -> LifespanRequest:
    figures = pop_settings(LifespanOptions, given)
    options = build_options(**given)
    if not ENDINGS[options.ending].closes:
        raise UsageError(
            f"lifespan needs every death, so it cannot take --ending {options.ending}."
        )
    always_close = any(
        given.get(name) is not None
        for name in ("law", "preset", "fit_ages", "from_age", "converge")
    )
    return LifespanRequest(options, always_close, figures)


def lifespan(tables: Tables, request: LifespanRequest) -> BatchResult:
    deaths, closed_by, notices = _deaths_by_age(tables, request)
    ages = tables.ages[0] + np.arange(deaths.shape[1])
    first = ages[(deaths > 0).argmax(axis=1)]
    notices.note(
        tables.listed_from > 0,
        "not-from-birth",
        lambda row: f"The figures are for those alive at {tables.listed_from[row]}, the first age.",
    )
    peak = np.where(ages >= ADULT_AGE, deaths, 0.0).argmax(axis=1)
    before, top, after = (pick(deaths, peak + step) for step in (-1, 0, 1))
    has_peak = ages[peak] > np.maximum(first, ADULT_AGE)
    message = "Deaths are most frequent at the first adult age, so there is no modal age to report."
    notices.warn(~has_peak, "no-mode", message)
    mode = np.where(has_peak, ages[peak] + (top - before) / (2 * top - before - after), np.nan)
    above = (ages >= mode[:, None]) & (ages <= mode[:, None] + 2 * request.figures.k)
    spread = np.sqrt(row_sum(deaths * (ages - mode[:, None]) ** 2, above) / row_sum(deaths, above))

    lives = np.full(len(tables), request.figures.lives or DEFAULT_LIVES, dtype=float)
    if tables.counts and not request.figures.lives:
        lives = row_sum(tables.counts.deaths, ~np.isnan(tables.counts.deaths))
    figures = np.full((len(tables), len(_FROM_SURVIVORS)), np.nan)
    for row in np.flatnonzero(notices.ok):
        figures[row] = _from_survivors(ages, deaths[row], lives[row])
    columns: dict[str, Any] = {"mode": mode, "sd_above_mode": spread}
    columns |= _nm_estimates(ages, deaths, peak, has_peak & notices.ok, lives, request)
    columns |= dict(zip(_FROM_SURVIVORS, figures.T, strict=True)) | {"closed_by": closed_by}

    def describe_method(row: int, detailed: bool) -> LifespanMethod:
        shown = np.flatnonzero(deaths[row] > 0)
        curve: DeathsByAge = {"age": ages[shown].tolist(), "share": deaths[row, shown].tolist()}
        return {
            "k": request.figures.k,
            "lives": float(lives[row]),
            "bootstrap": request.figures.bootstrap,
            "smooth": request.options.smooth,
            "deaths": curve if detailed else None,
        }

    return one_row_each(tables, notices, columns, describe_method)


def _deaths_by_age(tables: Tables, request: LifespanRequest) -> tuple[Floats, list[str], Notices]:
    """d(x)/l(0). A table that already runs to extinction is taken as it is."""
    options = request.options
    ends = (
        (tables.end_age != NO_AGE) & ~tables.ends_open & (tables.precise_to >= tables.end_age - 1)
    )
    as_it_is = ends & (not request.always_close)
    plain = Options(
        law=NONE.name,
        ending=FORCE.name,
        ax=options.ax,
        smooth=options.smooth,
        smooth_h=options.smooth_h,
        smooth_order=options.smooth_order,
    )
    deaths = np.zeros((len(tables), OLDEST_AGE + _SPARE_AGES - tables.ages[0]))
    closed_by, notices = [""] * len(tables), tables.notices().lists
    for rows, chosen in ((as_it_is, plain), (~as_it_is, options)):
        if rows.any():
            closed = extend(tables, replace(chosen, radix=1.0))
            deaths[rows, : len(closed.grid)] = np.where(closed.rows, closed.life.dx, 0.0)[rows]
            for row in np.flatnonzero(rows).tolist():
                closed_by[row], notices[row] = _closing(closed, row), closed.notices.lists[row]
    return deaths, closed_by, Notices(notices)


def _closing(closed: Closed, row: int) -> str:
    last = closed.assembly.span.last[row]
    if closed.tail is None:
        return f"no law; ends at {last}"
    window = age_list(closed.tables.ages[closed.plan.window[row]])
    return f"{closed.options.law} on {window}, from {closed.join[row]} to {last}"


def _from_survivors(ages: Ints, deaths: Floats, lives: float) -> list[float]:
    start, stop = np.flatnonzero(deaths)[[0, -1]]
    knots, deaths = np.arange(ages[start], ages[stop] + 2), deaths[start : stop + 1]
    dead = np.append(0, np.cumsum(deaths))
    percentiles = np.interp(np.array(PERCENTILES) / 100, dead, knots)

    # Deaths are even within each year, so the shortest half starts or ends at a whole age.
    shares = np.append(dead[dead <= 0.5], dead[dead >= 0.5] - 0.5)
    starts, ends = np.interp(shares, dead, knots), np.interp(shares + 0.5, dead, knots)
    best = (ends - starts).argmin()

    # Gumbel: the oldest of N has the distribution (1 - l(x)/l(0))^N.
    alive = np.cumsum(deaths[::-1])[::-1]
    levels = np.array([1 / lives, *(-np.expm1(np.log(OLDEST_RANGE) / lives))])
    into_last_year = np.maximum(1 - levels / alive[-1], 0)
    oldest = np.interp(-np.log(levels), -np.log(alive), knots[:-1]) + into_last_year
    return [*percentiles, starts[best], ends[best], ends[best] - starts[best], *oldest]


def _nm_estimates(
    ages: Ints, deaths: Floats, peak: Ints, usable: Mask, lives: Floats, request: LifespanRequest
) -> dict[str, Floats]:
    columns = peak[:, None] + np.arange(-request.figures.k, request.figures.k + 1)
    inside = (columns >= 0) & (columns < len(ages))
    shares = np.where(
        inside, np.take_along_axis(deaths, columns.clip(0, len(ages) - 1), axis=1), 0.0
    )
    shares, middles = np.where(usable[:, None], shares, np.nan), ages[0] + columns + 0.5
    draws = request.figures.bootstrap
    samples = resampled(shares, lives, draws, request.options.seed).reshape(-1, shares.shape[1])
    found = []
    for density in CURVES.values():
        estimate = fit_bell(density, middles, shares)
        margin = np.full_like(estimate, np.nan)
        if draws > 1:
            again = fit_bell(density, middles.repeat(draws, axis=0), samples)
            margin = Z_95 * again.reshape(len(shares), draws, 2).std(axis=1, ddof=1)
        found += [
            estimate[:, part] + side * margin[:, part] if side else estimate[:, part]
            for part in (0, 1)
            for side in (0, -1, 1)
        ]
    return dict(zip(_NM, found, strict=True))
