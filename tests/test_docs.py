"""The manual's examples give what it says, and it leaves nothing out."""

import re
import shlex

import pytest
import typer
from examples import BLOCK, PAGES, examples, files_named, is_what_its_name_says, shown_by, squeezed
from support import ROOT, SAMPLES

from closetable.cli.main import app
from closetable.closing.presets import PRESETS
from closetable.commands.registry import COMMANDS
from closetable.laws.registry import LAWS
from closetable.methods.registry import METHODS
from closetable.options.declaring import declared
from closetable.options.inputs import InputOptions
from closetable.reading.overrides import COLUMN_ROLES

PROGRAM = typer.main.get_command(app)
FLAGS = {
    flag
    for command in (PROGRAM, *PROGRAM.commands.values())
    for each in command.params
    for flag in (*each.opts, *each.secondary_opts)
    if flag.startswith("-")
}
EXAMPLES = [
    pytest.param(line, quoted, id=f"{name}-{number}")
    for name, page in PAGES.items()
    for number, (line, quoted) in enumerate(examples(page), 1)
]
PROGRAMS = {
    name: code
    for name, page in PAGES.items()
    if (code := "".join(block for kind, block in BLOCK.findall(page) if kind == "python"))
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "sample_tables").symlink_to(SAMPLES)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("line", "quoted"), EXAMPLES)
def test_a_command_prints_what_is_quoted_and_makes_the_files_it_names(line, quoted, folder):
    shown = squeezed(shown_by(line))
    assert [each for each in quoted if squeezed(each) not in shown] == []
    assert all(map(is_what_its_name_says, files_named(line)))
    assert files_named(line) or re.search(r"\d", shown)
    assert "error:" not in shown


@pytest.mark.parametrize("name", PROGRAMS)
def test_python_prints_what_its_comments_say(name, folder, capsys):
    exec(PROGRAMS[name], {})
    printed = squeezed(capsys.readouterr().out)
    assert printed
    for comment in re.findall(r"^print\(.*\)  # (.*)", PROGRAMS[name], re.M):
        assert comment in printed


def test_the_readme_installs_and_closes_in_one_command(folder):
    first = BLOCK.search(PAGES["README.md"])[2]
    *installing, closing = first.strip().split(" && .venv/bin/")
    assert "pip install" in installing[-1] and shlex.split(closing)[:2] == ["closetable", "close"]
    assert "e(x) after" in shown_by(closing)


def test_the_readme_has_the_test_command_of_the_checks():
    command = (ROOT / ".ci" / "run").read_text().splitlines()[-1]
    assert "pytest" in command and f"\n{command}\n" in PAGES["README.md"]


def test_the_reference_has_every_option_and_the_examples_of_the_help():
    page = PAGES["docs/commands.md"]
    assert set(re.findall(r"-[\w-]+", page)) >= FLAGS
    assert all(f"closetable {name} {each.example}\n" in page for name, each in COMMANDS.items())


@pytest.mark.parametrize("name", PAGES)
def test_a_page_names_only_options_that_exist(name):
    prose = re.sub(r"`(?:python|pytest|pip)\s[^`]*`", "", BLOCK.sub("", PAGES[name]))
    assert set(re.findall(r"`(--[a-z-]+)", prose)) <= FLAGS | {"--help", "--without"}


def test_the_help_names_every_role_of_a_column():
    words = re.findall(r"[\w-]+", declared(InputOptions)["column"].text)
    assert {COLUMN_ROLES[each] for each in words if each in COLUMN_ROLES} == {
        *COLUMN_ROLES.values()
    }


def test_every_law_and_preset_is_documented():
    rows = {
        name: line
        for line in reversed(PAGES["docs/laws.md"].splitlines())
        if line.startswith("| `")
        for name in re.findall("`(.*?)`", line.split("|")[1])
    }
    assert {*METHODS, *PRESETS} <= set(rows)
    for law in LAWS.values():
        if not (law.anchored or law.own_ages):
            assert f"| {law.window} | {law.tail}" in rows[law.name]


def links(name):
    path = ROOT / name
    for target in re.findall(r"\]\((?!http)([^)]+)\)", PAGES[name]):
        file, _, anchor = target.partition("#")
        yield (path.parent / file).resolve() if file else path, anchor


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for linked, anchor in links(name):
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


def test_the_readme_leads_to_every_page():
    linked = {path for path, _ in links("README.md")}
    assert {(ROOT / name).resolve() for name in PAGES if name != "README.md"} <= linked
