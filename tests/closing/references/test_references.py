"""--reference, --law ratio and brass, --converge, and actual over expected."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit, logit
from support import (
    by_age,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    message,
    published,
    rates,
    simulated_counts,
    simulated_schemes,
    stacked,
    values,
)

import closetable

HAZARD = pd.Series(kannisto_hazard(np.arange(50, 120)) + 0.002, np.arange(50, 120))
STANDARD = rates(np.append(-np.expm1(-HAZARD), 1), 50)


def scaled(factor, first=60, last=95):
    return rates(-np.expm1(-factor * HAZARD.loc[first:last]), first)


def ratio_to_standard(closed):
    return (-np.log1p(-by_age(closed).loc[:119]) / HAZARD).dropna()


def test_a_multiple_of_the_reference_follows_it_to_its_own_end():
    closed = closetable.extend(scaled(0.8), reference=STANDARD, law="ratio")
    assert values(closed) == pytest.approx({"theta": 0.8})
    np.testing.assert_allclose(ratio_to_standard(closed), 0.8, rtol=1e-7)
    assert (closed.age.iloc[-1], codes(closed)) == (120, set())


def test_theta_is_actual_over_expected_with_its_exact_limits():
    scheme, _ = simulated_schemes(1, 1500, factor=0.85)
    closed = closetable.extend(scheme, reference=STANDARD, law="ratio")
    deaths, due = by_age(scheme, "deaths"), by_age(scheme, "exposure") * HAZARD.loc[60:105]
    theta = entry(closed)["parameters"]["theta"]
    assert theta["value"] == pytest.approx(deaths.sum() / due.sum())
    assert theta["se"] / theta["value"] == pytest.approx(deaths.sum() ** -0.5, rel=1e-4)
    assert entry(closed)["fit"]["graduation_tests"]

    found = entry(closed)["reference"]["actual_to_expected"]
    assert found["overall"]["ratio"] == pytest.approx(theta["value"])
    band, actual, expected = found["bands"][2], deaths.loc[70:74].sum(), due.loc[70:74].sum()
    assert (band["first_age"], band["last_age"], band["actual"]) == (70, 74, actual)
    assert stats.poisson.sf(actual - 1, band["low"] * expected) == pytest.approx(0.025)
    assert stats.poisson.cdf(actual, band["high"] * expected) == pytest.approx(0.025)


def test_expected_deaths_in_groups_and_on_initial_exposure():
    truth = constant_force_table(HAZARD.to_numpy(), 50)
    initial = pd.DataFrame({"age": truth.index, "deaths": 900 * truth.qx, "initial_exposure": 900})
    for counts in (in_groups(truth, range(60, 91, 5)), initial[:45]):
        found = entry(closetable.extend(counts, reference=STANDARD))["reference"]
        assert found["actual_to_expected"]["overall"]["ratio"] == pytest.approx(1)


def test_thetas_interval_covers_nine_times_in_ten():
    schemes, _ = simulated_schemes(1500, 200, factor=0.85)
    closed = closetable.extend(schemes, reference=STANDARD, law="ratio", interval=0.9)
    true = -np.expm1(-0.85 * HAZARD[108])
    assert 0.88 <= closed.query("age == 108").eval(f"qx_low <= {true} <= qx_high").mean() <= 0.92


def test_brass_recovers_its_parameters():
    q = expit(-0.3 + 1.1 * logit(by_age(STANDARD).loc[60:119]))
    closed = closetable.extend(rates(q.loc[:90]), reference=STANDARD, law="brass")
    assert values(closed) == pytest.approx({"alpha": -0.3, "beta": 1.1})
    np.testing.assert_allclose(by_age(closed).loc[:119], q, rtol=1e-7)


def test_nchs_hispanic_males_follow_their_reference():
    table, reference = (published(f"us_nchs/2021table{number}.xlsx") for number in ("05", "17"))
    fix = {"alpha": -0.233596, "beta": 0.952955}
    closed = closetable.extend(table, reference=reference, law="brass", fix=fix, from_age=81)
    np.testing.assert_allclose(closed.qx[81:100], closed.qx_input[81:100], atol=1e-6, rtol=0)
    fitted = closetable.extend(table, reference=reference, law="brass", fit_ages="81-99")
    assert values(fitted) == pytest.approx(fix, abs=1e-6)


@pytest.mark.parametrize("law", ["none", "ratio"])
def test_the_gap_to_the_reference_shrinks_by_its_share_a_year(law):
    closed = closetable.extend(scaled(0.8), reference=STANDARD, law=law, converge="15%")
    np.testing.assert_allclose(
        ratio_to_standard(closed)[[100, 105]], [0.905734, 0.957020], atol=1e-6
    )


def test_with_a_law_the_gap_starts_from_its_curve_and_not_from_the_last_rate():
    options = {"law": "gompertz", "fit_ages": "80-95"}
    start = ratio_to_standard(closetable.extend(scaled(0.8), from_age=95, **options))[95]
    closed = closetable.extend(scaled(0.8), reference=STANDARD, converge=0.1, **options)
    assert ratio_to_standard(closed)[102] == pytest.approx(start ** (0.9**7))


@pytest.mark.parametrize("law", ["none", "ratio"])
def test_the_doubt_shrinks_with_the_gap(law):
    scheme, _ = simulated_schemes(1, 5000, last=90)
    closed = closetable.extend(scheme, reference=STANDARD, law=law, converge=0.2, interval=0.9)
    margin = np.log(
        np.log1p(-by_age(closed, "qx_high").loc[:119]) / np.log1p(-by_age(closed).loc[:119])
    )
    deaths = scheme.deaths.sum() if law == "ratio" else scheme.deaths.iloc[-1]
    assert margin[95] == pytest.approx(stats.norm.ppf(0.95) * 0.8**5 / deaths**0.5, rel=1e-3)


def test_a_short_reference_stands_as_it_is_and_is_filled_in_beyond():
    kinked = STANDARD[STANDARD.age <= 104].assign(
        qx=lambda t: t.qx * np.where(t.age == 102, 1.03, 1)
    )
    closed = closetable.extend(scaled(1), reference=kinked, law="ratio")
    np.testing.assert_allclose(by_age(closed).loc[96:104], by_age(kinked).loc[96:], rtol=1e-7)
    assert (
        "104" in message(closed, "reference-filled")
        and by_age(closed).loc[103:].is_monotonic_increasing
    )
    assert by_age(closed)[107] == pytest.approx(by_age(STANDARD)[107], rel=0.05)


BY_SEX_AND_YEAR = pd.concat(
    scaled(factor, 50, 119).assign(sex=sex, year=year)
    for sex, year, factor in [("F", 2010, 0.8), ("M", 2010, 1.2), ("F", 2020, 0.5), ("M", 2020, 2)]
)


def test_references_are_matched_by_the_keys_that_both_have():
    tables = stacked({"male": scaled(1), "female": scaled(1)}, "sex").assign(year=2020, scheme="a")
    for select, expected in ((None, [1 / 2, 1 / 0.5]), ("2010", [1 / 1.2, 1 / 0.8])):
        closed = closetable.extend(
            tables, reference=BY_SEX_AND_YEAR, reference_select=select, law="ratio"
        )
        assert [values(closed, index)["theta"] for index in (0, 1)] == pytest.approx(expected)


@pytest.mark.parametrize(("keys", "said"), [({}, "2 tables of"), ({"year": 2015}, "no table of")])
def test_no_match_or_several_is_an_error_whose_choices_work(keys, said):
    options = {"reference": BY_SEX_AND_YEAR, "law": "ratio", "sex": "male"}
    with pytest.raises(closetable.ClosetableError, match=said) as error:
        closetable.extend(scaled(1).assign(**keys), **options)
    choice = re.search(r"year=2010", str(error.value))[0]
    closed = closetable.extend(scaled(1).assign(**keys), reference_select=choice, **options)
    assert values(closed)["theta"] == pytest.approx(1 / 1.2)


def test_a_reference_of_the_other_sex_is_used_only_if_it_is_named():
    options = {"reference": STANDARD.assign(sex="male"), "law": "ratio", "sex": "female"}
    with pytest.raises(closetable.ClosetableError, match="has sex=female"):
        closetable.extend(scaled(0.7), **options)
    closed = closetable.extend(scaled(0.7), reference_select="male", **options)
    assert values(closed) == pytest.approx({"theta": 0.7})
    assert "other sex" in message(closed, "reference-doubtful")


def test_a_reference_that_starts_after_the_join_is_refused():
    with pytest.raises(closetable.ClosetableError, match="Give --from 70"):
        closetable.extend(
            scaled(1), reference=STANDARD[STANDARD.age >= 70], law="ratio", from_age=60
        )


@pytest.mark.parametrize("options", [{"law": "ratio"}, {"converge": 0.1}, {"converge": 0}], ids=str)
def test_they_need_a_reference(options):
    with pytest.raises(closetable.ClosetableError, match="give --reference FILE"):
        closetable.extend(scaled(1), **options)


def test_a_guess_about_the_reference_is_passed_on():
    unnamed = STANDARD.rename(columns={"qx": "male"})
    closed = closetable.extend(scaled(1), reference=unnamed, law="ratio")
    assert "In the reference" in message(closed, "reference-doubtful")


def test_convergence_from_a_low_join_is_warned_of_and_can_start_later():
    options = {"reference": STANDARD, "law": "ratio", "converge": 0.15, "from_age": 60}
    said = message(closetable.extend(scaled(0.8), **options), "converges-early")
    age = int(re.search(r"--converge-from (\d+)", said)[1])
    closed = closetable.extend(scaled(0.8), converge_from=age, **options)
    np.testing.assert_allclose(
        ratio_to_standard(closed)[[60, 95, 100]], [0.8, 0.8, 0.905734], atol=1e-6
    )
    assert not codes(closed)


def test_the_default_window_is_the_adult_ages_that_both_tables_have():
    hazard = kannisto_hazard(np.arange(100)) + 0.002
    counts, standard = simulated_counts(1, hazard, 0, 1e5), rates(-np.expm1(-hazard), 0)

    def window(reference, **options):
        ages = entry(closetable.extend(counts, reference=reference, law="ratio", **options))[
            "fit_ages"
        ]
        return ages[0], ages[-1]

    assert (window(standard), window(standard, fit_ages="5-60")) == ((20, 99), (5, 60))
    assert window(standard[40:], fit_ages="30-90") == (40, 90)


def test_actual_and_expected_amounts_are_in_money():
    scheme, _ = simulated_schemes(1, 3000)
    scheme[["deaths", "exposure"]] *= 9000
    found = entry(closetable.extend(scheme, reference=STANDARD))["reference"]["actual_to_expected"]
    due = (by_age(scheme, "exposure") * HAZARD).sum()
    assert not found["exact"]
    assert (found["overall"]["actual"], found["overall"]["expected"]) == pytest.approx(
        (scheme.deaths.sum(), due)
    )
