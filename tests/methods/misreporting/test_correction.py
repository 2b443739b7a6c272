"""--overstated-ages recovers rates that are known, and says what it did."""

import numpy as np
import pandas as pd
import pytest
from misreported import FIVES, SINGLE, as_rates, reported, true_expectancy, true_hazard
from support import SAMPLES, by_age, codes, entry, message, run, stacked

import closetable
from closetable.errors import UsageError

TENS = [0, 1, *range(5, 86, 10)]


def corrected(data, **options):
    return closetable.close(data, overstated_ages=True, **options)


def warnings(frame):
    return {each["code"] for each in entry(frame)["warnings"]}


@pytest.mark.parametrize("starts", [SINGLE, FIVES, TENS], ids=["single", "fives", "tens"])
@pytest.mark.parametrize("pattern", ["30% overstate", "mostly in the census"])
def test_the_true_life_expectancy_is_recovered(pattern, starts):
    age = 80 if starts == SINGLE else 85  # as in the back-test
    table, truth = reported(pattern, starts), true_expectancy(true_hazard(), age)
    closed = corrected(table)
    fixed, plain = (each.set_index("age").loc[age] for each in (closed, closetable.close(table)))
    assert plain.ex > truth and fixed.ex_high - fixed.ex_low > plain.ex_high - plain.ex_low
    assert fixed.ex == pytest.approx(truth, rel=0.05) and fixed.ex_low < truth < fixed.ex_high
    assert not warnings(closed)


@pytest.mark.parametrize("starts", [SINGLE, FIVES], ids=["single", "fives"])
@pytest.mark.parametrize(
    "pattern", ["ten-year jumps", "every age a guess", "whole groups, both ways"]
)
def test_patterns_that_it_was_not_trained_on_lose_most_of_their_error(pattern, starts):
    table, truth = reported(pattern, starts), true_expectancy(true_hazard(), 80)
    fixed, plain = (
        each.set_index("age").loc[80] for each in (corrected(table), closetable.close(table))
    )
    assert (
        abs(fixed.ex - truth) < abs(plain.ex - truth) / 2 and fixed.ex_low < truth < fixed.ex_high
    )


@pytest.mark.parametrize("level", [-0.4, -0.2, 0, 0.2, 0.4])
def test_true_ages_come_to_little_harm(level):
    truth = true_expectancy(true_hazard(level=level), 80)
    closed = corrected(reported("true ages", level=level))
    assert by_age(closed, "ex")[80] == pytest.approx(truth, rel=0.05)


def test_a_table_that_looks_true_keeps_most_of_its_rates():
    closed = corrected(reported("true ages", level=0.4))
    assert entry(closed)["join"]["from"] >= 75 and "ages-look-true" in codes(closed)


def test_rates_alone_are_corrected_and_their_weakness_is_told():
    closed = corrected(as_rates(reported("30% overstate")))
    assert by_age(closed, "ex")[80] == pytest.approx(true_expectancy(true_hazard(), 80), rel=0.05)
    assert "corrected-from-rates" in codes(closed)


def test_the_form_of_the_rates_does_not_matter():
    rates = as_rates(reported("30% overstate"))[:100]
    single = closetable.extend(rates, law="none", ending="none")[["sex", "age", "qx"]]
    groups = closetable.extend(rates, law="none", ending="none", abridged=True)
    groups["age"] = [f"{age}-{age + n - 1}" for age, n in zip(groups.age, groups.n, strict=True)]
    groups.loc[0, "age"] = "0"
    forms = (rates, single, groups[["sex", "age", "qx"]], groups[["sex", "age", "mx"]])
    found = [by_age(corrected(each), "ex")[80] for each in forms]
    assert found == pytest.approx([found[0]] * 4, rel=0.003)


def test_heaping_is_evened_out_below_the_join_too():
    closed = corrected(reported("heaped", births=1e7))
    ratio = by_age(closed, "mx").loc[25:90] / true_hazard()[25:91]
    assert np.abs(np.diff(np.log(ratio))).max() < 0.02 and np.abs(ratio - 1).max() < 0.07
    assert entry(closed)["correction"]["evened_from"] == 18 and "heaping-evened" in codes(closed)


@pytest.mark.parametrize("open_age", [85, 90, 100])
def test_the_heap_inside_the_open_group_is_not_taken_for_overstating(open_age):
    table = reported("heaped", list(range(open_age + 1)), births=1e6)
    truth = true_expectancy(true_hazard(), 80)
    assert by_age(corrected(table), "ex")[80] == pytest.approx(truth, rel=0.035)
    assert "ages-overstated" not in codes(closetable.close(table))


def test_sexes_that_cross_in_middle_age_are_not_held_to_that_order():
    female, male = (reported("30% overstate", FIVES, sex, births=1e7) for sex in ("female", "male"))
    female.loc[:10, "deaths"] = 1.5 * (male.deaths / male.exposure * female.exposure)[:11]
    both = corrected(pd.concat([female, male])).set_index(["sex", "age"]).qx
    for sex, alone in (("female", female), ("male", male)):
        assert both[sex][75] == by_age(corrected(alone))[75]


def test_heaped_rates_alone_get_a_warning_and_limits_that_hold_the_truth():
    closed = corrected(as_rates(reported("heaped")))
    row = closed.set_index("age").loc[80]
    assert row.ex_low < true_expectancy(true_hazard(), 80) < row.ex_high
    assert "heaped-rates" in warnings(closed)


@pytest.mark.parametrize("abridged", [False, True])
@pytest.mark.parametrize("starts", [SINGLE, FIVES], ids=["single", "fives"])
@pytest.mark.parametrize("pattern", ["30% overstate", "heaped"])
def test_only_the_files_own_rates_are_called_observed(pattern, starts, abridged):
    closed = corrected(reported(pattern, starts), abridged=abridged).set_index("age")
    observed = closed[closed.source == "observed"]
    assert len(observed) and np.allclose(observed.qx, observed.qx_input, rtol=1e-6)
    assert closed.source[80] == "corrected" and closed.source[105] == "fitted"


def test_the_report_sets_the_reported_beside_the_corrected():
    table = reported("30% overstate", FIVES)
    closed = corrected(table)
    found, life = entry(closed)["correction"], closed.set_index("age").loc[80:84]
    group = next(each for each in found["groups"] if each["first_age"] == 80)
    assert group["reported"] == pytest.approx((table.deaths / table.exposure).iloc[-2])
    assert group["corrected"] == pytest.approx(life.dx.sum() / life.Lx.sum())
    assert found["e_uncorrected"] == pytest.approx(entry(closetable.close(table))["e"])
    assert entry(closed)["fit"] is None  # the reported rates are no test of the corrected ones


def test_every_page_shows_the_correction(tmp_path):
    file, page, plot = SAMPLES / "simulated_misreported.csv", tmp_path / "r.md", tmp_path / "p.svg"
    said = run("close", file, "--overstated-ages", "--report", page, "--plot", plot).stderr
    for text in (said, page.read_text()):
        assert "e(65) moves by -" in " ".join(text.split()) and "reported" in text
    assert "corrected" in plot.read_text()


def test_years_and_sexes_are_corrected_and_select_moves_no_number():
    years = {
        2000 + n: pd.concat(
            reported("30% overstate", FIVES, sex, -0.02 * n, seed=n) for sex in ("female", "male")
        )
        for n in range(6)
    }
    table = stacked(years, "year")
    whole, one = corrected(table), corrected(table, select=["2005", "male"])
    own = whole[(whole.year.astype(int) == 2005) & (whole.sex == "male")]
    assert own.qx.tolist() == one.qx.tolist() and own.ex_low.tolist() == one.ex_low.tolist()
    truth = true_expectancy(true_hazard("male", -0.1), 85)
    assert by_age(one, "ex")[85] == pytest.approx(truth, rel=0.06)
    cohorts = corrected(table, cohorts=True)
    assert "corrected" in set(cohorts.source) and entry(cohorts)["overstated_ages"]


def test_a_later_join_is_honoured_with_a_warning():
    table = reported("30% overstate")
    late = corrected(table, from_age=80)
    assert by_age(late, "source")[79] == "observed"
    assert "--from 50" in message(late, "overstated-rates-kept")
    assert not warnings(corrected(table, from_age=50))


@pytest.mark.parametrize(
    "options",
    [
        {"law": "learned"},
        {"law": "kannisto"},
        {"law": "joint", "match_open_group": True},
        {"law": "joint", "fit_ages": "60-80"},
        {"law": "joint", "from_deaths": 100},
        {"law": "joint", "base_year": 2000},
    ],
)
def test_what_would_undo_it_is_refused(options):
    with pytest.raises(UsageError, match="--overstated-ages"):
        closetable.extend(reported("30% overstate"), overstated_ages=True, **options)


@pytest.mark.parametrize("starts", [[0, 1, 20, 40, 60], [3, *range(48, 90, 5)]])
def test_a_table_without_the_groups_is_refused(starts):
    with pytest.raises(closetable.ClosetableError, match="--overstated-ages needs 3"):
        corrected(reported("30% overstate", starts))


def test_a_table_unlike_all_records_is_warned_of():
    table = reported("true ages", FIVES)
    table["deaths"] *= np.where(np.arange(len(table)) % 2, 2.0, 0.5)
    assert "unlike-known-records" in warnings(corrected(table))


def test_the_parts_of_a_pool_are_corrected_as_their_sum_is():
    sizes = np.geomspace(20, 3000, 60)
    areas = {
        f"a{n}": reported("30% overstate", FIVES, births=births, seed=n)
        for n, births in enumerate(sizes)
    }
    table, truth = stacked(areas, "area"), true_expectancy(true_hazard(), 85)
    closed, plain = corrected(table, pool="area"), closetable.close(table, pool="area")
    fixed, unfixed = (each[each.age == 85] for each in (closed, plain))
    assert len(fixed) == len(sizes) and unfixed.ex.mean() > 1.1 * truth
    assert np.abs(fixed.ex / truth - 1).mean() < 0.06
    assert ((fixed.ex_low < truth) & (truth < fixed.ex_high)).mean() > 0.8
    assert entry(closed, 30)["correction"]["e_uncorrected"] == pytest.approx(entry(plain, 30)["e"])
