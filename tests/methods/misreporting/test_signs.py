"""Overstated and heaped ages are found, and true ones are left in peace."""

import json

import numpy as np
import pandas as pd
import pytest
from misreported import FIVES, SINGLE, as_rates, reported
from support import SAMPLES, codes, message, run, share_with, stacked

import closetable

SIGNS = {"ages-overstated", "ages-heaped"}
LEVELS = np.linspace(-0.4, 0.4, 40)


def nations(pattern, starts, **sizes):
    return stacked(
        {
            n: reported(pattern, starts, level=level, seed=n, **sizes)
            for n, level in enumerate(LEVELS)
        }
    )


def closed(data):
    return closetable.close(data, no_interval=True)


@pytest.mark.parametrize(("starts", "least"), [(SINGLE, 0.95), (FIVES, 0.6)])
def test_overstating_is_found(starts, least):
    found = closed(nations("30% overstate", starts))
    assert share_with(found, "ages-overstated") >= least and not share_with(found, "ages-heaped")


@pytest.mark.parametrize("pattern", ["heaped", "guessed, and rounded to tens"])
def test_heaping_is_found_and_not_taken_for_amounts(pattern):
    found = closed(nations(pattern, SINGLE, births=1_000_000))
    assert share_with(found, "ages-heaped") == 1 and not share_with(found, "not-lives")


@pytest.mark.parametrize("starts", [SINGLE, FIVES])
@pytest.mark.parametrize("births", [300, 5000, 1_000_000])
def test_true_ages_raise_no_alarm(starts, births):
    found = closed(nations("true ages", starts, births=births))
    assert [share_with(found, code) for code in SIGNS] == [0, 0]


def test_a_scheme_of_one_generation_or_of_select_lives_raises_no_alarm():
    nation = reported("true ages", births=1_000_000)
    members = np.exp(-(((np.arange(101) - 72) / 12) ** 2) / 2)
    scheme = nation.assign(deaths=nation.deaths * members, exposure=nation.exposure * members)
    for table in (scheme[55:], nation.assign(deaths=0.6 * nation.deaths)):
        assert not SIGNS & codes(closetable.close(table))


@pytest.mark.parametrize(
    ("pattern", "code"), [("30% overstate", "ages-overstated"), ("heaped", "ages-heaped")]
)
def test_rates_alone_show_both(pattern, code):
    assert code in codes(closetable.close(as_rates(reported(pattern))))


def test_the_evidence_of_heaping_is_that_of_the_file():
    table = reported("true ages", births=1e9)
    table.loc[25:90:5, "deaths"] *= 1.3
    said = message(closetable.close(table), "ages-heaped")
    assert "the deaths lie 30% above" in said and "exposures" not in said


def test_the_evidence_of_overstating_quotes_the_files_own_rate():
    table = reported("30% overstate")
    rate = table.deaths[90:95].sum() / table.exposure[90:95].sum()
    assert f"not {rate:.3f}" in message(closetable.close(table), "ages-overstated")


@pytest.mark.parametrize(
    ("command", "level"), [("close", "warnings"), ("inspect", "warnings"), ("extend", "notes")]
)
def test_they_are_warnings_in_close_and_inspect_and_notes_in_extend(command, level, tmp_path):
    run(command, SAMPLES / "simulated_misreported.csv", "--report", tmp_path / "report.json")
    [table] = json.loads((tmp_path / "report.json").read_text())["tables"]
    assert {each["code"] for each in table[level]} >= SIGNS


def test_close_does_not_advise_keeping_an_overstated_open_group():
    file = SAMPLES / "simulated_misreported.csv"
    assert "open-group-differs" in codes(closetable.extend(file, law="joint"))
    assert codes(closetable.close(file)) == SIGNS


def test_the_advice_works_and_nothing_is_corrected_unasked(tmp_path):
    file, output = SAMPLES / "simulated_misreported.csv", tmp_path / "closed.csv"
    assert "close --overstated-ages" in " ".join(run("close", file, "-o", output).stderr.split())
    assert "corrected" not in set(pd.read_csv(output).source)
    run("close", file, "--overstated-ages", "--strict", "-o", output)
    assert "corrected" in set(pd.read_csv(output).source)
