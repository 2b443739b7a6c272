"""The published results of the five papers. docs/validation.md cites them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats
from support import (
    ELT14,
    SAMPLES,
    THOMSON,
    US,
    by_age,
    codes,
    entry,
    published,
    rates,
    stacked,
    values,
)

import closetable

GERMANY = "destatis/12621-0001_de_qx_1991-2024.csv"
GREENWOOD = SAMPLES / "greenwood_irwin.csv"


class TestThomson:
    def test_maximum_ages_without_trend(self):
        males, females = (
            [117.86, 115.54, 110.76, 115.61, 117.86],
            [116.56, 114.69, 106.54, 114.08, 112.65],
        )
        assert list(closetable.max_age(THOMSON).M) == approx(males + females, abs=0.03)

    def test_the_whole_process_with_trend(self):
        found = closetable.max_age(THOMSON, trend=True, omit="1959-61")
        assert list(found.M) == approx(
            [116.73, 116.86, 116.75, 116.45, 115.92, 115.53, 113.96, 112.68], abs=0.04
        )
        assert list(found.crossover_age) == approx([100.0, 101.2, 101.3, 100.8] * 2, abs=0.15)
        assert list(found.c) == approx(
            [1.0874, 1.0864, 1.0841, 1.0828, 1.1000, 1.1017, 1.1073, 1.1123], abs=1e-4
        )
        assert list(found.chi_square_trend) == approx(
            [0.14, 0.65, 1.03, 0.34, 0.17, 0.51, 0.45, 0.16], abs=0.04
        )
        assert list(found.chi_square_gompertz) == approx(
            [0.15, 0.64, 1.03, 0.35, 0.25, 0.57, 0.46, 0.19], abs=0.04
        )
        assert list(found.chi_square_wittstein) == approx(
            [0.53, 1.15, 0.88, 0.46, 0.88, 1.08, 0.39, 0.46], abs=0.04
        )
        assert (found.e90_gompertz[3], found.e90_wittstein[3]) == approx((3.72, 3.67), abs=0.005)
        assert entry(found)["df"] == {"trend": 3, "gompertz": 1, "wittstein": 2}
        assert [each["mean"] for each in found.attrs["report"]["series"]] == approx(
            [116.70, 114.52], abs=0.01
        )

    def test_english_life_table_8(self):
        assert values(closetable.extend(SAMPLES / "elt8_males.csv", law="thomson"))["M"] == approx(
            116.67, abs=0.05
        )

    def test_federal_method(self):
        closed = closetable.extend(US, law="federal", from_age=98, max_age=132, ending="force")
        assert by_age(closed)[109] == approx(0.39486, abs=1e-4)
        assert entry(closed)["derived"]["limit_of_q"] == approx(0.445, abs=5e-4)
        assert by_age(closed, "ex")[90] == approx(3.83, abs=0.005)

    def test_profile_interval_ends_where_the_f_test_rejects(self):
        found = closetable.max_age(THOMSON, select=["male", "1979-81"]).iloc[0]

        def loss(**fix):
            closed = closetable.extend(
                THOMSON,
                select=["male", "1979-81"],
                law="wittstein",
                fit_ages="70,75,80,85,90,92",
                fix=fix,
            )
            return entry(closed)["fit"]["loss_value"]

        ceiling = loss() * (1 + stats.f.ppf(0.95, 1, 3) / 3)
        assert (loss(M=found.M_direct_low), loss(M=found.M_direct_high)) == approx(
            (ceiling, ceiling), rel=1e-3
        )

    def test_profile_interval_is_open_where_the_data_set_no_limit(self):
        found = closetable.max_age(
            THOMSON.with_name("elt14.csv"), select="female", fit_ages="75-97"
        )
        assert np.isinf(found.M_direct_high[0]) and entry(found)["direct_open_ended"]


def pflaumer(sex, law, ages, **options):
    return closetable.extend(
        published(GERMANY),
        select=["2012/14", sex],
        law=law,
        fit_ages=ages,
        loss="q",
        ending="none",
        **options,
    )


def census(law, ages):
    files = [published(f"destatis/Germany_Census_{name}.csv") for name in ("DeutschesReich", "BRD")]
    return closetable.extend(files, select="female", law=law, fit_ages=ages, loss="q")


class TestPflaumer:
    @pytest.mark.parametrize(
        ("sex", "k", "mode", "se", "q"),
        [
            ("male", 0.102974, 84.23541, 0.1629, [0.4564, 0.7856, 0.9866]),
            ("female", 0.113375, 87.76842, 0.2066, [0.4161, 0.7753, 0.9903]),
        ],
    )
    def test_gompertz(self, sex, k, mode, se, q):
        closed = pflaumer(sex, "gompertz", "0-100")
        errors = entry(closed)["parameters"]
        assert (values(closed)["k"], values(closed)["mode"]) == (
            approx(k, abs=1e-6),
            approx(mode, abs=1e-4),
        )
        assert errors["mode"]["se"] == approx(se, abs=1e-4)
        assert sex == "male" or errors["k"]["se"] == approx(0.001354, abs=1e-6)
        assert list(by_age(closed)[[101, 110, 120]]) == approx(q, abs=1e-4)

    @pytest.mark.parametrize(
        ("sex", "limit", "shape", "loss", "q"),
        [
            ("male", (127.66, 3.167), (2.083, 0.180), 5.052e-4, [0.4391, 0.7054]),
            ("female", (152.71, 10.5), (3.590, 0.611), 4.743e-4, [0.3893, 0.622]),
        ],
    )
    def test_wittstein(self, sex, limit, shape, loss, q):
        closed = pflaumer(sex, "wittstein", "70-100")
        found = entry(closed)["parameters"]
        assert (found["M"]["value"], found["n"]["value"]) == (
            approx(limit[0], abs=0.01),
            approx(shape[0], abs=1e-3),
        )
        assert (found["M"]["se"], found["n"]["se"]) == approx((limit[1], shape[1]), rel=0.005)
        assert entry(closed)["fit"]["loss_value"] == approx(loss, abs=1e-7)
        assert list(by_age(closed)[[101, 110]]) == approx(q, abs=5e-4)

    def test_wittstein_with_m_held(self):
        found = values(pflaumer("female", "wittstein", "70-100", fix={"M": 152.8}))
        assert (found["k"], found["n"]) == (approx(6.4604e-7, rel=1e-4), approx(3.59588, abs=2e-5))

    def test_table_5(self):
        closed = census("gompertz", "30-100")
        k = [
            0.071527,
            0.068369,
            0.070106,
            0.069963,
            0.07465,
            0.071535,
            0.081696,
            0.080676,
            0.080922,
            0.086222,
            0.097385,
        ]
        modes = [
            67.7937,
            67.12033,
            68.31711,
            68.93485,
            70.26028,
            71.42316,
            74.43494,
            75.54479,
            76.47939,
            78.44302,
            83.40172,
        ]
        assert [values(closed, row)["k"] for row in range(11)] == approx(k, abs=2e-6)
        assert [values(closed, row)["mode"] for row in range(11)] == approx(modes, abs=2e-4)

    def test_one_in_n(self):
        derived = entry(pflaumer("female", "gompertz", "30-100"))["derived"]
        assert derived["one_in_reach_100"] == approx(55, abs=0.5)
        assert derived["one_in_reach_110"] == approx(251_450, rel=1e-3)

    def test_all_eleven_wittstein_fits_converge(self):
        closed = census("wittstein", "70-100")
        found = [values(closed, row) for row in range(11)]
        limits = np.array([each["M"] for each in found])
        assert list(limits[[0, 6, 10]]) == approx([135.8, 146.7, 152.3], abs=0.05)
        assert [found[row]["n"] for row in (0, 6, 10)] == approx([2.18, 2.85, 3.21], abs=0.005)
        assert list(limits[[4, 9]]) == approx([189, 305], abs=1)
        assert ((limits[[1, 2, 7]] > 700) & (limits[[1, 2, 7]] < 1300)).all()
        assert np.isinf(limits[[3, 5, 8]]).all()
        assert not any("not-converged" in codes(closed, row) for row in range(11))

    def test_derived_figures_of_table_9(self):
        derived = entry(pflaumer("female", "wittstein", "70-100"))["derived"]
        assert derived["turning_point"] == approx(104.7, abs=0.05)
        assert derived["q_at_turning_point"] == approx(0.486, abs=5e-4)
        assert derived["slope_at_turning_point"] == approx(0.0262, abs=5e-5)

    def test_derived_figures_follow_their_formulas(self):
        closed = closetable.extend(ELT14, select="male", law="wittstein", fit_ages="60-90")
        k, n, M = (values(closed)[name] for name in "knM")
        assert entry(closed)["derived"]["age_at_half"] == approx(M - (np.log(2) / k) ** (1 / n))
        assert entry(closed)["derived"]["reversed_hazard_100"] == approx(
            k * n * (M - 100) ** (n - 1)
        )
        closed = closetable.extend(ELT14, select="male", law="gompertz")
        k, mode = values(closed)["k"], values(closed)["mode"]
        half = optimize.brentq(lambda x: np.exp(k * (x - mode)) * np.expm1(k) - np.log(2), 80, 130)
        assert entry(closed)["derived"]["age_at_half"] == approx(half)


class TestThatcher:
    @pytest.mark.parametrize(
        ("q90", "c", "q", "e"),
        [
            (0.22693, 1.0740, [165, 227, 308, 409, 528], [4.34, 3.24, 2.39, 1.75, 1.27]),
            (0.18468, 1.0804, [130, 185, 260, 358, 479], [5.22, 3.87, 2.82, 2.02, 1.43]),
        ],
    )
    def test_anchored_gompertz(self, q90, c, q, e):
        data = pd.DataFrame({"age": [85, 90], "qx": [0.15, q90]})
        closed = closetable.extend(
            data,
            law="gompertz",
            fix={"c": c},
            fit_ages="90",
            from_age=85,
            ax="constant-force",
            age_groups=False,
        )
        assert list(1000 * by_age(closed).loc[85:105:5]) == approx(q, abs=0.5)
        assert list(by_age(closed, "ex").loc[85:105:5]) == approx(e, abs=0.015)

    def test_extinct_generations(self):
        closed = closetable.extend(SAMPLES / "thatcher_centenarians.csv", law="gompertz")
        at_100 = closed[closed.age == 100]
        assert list(at_100.qx) == approx([0.451, 0.390], abs=5e-4)
        assert list(at_100.qx_input_se) == approx([0.020, 0.008], abs=5e-4)
        assert list(at_100.lx) == [648, 3756]

    def test_table_3(self):
        closed = closetable.extend(SAMPLES / "thatcher_females_1981.csv", law="gompertz")
        assert list(closed.qx[:6]) == approx([0.255, 0.292, 0.305, 0.311, 0.366, 0.373], abs=5e-4)

    def test_ratio_of_the_sexes(self):
        ratios = entry(closetable.extend(ELT14))["female_to_male"]
        assert [ratios[age] for age in ("85", "90", "95", "100")] == approx(
            [0.72, 0.81, 0.86, 0.85], abs=0.005
        )

    def test_diagonals_sum_each_cohort_and_refuse_the_living(self):
        cohort = np.array([40, 25, 14, 8, 4, 2, 1])
        years = {
            year: pd.DataFrame(
                {"age": range(100, 107), "deaths": cohort * (year - np.arange(100, 107) - 1855)}
            )
            for year in range(1961, 1972)
        }
        found = closetable.read(stacked(years, "year"))
        own = found[found.cohort == "1862"]
        assert list(own.initial_exposure) == list(7 * cohort[::-1].cumsum()[::-1])
        assert found.cohort.max() == "1865"
        with pytest.raises(closetable.ClosetableError, match="has not died out"):
            closetable.read(stacked(years, "year"), select="cohort=1867")


def greenwood(table, law="negative-binomial", **options):
    return entry(closetable.extend(GREENWOOD, select=table, law=law, **options))


class TestGreenwoodAndIrwin:
    def test_deaths_from_93(self):
        found = greenwood("from 93", loss="moments")
        assert [found["parameters"][name]["value"] for name in "cr"] == approx(
            [0.552164, 1.176175], abs=1e-5
        )
        assert found["derived"]["limit_of_q"] == approx(0.3557, abs=5e-5)
        assert found["fit"]["by_age"]["expected_of_cohort"][:5] == approx(
            [246.2, 186.6, 130.8, 89.2, 60.0], abs=0.15
        )

    @pytest.mark.parametrize(
        ("table", "ages", "expected"),
        [
            ("males from 90", "90+", [9.1, 11.6, 10.1, 7.3, 4.8]),
            ("males 1921-35", "95+", [1366.1, 963.7, 602.8, 361.0, 211.4]),
            ("males 1921-35", "100+", [123.0, 75.2, 42.1, 22.9]),
        ],
    )
    def test_expected_deaths(self, table, ages, expected):
        found = greenwood(table, loss="moments", fit_ages=ages)
        assert found["fit"]["by_age"]["expected_of_cohort"][: len(expected)] == approx(
            expected, abs=0.15
        )
        assert ages != "90+" or found["derived"]["limit_of_q"] == approx(0.544, abs=5e-4)

    def test_lexis(self):
        found = greenwood("ELT10 females", "lexis")
        assert [found["parameters"][name]["value"] for name in ("centre", "sigma")] == approx(
            [80.16, 6.76], abs=0.005
        )
        theirs = [
            2860.5,
            2795.9,
            2709.4,
            2550.7,
            2333.6,
            2116.8,
            1864.9,
            1597.0,
            1355.9,
            1117.9,
            896.1,
            712.2,
            549.5,
            412.3,
            306.7,
            221.4,
            156.4,
            107.4,
            73.2,
            48.4,
        ]
        assert found["fit"]["by_age"]["expected_of_cohort"][:20] == approx(theirs, rel=0.01)

    def test_gumbels_oldest_age_under_a_constant_force(self):
        found = closetable.lifespan(
            rates([0.3] * 100 + [1], 50), law="none", ending="force", lives=1e6
        ).iloc[0]
        shares = np.array([1e-6, 1 - 0.05**1e-6, 1 - 0.95**1e-6])
        assert [found.oldest_age, found.oldest_age_low, found.oldest_age_high] == approx(
            50 + np.log(shares) / np.log(0.7)
        )


def normal_deaths(runs):
    ages = np.arange(20, 140)
    shares = np.diff(stats.norm.cdf(np.append(ages, 140), 80, 10))
    draws = np.random.default_rng(2026).multinomial(100_000, shares / shares.sum(), runs)
    return stacked(
        {run: pd.DataFrame({"age": ages, "deaths": each}) for run, each in enumerate(draws)}
    )


class TestYue:
    def test_german_modes_and_medians(self):
        found = closetable.lifespan(published(GERMANY), select="2012/14")
        assert list(found["mode"]) == approx([85.13, 88.95], abs=0.005)
        assert list(found.p50) == approx([81.3, 85.9], abs=0.05)

    @pytest.mark.parametrize(("k", "biased_sd"), [(5, 5.5), (10, 8.7)])
    def test_simulation(self, k, biased_sd):
        found = closetable.lifespan(normal_deaths(400), k=k)
        assert found.sd_above_mode.mean() == approx(biased_sd, abs=0.15)
        for part, truth in (("mode", 80), ("sd", 10)):
            assert found[f"nm_normal_{part}"].mean() == approx(truth, abs=0.02)
            covered = (found[f"nm_normal_{part}_low"] <= truth) & (
                truth <= found[f"nm_normal_{part}_high"]
            )
            assert covered.mean() == approx(0.95, abs=0.03)

    def test_percentiles_shortest_half_and_logistic_curve(self):
        ages, truth = np.arange(0, 190), stats.logistic(82, 5)
        deaths = pd.DataFrame(
            {"age": ages, "deaths": 1e6 * (truth.cdf(ages + 1) - truth.cdf(ages))}
        )
        found = closetable.lifespan(deaths, bootstrap=0).iloc[0]
        assert [found.p25, found.p50, found.p95] == approx(truth.ppf([0.25, 0.5, 0.95]), abs=0.03)
        assert found.half_width == approx(truth.ppf(0.75) - truth.ppf(0.25), abs=0.03)
        assert (found.nm_logistic_mode, found.nm_logistic_sd) == approx((82, truth.std()), abs=0.02)
