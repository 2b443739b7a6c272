"""--law learned, on simulated tables whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from support import by_age, codes, entry, kannisto_hazard, rates, simulated_counts, stacked

import closetable

AGES = np.arange(131)
HAZARD = kannisto_hazard(AGES, 5e-6, 0.118) + 0.0005
Q = -np.expm1(-HAZARD)
ALIVE = np.exp(HAZARD - HAZARD.cumsum())
LIVED = ALIVE * Q / HAZARD
EX = LIVED[::-1].cumsum()[::-1] / ALIVE


def learned(data, **options):
    return closetable.extend(data, law="learned", **options)


def derived(closed, index=0):
    return entry(closed, index)["derived"]


def population(open_age, growth, step=1, births=1e6, hazard=HAZARD):
    """The exact deaths and exposures of a steadily growing population, from age 50."""
    lived = np.exp(hazard - hazard.cumsum()) * -np.expm1(-hazard) / hazard
    exposure = births * lived * np.exp(-growth * (AGES - 50))
    starts = np.arange(50, open_age + 1, step)
    ages = [f"{age}-{age + step - 1}" if step > 1 else str(age) for age in starts[:-1]]
    return pd.DataFrame(
        {
            "age": [*ages, f"{open_age}+"],
            "deaths": np.add.reduceat(exposure * hazard, starts),
            "exposure": np.add.reduceat(exposure, starts),
        }
    )


def life_table(last_ex, is_open=True, less=0.0):
    """Ages 50-85, with a column of e(x) that follows from the last one."""
    q, ex = Q[50:86].copy(), np.full(36, last_ex)
    for row in range(34, -1, -1):
        ex[row] = 1 - q[row] / 2 + (1 - q[row]) * ex[row + 1]
    q[-1] = 1 if is_open else q[-1]
    return rates(q, 50).assign(ex=(ex - less).round(2))


def layouts():
    lives, starts = 1e7 * ALIVE[60:91], np.arange(50, 90, 5)
    groups = [f"{age}-{age + 4}" for age in starts]
    return {
        "q": rates(Q[60:91]),
        "m": pd.DataFrame({"age": AGES[60:91], "mx": HAZARD[60:91]}),
        "from 90": rates(Q[90:101], 90),
        "central": simulated_counts(1, HAZARD[60:91], 60, 1e7),
        "initial": pd.DataFrame(
            {"age": AGES[60:91], "deaths": lives * Q[60:91], "initial exposure": lives}
        ),
        "extinct": pd.DataFrame({"age": AGES[80:125], "deaths": (1e6 * ALIVE * Q)[80:125].round()}),
        "grouped q": pd.DataFrame({"age": groups, "nqx": 1 - ALIVE[starts + 5] / ALIVE[starts]}),
        "grouped counts": population(90, 0.03, step=5).iloc[:-1],
    }


@pytest.mark.parametrize("layout", layouts())
def test_every_kind_of_table_gives_back_its_curve(layout):
    closed = learned(layouts()[layout], from_age=90)
    np.testing.assert_allclose(by_age(closed)[[90, 95, 100]], Q[[90, 95, 100]], rtol=0.025)
    assert "unlike-training" not in codes(closed)


def test_strong_data_overrule_the_prior_and_are_called_unlike_it():
    hazard = 0.3 * HAZARD
    closed = learned(simulated_counts(1, hazard[60:101], 60, 1e7), from_age=70)
    np.testing.assert_allclose(by_age(closed, "mx").loc[70:97], hazard[70:98], rtol=0.02)
    assert "unlike-training" in codes(closed)


def test_the_datas_share_grows_with_the_deaths_and_shrinks_with_distance():
    sizes = (30, 300, 30_000)
    tables = stacked({n: simulated_counts(1, HAZARD[60:96], 60, n) for n in sizes})
    closed = learned(tables, from_age=80)
    for name in ("data_share", "data_share_at_105", "effective_parameters"):
        assert np.diff([derived(closed, index)[name] for index in range(3)]).min() > 0
    thin, table = derived(closed), entry(closed)
    assert 0 < thin["data_share_at_105"] < thin["data_share"] < 0.8
    assert f"{thin['data_share']:.0%} of e(80)" in table["explanation"]


def test_chi_square_is_on_the_effective_degrees_of_freedom():
    closed = learned(simulated_counts(1, HAZARD[60:91], 60, 1e4))
    used = derived(closed)["effective_parameters"]
    assert 2 < used < 6
    assert entry(closed)["fit"]["df"] == pytest.approx(31 - used, abs=0.01)


def test_small_portfolios_beat_a_law_and_their_limits_hold_the_truth():
    tables = stacked({seed: simulated_counts(seed, HAZARD[60:105], 60, 200) for seed in range(60)})
    ours, laws = (
        closetable.extend(tables, law=law, interval=0.9).query("age == 90")
        for law in ("learned", "kannisto")
    )
    assert (ours.ex - EX[90]).abs().mean() < 0.6 * (laws.ex - EX[90]).abs().mean()
    assert ((ours.ex_low < EX[90]) & (EX[90] < ours.ex_high)).mean() > 0.85


def test_the_sexes_have_priors_of_their_own():
    table = pd.DataFrame({"age": AGES[78:83], "deaths": [0, 1, 0, 0, 1], "exposure": 6.0})
    female, total, male = (
        by_age(learned(table, sex=sex))[85] for sex in ("female", "total", "male")
    )
    assert female < total < male
    assert "curves of any sex" in entry(learned(table))["explanation"]


@pytest.mark.parametrize("growth", [0.0, 0.03, 0.06])
@pytest.mark.parametrize("step", [1, 5])
def test_the_open_group_moves_the_tail_with_allowance_for_growth(growth, step):
    for change in (0.96, 1.06):  # in five years, beyond the ages that the table shows
        hazard = HAZARD * change ** np.clip((AGES - 84) / 5, 0, None)
        real = np.exp(-hazard[85:].cumsum()).sum() + 0.5
        table = population(85, growth, step, hazard=hazard)
        with_group, without = (by_age(learned(each), "ex")[85] for each in (table, table[:-1]))
        assert abs(with_group - real) < abs(without - real) / 2


def test_the_luck_of_a_large_open_group_is_kept_and_that_of_a_small_one_is_not():
    def shift(births):
        table = population(90, 0.03, births=births)
        table.loc[40, "deaths"] += 1.5 * table.deaths[40] ** 0.5
        return derived(learned(table))["open_group_shift"]

    assert shift(30_000) > 0.005 > 0.002 > abs(shift(300))


def test_the_open_groups_exposure_tells_its_growth():
    for rate in (0, 0.08):
        closed = learned(population(85, rate))
        assert derived(closed)["open_group_growth"] == pytest.approx(rate, abs=0.005)


def test_uneven_generations_make_that_exposure_a_poorer_guide():
    table = population(85, 0)
    table.loc[15:19, ["deaths", "exposure"]] *= 0.6
    assert derived(learned(table))["open_group_growth"] > 0.01


@pytest.mark.parametrize("is_open", [True, False])
@pytest.mark.parametrize("less", [0.0, 0.5], ids=["complete", "curtate"])
def test_the_files_expectancy_is_followed(is_open, less):
    closed = learned(life_table(0.96 * EX[85], is_open, less))
    assert by_age(closed, "ex")[85] == pytest.approx(0.96 * EX[85], rel=0.012)


def test_an_expectancy_that_is_one_over_m_of_a_growing_group_is_seen_through():
    deaths, exposure = population(85, 0.05).iloc[-1, 1:]
    closed = learned(life_table(exposure / deaths))
    assert exposure / deaths > 1.05 * EX[85]
    assert by_age(closed, "ex")[85] == pytest.approx(EX[85], rel=0.015)


def test_a_wrong_open_group_is_set_aside_aloud():
    closed = learned(life_table(2 * EX[85]))
    assert by_age(closed, "ex")[85] == pytest.approx(EX[85], rel=0.02)
    assert "open-group-not-used" in codes(closed)
    matched = learned(life_table(0.75 * EX[85]), match_open_group=True)
    assert by_age(matched, "ex")[85] == pytest.approx(0.75 * EX[85], abs=0.01)


def test_a_given_window_hides_all_other_ages_and_the_open_group():
    table = population(85, 0.03)
    other = table.assign(
        deaths=table.deaths * np.where((table.index < 20) | (table.index > 30), 1.03, 1)
    )
    first, second = (by_age(learned(each, fit_ages="70-80")).loc[81:] for each in (table, other))
    np.testing.assert_array_equal(first, second)
    assert "open_group_growth" in derived(learned(table, fit_ages="70+"))


def test_a_misprint_does_not_move_the_tail():
    q = Q[60:91].copy()
    q[22] *= 5
    misprinted, clean = (by_age(learned(rates(each)))[100] for each in (q, Q[60:91]))
    assert misprinted == pytest.approx(clean, rel=0.005)


@pytest.mark.parametrize("unit", [6, 20_000], ids=["duplicates", "amounts"])
def test_over_dispersed_counts_weigh_as_the_lives_behind_them(unit):
    lives = {seed: simulated_counts(seed, HAZARD[60:100], 60, 1000) for seed in range(20)}
    closed = learned(stacked(lives).eval("deaths = deaths * @unit\nexposure = exposure * @unit"))
    weight = np.median([derived(closed, index)["effective_deaths"] for index in lives])
    assert weight == pytest.approx(950, rel=0.25)


def test_rates_alone_are_weighed_by_their_scatter():
    tables = stacked({seed: simulated_counts(seed, HAZARD[60:96], 60, 5000) for seed in range(20)})
    closed = learned(tables.assign(mx=tables.deaths / tables.exposure)[["table", "age", "mx"]])
    weight = np.median([derived(closed, index)["effective_deaths"] for index in range(20)])
    assert weight == pytest.approx(4500, rel=0.3)


def test_thin_counts_are_replaced_from_80_and_thick_ones_kept():
    for lives, join in ((300, 80), (1e6, 100)):
        closed = learned(simulated_counts(1, HAZARD[60:100], 60, lives))
        assert closed[closed.source == "fitted"].age.min() == join


def test_the_tail_rises_to_200_whatever_the_table():
    random = np.random.default_rng(3)
    tables = {
        seed: rates(np.minimum(Q[60:101] * np.exp(random.normal(0, 0.2, 41)), 0.9))
        for seed in range(30)
    }
    tables |= {30: rates(np.linspace(0.35, 0.2, 21), 80), 31: rates(Q[60:101] ** 0.5)}
    tables |= {32: rates(np.linspace(0.1, 0.95, 21), 80), 33: rates(Q[40:71], 40)}
    closed = learned(stacked(tables), max_age=200, ending="none", interval=0.9)
    tails = closed[closed.source == "fitted"].groupby("table")
    assert len(tails) == 34 and (tails.age.max() == 200).all()
    assert (tails.qx.diff().dropna() > 0).all() and closed.qx_high.notna().all()


def test_a_table_closes_the_same_alone_and_in_a_batch():
    tables = {
        "nation": population(85, 0.02),
        "area": population(70, 0.02, births=100).round(),
        "scheme": simulated_counts(1, HAZARD[65:105], 65, 900).astype({"age": str}),
    }
    batch = learned(stacked(tables), interval=0.9)
    for name, table in tables.items():
        together = batch[batch.table == name].drop(columns="table").reset_index(drop=True)
        pd.testing.assert_frame_equal(together, learned(table, interval=0.9), check_exact=True)


def test_the_other_sex_counts_only_under_coherent():
    def females(level, **options):
        males = simulated_counts(2, level * HAZARD[60:96], 60, 1e5)
        pair = {"female": simulated_counts(1, 0.8 * HAZARD[60:96], 60, 100), "male": males}
        return by_age(learned(stacked(pair, "sex"), **options).query("sex == 'female'"))[85]

    assert females(1.0) == females(1.4)
    assert females(1.4, coherent=True) > 1.15 * females(1.0, coherent=True)


@pytest.mark.parametrize(
    ("last", "options", "advice"), [(25, {}, "30 to 114"), (90, {"from_age": 20}, "--from 30")]
)
def test_ages_too_young_are_refused(last, options, advice):
    with pytest.raises(closetable.ClosetableError, match=advice):
        learned(rates(Q[: last + 1], 0), **options)


def test_options_that_are_not_followed_are_named():
    closed = learned(rates(Q[:91], 0), fit_ages="20-90", loss="q")
    assert {"outside-learned-ages", "loss-not-used"} <= codes(closed)
    assert entry(closed)["fit_ages"][0] == 30


def test_a_village_whose_deaths_are_mostly_childrens_joins_among_the_adults():
    ages = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
    deaths = [40, 15, *[0, 1] * 8, 1]
    village = pd.DataFrame({"age": ages, "deaths": deaths, "exposure": np.linspace(300, 5, 19)})
    assert learned(village).query("source == 'fitted'").age.min() == 50
