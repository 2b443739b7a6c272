"""The window that all the laws share, and the options that ask `extend` for it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from closetable.commands.compare.choices import Comparison
from closetable.fit.observations import Observations
from closetable.methods.law_fit import check_loss
from closetable.methods.method import Plan
from closetable.methods.registry import METHODS
from closetable.methods.window import WindowRule
from closetable.options.closing import Options
from closetable.tables.ages import age_list
from closetable.tables.arrays import Mask, last_few
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

LEAST_SHARE_KEPT = 0.5  # a reference that covers less of the window is not worth shrinking it for


class SharedWindow(NamedTuple):
    plan: Plan
    covered: Mask  # the cells at which the reference, if a law needs it, has a rate to follow


def shared_window(
    data: Observations, comparison: Comparison, options: Options, notices: Notices
) -> SharedWindow:
    """The default window keeps to the ages that a reference covers, so that its laws can enter."""
    tables, plan = data.tables, WindowRule().plan(data, options, notices)
    check_loss(data, plan, options, notices)
    if not any(METHODS[name].needs_reference for name in comparison.entrants):
        return SharedWindow(plan, np.ones_like(plan.window))
    covered = tables.reference_covers
    lacking = plan.window & ~covered
    shrinks = lacking.sum(axis=1) <= (1 - LEAST_SHARE_KEPT) * plan.window.sum(axis=1)
    shrinks &= not options.fit_ages
    notices.note(
        shrinks & lacking.any(axis=1),
        "window-kept-to-reference",
        lambda row: (
            f"The reference has no rate below 1 at age {age_list(tables.ages[lacking[row]])}, so "
            "no law is fitted there."
        ),
    )
    window = plan.window & ~(lacking & shrinks[:, None])
    return SharedWindow(plan._replace(window=window), covered)


def check_covered(tables: Tables, shared: SharedWindow, name: str, notices: Notices) -> None:
    lacking = shared.plan.window & ~shared.covered
    notices.fail(
        lacking.any(axis=1),
        "reference-too-short",
        lambda row: (
            f"{name} needs a rate below 1 in the reference at age "
            f"{age_list(tables.ages[lacking[row]])}. Leave those ages out with --fit-ages."
        ),
    )


def extend_options(tables: Tables, plan: Plan, options: Options) -> list[str]:
    """For each table, what `extend --law` needs besides the user's options to make the same fit."""
    law = METHODS[options.law].law
    if law is None or options.fit_ages:
        return [""] * len(tables)
    window = plan.window
    if law.anchored:
        window = last_few(window & (tables.ages <= plan.top[:, None]), 2)
    join_is_given = options.from_age is not None or options.from_deaths is not None

    @cache
    def words(cells: bytes, join: int) -> str:
        fitted = np.frombuffer(cells, dtype=bool)
        follows = join_is_given or join == tables.last_ages[fitted].max(initial=0) + 1
        ages = age_list(tables.ages[fitted].tolist()).replace(" ", "")
        return f"--fit-ages {ages}" + ("" if follows else f" --from {join}")

    return [
        words(own.tobytes(), join) for own, join in zip(window, plan.join.tolist(), strict=True)
    ]
