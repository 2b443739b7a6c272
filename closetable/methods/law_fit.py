"""Fit the chosen law on the planned window, saying why where a table cannot be fitted."""

from collections.abc import Mapping

import numpy as np

from closetable.fit.coherent import fit_together
from closetable.fit.fitting import fit_model
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations
from closetable.laws.law import Law
from closetable.methods.join_age import needs_counts
from closetable.methods.method import Plan
from closetable.options.closing import Options
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Mask, last_few, last_where, pick
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices, counted

_NEARLY_EXTINCT = 0.01


def fit_law(
    data: Observations,
    plan: Plan,
    law: Law,
    options: Options,
    notices: Notices,
    internal: Mapping[str, Floats] | None = None,
) -> Fit:
    """`internal` gives the law's internal parameters, one value a table."""
    tables = data.tables
    held = held_values(tables, law, options.fix or {}, notices) | dict(internal or {})
    model = Model(law, held, data.assumption, options.midpoint)
    window = plan.window
    if law.anchored:
        window = last_few(window & (tables.ages <= plan.top[:, None]), 2)
    check_loss(data, plan, options, notices)
    _check_window(tables, model, window, notices)
    fit = (fit_together if options.coherent else fit_model)(
        data, model, plan.loss, window & notices.ok[:, None]
    )
    advice = "Try another window with --fit-ages, or another law."
    if "pivot" in model.held and not law.gives_m:
        advice = "It needs ages on both sides of its pivot: see --fit-ages and --fix pivot=AGE."
    elif plan.loss == "moments":
        advice = "The deaths vary less than a negative binomial allows; try --loss binomial."
    notices.fail(np.isnan(fit.loss_value), "no-fit", f"{law.name} cannot be fitted. {advice}")
    return fit


def needs_sex(law: Law) -> bool:
    return any(isinstance(parameter.default, Mapping) for parameter in law.parameters)


def check_loss(data: Observations, plan: Plan, options: Options, notices: Notices) -> None:
    tables, loss = data.tables, plan.loss
    if loss == "moments":
        alive = np.cumprod(np.where(plan.window, 1 - data.q, 1.0), axis=1)[:, -1]
        holes = np.cumsum(plan.window, axis=1).astype(bool) & ~tables.observed
        notices.fail(
            (tables.end_age == NO_AGE)
            | (tables.ends_open & (alive > _NEARLY_EXTINCT) & (_alive_at_end(data) > 5))
            | (holes & (tables.ages < tables.end_age[:, None])).any(axis=1)
            | tables.grouped,
            "needs-extinction",
            "--loss moments needs deaths by single age until none is left. Use another loss.",
        )
    elif loss in ("poisson", "binomial") and not tables.counts:
        notices.fail(True, "needs-counts", needs_counts(options, "loss", f"--loss {loss}"))
    elif loss in ("poisson", "binomial") and loss != data.default_loss():
        wanted = "Initial" if loss == "binomial" else "Central"
        message = f"{wanted} exposure was estimated from the file's own, using half the deaths."
        notices.note(True, "exposure-converted", message)


def _alive_at_end(data: Observations) -> Floats:
    tables = data.tables
    if not tables.counts:
        return np.full(len(tables), np.inf)
    return pick(tables.counts.deaths, tables.end_age - tables.ages[0])


def held_values(
    tables: Tables, law: Law, fixed: Mapping[str, float], notices: Notices
) -> dict[str, Floats]:
    """The parameters that are fixed, and the law's defaults for its other settings."""
    held = {name: np.full(len(tables), float(value)) for name, value in fixed.items()}
    for parameter in law.parameters:
        name, default = parameter.name, parameter.default
        if name in held or default is None:
            continue
        if not isinstance(default, Mapping):
            held[name] = np.full(len(tables), default)
            continue
        held[name] = np.array([default.get(sex, np.nan) for sex in tables.sexes])
        notices.fail(
            np.isnan(held[name]),
            "needs-sex",
            f"{law.name} sets {name} by sex, and the table names none. "
            f"Give --sex female or --sex male, or --fix {name}=VALUE.",
        )
        message = f"For both sexes together, {name} is the mean of the female and male values."
        notices.note(tables.sexes == "total", "sex-averaged", message)
    return held


def _check_window(tables: Tables, model: Model, window: Mask, notices: Notices) -> None:
    sizes, needed = window.sum(axis=1), max(model.fitted_count, 1)
    if model.law.own_procedure:
        needed = 4  # the compound Gompertz regression comes first
    notices.fail(
        sizes < needed,
        "too-few-ages",
        lambda row: (
            f"{model.law.name} needs at least {counted(needed, 'usable age')} and the window has "
            f"{sizes[row]}. Widen --fit-ages, hold a parameter with --fix, or take a simpler law."
        ),
    )
    if "M" in model.held:
        last = last_where(window, tables.last_ages)
        notices.fail(
            model.held["M"] <= last,
            "max-age-inside-data",
            lambda row: (
                f"the maximum age {model.held['M'][row]:g} lies inside the fitted ages, which end "
                f"at {last[row]}. Raise --max-age (or --fix M), or lower --fit-ages."
            ),
        )
