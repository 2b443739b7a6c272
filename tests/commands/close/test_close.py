"""`close` is `extend` with our choices, and says which."""

import json
import shlex

import pandas as pd
import pytest
from cli.in_process import call
from support import ELT14, PENSIONERS, SAMPLES, US, table_of

import closetable
from closetable.commands.close.command import CLOSE
from closetable.options.inputs import INPUT
from closetable.options.outputs import OUTPUT

ABRIDGED, REGION = SAMPLES / "simulated_abridged.csv", SAMPLES / "simulated_region.csv"
PROJECTION = SAMPLES / "simulated_projection.csv"
RUNS = [
    [ELT14],
    [ELT14, US, "--no-interval", "--max-age", "110", "--digits", "4", "--decimal-comma"],
    [ELT14, "--select", "male", "--from", "95", "--interest", "3%", "--payments", "12"],
    [PENSIONERS, "--interval", "80%", "--abridged", "--format", "json"],
    [ABRIDGED, "--match-open-group", "--columns", "age,ex,ex_low"],
    [REGION, "--wide", "qx", "--age-groups"],
    [PROJECTION, "--cohorts", "--select", "female", "--omit", "2060"],
]


def printed_command(result):
    line = next(each for each in result.stderr.splitlines() if "closetable extend" in each)
    return shlex.split(line)[1:]


def squeezed(result):
    return " ".join(result.stderr.split())


@pytest.mark.parametrize("words", RUNS, ids=lambda words: " ".join(map(str, words[1:])))
def test_the_printed_command_gives_the_same_bytes(words):
    closed = call("close", *words)
    assert call(*printed_command(closed)).stdout == closed.stdout != ""


@pytest.mark.parametrize("name", ["a b.xlsx", "t.xml"])
def test_also_in_a_file(name, tmp_path):
    path = tmp_path / name
    again = printed_command(call("close", ELT14, "-o", path))
    first = path.read_bytes()
    path.unlink()
    call(*again)
    assert path.read_bytes() == first


def test_the_function_gives_the_commands_table():
    expected = table_of(call("close", ELT14, "--interest", "3%"))
    found = closetable.close(ELT14, interest=0.03)
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)
    assert found.equals(closetable.extend(ELT14, law="joint", interval=0.9, interest=0.03))


@pytest.mark.parametrize("options", [{"no_interval": True}, {"interval": False}], ids=str)
def test_limits_can_be_declined_and_move_no_number(options):
    with_limits, without = closetable.close(US), closetable.close(US, **options)
    assert set(with_limits) - set(without) == {"qx_low", "qx_high", "ex_low", "ex_high"}
    assert without.equals(with_limits[without.columns])


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--interval", "0.8", "--no-interval"], "give one"),
        (["--interval", "0.9", "--cohorts"], "drop --interval"),
        (["--law", "kannisto"], "No such option"),
    ],
)
def test_usage_errors(words, said):
    assert said in call("close", US, *words, status=2).stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([ELT14], "fitted to each table and the other sex"),
        ([ELT14, "--from", "90"], "below age 90, as you asked"),
        ([ELT14, "--no-interval"], "Limits none"),
        ([PENSIONERS], "too noisy"),
        ([PENSIONERS], "for chance in the deaths"),
        ([REGION], "below age 85, where its open group starts"),
        ([PROJECTION], "which is all that it has"),
        ([PROJECTION], "Shown 8 of the tables"),
        ([PROJECTION, "--cohorts"], "each year's rates below age 91; any later ones are replaced"),
        ([ABRIDGED, "--match-open-group"], "then bent to give the file's own life expectancy"),
        ([SAMPLES / "pri2012_retirees.csv"], "below age 101; its later ones are too old"),
        ([SAMPLES / "simulated_scheme.csv"], "below an age from 75 to 80"),
        ([SAMPLES / "simulated_misreported.csv", "--overstated-ages"], "their heaping evened out"),
    ],
)
def test_the_summary_says_what_was_done_and_why(words, said):
    assert said in squeezed(call("close", *words))


def test_the_report_has_the_command_to_repeat(tmp_path):
    result = call("close", US, "--report", tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["command"][0] == "close" and report["extend_command"] == printed_command(result)


def test_the_short_help_has_all_but_the_input_and_output_options():
    text = call("close", "-h").stdout
    assert all(each.flag in text for each in CLOSE.options if each.panel not in (INPUT, OUTPUT))
