"""Help, usage errors and completion."""

import re

import pytest
from cli.in_process import call
from support import US

from closetable.commands.registry import COMMANDS
from closetable.methods.registry import METHODS

WITH_OPTIONS = [name for name, command in COMMANDS.items() if command.options]


def listed_flags(text):
    terms = re.findall(r"^  (-\S+(?: -\S+)?)", text, re.M)
    return set(" ".join(terms).replace(",", "").split())


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_short_help_fits_one_screen_with_the_prompt(command):
    lines = call(*command.split(), "-h").stdout.splitlines()
    assert len(lines) <= 23 and max(map(len, lines)) <= 80
    assert re.search(rf"Example:\s+closetable {command}", "\n".join(lines))


@pytest.mark.parametrize("command", WITH_OPTIONS)
def test_the_short_help_has_the_usual_options_and_points_to_the_rest(command):
    text = call(command, "-h").stdout
    usual = {flag for option in COMMANDS[command].options if option.common for flag in option.flags}
    assert listed_flags(text) == usual and text.endswith(f"closetable {command} --help\n")


@pytest.mark.parametrize("command", WITH_OPTIONS)
def test_the_long_help_has_every_option_in_full_within_80_columns(command):
    text = call(command, "--help").stdout
    assert max(map(len, text.splitlines())) <= 80
    for option in COMMANDS[command].options:
        assert {*option.flags, *[option.negation] * option.negatable} <= listed_flags(text)
        assert option.text in " ".join(text.split())


def test_the_help_recommends_close_and_lists_the_laws():
    assert "closetable close" in call("-h").stdout
    assert set(METHODS) <= set(re.findall(r"[\w-]+", call("extend", "--help").stdout))


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["my table.csv", "--max-age", "110"], "closetable close 'my table.csv' --max-age 110"),
        (["extnd", US], "Did you mean 'extend'"),
        (["extend", US, "--max_age", "110"], "--max-age"),
        (["extend", US, "--max-age", "old"], "--max-age 'old': give a whole number"),
        (["extend", US, "--law"], "requires an argument"),
        (["extend", "--law", "beard"], "Missing argument"),
        (["extend", US, "--columns", "age,ex_low"], "comes with --interval"),
    ],
)
def test_a_usage_error_advises(words, advice):
    assert advice in call(*words, status=2).stderr


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("extend --law wi", "wittstein"), ("extend a.csv --wi", "--wide"), ("max", "max-age")],
)
def test_shell_completion(typed, offered, monkeypatch):
    monkeypatch.setenv("_CLOSETABLE_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"closetable {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert call().stdout.split() == [offered]


def test_an_error_is_wrapped_on_a_terminal_and_one_line_in_a_log():
    words = ["extend", US, "--law", "lerned"]
    logged, shown = (call(*words, status=2, terminal=each).stderr for each in (False, True))
    assert logged.count("\n") == 1 and logged.split() == shown.split()
    assert max(map(len, shown.splitlines())) <= 80
