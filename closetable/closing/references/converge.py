"""--converge: from the join, the gap in ln hazard to the reference shrinks by a share a year."""

import numpy as np

from closetable.methods.method import Plan
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, pick
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

EARLY_BY = 10  # years; by then most of the gap has gone at the usual rates


def first_led_age(plan: Plan, options: Options) -> Ints:
    return np.maximum(plan.join, options.converge_from or 0)


def share_left(grid: Ints, plan: Plan, options: Options) -> Floats:
    """Of the gap at the last age before the convergence."""
    years = np.maximum(grid - first_led_age(plan, options)[:, None] + 1, 0)
    return (1 - (options.converge or 0)) ** years


def converged(
    hazard: Floats, tables: Tables, grid: Ints, plan: Plan, options: Options, notices: Notices
) -> Floats:
    """`hazard` is the method's, or the data's where there is no method."""
    reference, first = tables.reference_hazard[:, grid], first_led_age(plan, options)
    gap = pick(np.log(hazard / reference), first - 1 - grid[0])
    notices.fail(
        ~np.isfinite(gap),
        "no-gap",
        lambda row: (
            f"--converge needs a rate between 0 and 1 at age {first[row] - 1}, in the table and in "
            "the reference. Choose another age with --from or --converge-from."
        ),
    )
    notices.warn(
        (first < plan.top - EARLY_BY) & (options.converge_from is None),
        "converges-early",
        lambda row: (
            f"The convergence starts at the join, {first[row]}, and so overrides reliable data up "
            f"to {plan.top[row]}. --converge-from {plan.top[row] + 1} lets the law stand there."
        ),
    )
    led = reference * np.exp(share_left(grid, plan, options) * gap[:, None])
    return np.where(grid >= first[:, None], led, hazard)
