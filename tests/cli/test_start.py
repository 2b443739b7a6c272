"""A plain run, and the short help, load nothing slow that they can do without."""

import subprocess
import sys

import pytest
from support import ELT14, SAMPLES

PROGRAM = """
import atexit, sys
from closetable.cli.main import main
atexit.register(lambda: print(*sys.modules))
main()
"""
SLOW = {"scipy", "pandas", "matplotlib", "jinja2", "rich", "typer", "xlrd", "xlsxwriter"}
OF_RARE_OPTIONS = {
    "closetable.methods.pooling.pooled",
    "closetable.methods.misreporting.correction",
    "closetable.commands.extend.pages.page",
}


def loaded(*words):
    command = [sys.executable, "-c", PROGRAM, *words]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize(
    "words",
    [
        ("extend", ELT14, "--law", "kannisto"),
        ("extend", ELT14, "--law", "learned"),
        ("close", ELT14),
        ("close", SAMPLES / "simulated_scheme.csv"),
        ("close", SAMPLES / "simulated_region.csv"),
    ],
)
def test_a_plain_run(words):
    found = loaded(*words)
    assert "numpy" in found and not found & (SLOW | OF_RARE_OPTIONS)


@pytest.mark.parametrize("words", [["-h"], ["close", "-h"], ["extend", "-h"]])
def test_the_short_help(words):
    found = loaded(*words)
    assert "typer" in found and "numpy" not in found
