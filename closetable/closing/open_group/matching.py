"""--match-open-group: bend the tail until e at the open age is the file's own.

The tail is run faster or slower from the last kept age: h(x) = tail(x0 + pace (x - x0)). For
Kannisto's law that holds the level and solves for the slope, as Ediev (2018) does. Any tail keeps
its plateau, and keeps rising.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from closetable.closing.join.assembly import Assembly
from closetable.closing.open_group.published import last_unit
from closetable.closing.order import Order
from closetable.closing.result import Closed, MatchedOpenGroup
from closetable.fit.observations import Observations
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, pick
from closetable.tables.batch import Tables
from closetable.tables.lifetable import expectation, hazard_of_q, q_of_hazard
from closetable.tables.notices import Notices

# Horiuchi and Coale (1982), for open groups from 65.
ALPHA, BETA, FIRST_AGE_OF_CORRECTION = 1.4, 0.095, 65
FASTEST_PACE = 16.0
HALVINGS = 36
MATCHED_WITHIN = 1e-6  # years
UNSEEN = 0.005  # years: it hardly shows in an e(x) of two decimals


def match_open_group(
    data: Observations, unended: Assembly, hazard: Floats | None, notices: Notices
) -> tuple[MatchedOpenGroup, Floats | None]:
    """The match, and the tail that makes it. With no tail there is only the target, which an open
    last row takes as it is.
    """
    tables, grid, join, options = data.tables, unended.grid, unended.join, unended.options
    target, error = _target(tables, options, notices)
    if hazard is None:
        reached = _in_last_row(data, unended, target, notices)
        return MatchedOpenGroup(target, error, np.ones(len(tables)), reached), None

    def expectancy(bent: Floats) -> Floats:
        assembly = unended.ended(data, bent, Notices.unheard())
        rates, last = assembly.rates(assembly.law_rates(bent)), assembly.span.last
        ex = expectation(rates.q, assembly.years_lived(rates), grid <= last[:, None])
        return np.where(tables.open_age <= last, pick(ex, tables.open_age - grid[0]), np.nan)

    bend = partial(at_pace, hazard, grid, join)
    pace, reached = _solved(lambda pace: expectancy(bend(pace)), target, tables, notices)
    bent = bend(pace)
    if METHODS[options.law].keeps_order:
        order, known = Order.of(data, grid, join, notices.ok, options), np.isfinite(bent)
        hold = partial(order.uncrossed, others=bent, counting=known)
        if (crosses := (hold(bent) != bent).any(axis=1, where=known)).any():
            held_pace, met = _solved(
                lambda pace: expectancy(hold(bend(pace))), target, tables, Notices.unheard()
            )
            # Where the file's e(x) is out of reach without crossing, it is the data that cross.
            is_held = crosses & (met | ~reached)
            pace = np.where(is_held & reached, held_pace, pace)
            bent = np.where(is_held[:, None], hold(bend(pace)), bent)
            order.tell_of_held_sex((bent != bend(pace)) & known, notices)
    return MatchedOpenGroup(target, error, pace, reached), bent


def as_tabulated(match: MatchedOpenGroup, closed: Closed) -> MatchedOpenGroup:
    """--coherent lowers rates after they were matched."""
    tables = closed.tables
    found = closed.at_age(closed.life.ex, tables.open_age)
    undone = match.reached & (np.abs(found - match.target) > np.maximum(_slack(tables), UNSEEN))
    undone &= closed.options.coherent
    closed.notices.warn(
        undone,
        "open-group-unmatched",
        lambda row: (
            f"Holding q under the other sex's gives e({tables.open_age[row]}) = {found[row]:.2f}, "
            f"not the file's {match.target[row]:.2f}. Drop --coherent."
        ),
    )
    return match._replace(reached=match.reached & ~undone)


def _in_last_row(data: Observations, unended: Assembly, target: Floats, notices: Notices) -> Mask:
    age, last = data.tables.open_age, unended.ended(data, None, Notices.unheard()).span.last
    notices.warn(
        np.isfinite(target) & (last != age),
        "open-group-unmatched",
        lambda row: (
            f"The table ends at {last[row]}, before its open age, so e({age[row]}) = "
            f"{target[row]:.2f} is not matched. Choose a law with --law."
        ),
    )
    return np.isfinite(target) & (last == age)


def _target(tables: Tables, options: Options, notices: Notices) -> tuple[Floats, Floats]:
    """The file's e(x) in its open group, else 1/m, else NaN; and the sampling error of its log."""
    stated = pick(tables.stated_ex, np.searchsorted(tables.ages, tables.open_age))
    is_stated = (tables.open_age != NO_AGE) & (stated > 0)
    target = np.where(is_stated, stated, tables.open_ex)
    notices.warn(
        np.isnan(target),
        "no-open-group",
        "The table has no open group with a rate or an e(x), so there is nothing to match. "
        "Drop --match-open-group.",
    )
    error = tables.deaths_from_open_age**-0.5
    if options.growth is None:
        return target, error
    notices.warn(
        is_stated,
        "growth-unused",
        "The file states e(x) for its open group, and that is matched; --growth only corrects 1/m.",
    )
    notices.fail(
        ~is_stated & np.isfinite(target) & (tables.open_age < FIRST_AGE_OF_CORRECTION),
        "open-group-too-young",
        f"--growth corrects open groups from age {FIRST_AGE_OF_CORRECTION} on. Drop it.",
    )
    correction = np.where(is_stated, 0.0, -BETA * options.growth * target**ALPHA)
    return target * np.exp(correction), error * np.abs(1 + ALPHA * correction)


def at_pace(hazard: Floats, grid: Ints, join: Ints, pace: Floats) -> Floats:
    """Between whole ages ln q runs straight, since q stays finite where a law ends."""
    start = (join - 1 - grid[0]).clip(0)[:, None]
    ahead = np.arange(len(grid)) - start
    position = np.minimum(start + pace[:, None] * ahead.clip(0), len(grid) - 1)
    left = position.astype(int).clip(max=len(grid) - 2)
    q = q_of_hazard(hazard)
    low, high = (np.take_along_axis(q, left + step, axis=1) for step in (0, 1))
    bent = hazard_of_q(np.minimum(low * (high / low) ** (position - left), 1))
    return np.where((ahead > 0) & (pace != 1)[:, None], bent, hazard)


def _slack(tables: Tables) -> Floats:
    is_stated = np.isfinite(tables.stated_ex).any(axis=1)
    return np.maximum(np.where(is_stated, last_unit(tables.stated_ex) / 2, 0), MATCHED_WITHIN)


def _solved(
    expectancy: Callable[[Floats], Floats], target: Floats, tables: Tables, notices: Notices
) -> tuple[Floats, Mask]:
    """The pace, and whether it matches. `expectancy` gives e at the open age for a pace."""
    slow, fast = np.zeros(len(target)), np.full(len(target), FASTEST_PACE)
    longest, shortest = expectancy(slow), expectancy(fast)
    for _ in range(HALVINGS):
        middle = (slow + fast) / 2
        too_long = expectancy(middle) > target
        slow, fast = np.where(too_long, middle, slow), np.where(too_long, fast, middle)
    wanted, slack = np.isfinite(target), _slack(tables)
    in_reach = wanted & (target <= longest + slack) & (target >= shortest - slack)
    pace = np.where(in_reach, slow, 1.0)
    reached = expectancy(pace)

    def why(row: int) -> str:
        asked = f"e({tables.open_age[row]}) = {target[row]:.2f}"
        if np.isnan(longest[row]):
            reason = f"The table ends before its open age, so it has no {asked}; raise --max-age"
        elif target[row] > longest[row]:
            reason = (
                f"No rising tail gives {asked}: rates that stay level from the join give only "
                f"{longest[row]:.2f}. The open group's rate is too low for the ages below it, as "
                "when ages are overstated, the group is growing fast (see the --growth of "
                "`extend`), or the table is ended too soon (see --max-age)"
            )
        elif target[row] < shortest[row]:
            reason = (
                f"No bend of this tail gives {asked}: the steepest gives {shortest[row]:.2f}. The "
                "open group's rate is too high for the ages below it, or above the law's plateau"
            )
        else:
            return f"The nearest that this tail comes to {asked} is {reached[row]:.2f}."
        return f"{reason}. The tail is left as it was fitted."

    matched = np.abs(reached - target) <= slack
    notices.warn(wanted & ~matched, "open-group-unmatched", why)
    return pace, matched
