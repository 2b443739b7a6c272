"""The manual's examples run, and it leaves nothing out."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from support import ROOT, SAMPLES, published

from closetable.cli.main import app
from closetable.closing.presets import PRESETS
from closetable.laws.registry import LAWS
from closetable.methods.registry import METHODS

PAGES = {path.name: path.read_text() for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
PROGRAM = typer.main.get_command(app)
COMMANDS = [PROGRAM, *PROGRAM.commands.values()]


def blocks(language):
    return [
        block
        for page in PAGES.values()
        for block in re.findall(rf"```{language}\n(.*?)```", page, re.S)
    ]


def help_examples():
    return [re.search(r"Example:\s+(.*)", command.help)[1] for command in COMMANDS]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sample_tables").symlink_to(SAMPLES)
    return tmp_path


@pytest.mark.parametrize("line", sorted({*"".join(blocks("sh")).splitlines(), *help_examples()}))
def test_shell_example(line, folder):
    if "CLOSETABLE_DATA" in line:
        published("")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", line],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout or len(list(folder.iterdir())) > 1


def test_python_examples(folder):
    result = subprocess.run(
        [sys.executable, "-c", "".join(blocks("python"))],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0 and "female" in result.stdout, result.stderr


def test_every_option_is_documented():
    flags = {
        flag
        for command in COMMANDS
        for each in command.params
        for flag in (*each.opts, *each.secondary_opts)
        if flag.startswith("-")
    }
    assert flags <= set(re.findall(r"-[\w-]+", PAGES["commands.md"]))


def test_every_law_and_preset_is_documented():
    rows = {
        name: line
        for line in reversed(PAGES["laws.md"].splitlines())
        if line.startswith("| `")
        for name in re.findall("`(.*?)`", line.split("|")[1])
    }
    assert {*METHODS, *PRESETS} <= set(rows)
    for law in LAWS.values():
        if not (law.anchored or law.own_ages):
            assert f"| {law.window} | {law.tail}" in rows[law.name]


def test_links_lead_somewhere():
    for path in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for target in re.findall(r"\]\((?!http)([^)]+)\)", path.read_text()):
            file, _, anchor = target.partition("#")
            linked = path.parent / file if file else path
            assert linked.exists(), (path, target)
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M) if anchor else [""]
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]
