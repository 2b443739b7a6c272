"""A joint tail on one table: its join, its limits, and the other options."""

import json

import numpy as np
import pandas as pd
import pytest
from methods.joint.nations import AGES, at, both_sexes, expectancy, hazard, joint, nation, open_at
from scipy.stats import chi2
from support import ELT14, codes, entry, published

import closetable
from closetable.closing.limits import interval
from closetable.closing.limits.drawn import moved_in_draws
from closetable.fit.poisson import quick_count_limits
from closetable.methods.joint.change import FILE
from training.change import train
from training.hmd import read_world


def samples(size, count=25):
    tables = (
        nation([2015], size=size, seed=seed).assign(table=f"t{seed}") for seed in range(count)
    )
    return pd.concat(tables).query("age < 105")


def as_rates(counts):
    return counts.assign(mx=counts.deaths / counts.exposure).drop(columns=["deaths", "exposure"])


def around_joins(closed, column):
    """For each table, the column from the last kept age on."""
    for _, table in closed.groupby([name for name in ("table", "sex") if name in closed]):
        yield table[column].to_numpy()[(table.source != "observed").to_numpy().argmax() - 1 :]


def test_one_table_gets_the_learned_curve():
    counts = open_at(nation([2015]), 85)
    ours, learned = joint(counts), closetable.extend(counts, law="learned")
    assert entry(ours)["parameters"] == entry(learned)["parameters"]
    assert at(ours, 85) == pytest.approx(at(learned, 85), rel=0.001)
    assert "No other year or sex" in entry(ours)["explanation"]


def test_a_graduated_table_is_kept_and_led_on_at_its_own_pace():
    for _, table in joint(ELT14).groupby("sex"):
        assert (table.source[table.age <= 100] == "observed").all()
        steps = np.diff(table.qx[table.age.between(99, 108)])
        assert (steps[1:] / steps[:-1]).min() > 0.8 and (steps[1:] / steps[:-1]).max() < 1.05


@pytest.mark.parametrize("size", [3000, 30_000])
@pytest.mark.parametrize("form", [as_rates, lambda counts: counts])
def test_the_join_comes_before_the_noise_and_leaves_no_step(size, form):
    counts = samples(size)
    closed = joint(form(counts))
    kept = closed[closed.source == "observed"].merge(counts, on=["table", "age"])
    assert np.allclose(kept.mx, kept.deaths / kept.exposure)
    last = kept.groupby("table").last()
    assert last.deaths.min() > 50 and last.age.min() >= 74 and last.age.median() >= 79
    for rates in around_joins(closed, "mx"):
        steps = np.diff(np.log(rates))
        assert 0.4 < steps[0] / steps[1] < 1.8 and (steps > 0).all()


def test_a_given_join_stands():
    assert entry(joint(samples(3000, 1), from_age=101))["join"]["from"] == 101


def test_a_stated_expectancy_is_honoured_though_the_tail_is_led_on():
    bent = hazard(2015)[:35] * np.exp(0.015 * np.sin(AGES[:35] / 2.2))
    stated = 0.99 * expectancy(85, 2015)
    table = pd.DataFrame({"age": [*map(str, AGES[:35]), "85+"], "qx": [*-np.expm1(-bent), 1]})
    closed = joint(table.assign(ex=[*[np.nan] * 35, stated]))
    assert at(closed, 85) == pytest.approx(
        at(closetable.extend(table.assign(ex=[*[np.nan] * 35, stated]), law="learned"), 85),
        rel=0.002,
    )
    assert at(closed, 85) == pytest.approx(stated, rel=0.01)


@pytest.mark.parametrize("data", [ELT14, samples(400), samples(3000), as_rates(samples(3000))])
def test_the_limits_of_q_rise_through_the_join(data):
    closed = joint(data, interval=0.9)
    for low, high in zip(
        *(around_joins(closed, f"qx_{end}") for end in ("low", "high")), strict=True
    ):
        assert (np.diff(low) > 0).all() and (np.diff(high) > 0).all()
    assert ((closed.qx_low <= closed.qx) & (closed.qx <= closed.qx_high)).all()


@pytest.mark.parametrize("options", [{}, {"ending": "open", "max_age": 100}, {"blend": 4}])
def test_the_limits_of_e_and_annuities_agree_with_draws(options, monkeypatch):
    counts, columns = samples(300, 2), ["ex", "annuity"]

    def margins():
        closed = joint(counts, interval=0.9, interest=0.03, **options).query("age <= 105")
        return np.log(closed[[f"{name}_high" for name in columns]].values / closed[columns].values)

    ours = margins()
    monkeypatch.setattr(interval, "moved_to_first_order", moved_in_draws)
    assert ours == pytest.approx(margins(), rel=0.06)


def test_the_quick_limits_of_a_count_are_nearly_exact():
    deaths = np.array([0, 1, 2, 5, 20, 1000.0])
    low, high = quick_count_limits(deaths, 1.644854)
    assert low == pytest.approx(np.nan_to_num(chi2.ppf(0.05, 2 * deaths) / 2), abs=0.03)
    assert high == pytest.approx(chi2.ppf(0.95, 2 * deaths + 2) / 2, abs=0.03)


@pytest.mark.parametrize(
    "options",
    [
        {"from_age": 80, "blend": 3},
        {"from_deaths": 100},
        {"fit_ages": "65-84"},
        {"match_open_group": True},
        {"base_year": 2012},
        {"abridged": True},
        {"coherent": True, "cap": 0.5},
        {"smooth": "whittaker"},
        {"reference": ELT14, "converge": 0.15},
        {"preset": "hmd"},
    ],
    ids=str,
)
def test_it_goes_with_the_other_options(options):
    counts = open_at(both_sexes(years=range(2010, 2016)), 90)
    closed = joint(counts, interval=0.9, interest=0.02, **options)
    assert at(closed, 80, year=2015, sex="male") == pytest.approx(
        expectancy(80, 2015, "male"), rel=0.04
    )
    for name in ("ex", "annuity"):
        assert (
            (closed[f"{name}_low"] <= closed[name]) & (closed[name] <= closed[f"{name}_high"])
        ).all()
    assert at(closed, 90, "ex_high", year=2015, sex="male") > 1.005 * at(
        closed, 90, year=2015, sex="male"
    )


def test_it_gives_cohorts():
    closed = joint(open_at(nation(), 90), cohorts=True)
    assert at(closed, 95, "mx", cohort=1915) == pytest.approx(hazard(2010)[45], rel=0.06)


def test_an_odd_shape_is_a_warning_only_where_the_table_stops_early():
    odd = pd.DataFrame(
        {"age": AGES, "mx": hazard(2015) * np.exp(0.9 * np.clip(80 - AGES, 0, 30) / 15)}
    )
    assert "unlike-training" in codes(joint(odd[odd.age < 85]))
    assert "unlike-training" not in codes(joint(odd[odd.age < 100]))


def test_the_script_gives_the_shipped_change():
    world = read_world(published("hmd_world/deaths_exposures.csv.gz").parents[1])
    with np.errstate(all="ignore"):
        ours, shipped = train(world), json.loads(FILE.read_text(encoding="utf-8"))
    for name, values in shipped["male"].items():
        assert np.array(ours["male"][name]) == pytest.approx(np.array(values), abs=2e-6)


def test_the_limits_after_a_rate_of_zero_are_the_tails_own():
    counts = samples(20, 1)
    counts.loc[counts.age == 79, "deaths"] = 0
    closed = joint(counts, interval=0.9, from_age=80)
    low, high = (at(closed, 80, f"qx_{end}") / at(closed, 80, "qx") for end in ("low", "high"))
    assert 0.5 < low < 0.85 and high == pytest.approx(1 / low, rel=0.03)
