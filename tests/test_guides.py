"""The guides' commands run in order, and give the figures that the guides quote."""

import re
import runpy
import shlex

import pandas as pd
import pytest
from support import ROOT, SAMPLES, run

GUIDES = sorted((ROOT / "docs" / "guides").glob("*.md"))
MAKER = runpy.run_path(str(SAMPLES / "make_guide_tables.py"))
BLOCK = re.compile(r"```(sh|text)\n(.*?)```", re.S)
BENCHMARKED = "## How well it does"  # the figures under this heading are a benchmark's
FIGURE = re.compile(r"\d+\.\d+")


def squeezed(text):
    return " ".join(text.split())


def truths():
    """What the simulations were given, which no command shows."""
    table = pd.read_csv(SAMPLES / "simulated_abridged.csv").set_index(["sex", "age"])
    return {str(MAKER["THETA_BY_AMOUNTS"]["male"]), str(table.ex["female", "85+"])}


@pytest.mark.parametrize("guide", GUIDES, ids=lambda path: path.stem)
def test_a_guide_quotes_what_its_commands_give(guide, tmp_path):
    (tmp_path / "sample_tables").symlink_to(SAMPLES)
    text, quoted = guide.read_text(), ""
    for language, block in BLOCK.findall(text):
        if language == "sh":
            words = shlex.split(block)
            result = run(*words[1:], cwd=tmp_path)
            shown = squeezed(result.stderr + result.stdout)
            continue
        quoted += block
        for line in block.splitlines():
            assert squeezed(line) in shown, words
    prose = BLOCK.sub("", text).partition(BENCHMARKED)[0]
    assert quoted and set(FIGURE.findall(prose)) <= {*FIGURE.findall(quoted), *truths()}
    for name in re.findall(r"`(\w+\.(?:html|xlsx|png))`", prose):
        assert (tmp_path / name).stat().st_size
    for target in re.findall(r"\]\(([^)]+)\)", prose):
        assert (guide.parent / target).exists()


@pytest.mark.parametrize("name", MAKER["TABLES"])
def test_a_guides_table_is_what_its_script_makes(name):
    assert (SAMPLES / name).read_text() == MAKER["as_text"](name)
