"""Warnings about a law's fit."""

import numpy as np

from closetable.fit.model import Fit
from closetable.fit.uncertainty import estimates
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.notices import Notices, counted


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
