"""Open groups: written, fitted and matched."""

import numpy as np
import pandas as pd
import pytest
from support import (
    US,
    by_age,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    message,
    published,
    values,
)

import closetable

TRUTH = constant_force_table(kannisto_hazard(np.arange(50, 200)), 50)
COUNTS = in_groups(TRUTH, range(50, 86, 5))
RATES = COUNTS.eval("mx = deaths / exposure")[["age", "mx"]]


def with_open_rate(m):
    return RATES.assign(mx=[*RATES.mx[:-1], m])


@pytest.mark.parametrize("age", [85, 90, 92, 100])
def test_an_open_last_row_holds_the_whole_tail_and_reads_back_as_open(age):
    closed = closetable.extend(RATES, law="kannisto", ending="open", max_age=age, abridged=True)
    last = closed.iloc[-1]
    assert (last.qx, last.n) == (1, 0)
    assert (last.ex, 1 / last.mx) == pytest.approx([TRUTH.ex[last.age]] * 2, rel=1e-5)
    assert entry(closetable.read(closed))["input"]["last_row"] == "open group"


def test_without_a_law_the_open_group_has_the_classical_one_over_m():
    closed = closetable.extend(with_open_rate(0.16), law="none", ending="open")
    assert (closed.age.iloc[-1], closed.ex.iloc[-1]) == (85, pytest.approx(6.25))


def test_hmds_one_year_rule_holds_only_from_110():
    for age, truth in ((110, 1 / kannisto_hazard(110)), (100, TRUTH.ex[100])):
        closed = closetable.extend(
            RATES, law="kannisto", ending="open", max_age=age, one_year_from=110
        )
        assert closed.ex.iloc[-1] == pytest.approx(truth, rel=1e-5)


@pytest.mark.parametrize("edges", [range(50, 86, 5), range(50, 91)], ids=["groups", "ages"])
@pytest.mark.parametrize("counted", [True, False])
def test_an_open_group_is_fitted_as_a_whole(edges, counted):
    data = in_groups(TRUTH, edges)
    data = data if counted else data.eval("mx = deaths / exposure")[["age", "mx"]]
    options = {"law": "kannisto", "fit_ages": "75+", "fit_open_group": True}
    closed = closetable.extend(data, one_year_from=110, **options)
    assert entry(closed)["fit_ages"][-1] == edges[-1] and entry(closed)["fit"]["chi_square"] < 1e-6
    assert values(closed) == pytest.approx({"a": 3e-6, "b": 0.125}, rel=1e-4)
    assert "--one-year-from 110" in message(
        closetable.extend(data, **options), "open-group-as-one-year"
    )


@pytest.mark.parametrize("data", [COUNTS, RATES], ids=["counts", "rates"])
def test_the_hmd_preset_on_an_abridged_table(data):
    closed = closetable.extend(data, preset="hmd")
    assert by_age(closed, "ex")[85] == pytest.approx(TRUTH.ex[85], rel=1e-3)
    assert "last-row-not-fitted" not in codes(closed)
    assert ("preset-without-counts" in codes(closed)) == (data is RATES)


@pytest.mark.parametrize("law", ["kannisto", "gompertz", "wittstein", "auto"])
@pytest.mark.parametrize("ending", ["grade", "open", "force"])
@pytest.mark.parametrize("m", [0.16, 0.22])
def test_any_tail_is_bent_to_the_open_groups_rate_and_still_rises(law, ending, m):
    data = with_open_rate(m)
    free, closed = (
        closetable.extend(data, law=law, ending=ending, match_open_group=each)
        for each in (None, True)
    )
    assert by_age(closed, "ex")[85] == pytest.approx(1 / m, rel=1e-7)
    q = by_age(closed)
    assert q.is_monotonic_increasing and q.loc[:84].equals(by_age(free).loc[:84])
    assert q[85] / q[84] == pytest.approx(q[86] / q[85], rel=0.04)


def test_a_bent_kannisto_tail_is_kannisto_with_another_slope():
    closed = closetable.extend(with_open_rate(0.17), law="kannisto", match_open_group=True)
    slope = 0.125 * entry(closed)["open_group"]["pace"]
    hazard = kannisto_hazard(np.arange(85, 110), 3e-6 * np.exp((0.125 - slope) * 84.5), slope)
    np.testing.assert_allclose(by_age(closed).loc[85:109], -np.expm1(-hazard), rtol=2e-3)


@pytest.mark.parametrize("way", [{}, {"law": "none", "ending": "open"}], ids=str)
def test_growth_is_horiuchi_and_coales_correction(way):
    closed = closetable.extend(with_open_rate(0.15), match_open_group=True, growth="3%", **way)
    assert by_age(closed, "ex")[85] == pytest.approx(6.401546, abs=1e-6)


@pytest.mark.parametrize(("m", "why"), [(0.08, "No rising tail"), (1.2, "too high")])
def test_where_no_tail_can_match_it_says_why_and_leaves_the_fit(m, why):
    closed = closetable.extend(with_open_rate(m), law="kannisto", match_open_group=True)
    assert why in message(closed, "open-group-unmatched")
    assert by_age(closed, "ex")[85] == pytest.approx(TRUTH.ex[85], rel=1e-3)


def test_a_table_without_an_open_group_is_left_alone():
    closed = closetable.extend(US, match_open_group=True)
    assert "no-open-group" in codes(closed)
    np.testing.assert_allclose(closed.ex, closetable.extend(US).ex)


def test_an_offices_own_rule_for_ax_is_kept_so_that_every_stated_ex_stands():
    lx = TRUTH.lx.loc[50:85:5].to_numpy()
    lived = np.append(2.5 * (lx[:-1] + lx[1:]), 5.5 * lx[-1])
    ex = (np.cumsum(lived[::-1])[::-1] / lx).round(4)
    table = pd.DataFrame({"age": COUNTS.age, "nqx": np.append(1 - lx[1:] / lx[:-1], 1), "ex": ex})
    closed = closetable.extend(table, match_open_group=True, growth=0.02, abridged=True)
    np.testing.assert_allclose(closed.ex[:8], ex, atol=5e-5)
    np.testing.assert_allclose(closed.qx[:7], table.nqx[:7])
    assert {"ax-as-published", "growth-unused"} <= codes(closed)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("statcan/2016-2018_Tbl-eng.xlsx", 0.1),
        ("who_gho/xmart.csv", 1e-5),
        ("hmd/USA.fltper_5x1.txt", 0.01),
        ("hmd/FRATNP.mltper_1x1.txt", 0.01),
        ("us_nchs/2022table03.xlsx", 1e-4),
        ("uk_ons/nationallifetables3yearuk.xlsx", 0.01),
        ("insee/fe_t68.xlsx", 1e-4),
    ],
)
def test_published_life_expectancies_come_out_as_published(name, unit):
    from closetable.closing.choices import build_options
    from closetable.closing.pipeline import extend
    from closetable.reading.files import read_files
    from closetable.reading.overrides import Overrides

    for tables in read_files([str(published(name))], Overrides()).batches:
        closed = extend(tables, build_options(match_open_group=True))
        for age in (0, 65):
            stated = tables.ex[:, tables.ages == age][:, 0]
            np.testing.assert_allclose(
                closed.at_age(closed.life.ex, age), stated, atol=unit / 2, rtol=0
            )


def test_raw_counts_keep_their_own_join_when_they_are_matched():
    counts = in_groups(TRUTH, range(50, 106), lives=3000)
    free, closed = (closetable.extend(counts, match_open_group=each) for each in (None, True))
    assert entry(closed)["join"] == entry(free)["join"] and entry(closed)["join"]["from"] < 105


@pytest.mark.parametrize(("beyond", "matched"), [(0.04, True), (0.07, False)])
def test_a_stated_ex_need_only_be_within_reach_to_its_rounding(beyond, matched):
    level = 1 / (6.9 - beyond)
    hazard = level * 1.1 ** np.arange(-14, 1)
    table = constant_force_table(np.append(hazard, 1 / 6.9), 70).round({"ex": 1})
    table = table.assign(age=[*range(70, 85), "85+"], qx=[*table.qx[:-1], 1])[["age", "qx", "ex"]]
    closed = closetable.extend(
        table, law="gompertz", ax="constant-force", ending="open", match_open_group=True
    )
    assert entry(closed)["open_group"]["matched"] == matched


def test_matching_keeps_every_group_even_under_a_law_with_a_join_of_its_own():
    closed = closetable.extend(
        in_groups(TRUTH, range(50, 101, 5)), law="ssa", sex="male", match_open_group=True
    )
    assert entry(closed)["join"]["from"] == 100
