"""The shortcut reads a command line as typer does, or leaves it to typer."""

import random

import pytest
import typer

from closetable.cli.main import app
from closetable.cli.shortcut import plain_call
from closetable.commands.registry import COMMANDS

BY_TYPER = typer.main.get_command(app).commands
WITH_OPTIONS = [name for name, command in COMMANDS.items() if command.options]
VALUES = {int: ["7", "-1", " 12"], float: ["0.5", "-1e3", "2"]}
TEXTS = ["a", "", "-", "--help", "-q", "a=b c"]
ODD_WORDS = [*TEXTS, "--", "-qo", "--law=beard", "--no-quiet", "1.5", "1_0", "inf", "٣", "--sel"]


def read_by_typer(command, words):
    given = BY_TYPER[command].make_context(command, list(words)).params
    return {
        name: (list(value) or None) if isinstance(value, tuple) else value
        for name, value in given.items()
    }


def well_formed(command, chance):
    pieces = [["a.csv"], ["-"]]
    for option in chance.choices(COMMANDS[command].options, k=chance.randrange(20)):
        flag = chance.choice([*option.flags, option.negation] if option.negatable else option.flags)
        value = chance.choice(VALUES.get(option.kind, TEXTS))
        pieces.append([flag] if option.kind is bool else [flag, value])
    chance.shuffle(pieces)
    return [word for piece in pieces for word in piece]


@pytest.mark.parametrize("command", WITH_OPTIONS)
def test_random_command_lines_are_read_as_typer_reads_them(command):
    chance = random.Random(0)
    for _ in range(60):
        words = well_formed(command, chance)
        assert plain_call([command, *words]).given == read_by_typer(command, words)


@pytest.mark.parametrize("command", WITH_OPTIONS)
def test_a_spoilt_line_is_read_alike_or_left_to_typer(command):
    chance, read = random.Random(1), 0
    for _ in range(300):
        words = well_formed(command, chance)
        at = chance.randrange(len(words))
        words[at : at + chance.randrange(2)] = chance.sample(ODD_WORDS, chance.randrange(2))
        if call := plain_call([command, *words]):
            assert call.given == read_by_typer(command, words)
            read += 1
    assert 0 < read < 300


@pytest.mark.parametrize(
    "line",
    [
        "",
        "laws",
        "--version extend a",
        "extend",
        "extend a -h",
        "extend a --law",
        "extend a --law=beard",
        "extend a --no-strict",
        "extend a -qo b",
        "extend -- -a",
        "inspect a --law beard",
    ],
)
def test_anything_else_is_left_to_typer(line):
    assert plain_call(line.split()) is None
