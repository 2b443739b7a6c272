"""What must hold for any input under any options."""

import io

import numpy as np
import pandas as pd
import pytest
from cli.in_process import call
from mixes.mixes import COUNTED, SEEDS, attempt, closed_mix, draw
from support import SAMPLES

import closetable
from closetable.methods.one_law import REJECTED_BELOW
from closetable.report.sections import succeeded
from closetable.tables.ages import OLDEST_AGE
from closetable.writing.registry import TABLE_FORMATS

every_mix = pytest.mark.parametrize("seed", SEEDS)


def keys_of(closed):
    return list(closed.columns[: list(closed.columns).index("age")])


def in_order(closed):
    keys = sorted(keys_of(closed))
    ordered = closed.astype(dict.fromkeys(keys, str)).set_index([*keys, "age"]).sort_index()
    return ordered.dropna(axis="columns", how="all")


def assert_same(found, expected, rtol=0.0):
    assert (found is None) == (expected is None)
    if expected is not None:
        pd.testing.assert_frame_equal(in_order(found), in_order(expected), rtol=rtol, atol=0)


def tables_of(closed):
    """The report's entry and the rows of each table that was closed."""
    for table in [] if closed is None else succeeded(closed.attrs["report"]):
        own = (closed[list(table["key"])].astype(str) == pd.Series(table["key"])).all(axis=1)
        if own.any():
            yield table, closed[own].set_index("age")


def warned(table):
    return {each["code"] for each in table["warnings"]}


def test_most_mixes_are_closed():
    assert np.mean([closed_mix(seed)[1] is not None for seed in SEEDS]) > 0.6


@every_mix
def test_every_table_is_a_life_table(seed):
    for table, rows in tables_of(closed_mix(seed)[1]):
        assert np.isfinite(rows[["qx", "mx", "ax", "lx", "Lx", "ex"]]).all(axis=None)
        assert rows.qx.between(0, 1).all() and (rows.ex > 0).all()
        assert rows.qx.iloc[-1] == 1 or table["ending"]["kind"] == "none"
        np.testing.assert_allclose(rows.lx.iloc[1:], (rows.lx * rows.px).iloc[:-1], 1e-6, 1e-9)
        np.testing.assert_allclose(rows.ex * rows.lx, rows.Lx[::-1].cumsum()[::-1], 1e-6, 1e-9)


@every_mix
def test_reading_first_changes_nothing(seed):
    mix, closed = closed_mix(seed)
    tidy = closetable.read(mix.data, **mix.reading)
    saved = io.StringIO(tidy.to_csv(index=False))
    assert_same(attempt(saved if seed % 2 else tidy, **mix.closing), closed, 1e-8)


def test_tables_of_several_kinds_come_back_from_one_tidy_table():
    names = ("simulated_scheme", "thatcher_centenarians", "simulated_abridged")
    files = [SAMPLES / f"{name}.csv" for name in names]
    assert_same(closetable.extend(closetable.read(files)), closetable.extend(files), 1e-8)


@every_mix
def test_select_gives_the_rows_that_the_whole_run_gives(seed):
    mix, closed = closed_mix(seed)
    if closed is not None and (keys := keys_of(closed)):
        name = keys[seed % len(keys)]
        value = closed[name].iloc[len(closed) * 2 // 3]
        picked = attempt(mix.data, select=f"{name}={value}", **mix.options)
        assert_same(picked, closed[closed[name] == value])


@every_mix
def test_the_order_of_the_tables_does_not_matter(seed):
    mix, closed = closed_mix(seed)
    if mix.keys:
        tables = [table for _, table in mix.data.groupby(mix.keys)]
        order = np.random.default_rng(seed).permutation(len(tables))
        shuffled = pd.concat([tables[at] for at in order], ignore_index=True)
        assert_same(attempt(shuffled, **mix.options), closed)


@every_mix
def test_a_given_rate_is_kept_or_the_report_says_that_it_is_not(seed):
    mix, closed = closed_mix(seed)
    if mix.closing.get("abridged") or mix.closing.get("cohorts") or closed is None:
        return
    given = closetable.read(mix.data)
    for table, rows in tables_of(closed):
        own = given[(given[mix.keys] == pd.Series(table["key"])[mix.keys]).all(axis=1)]
        measure = "mx" if "mx" in own else "qx"
        for age, n, rate in own.query("n > 0")[["age", "n", measure]].dropna().to_numpy():
            if age not in table["replaced_ages"] and rate < 1:
                group = rows.loc[list(range(int(age), int(age + n)))]
                at_risk = group.Lx.sum() if measure == "mx" else group.lx.iloc[0]
                assert group.dx.sum() / at_risk == pytest.approx(rate, rel=2e-3, abs=1e-12), age


@every_mix
def test_limits_contain_their_estimate(seed):
    mix = draw(seed)
    for table, rows in tables_of(attempt(mix.data, **mix.options | {"interval": 0.8})):
        for name in {"qx", "ex", "annuity"}.intersection(rows):
            low, high = rows[f"{name}_low"], rows[f"{name}_high"]
            if "no-interval" not in warned(table):
                assert ((low >= 0) & (low <= rows[name]) & (rows[name] <= high)).all(), name
                assert warned(table) or (high < OLDEST_AGE).all(), name


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_limits_widen_when_the_counts_shrink(seed):
    mixes = (draw(seed, COUNTED[seed % len(COUNTED)], times) for times in (1, 100))
    few, many = (attempt(mix.data, **mix.options | {"interval": 0.9}) for mix in mixes)
    wide = {str(table["key"]): rows.iloc[0] for table, rows in tables_of(few)}
    for table, rows in tables_of(many):
        own, other = rows.iloc[0], wide.get(str(table["key"]))
        # A law that misfits has its limits widened by the misfit, which more lives do not cure.
        misfits = table["fit"] and table["fit"]["p_value"] < REJECTED_BELOW
        if other is not None and not misfits:
            assert not other.ex_high / other.ex_low < own.ex_high / own.ex_low


@every_mix
def test_what_we_write_reads_back_with_the_same_keys_and_rates(seed, tmp_path):
    mix, closed = closed_mix(seed)
    if closed is None or closed.attrs["report"]["overview"]["failed"]:
        return
    random = np.random.default_rng(seed)
    form = TABLE_FORMATS[random.choice(["csv", "tsv", "json", "xlsx", "xml"])]
    options = dict(mix.options)
    if form.only_q_by_age and options.get("abridged"):
        return
    if not form.only_q_by_age and random.random() < 0.4:
        options["wide"] = "qx"
    source, target = tmp_path / "in.csv", tmp_path / f"out.{form.extension}"
    mix.data.to_csv(source, index=False)
    if options["reference"] is not None:
        options["reference"].to_csv(tmp_path / "standard.csv", index=False)
        options["reference"] = tmp_path / "standard.csv"
    call("extend", source, "-q", "-o", target, *as_flags(options))
    # Rates that fall away are not guessed to be mortality, and wide headings do not say so.
    falls = any("falling-rates" in warned(table) for table, _ in tables_of(closed))
    back = closetable.read(target, measure="q" if falls and "wide" in options else None)
    if "leading-zeros" in {each["code"] for each in back.attrs["report"]["overview"]["warnings"]}:
        return  # no deaths in the first years: with q alone that looks like padding, and is said
    if "wide" in options:  # its headings have the values of the keys, but not their names
        back = back.rename(columns={"table": "region"})
    assert sorted(keys_of(back)) == sorted(keys_of(closed))
    # A rate that rounds to 1 ends the table there.
    found, expected = (in_order(each).qx.loc[lambda q: q < 1] for each in (back, closed))
    pd.testing.assert_series_equal(found, expected, rtol=1e-9, check_index_type=False)


def as_flags(options):
    for name, value in options.items():
        if value is not None:
            yield "--from" if name == "from_age" else "--" + name.replace("_", "-")
            yield from [] if value is True else [value]
