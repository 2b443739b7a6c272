"""The tail back-test: errors of laws and windows, of `auto`, and the coverage of intervals."""

import numpy as np
from populations import OTHER_YEARS, TEST_YEARS, rates
from scipy.optimize import minimize

from closetable.arrays import Floats
from closetable.close.auto import MEMBERS
from closetable.close.extend import extend
from closetable.close.options import build_options
from closetable.laws.registry import LAWS
from closetable.lifetable import partial_expectation, q_of_hazard
from closetable.studies.backtest import AGES, CUTS, Trial, run_trial
from closetable.studies.compare import compare
from closetable.studies.contest import build_contest
from closetable.table import Counts, Tables

WINDOWS = (5, 8, 10, 15, 20, 25, 30)
SEX_SETTINGS = {"coale-kisker": {"target": 0.9}, "ssa": {"g": 1.055}}


def populations() -> dict[str, Floats]:
    return {
        "test": np.vstack([rates("France", TEST_YEARS), rates("Denmark", TEST_YEARS)]),
        "tuning": np.vstack([rates("France", OTHER_YEARS), rates("Denmark", OTHER_YEARS)]),
        "UK": rates("UK", range(1980, 2020)),
        "France 1900-59": rates("France", range(1900, 1960, 2)),
    }


def trials(
    m: Floats, law: str, years: int | None = None, interval: float | None = None
) -> list[Trial]:
    return [
        run_trial(
            m,
            cut,
            build_options(
                law=law,
                fit_ages=years and f"{cut - years + 1}-{cut}",
                fix=SEX_SETTINGS.get(law),
                interval=interval,
            ),
        )
        for cut in CUTS
    ]


def score(found: list[Trial]) -> float:
    """In percent. A table that could not be closed counts as wholly wrong."""
    return 100 * float(np.mean(np.nan_to_num(np.abs([trial.error for trial in found]), nan=1.0)))


def print_laws(data: dict[str, Floats]) -> None:
    print("Error (%) by window on the tuning years, then with the default window")
    print(
        f"{'':19}"
        + "".join(f"{years:6}" for years in WINDOWS)
        + "  |"
        + "".join(f"{name[:6]:>7}" for name in data)
    )
    for law in ("auto", *LAWS):
        by_window = "".join(
            f"{score(trials(data['tuning'], law, years)):6.1f}" for years in WINDOWS
        )
        print(
            f"{law:19}{by_window}  |"
            + "".join(f"{score(trials(m, law)):7.2f}" for m in data.values())
        )


def print_weights() -> None:
    """Refit auto's weights on one country, and score them on the others."""
    sets = {name: rates(name, OTHER_YEARS) for name in ("France", "Denmark")}
    sets["both"] = np.vstack(list(sets.values()))
    sets["UK"] = rates("UK", range(1980, 2020))
    logs = {}
    for name, m in sets.items():
        tails = [(trial, trial.closed.tail) for trial in trials(m, "auto")]
        logs[name] = [
            (
                np.log([fit.hazard(trial.ages) for fit in tail.members]),
                partial_expectation(trial.real_q),
            )
            for trial, tail in tails
            if tail
        ]

    def error(roots: Floats, name: str) -> float:
        weights = roots**2 / (roots @ roots)
        ratios = [
            partial_expectation(q_of_hazard(np.exp(np.tensordot(weights, log, 1)))) / real
            for log, real in logs[name]
        ]
        return 100 * float(np.mean(np.abs(np.array(ratios) - 1)))

    print("\nauto's members:", ", ".join(f"{each.law.name} {each.years}" for each in MEMBERS))
    for name in ("France", "Denmark", "both"):
        roots = minimize(error, np.ones(len(MEMBERS)), (name,), "Powell", options={"ftol": 1e-3}).x
        scores = ", ".join(f"{other} {error(roots, other):.2f}" for other in sets)
        print(
            f"weights tuned on {name:8}{np.round(roots**2 / (roots @ roots), 2)}  error: {scores}"
        )


def print_rankings(m: Floats) -> None:
    print("\nError (%) of the law that `compare` puts first, on the test years")
    laws = [name for name in LAWS if name not in SEX_SETTINGS]
    errors = {law: np.abs([trial.error for trial in trials(m, law, 15)]) for law in laws}
    for rank_by in ("holdout", "aic", "chi2"):
        chosen = []
        for index, cut in enumerate(CUTS):
            tables = Tables.of_rates(AGES[cut >= AGES], m[:, cut >= AGES], central=True)
            study = compare(tables, build_contest(rank_by=rank_by))
            firsts = np.array(study.columns["law"])[np.array(study.columns["rank"]) == 1]
            chosen += [errors[law][index, row] for row, law in enumerate(firsts)]
        print(f"--rank-by {rank_by:8}{100 * np.nanmean(chosen):6.2f}")


def print_auto_coverage() -> None:
    print("\nCoverage (%) of auto's 90% intervals: hidden rates, and e(x) after the cut")
    sets = {
        "France, test years": rates("France", TEST_YEARS),
        "France, tuning years": rates("France", OTHER_YEARS),
        "Denmark, test years": rates("Denmark", TEST_YEARS),
        "UK": rates("UK", range(1980, 2020)),
    }
    for name, m in sets.items():
        covered = [trial.covered() for trial in trials(m, "auto", interval=0.9)]
        q, ex = (
            100 * np.mean(np.concatenate([each[part].ravel() for each in covered]))
            for part in (0, 1)
        )
        by_cut = " ".join(
            f"{100 * each[0].mean():.0f}/{100 * each[1].mean():.0f}" for each in covered
        )
        print(f"{name:22}q {q:.1f}  e {ex:.1f}   by cut: {by_cut}")


def print_simulated_coverage(count: int = 2000) -> None:
    print("\nCoverage (%) of a named law's 90% intervals, on simulated Poisson deaths at 75-99")
    ages, template = np.arange(75, 100), rates("France", [2010])[:1, 25:]
    for law in ("gompertz", "kannisto", "kannisto-makeham", "beard", "wittstein"):
        options = build_options(law=law, fit_ages="75-99", from_age=75, interval=0.9)
        truth = extend(Tables.of_rates(ages, template, central=True), options).life
        exposure = np.tile(truth.Lx[0, :25] / 2, (count, 1))
        deaths = np.random.default_rng(1).poisson(exposure * truth.mx[0, :25]).astype(float)
        tables = Tables.of_rates(ages, deaths / exposure, True, Counts(deaths, exposure, "central"))
        band = extend(tables, options).band
        assert band is not None
        q = (band.qx_low[:, 30] <= truth.qx[0, 30]) & (truth.qx[0, 30] <= band.qx_high[:, 30])
        ex = (band.ex_low[:, 25] <= truth.ex[0, 25]) & (truth.ex[0, 25] <= band.ex_high[:, 25])
        print(f"{law:22}q(105) {100 * q.mean():.1f}  e(100) {100 * ex.mean():.1f}")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        data = populations()
        print_laws(data)
        print_weights()
        print_rankings(data["test"])
        print_auto_coverage()
        print_simulated_coverage()
