"""Write the pages of the manual that follow from the code: `python docs/generate.py`.

With the word `pictures` after it, it draws the manual's pictures again too.
"""

import inspect
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict

from typer.testing import CliRunner

from closetable.cli.app import app
from closetable.commands.compare.schema import ComparedTable, CompareReport
from closetable.commands.extend.schema import ClosedTable, ExtendReport
from closetable.commands.inspect.schema import InspectedTable, InspectReport
from closetable.commands.lifespan.schema import LifespanReport, LifespanTable
from closetable.commands.max_age.schema import MaxAgeReport, MaxAgeTable
from closetable.commands.registry import COMMANDS
from closetable.report.schema import FailedTable, ReportOf

REPORTS = {  # the whole report, and the entry of a table
    "close": (ExtendReport, ClosedTable),
    "extend": (ExtendReport, ClosedTable),
    "compare": (CompareReport, ComparedTable),
    "max-age": (MaxAgeReport, MaxAgeTable),
    "lifespan": (LifespanReport, LifespanTable),
    "inspect": (InspectReport, InspectedTable),
}
CODES = tomllib.loads((files("closetable.report") / "codes.toml").read_text(encoding="utf-8"))
_OTHER_LEVEL = {  # of a warning
    "note": "It can also be a note.",
    "error": "Where that leaves no result, this is an error.",
}

PICTURES = {
    "closed.png": "close sample:elt14.csv --select male",
    "guides/projection.png": "close sample:simulated_projection.csv",
}

COMMANDS_PAGE = """\
# Commands and options

Look up any option here. `closetable close -h` shows a command's usual options on one screen, and
`closetable close --help` all of them, in the words of this page.

- `FILE` is a life table [as it was published](input.md), and you may give several. `-` is standard
  input, and `sample:elt14.csv` one of the [sample tables](../sample_tables/README.md).
- The table goes to standard output: as CSV in a pipe, and as a readable view on a terminal. The
  summary, warnings and progress go to standard error. `NO_COLOR` turns styling off.
- The exit status is 0 when all is done, and 2 for a mistake in the command. It is 1 for bad data,
  also when one table or file failed and the others were written.
- `closetable --version` gives the version. `--install-completion` sets up tab completion in your
  shell, and `--show-completion` prints the script instead.

{sections}
"""

WARNINGS_PAGE = """\
# Warnings, notes and errors

Look up here what closetable has told you, and what to do about it. A summary prints the message
alone, so search this page for the option that it names. The codes, which stay the same from release
to release, are in the [JSON report](report-fields.md), and in the `flags` of a report on several
tables.

## Warnings

A warning means that the table was made, but that you should check something before you use it.
`--strict` makes any warning fail the run.

Where the advice is "Nothing", the summary only names the warning, and does not count
it among those that need attention. Reports, Python and `--strict` treat it as any other.

{warning}

## Notes

A note says what was done. It never fails a run.

{note}

## Errors

An error means that this table has no result. The other tables are still written, and the exit
status is 1. You see an error's message, which names the place, and not its code.

{error}
"""

FIELDS_PAGE = """\
# The fields of the JSON report

`--report FILE.json` writes everything that is known of a run, for your own programs to read. In
Python the same is in `result.attrs["report"]`:

```python
import closetable

report = closetable.close("sample:elt14.csv").attrs["report"]
for table in report["tables"]:
    print(table["key"], table["join"]["from"], table["e"]["65"])
```

Later releases may add fields, but keep these. Below, `a.b` is the field `b` of `a`, `a[]` is each
item of a list, and `a.*` is each value of an object whose names vary. An infinite or undefined
figure is `null` in JSON, and `inf` or `nan` in Python.

Figures by age are given at 0, 65, 80, 90, 100 and 110, at the input's open age, and at a cohort's
first age. In a large run [only some tables](reports.md#large-runs) carry their rows and curves.

{sections}
"""


def pages() -> dict[str, str]:
    notice = "<!-- Written by docs/generate.py from {}. -->\n"
    return {
        "commands.md": f"{_commands_page()}\n{notice.format('--help')}",
        "warnings.md": f"{_warnings_page()}\n{notice.format('closetable/report/codes.toml')}",
        "report-fields.md": f"{_fields_page()}\n{notice.format('the schema.py files')}",
    }


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _commands_page() -> str:
    listed: set[tuple[str, str]] = set()
    sections = (part for name in COMMANDS for part in _command_section(name, listed))
    return COMMANDS_PAGE.format(sections="\n\n".join(sections))


def _command_section(name: str, listed: set[tuple[str, str]]) -> Iterator[str]:
    """An option that an earlier command has in the same words is only named."""
    command, shared = COMMANDS[name], []
    yield from (f"## {name}", command.about, f"```sh\nclosetable {name} {command.example}\n```")
    for title, options in _groups_in_help(name):
        shared += [f"`{re.findall('--[a-z-]+', each[0])[0]}`" for each in options if each in listed]
        if own := [each for each in options if each not in listed]:
            rows = [[f"`{term}`", re.sub(r"--[a-z-]+", r"`\g<0>`", text)] for term, text in own]
            yield _table([title, ""], rows)
        listed.update(options)
    if shared:
        yield f"It also takes these options from above: {', '.join(shared)}."


def _groups_in_help(name: str) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    shown = CliRunner().invoke(app, [name, "--help"]).output
    for group in shown.split("\n\n"):
        title, *entries = re.split(r"\n  (?=-)", group)
        parts = [re.split(r"\s\s+", entry.strip()) for entry in entries]
        if parts:
            yield title.removesuffix(":"), [(term, " ".join(lines)) for term, *lines in parts]


def _warnings_page() -> str:
    rows: dict[str, list[list[str]]] = {"warning": [], "note": [], "error": []}
    for code, (levels, meaning, *advice) in sorted(CODES.items()):
        level, *other = levels.split(" or ")
        if level == "note":
            rows[level].append([f"`{code}`", " ".join([meaning, *advice])])
        else:
            also = [_OTHER_LEVEL[each] for each in other]
            rows[level].append([f"`{code}`", " ".join([meaning, *also]), *advice])
    header = ["code", "what it means", "what to do"]
    tables = {level: _table(header[: len(own[0])], own) for level, own in rows.items()}
    return WARNINGS_PAGE.format(**tables)


def _fields_page() -> str:
    seen: dict[type, str] = {}

    def section(heading: str, report: type, table: type, known: tuple[Any, Any]) -> str:
        rows = [
            *_field_rows(report, "", seen, known[0]),
            *_field_rows(table, "tables[].", seen, known[1]),
        ]
        return f"## {heading}\n\n{_table(['field', 'holds'], rows)}"

    common = (get_type_hints(ReportOf), get_type_hints(FailedTable))
    sections = [section("Every command", ReportOf, FailedTable, ((), ()))]
    for types in dict.fromkeys(REPORTS.values()):
        heading = " and ".join(f"`{name}`" for name, own in REPORTS.items() if own == types)
        sections.append(section(heading, *types, common))
    return FIELDS_PAGE.format(sections="\n\n".join(sections))


def _field_rows(
    entry: type, path: str, seen: dict[type, str], known: Any = ()
) -> Iterator[list[str]]:
    """An entry that occurs twice is listed once."""
    for name, hint in get_type_hints(entry).items():
        if name in known:
            continue
        text, (inner, suffix) = description(entry, name), _inner_entry(hint)
        if inner in seen:
            text += f"; its fields are those of `{seen[inner]}` above"
        yield [f"`{path}{name}`", text]
        if inner and inner not in seen and inner is not FailedTable:
            seen[inner] = f"{path}{name}{suffix}"
            yield from _field_rows(inner, f"{seen[inner]}.", seen)


def _inner_entry(hint: Any) -> tuple[Any, str]:
    if is_typeddict(hint):
        return hint, ""
    for argument in get_args(hint):
        inner, suffix = _inner_entry(argument)
        if inner:
            return inner, {list: "[]", dict: ".*"}.get(get_origin(hint), "") + suffix
    return None, ""


def _declarations() -> dict[str, str]:
    """The source of every class and TypedDict, by name, in the modules that declare entries."""
    sources = [
        inspect.getsource(module)
        for name, module in sys.modules.items()
        if name.startswith("closetable.") and any(map(is_typeddict, vars(module).values()))
    ]
    pattern = r"^(?:class (\w+)\(|(\w+) = TypedDict\().*?(?=\n\n\n|\Z)"
    found = (each for source in sources for each in re.finditer(pattern, source, re.M | re.S))
    return {each[1] or each[2]: each[0] for each in found}


DECLARATIONS = _declarations()


def description(entry: type, field: str) -> str:
    """The comment beside or above the field, in the entry's class or one of its bases."""
    waiting = [entry.__name__]
    while waiting:
        source = DECLARATIONS.get(waiting.pop(), "")
        if found := re.search(rf'^((?: +# .*\n)*) +"?{field}"?: [^#\n]*(?:# (.*))?', source, re.M):
            above = " ".join(re.findall("# (.*)", found[1])).removesuffix(".")
            if text := found[2] or above[:1].lower() + above[1:]:
                return text
        if bases := re.match(r"class \w+\((.*?)\):", source, re.S):
            waiting += re.findall(r"\w+", re.sub(r"\[.*?\]", "", bases[1]))
    raise ValueError(f"{entry.__name__}.{field} needs a comment that says what it holds.")


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
    for name, line in PICTURES.items() if "pictures" in sys.argv else ():
        words = [*line.split(), "--quiet", "--plot", str(Path(__file__).parent / name)]
        subprocess.run(
            [sys.executable, "-m", "closetable", *words], stdout=subprocess.DEVNULL, check=True
        )
