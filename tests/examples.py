"""The manual's pages, and a way to run their examples as a reader would."""

import json
import os
import re
import shlex
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pandas as pd
from cli.in_process import call
from support import ROOT, published

PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}
BLOCK = re.compile(r"```(\w+)\n(.*?)```", re.S)
WRITING = ("-o", "--report", "--plot", "--output-dir")


def examples(page):
    """Each line of an `sh` block, with the lines that the `text` blocks after it quote."""
    found = []
    for language, block in BLOCK.findall(page):
        if language == "sh":
            found += [(line, []) for line in block.splitlines()]
        elif language == "text":
            found[-1][1].extend(block.splitlines())
    return found


def squeezed(text):
    return " ".join(text.split())


def shown_by(line):
    """What the command prints. It runs in this process, unless it needs a shell."""
    if "CLOSETABLE_DATA" in line:
        published("")
    if re.search(r"[|*]", line):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        shell = ["bash", "-o", "pipefail", "-c", line]
        done = subprocess.run(
            shell, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
    else:
        program, *words = shlex.split(os.path.expandvars(line))
        assert program == "closetable"
        done = call(*words)
    return f"{done.stderr}\n{done.stdout}"


def files_named(line):
    return [Path(name) for flag, name in pairwise(shlex.split(line)) if flag in WRITING]


def is_what_its_name_says(path):
    if path.is_dir():
        return any(path.iterdir()) and all(map(is_what_its_name_says, path.iterdir()))
    content = path.read_bytes()
    checks = {
        ".csv": lambda: _holds_figures(pd.read_csv(path)),
        ".xlsx": lambda: _holds_figures(pd.read_excel(path, engine="calamine")),
        ".json": lambda: json.loads(content)["tables"],
        ".html": lambda: content.lower().startswith(b"<!doctype html") and b"<svg" in content,
        ".md": lambda: content.startswith(b"#") and b"\n|" in content,
        ".png": lambda: content.startswith(b"\x89PNG") and len(content) > 20_000,
    }
    return bool(checks[path.suffix]())


def _holds_figures(table):
    return table.select_dtypes(float).notna().any(axis=None)
