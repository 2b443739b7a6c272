"""Thomson's estimate of the maximum age, beside a direct fit of Wittstein's law."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from closetable.closing.choices import build_options
from closetable.closing.join.single_ages import single_ages
from closetable.commands.max_age.options import ThomsonOptions
from closetable.commands.max_age.profile import Profile, profile_limiting_age
from closetable.commands.max_age.schema import MaxAgeMethod
from closetable.commands.max_age.trend import trend_rates
from closetable.errors import UsageError
from closetable.fit.fitting import fit_model
from closetable.fit.losses import LOSSES
from closetable.fit.model import Fit, Model
from closetable.fit.observations import Observations, observe
from closetable.fit.uncertainty import estimates
from closetable.laws.law import Law
from closetable.laws.thomson import COMPOUND_GOMPERTZ, THOMSON_AGES, WITTSTEIN_AGES, thomson_law
from closetable.methods.law_fit import check_loss
from closetable.methods.method import Plan
from closetable.methods.reliable import last_reliable_age
from closetable.options.closing import Options
from closetable.options.declaring import pop_settings
from closetable.report.batch_result import BatchResult, one_row_each
from closetable.tables import lifetable
from closetable.tables.ages import OLDEST_AGE, age_list
from closetable.tables.arrays import Floats, Ints, pick
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

COLUMNS = (
    *("M", "a", "n", "c", "chi_square_trend", "chi_square_gompertz", "chi_square_wittstein"),
    *(
        "crossover_age",
        "e90_gompertz",
        "e90_wittstein",
        "M_direct",
        "M_direct_low",
        "M_direct_high",
    ),
)
_LOST_DF = {"trend": 3, "gompertz": 5, "wittstein": 4}  # as Thomson counts them


@dataclass(frozen=True, eq=False)
class ThomsonSettings:
    options: Options
    ages: tuple[int, ...]
    wittstein_ages: tuple[int, ...]
    settings: dict[str, float]
    trend: bool


def thomson_settings(**given: Any) -> ThomsonSettings:
    own = pop_settings(ThomsonOptions, given, {"loss": LOSSES})
    options = build_options(**given)
    options = replace(
        options, fit_ages=own.fit_ages or options.fit_ages, loss=own.loss or options.loss
    )
    ages = options.fit_ages.ages if options.fit_ages else THOMSON_AGES
    settings = {"pivot": own.pivot, "factor": own.factor}
    if len(ages) < 4 or sum(age > settings["pivot"] for age in ages) < 2:
        raise UsageError(
            "--fit-ages needs four or more ages, two of them above the pivot, "
            f"{settings['pivot']:g}. Add ages, or lower --pivot."
        )
    second = own.wittstein_ages.ages if own.wittstein_ages else WITTSTEIN_AGES
    if len(second) % 3:
        raise UsageError("--wittstein-ages are summed in thirds: give 3, 6, 9 or more ages.")
    return ThomsonSettings(options, ages, second, settings, bool(own.trend))


def max_age(tables: Tables, process: ThomsonSettings) -> BatchResult:
    data, notices = observe(tables, process.options), tables.notices()
    ages = np.array(process.ages)
    published = _rates_at(data, ages, notices)
    stages = {"trend": trend_rates(tables.origins, published, notices)} if process.trend else {}
    basis = stages.get("trend", published)
    compound = _fit(COMPOUND_GOMPERTZ, ages, basis, process, notices)
    wittstein = _fit(thomson_law(process.wittstein_ages), ages, basis, process, notices)
    notices.fail(
        np.isnan(wittstein.loss_value),
        "no-fit",
        "Thomson's process finds no maximum age above the fitted ages. Try other --fit-ages.",
    )
    stages["gompertz"] = lifetable.q_of_hazard(compound.hazard(ages))
    stages["wittstein"] = lifetable.q_of_hazard(wittstein.hazard(ages))
    terms = {name: 1000 * (published - q) ** 2 / q for name, q in stages.items()}
    found = {
        name: estimate.value
        for fit in (compound, wittstein)
        for name, estimate in estimates(
            fit, (*fit.model.law.parameters, *fit.model.law.figures)
        ).items()
    }
    notices.warn(
        found["M"] > OLDEST_AGE,
        "max-age-undetermined",
        "These rates hardly bend towards a limit, so they do not determine a maximum age.",
    )
    direct, direct_ages = _direct(data, process, notices)
    blank = np.full(len(tables), np.nan)
    columns = (
        {name: found[name] for name in ("M", "a", "n", "c")}
        | {
            f"chi_square_{name}": terms[name].sum(axis=1) if name in terms else blank
            for name in _LOST_DF
        }
        | {"crossover_age": _crossover(wittstein, tables.partner, ages[0])}
        | {"e90_gompertz": _e90(compound), "e90_wittstein": _e90(wittstein)}
        | {"M_direct": direct.best, "M_direct_low": direct.low, "M_direct_high": direct.high}
    )

    def describe_method(row: int, detailed: bool) -> MaxAgeMethod:
        by_age = {"age": ages, "published": published[row]}
        for name in stages:
            by_age |= {name: stages[name][row], f"{name}_chi_square": terms[name][row]}
        return {
            "pivot": process.settings["pivot"],
            "factor": process.settings["factor"],
            "fit_ages": list(process.ages),
            "wittstein_ages": list(process.wittstein_ages),
            "trend": process.trend,
            "compound_gompertz": {
                name: float(found[name][row]) for name in ("B_b", "C_b", "B_c", "C_c")
            },
            "df": {name: max(len(ages) - _LOST_DF[name], 0) for name in stages},
            "direct_ages": tables.ages[direct_ages.window[row]].tolist(),
            "direct_loss": direct_ages.loss,
            "direct_open_ended": bool(np.isinf(direct.high[row])),
            "by_age": {name: values.tolist() for name, values in by_age.items()},
        }

    return one_row_each(tables, notices, columns, describe_method)


def _rates_at(data: Observations, ages: Ints, notices: Notices) -> Floats:
    grid = np.arange(OLDEST_AGE + 1)
    single = single_ages(data, grid)
    q, given = single.q[:, ages], single.given[:, ages]
    lacking = ~(q > 0)
    notices.fail(
        lacking.any(axis=1),
        "window-outside-data",
        lambda row: (
            f"there is no rate at age {age_list(ages[lacking[row]])}. "
            "Choose other ages with --fit-ages, and --pivot if they are younger."
        ),
    )
    notices.note(
        ~given.all(axis=1),
        "interpolated",
        lambda row: f"The rate is interpolated at age {age_list(ages[~given[row]])}.",
    )
    return q


def _fit(law: Law, ages: Ints, q: Floats, process: ThomsonSettings, notices: Notices) -> Fit:
    held = {name: np.full(len(q), value) for name, value in process.settings.items()}
    data = Observations(Tables.of_rates(ages, q, central=False), "uniform")
    window = np.broadcast_to(notices.ok[:, None], q.shape)
    return fit_model(data, Model(law, held, "uniform"), "log", window)


def _direct(data: Observations, process: ThomsonSettings, notices: Notices) -> tuple[Profile, Plan]:
    """On every reliable age from Thomson's first, or on the given ones; never on the trend."""
    tables, options = data.tables, process.options
    loss, top = options.loss or data.default_loss(), last_reliable_age(data)
    wanted = (tables.ages >= process.ages[0]) & (tables.ages <= top[:, None])
    if options.fit_ages:
        wanted = np.broadcast_to(np.isin(tables.ages, process.ages), wanted.shape)
    plan = Plan(wanted & data.usable(loss) & tables.observed, top, top + 1, loss)
    check_loss(data, plan, options, notices)
    return profile_limiting_age(data, plan.window & notices.ok[:, None], loss), plan


def _e90(fit: Fit) -> Floats:
    q = lifetable.q_of_hazard(fit.hazard(np.arange(90, OLDEST_AGE)))
    return lifetable.partial_expectation(q)


def _crossover(fit: Fit, partner: Ints, first: int) -> Floats:
    """The first age at which the two sexes' Wittstein curves change places."""
    step = 0.1
    ages = np.arange(first, 150, step)
    q = lifetable.q_of_hazard(fit.hazard(ages))
    gap = np.where((q < 1) & (q[partner] < 1), q - q[partner], np.nan)
    crosses = gap[:, :-1] * gap[:, 1:] < 0
    at = crosses.argmax(axis=1)
    before, after = pick(gap, at), pick(gap, at + 1)
    return np.where(
        crosses.any(axis=1) & (partner >= 0), ages[at] + step * before / (before - after), np.nan
    )
