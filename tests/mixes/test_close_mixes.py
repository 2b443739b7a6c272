"""What must hold of `close` for any input under any of its options."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from cli.in_process import call
from mixes.close_mixes import attempt_close, closed_by_close
from mixes.mixes import SEEDS, attempt
from mixes.test_mixes import as_flags, assert_same, keys_of, tables_of, warned
from support import constant_force_table, in_groups, kannisto_hazard, rates, stacked

import closetable
from closetable.commands.close.command import CLOSE

every_mix = pytest.mark.parametrize("seed", SEEDS)
ROUNDING = 1e-9
AGES = np.arange(131)


def by_single_years(seed):
    """The tables of a mix, unless their rows are groups or generations."""
    mix, closed = closed_by_close(seed)
    return [] if {"abridged", "cohorts"} & set(mix.closing) else list(tables_of(closed))


def pairs(seed, name, other_of):
    """Each table's q beside that of another, from the later of their joins."""
    tables = {
        frozenset(table["key"].items()): (table, rows) for table, rows in by_single_years(seed)
    }
    for table, rows in tables.values():
        key = table["key"]
        other = name in key and tables.get(frozenset((key | {name: other_of(key[name])}).items()))
        # Tables in other age groups are closed apart.
        if other and (not table["input"]["age_groups"] or table["input"] == other[0]["input"]):
            join = max(table["join"]["from"], other[0]["join"]["from"], 80)
            yield table, (rows.qx - other[1].qx).loc[join:].dropna()


def test_most_mixes_are_closed():
    assert np.mean([closed_by_close(seed)[1] is not None for seed in SEEDS]) > 0.7


@every_mix
def test_the_printed_command_repeats_it_and_the_summary_is_true(seed, tmp_path):
    mix, closed = closed_by_close(seed)
    if closed is None or closed.attrs["report"]["overview"]["failed"]:
        return
    mix.data.to_csv(tmp_path / "in.csv", index=False)
    first = call("close", tmp_path / "in.csv", *as_flags(mix.options))
    command = shlex.split(first.stderr.splitlines()[-1])[1:]
    assert call(*command).stdout == first.stdout != ""

    said, tables = " ".join(first.stderr.split()), closed.attrs["report"]["tables"]
    if "Shown" not in said and "cohorts" not in mix.closing:
        joins = [table["join"]["from"] for table in tables]
        ages = re.search(r"Kept [^;,]*? below (?:age|an age from) (\d+)(?: to (\d+))?", said)
        assert not ages or (int(ages[1]), int(ages[2] or ages[1])) == (min(joins), max(joins))
        if "which is all that it has" in said:
            assert all(len(table["replaced_ages"]) <= 1 for table in tables)
        if "Kept none" in said:
            assert "observed" not in set(closed.source)
    assert ("Limits none" in said) == ("qx_low" not in closed)


@every_mix
def test_select_and_limits_move_no_number(seed):
    mix, closed = closed_by_close(seed)
    if closed is not None and (keys := keys_of(closed)):
        name = keys[seed % len(keys)]
        value = closed[name].iloc[len(closed) * 2 // 3]
        options = mix.options | {"select": f"{name}={value}", "no_interval": True}
        picked = attempt_close(mix.data, **options)
        assert_same(picked, closed.loc[closed[name] == value, picked.columns])


@every_mix
def test_rates_below_the_join_are_the_files(seed):
    mix = closed_by_close(seed)[0]
    given = closetable.read(mix.data)
    measure = "mx" if "mx" in given else "qx"
    for table, rows in by_single_years(seed):
        own = given[(given[mix.keys] == pd.Series(table["key"])[mix.keys]).all(axis=1)]
        own = own[(own.n > 0) & (own.age + own.n <= table["join"]["from"])]
        for age, n, rate in own[["age", "n", measure]].dropna().to_numpy():
            group = rows.loc[int(age) : int(age + n) - 1]
            if rate < 1 and "corrected" not in set(group.source):
                at_risk = group.Lx.sum() if measure == "mx" else group.lx.iloc[0]
                assert group.dx.sum() / at_risk == pytest.approx(rate, rel=2e-3, abs=1e-12), age


@every_mix
def test_the_tail_and_its_limits_rise_with_age(seed):
    for table, rows in by_single_years(seed):
        for name in {"qx", "qx_low", "qx_high"}.intersection(rows):
            assert not (rows[name].loc[table["join"]["from"] :].diff() < -ROUNDING).any(), name
        for name in {"qx", "ex", "annuity"}.intersection(rows) if table["interval"] else []:
            assert rows[name].between(rows[f"{name}_low"], rows[f"{name}_high"]).all(), name


@every_mix
def test_smooth_rates_go_on_without_a_step_or_a_flat_spot(seed):
    mix = closed_by_close(seed)[0]
    is_bent = {"match_open_group", "overstated_ages"} & set(mix.closing)
    for table, rows in by_single_years(seed) if mix.measure in ("q", "m") and not is_bent else []:
        join = table["join"]["from"]
        if join + 3 < min(rows.index[-1], 105) and not warned(table):
            rise = np.log(-np.log1p(-rows.qx.loc[join - 1 : join + 3])).diff().dropna()
            assert 0.5 < rise.iloc[0] / rise.iloc[1:].mean() < 1.6


@every_mix
def test_women_stay_under_men_and_falling_rates_go_on_falling(seed):
    mix = closed_by_close(seed)[0]
    if mix.measure in ("q", "m", "q and e", "life table", "m and l"):  # chance does not cross these
        for table, gap in pairs(seed, "sex", {"female": "male"}.get):
            assert (gap < ROUNDING).all() or "sexes-cross" in warned(table)
        for table, change in pairs(seed, "year", lambda year: str(int(year) - 1)):
            assert (change < ROUNDING).all() or "tail-against-trend" in warned(table)


@every_mix
def test_the_files_expectancy_is_met_or_a_warning_says_why_not(seed):
    mix = closed_by_close(seed)[0]
    for table, rows in by_single_years(seed) if "match_open_group" in mix.closing else []:
        if not warned(table) & {"no-open-group", "open-group-unmatched"}:
            group = table["open_group"]
            assert rows.ex[group["age"]] == pytest.approx(group["target"], abs=0.006)


@every_mix
def test_a_warning_advises_only_what_close_takes(seed):
    mix, closed = closed_by_close(seed)
    own = {option.flag for option in CLOSE.options}
    for table, _ in tables_of(closed):
        for warning in table["warnings"]:
            flags = set(re.findall(r"--[a-z-]+", warning["message"]))
            assert flags <= own or "`extend`" in warning["message"], warning
    for table, _ in list(tables_of(closed))[:1]:
        for warning in table["warnings"]:
            if age := re.search(r"(?:give|by) --from (\d+)", warning["message"]):
                again = attempt_close(mix.data, **mix.options | {"from_age": int(age[1])})
                assert warning["code"] not in warned(again.attrs["report"]["tables"][0])


def sexes_with_close_expectancies():
    """The women's stated e(85) is so near the men's that their faster tail would overtake."""
    tables = {}
    for sex, level, last in (("female", 2e-6, 5.6), ("male", 3e-6, 5.3)):
        table = constant_force_table(kannisto_hazard(AGES, level) + 0.0005).loc[50:85]
        ages = [*map(str, range(50, 85)), "85+"]
        columns = {"qx": [*table.qx.iloc[:-1], 1], "ex": [*[np.nan] * 35, last]}
        tables[sex] = pd.DataFrame({"age": ages, **columns})
    return stacked(tables, "sex")


def test_matched_sexes_keep_both_their_order_and_their_expectancies():
    data = sexes_with_close_expectancies()
    closed = closetable.close(data, match_open_group=True)
    q, ex = (closed.pivot(index="age", columns="sex", values=name) for name in ("qx", "ex"))
    assert (q.female <= q.male + ROUNDING).all()
    assert ex.loc[85].tolist() == pytest.approx([5.6, 5.3], abs=1e-4)
    assert "held-to-other-sex" in {each["code"] for each in next(tables_of(closed))[0]["notes"]}


def test_a_match_that_coherence_undoes_is_not_claimed():
    data = sexes_with_close_expectancies()
    closed = attempt(data, law="kannisto", coherent=True, match_open_group=True)
    women, rows = next(tables_of(closed))
    assert rows.ex[85] > 5.65
    assert not women["open_group"]["matched"] and "open-group-unmatched" in warned(women)


@pytest.mark.parametrize("luck", [0.93, 1.0, 1.05])
def test_the_last_age_group_leads_into_the_tail_whatever_its_luck(luck):
    table = constant_force_table(kannisto_hazard(AGES) + 0.0005)
    counts = in_groups(table, list(range(50, 86, 5)), lives=4000)
    counts.loc[counts.age == "80-84", "deaths"] *= luck
    q = closetable.close(counts.round()).set_index("age").qx
    rise = np.log(q.loc[82:85]).diff().dropna()
    assert rise.iloc[-1] == pytest.approx(rise.iloc[0], rel=0.1)


def test_a_table_that_ends_by_itself_is_not_said_to_have_a_tail():
    heavy = np.minimum(3 * -np.expm1(-kannisto_hazard(AGES[50:111])), 1)
    said = call("close", "-", input=rates(heavy, 50).to_csv(index=False)).stderr
    assert "reach q = 1 by themselves" in said and "none is needed" in said


@pytest.mark.parametrize("last_age", [90, 100, 110])
def test_an_early_last_age_shortens_no_life(last_age):
    data = rates(-np.expm1(-kannisto_hazard(AGES[50:90])), 50)
    whole, cut = (closetable.close(data, max_age=age).set_index("age") for age in (130, last_age))
    assert cut.index[-1] == last_age and cut.qx.iloc[-1] == 1
    columns = ["ex", "ex_low", "ex_high"]
    np.testing.assert_allclose(cut[columns], whole.loc[:last_age, columns], rtol=0.01)


@pytest.mark.parametrize("open_age", [80, 90, 100])
def test_an_open_group_in_which_all_die_does_not_mislead_the_correction(open_age):
    table = constant_force_table(kannisto_hazard(AGES) + 0.0005).loc[50:open_age]
    lives = (1e5 * table.lx).round()
    deaths = (lives * table.qx.where(table.index < open_age, 1)).round()
    ages = [*map(str, range(50, open_age)), f"{open_age}+"]
    data = pd.DataFrame({"age": ages, "deaths": deaths, "initial exposure": lives})
    with_group, without = (
        closetable.close(each, overstated_ages=True).set_index("age").ex[65]
        for each in (data, data.iloc[:-1])
    )
    assert with_group == pytest.approx(without, rel=0.002)
    assert with_group == pytest.approx(table.ex[65], rel=0.06)


def test_corrected_sexes_are_held_in_order_from_where_the_correction_starts():
    """The women's few deaths are heavy by chance, so that their curve lies over the men's."""
    counts = {
        sex: in_groups(constant_force_table(factor * kannisto_hazard(AGES)), range(50, 91, 5), 400)
        for sex, factor in (("female", 1.2), ("male", 1.0))
    }
    closed = closetable.close(stacked(counts, "sex").round(), overstated_ages=True)
    (women, hers), (_, his) = tables_of(closed)
    assert women["join"]["from"] < 75
    tail = hers.qx.loc[women["join"]["from"] :]
    assert tail.is_monotonic_increasing and (tail <= his.qx[tail.index] + ROUNDING).all()


def test_a_generation_is_not_warned_of_the_years_after_its_death():
    q = -np.expm1(-kannisto_hazard(AGES[60:91]))
    spoilt = np.where(AGES[60:91] == 83, 0.6 * q, q)
    data = stacked(
        {year: rates(spoilt if year == 2012 else q) for year in range(2010, 2014)}, "year"
    )
    closed = attempt_close(data, cohorts=True, from_age=91)
    told = [int(table["key"]["cohort"]) for table, _ in tables_of(closed) if warned(table)]
    assert min(told) == 2012 - 120 > closed.cohort.astype(int).min()
