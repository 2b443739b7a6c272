"""What must hold of `close` for any input under any of its options."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from cli.in_process import call
from mixes.close_mixes import attempt_close, closed_by_close
from mixes.mixes import SEEDS
from mixes.test_mixes import as_flags, assert_same, keys_of, tables_of, warned

import closetable
from closetable.commands.close.command import CLOSE

every_mix = pytest.mark.parametrize("seed", SEEDS)
ROUNDING = 1e-9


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
