"""Checks of the tail, and of where it meets the data."""

import numpy as np

from closetable.closing.result import Closed
from closetable.tables.ages import age_list
from closetable.tables.arrays import Floats, pick, row_sum, shifted
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.plausible import PLAUSIBLE_Q_AT_110

JUMP = 0.10  # in ln q, beyond the law's own yearly step
NOISE_MULTIPLE = 2.5
ROUNDING = 1e-9


def check_join(closed: Closed) -> None:
    join = closed.join
    before, after = (closed.at_age(closed.life.qx, age) for age in (join - 1, join))
    on_curve = closed.at_age(closed.law_q, join - 1)

    def message(row: int) -> str:
        step = f"from {before[row]:.4f} at {join[row] - 1} to {after[row]:.4f} at {join[row]}"
        what = f"q falls at the join, {step}"
        if after[row] >= before[row]:
            gap = before[row] / on_curve[row] - 1
            off = f"{abs(gap):.0%} {'above' if gap > 0 else 'below'}"
            what = f"q jumps at the join, {step}: the last kept rate is {off} the curve"
        return f"{what}. Join earlier with --from, or soften it with the --blend of `extend`."

    jumps = (np.abs(np.log(before / on_curve)) > JUMP) | (after < before * (1 - ROUNDING))
    by_chance = np.abs(_deviation(closed)) < NOISE_MULTIPLE
    closed.notices.warn(jumps & ~(by_chance & (after >= on_curve)), "jump-at-join", message)


def _deviation(closed: Closed) -> Floats:
    """Of the last kept row's deaths from the curve's, in standard errors; NaN without counts."""
    tables = closed.tables
    if not tables.counts:
        return np.full(len(tables), np.nan)
    cell = tables.cell_of(closed.join - 1)
    in_row = (tables.cell_of(closed.grid) == cell[:, None]) & (closed.grid < closed.join[:, None])
    per_year = pick(closed.data.cells("poisson")[1], cell) / in_row.sum(axis=1)
    kept, on_curve = (
        per_year * row_sum(hazard_of_q(q), in_row) for q in (closed.life.qx, closed.law_q)
    )
    # Anscombe's root of a Poisson count has a standard error of one half, even for a few deaths.
    return 2 * (np.sqrt(kept + 3 / 8) - np.sqrt(on_curve + 3 / 8))


def check_plausible(closed: Closed) -> None:
    lowest, highest = PLAUSIBLE_Q_AT_110
    q = pick(closed.law_q, np.full(len(closed.law_q), 110 - closed.grid[0]))
    has_tail = (closed.join <= 110) & (closed.grid[-1] >= 110) & ~closed.own_end

    def message(row: int) -> str:
        tail, remedy = "law", "Check the oldest rates, or try other laws with `compare`."
        if closed.match and closed.match.pace[row] != 1:
            tail = "matched tail"
            remedy = "If the oldest ages matter more than the file's e, drop --match-open-group."
        return (
            f"The {tail} gives q(110) = {q[row]:.2f}, far from the one half or so that is "
            f"observed at that age. {remedy}"
        )

    closed.notices.warn(((q < lowest) | (q > highest)) & has_tail, "implausible-tail", message)


def check_falling(closed: Closed) -> None:
    """Blended and graded ages count too; the step at the join has its own check."""
    q, ages, join = closed.life.qx, closed.grid, closed.join[:, None]
    blend, graded = closed.options.blend, closed.assembly.span.first_graded[:, None]
    made = (ages > join) | ((ages >= join - blend) & (ages < join)) | (ages >= graded)
    falls = made & closed.rows & np.roll(closed.rows, 1, axis=1)
    falls &= q < shifted(q, -1) * (1 - ROUNDING)
    if closed.tables.counts:  # blended rates keep some noise, so the curve must be at fault
        before = np.roll(closed.assembly.data_q, 1, axis=1)
        falls &= (ages >= join) | (closed.assembly.data_q >= before)

    def message(row: int) -> str:
        at = ages[falls[row]]
        remedy = "Fit on ages where the rates rise, or choose another law."
        if at[0] < join[row, 0]:
            remedy = "The tail lies under the rates it is blended with: check --cap and the law."
        return f"The extended rates fall with age at {age_list(at)}. {remedy}"

    closed.notices.warn(falls.any(axis=1), "falling-rates", message)
