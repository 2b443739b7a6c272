"""The formats of a report load only the libraries that they need."""

import subprocess
import sys

from support import ELT14

PROGRAM = """
import atexit, sys
from closetable.cli.main import main
atexit.register(lambda: print(*{"matplotlib", "jinja2", "rich"} & set(sys.modules)))
main()
"""


def test_a_page_in_text_has_figures_but_loads_nothing_to_draw_them(tmp_path):
    for command in ("extend", "compare", "max-age", "lifespan"):
        words = [command, ELT14, "--select", "male", "-o", "rows.csv", "--report", "page.md"]
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM, *words], cwd=tmp_path, capture_output=True, text=True
        )
        assert (done.returncode, done.stdout) == (0, "\n"), command
