"""Warnings for what would embarrass the user of a closed table."""

import numpy as np

from closetable.arrays import Floats, first_where, pick, row_sum, shifted
from closetable.close.closed import Closed
from closetable.close.join import Source
from closetable.close.single_ages import on_grid
from closetable.fit.model import Fit
from closetable.fit.uncertainty import estimates
from closetable.notices import Notices, age_list, counted
from closetable.plausible import OLDEST_AGE, PLAUSIBLE_Q_AT_110

JUMP = 0.10  # in ln q, beyond the law's own yearly step
FALL = 0.02
NOISE_MULTIPLE = 2.5
OPEN_GROUP_GAP = 0.15


def check_closed(closed: Closed) -> None:
    if closed.tail:
        if not closed.tail.is_average:
            check_fit(closed.tail.lead, closed.notices)
        _check_join(closed)
        _check_plausible(closed)
    _check_falling(closed)
    _check_input(closed)
    _check_sexes(closed)
    if closed.options.ending == "none":
        message = "The table is not closed, so Tx and ex count only the years up to its last age."
        closed.notices.note(True, "not-closed", message)


def check_fit(fit: Fit, notices: Notices) -> None:
    model, law = fit.model, fit.model.law
    notices.warn(
        ~fit.converged,
        "not-converged",
        "The loss was still falling slowly when the search stopped: the data hardly determine "
        "these parameters. Try a simpler law.",
    )
    if not law.anchored and not law.own_procedure and model.fitted_count > 1:
        sizes = fit.window.sum(axis=1)
        notices.warn(
            fit.residual_df < 2,
            "few-ages",
            lambda row: (
                f"Only {counted(sizes[row], 'age')} for {model.fitted_count} parameters: the curve "
                "follows their noise. Widen --fit-ages or take a simpler law."
            ),
        )
    on_bound = fit.on_bound()
    for position, index in enumerate(model.free):
        name = law.coordinates[index].parameter
        if name == "M":
            _check_limiting_age(fit, notices)
            continue
        message = f"{name} is on its bound, so a simpler law fits these ages as well."
        notices.warn(on_bound[:, position], "parameter-on-bound", message)
    if (end_age := fit.end_age()) is not None and not law.limiting_form:
        message = "The fitted tail never reaches q = 1: the data do not determine a maximum age."
        notices.warn(np.isinf(end_age), "max-age-undetermined", message)


def _check_limiting_age(fit: Fit, notices: Notices) -> None:
    parameter = next(each for each in fit.model.law.parameters if each.name == "M")
    limit, se = estimates(fit, (parameter,))["M"]
    # M is unbounded above once 1/(M - centre) is within two errors of zero.
    vague = (limit > OLDEST_AGE) | (2 * se > limit - fit.centre[:, 0])
    notices.warn(
        vague,
        "max-age-undetermined",
        lambda row: (
            "The data do not determine a maximum age: "
            + (f"M = {limit[row]:.0f}" if np.isfinite(limit[row]) else "the best M is infinite")
            + ", and far other values fit as well. --max-age holds M at an age you choose."
        ),
    )


def _relative_noise(closed: Closed) -> Floats:
    counts = closed.tables.counts
    if not counts or closed.tables.grouped:
        return np.zeros_like(closed.law_q)
    return 1 / np.sqrt(np.fmax(on_grid(closed.data, counts.deaths, closed.grid), 1))


def _check_join(closed: Closed) -> None:
    join = closed.plan.join
    before, after = (closed.at_age(closed.life.qx, age) for age in (join - 1, join))
    on_curve = closed.at_age(closed.law_q, join - 1)
    allowed = np.maximum(JUMP, NOISE_MULTIPLE * closed.at_age(_relative_noise(closed), join - 1))

    def message(row: int) -> str:
        step = f"from {before[row]:.4f} at {join[row] - 1} to {after[row]:.4f} at {join[row]}"
        what = f"q falls at the join, {step}"
        if after[row] >= before[row]:
            gap = before[row] / on_curve[row] - 1
            what = f"q jumps at the join, {step}: the last kept rate is {gap:+.0%} off the curve"
        return f"{what}. Soften it with --blend, or join earlier with --from."

    jumps = (np.abs(np.log(before / on_curve)) > allowed) | (after < before)
    closed.notices.warn(jumps, "jump-at-join", message)


def _check_plausible(closed: Closed) -> None:
    lowest, highest = PLAUSIBLE_Q_AT_110
    q = pick(closed.law_q, np.full(len(closed.law_q), 110 - closed.grid[0]))
    closed.notices.warn(
        ((q < lowest) | (q > highest)) & (closed.plan.join <= 110) & (closed.grid[-1] >= 110),
        "implausible-tail",
        lambda row: (
            f"The law gives q(110) = {q[row]:.2f}, far from the one half or so that is observed "
            "at that age. Check the window, or try `compare`."
        ),
    )


def _check_falling(closed: Closed) -> None:
    q, ages, join = closed.life.qx, closed.grid, closed.plan.join[:, None]
    step = np.where(closed.rows & np.roll(closed.rows, 1, axis=1), np.log(q / shifted(q, -1)), 0.0)
    in_tail = (step < -1e-9) & (ages > join)
    closed.notices.warn(
        in_tail.any(axis=1),
        "falling-rates",
        lambda row: (
            f"The extended rates fall with age at {age_list(ages[in_tail[row]])}. "
            "Fit on ages where the rates rise, or choose another law."
        ),
    )
    noise = NOISE_MULTIPLE * np.sqrt(2) * _relative_noise(closed)
    in_data = (
        (step < -np.maximum(FALL, noise)) & (ages < join) & (ages >= np.maximum(join - 10, 60))
    )
    closed.notices.warn(
        in_data.any(axis=1),
        "falling-input",
        lambda row: (
            f"The input's rates fall with age at {age_list(ages[in_data[row]])}, and are kept. "
            "--from replaces them."
        ),
    )


def _check_input(closed: Closed) -> None:
    tables, ages = closed.tables, closed.grid
    filled = closed.rows & (closed.source == Source.interpolated)
    if not tables.grouped:
        closed.notices.note(
            filled.any(axis=1),
            "interpolated",
            lambda row: f"Interpolated where the input has no rate: {age_list(ages[filled[row]])}.",
        )
    first = first_where(closed.rows, ages)
    closed.notices.warn(
        first > tables.listed_from,
        "starts-late",
        lambda row: (
            f"Age {tables.listed_from[row]} has no rate, so the table starts at {first[row]}."
        ),
    )
    ours = closed.at_age(closed.life.ex, tables.end_age)
    closed.notices.warn(
        (np.abs(ours / tables.open_ex - 1) > OPEN_GROUP_GAP) & (tables.end_age <= 100),
        "open-group-differs",
        lambda row: (
            f"The file's open group has e({tables.end_age[row]}) = {tables.open_ex[row]:.2f}, "
            f"and the new tail gives {ours[row]:.2f}."
        ),
    )


def _check_sexes(closed: Closed) -> None:
    tables, partner, ages = closed.tables, closed.tables.partner, closed.grid
    if closed.options.coherent:
        message = "--coherent found no table of the other sex, so this one is fitted alone."
        closed.notices.note((partner < 0) & (tables.sexes != "total"), "no-other-sex", message)
    if not (partner >= 0).any():
        return
    q, join = closed.life.qx, closed.plan.join
    both = closed.rows & closed.rows[partner] & (q < 1) & (q[partner] < 1)
    gap = np.where(both, q - q[partner], 0.0)
    # Raw rates cross by chance, so the order to keep is that of the last ten kept ages.
    recent = both & (ages < join[:, None]) & (ages >= join[:, None] - 10)
    order = np.sign(row_sum(gap, recent))[:, None]
    both_fitted = ages >= np.maximum(join, join[partner])[:, None]
    crossed = first_where((gap * order < -1e-12) & both_fitted, ages, -1)
    closed.notices.warn(
        (partner >= 0) & tables.chosen[partner] & (crossed >= 0) & (not closed.options.coherent),
        "sexes-cross",
        lambda row: (
            f"The female and male rates cross at age {crossed[row]}; --coherent prevents it."
        ),
    )
