"""Ranking the laws."""

import shlex

import numpy as np
import pandas as pd
import pytest
from support import (
    ELT14,
    PENSIONERS,
    US,
    by_age,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    rates,
    simulated_counts,
    simulated_rates,
    stacked,
    table_of,
)
from typer.testing import CliRunner

import closetable
from closetable.cli.main import app
from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.commands.compare.cores import FEWEST_TABLES
from closetable.methods.method import Extended
from closetable.tables.batch import Tables

FEW = "gompertz,kannisto,beard"


def command(*words):
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


def printed_commands(result):
    lines = (line for line in result.stderr.splitlines() if line.startswith("  closetable "))
    return [shlex.split(line)[1:] for line in lines]


def standard(first=50, last=119):
    """Simulated, and graded to q = 1 at the age after `last`."""
    table = rates(-np.expm1(-kannisto_hazard(np.arange(50, 100))), 50)
    closed = closetable.extend(table, law="kannisto", max_age=last + 1)
    return closed.loc[closed.age >= first, ["age", "qx"]]


def abridged():
    table = constant_force_table(kannisto_hazard(np.arange(50, 130)), 50)
    return in_groups(table, list(range(50, 90, 5)))


def test_expected_error_is_the_mean_over_draws_from_the_posterior():
    table = simulated_rates(1, last=84)
    learned = extend(
        Tables.of_rates(table.age.to_numpy(), table.qx.to_numpy()[None], False),
        build_options(law="learned"),
    )
    grid, ages = learned.grid, np.arange(85, 121)
    outcome = Extended(
        grid, 0.9, learned.plan, learned.goodness, learned.input_q, learned.life.dx, np.array([120])
    )
    with np.errstate(all="ignore"):
        factors = learned.tail.doubt(outcome).shared[0][:, ages - grid[0]]
    hazard = learned.tail.hazard(ages)
    draws = hazard * np.exp(np.random.default_rng(0).normal(size=(20_000, len(factors))) @ factors)

    def expectancy(hazard):
        alive = np.exp(hazard - hazard.cumsum(axis=1))
        lived = alive * (1 + np.exp(-hazard)) / 2
        return lived[:, ::-1].cumsum(axis=1)[:, ::-1] / alive, alive

    ranking = closetable.compare(table, laws="gompertz,kannisto,learned").set_index("law")
    for law in ranking.index:
        window = None if law == "learned" else "70-84"
        q = by_age(closetable.extend(table, law=law, fit_ages=window, ending="none"))[ages]
        own = expectancy(-np.log1p(-q.to_numpy()[None]))[0]
        by_start = np.abs(own / expectancy(draws)[0] - 1).mean(axis=0)
        expected = np.average(by_start, weights=expectancy(hazard)[1][0])
        assert ranking.expected_error[law] == pytest.approx(expected, rel=0.03)


def test_a_falling_tail_wins_the_holdout_but_not_the_default_ranking():
    by_holdout = entry(closetable.compare(PENSIONERS, rank_by="holdout"))["laws"][0]
    assert (by_holdout["law"], by_holdout["fault"]) == ("federal", "falling")
    first = entry(closetable.compare(PENSIONERS))["laws"][0]
    assert first["fault"] is None and 0.45 < first["q110"] < 0.6


def test_an_implausible_tail_gives_way_even_to_a_larger_expected_error():
    ranking = closetable.compare(
        US, laws="coale-kisker,lexis", sex="male", fit_ages="70-84", fix={"target": 3, "sigma": 9}
    )
    assert list(ranking.law) == ["lexis", "coale-kisker"] and list(ranking["rank"]) == [1, 2]
    assert ranking.expected_error[1] < ranking.expected_error[0]
    assert "implausible-tail" in ranking.warnings[1]


def test_it_is_said_when_no_tail_is_sound():
    ranking = closetable.compare(PENSIONERS, laws="federal,negative-binomial")
    assert "no-sound-law" in codes(ranking)
    assert "no-sound-law" not in codes(closetable.compare(PENSIONERS, laws="federal,kannisto"))


def test_a_table_that_learned_cannot_take_is_ranked_by_holdout():
    ranking = closetable.compare(ELT14, select="male", laws=FEW, fit_ages="5-20", from_age=10)
    assert "no-expected-error" in codes(ranking) and entry(ranking)["ranked_by"] == "holdout"
    assert ranking.expected_error.isna().all() and ranking.holdout_error[1:].is_monotonic_increasing


def test_without_a_holdout_aic_ranks_unless_another_measure_is_named():
    for rank_by, measure in ((None, "aic"), ("expected", "expected")):
        ranking = closetable.compare(US, laws=FEW, holdout=0, rank_by=rank_by)
        assert entry(ranking)["ranked_by"] == measure and ranking.holdout_error.isna().all()


def test_learned_does_not_see_the_open_group_in_its_holdout():
    table, other = abridged(), abridged()
    other.loc[other.index[-1], "deaths"] *= 1.05
    one, two = (closetable.compare(each, laws="learned").iloc[0] for each in (table, other))
    assert one.holdout_error == two.holdout_error and one.e90 > two.e90


def test_a_table_is_ranked_the_same_alone_and_in_a_batch():
    tables = {name: simulated_rates(name, last=last) for name, last in enumerate((84, 100, 92))}
    together = closetable.compare(stacked(tables)).set_index("table")
    alone = closetable.compare(tables[2])
    pd.testing.assert_frame_equal(together.loc[2].reset_index(drop=True), alone, check_exact=True)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (PENSIONERS, "--laws federal"),
        (PENSIONERS, "--laws auto"),
        (PENSIONERS, "--laws learned"),
        (PENSIONERS, f"--laws {FEW} --preset hmd"),
        (PENSIONERS, "--from-deaths 50 --midpoint --loss poisson"),
        (US, "--laws wittstein,denuit-goderniaux --max-age 118 --blend 3"),
        (US, f"--laws {FEW} --reference {ELT14} --reference-select male --converge 15%"),
        (US, "--laws wittstein,pareto --ending natural"),
        (ELT14, "--select female --laws ssa"),
        (ELT14, f"--select female --laws {FEW} --preset un"),
        ("abridged", f"--laws {FEW} --match-open-group"),
        ("abridged", "--laws federal"),
    ],
)
def test_the_printed_commands_give_the_figures_of_the_ranking(file, options, tmp_path):
    if file == "abridged":
        abridged().to_csv(file := tmp_path / "abridged.csv", index=False)
    result = command("compare", file, *options.split())
    first = table_of(result).iloc[0]
    assert first.expected_error > 0
    closed = [table_of(command(*words)) for words in printed_commands(result)][-1]
    assert by_age(closed, "ex")[[90, 100]].tolist() == pytest.approx([first.e90, first.e100])


def test_each_table_of_a_file_gets_its_own_command():
    result = command("compare", ELT14, "--laws", FEW)
    firsts = table_of(result).query("rank == 1")
    for words, first in zip(printed_commands(result), firsts.itertuples(), strict=False):
        assert by_age(table_of(command(*words)), "ex")[100] == pytest.approx(first.e100)


@pytest.mark.parametrize(("first", "last"), [(50, 119), (97, 119), (50, 109)])
def test_all_laws_are_fitted_where_the_reference_has_rates(first, last):
    table = simulated_counts(2, kannisto_hazard(np.arange(60, 113)), 60, 1e6)
    usual = entry(closetable.compare(table, laws="gompertz"))["fit_ages"]
    window = [age for age in usual if first <= age <= last]
    assert usual[0] < 97 and usual[-1] == 112
    reference = standard(first, last)
    ranking = closetable.compare(table, laws="gompertz,ratio,brass", reference=reference)
    assert entry(ranking)["fit_ages"] == window
    for row in ranking.itertuples():
        closed = closetable.extend(table, law=row.law, fit_ages=window, reference=reference)
        assert row.chi_square == pytest.approx(entry(closed)["fit"]["chi_square"])
    assert ranking.holdout_error.notna().all()


def test_a_reference_that_misses_the_window_fails_only_its_own_laws():
    ranking = closetable.compare(simulated_rates(2), reference=standard(first=97)).set_index("law")
    assert ranking.status[["ratio", "brass", "gompertz"]].tolist() == ["failed", "failed", "ok"]
    assert "at age 86-96" in ranking.reason["ratio"]


def test_annuities_are_those_of_extend_and_their_change_is_shown():
    terms = ("--fit-ages", "70-84", "--interest", "3%", "--payments", "12")
    result = command("compare", US, "--laws", "gompertz,kannisto", *terms)
    ranking = table_of(result)
    assert list(ranking.columns[-3:]) == ["expected_error", "annuity65", "annuity90"]
    for row in ranking.itertuples():
        closed = by_age(table_of(command("extend", US, "--law", row.law, *terms)), "annuity")
        assert [row.annuity65, row.annuity90] == pytest.approx(closed[[65, 90]].tolist())
    assert f"{ranking.annuity90[1] / ranking.annuity90[0] - 1:+.2%}" in result.stderr


def test_amounts_are_a_warning_of_the_table():
    lives = pd.read_csv(PENSIONERS, comment="#")
    amounts = lives.assign(deaths=lives.deaths * 9000, exposure=lives.exposure * 9000)
    assert "not-lives" in codes(closetable.compare(amounts, laws=FEW))
    assert "not-lives" not in codes(closetable.compare(lives, laws=FEW))


def test_holdout_error_is_that_of_a_fit_without_those_ages():
    ranking = closetable.compare(US, laws="gompertz,beard", fit_ages="75-95", holdout=4)
    closed = closetable.extend(US, law="gompertz", fit_ages="75-91").query("92 <= age <= 95")
    expected = (closed.qx / closed.qx_input - 1).abs().mean()
    assert ranking.set_index("law").holdout_error["gompertz"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rank_by", "column"),
    [
        (None, "expected_error"),
        ("holdout", "holdout_error"),
        ("aic", "aic"),
        ("bic", "bic"),
        ("chi2", "chi_square"),
    ],
)
def test_ranking_follows_its_measure_and_agrees_with_extend(rank_by, column):
    ranking = closetable.compare(PENSIONERS, rank_by=rank_by, fit_ages="75-100")
    fitted = ranking[ranking.status == "ok"]
    assert fitted[column].round(6).is_monotonic_increasing and list(fitted["rank"]) == list(
        range(1, len(fitted) + 1)
    )
    closed = closetable.extend(PENSIONERS, law=fitted.law[0], fit_ages="75-100")
    assert (fitted.q110[0], fitted.e100[0]) == pytest.approx(
        (by_age(closed)[110], by_age(closed, "ex")[100])
    )
    assert fitted.chi_square[0] == entry(closed)["fit"]["chi_square"]


def test_a_law_that_cannot_be_fitted_comes_last_with_its_reason():
    last = closetable.compare(US, laws="perks,gompertz", fit_ages="90-92").iloc[-1]
    assert (last.law, last.status) == ("perks", "failed") and "at least 4" in last.reason


def test_a_tail_that_is_already_a_formula_is_noticed():
    exact = rates(np.round(1 - np.exp(-kannisto_hazard(np.arange(60, 101))), 5))
    ranking = closetable.compare(exact, rank_by="holdout")
    assert "already-smooth" in codes(ranking)
    assert ranking.law[0] in ("kannisto", "kannisto-makeham", "beard", "perks")
    assert "already-smooth" not in codes(closetable.compare(simulated_rates(1, noise=0.02)))


@pytest.mark.parametrize("rank_by", ["expected", "holdout"])
def test_leaders_that_cannot_be_told_apart_are_named(rank_by):
    laws = "kannisto,beard,negative-binomial"
    found = entry(closetable.compare(PENSIONERS, laws=laws, rank_by=rank_by))
    assert {found["best"], *found["level_with_best"]} == {"kannisto", "beard"}


def test_many_tables_get_an_overall_ranking():
    ranking = closetable.compare(ELT14, laws="gompertz,kannisto,weibull")
    assert ranking.attrs["report"]["ranking"][0]["extend_options"] == ["--fit-ages", "86-100"]
    overall = {each["law"]: each["mean_rank"] for each in ranking.attrs["report"]["ranking"]}
    assert overall == ranking.groupby("law")["rank"].mean().to_dict()


def test_the_overall_ranking_goes_by_the_size_of_the_errors_and_bars_falling_tails():
    tables = stacked({seed: simulated_rates(seed, last=84, noise=0.04) for seed in range(12)})
    ranking = closetable.compare(tables)
    faulty = ranking.warnings.str.contains("falling-rates|implausible-tail")
    cost = ranking.expected_error.mask(faulty).fillna(1).clip(upper=1).groupby(ranking.law).mean()
    in_order = cost[[each["law"] for each in ranking.attrs["report"]["ranking"]]]
    assert faulty.any() and (np.diff(in_order) > -1e-6).all()


def test_a_batch_large_enough_for_two_cores_ranks_each_table_as_it_would_alone():
    tables = stacked({seed: simulated_rates(seed, last=90) for seed in range(FEWEST_TABLES)})
    together, alone = (
        closetable.compare(each, laws="gompertz,kannisto,beard")
        for each in (tables, tables[tables.table == 0])
    )
    assert together[:3].equals(alone)
