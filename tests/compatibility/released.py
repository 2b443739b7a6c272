"""Runs whose results every release must repeat.

Run as a script by the Python of a release, this writes that release's folder: 0.1 is commit
c5165c4, and 0.2 is 8270a8e.
"""

import inspect
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import typer
from typer.testing import CliRunner

import closetable
from closetable.cli.main import app

SAMPLES = Path(__file__).parents[2] / "sample_tables"
SAVED_TABLES = ("closed.csv", "closed.json", "closed.xlsx", "closed.xml")
SAVING = "extend elt14.csv --law wittstein --columns age,qx,lx,ex,source"
ROWS_KEPT = 6
US, SCHEME = "us_1979_81_white_males.csv", "simulated_pensioners.csv"
LAWS = """gompertz makeham kannisto beard perks weibull heligman-pollard wittstein denuit-goderniaux
compound-gompertz thomson federal negative-binomial lexis coale-kisker ssa pareto auto none"""
COMMANDS_0_1 = [
    *(f"extend elt14.csv --law {law}" for law in LAWS.split()),
    *(f"extend {US} --grade {grade}" for grade in ("linear", "geometric", "cmi")),
    *(f"extend {US} --law gompertz --ending {way}" for way in ("force", "natural", "none")),
    *(f"extend {US} --law none --ending {way}" for way in ("force", "open", "none")),
    *(f"extend elt14.csv --preset {preset}" for preset in ("soa", "ssa")),
    "extend elt14.csv --law kannisto --fit-ages 80-95 --blend 5 --coherent --abridged",
    "extend elt14.csv --select male --law gompertz --fix c=1.074 --fit-ages 90 --radix 1000",
    f"extend {US} --law beard --interval 0.9 --seed 3 --ax constant-force --from 95",
    f"extend {US} --law wittstein --loss q --max-age 125 --assume-exposure 1000",
    f"extend {SCHEME}",
    f"extend {SCHEME} --law auto --smooth whittaker",
    f"extend {SCHEME} --preset hmd",
    "extend thatcher_centenarians.csv --law gompertz",
    "compare elt14.csv --select male --rank-by holdout",
    f"compare {SCHEME} --laws gompertz,kannisto,auto --rank-by aic",
    "max-age thomson.csv --trend --omit 1959-61",
    "lifespan elt14.csv --bootstrap 20",
    "inspect thomson.csv",
]
CALLS_0_1 = {
    "read": lambda: closetable.read(SAMPLES / SCHEME),
    "extend": lambda: closetable.extend(
        closetable.read(SAMPLES / "elt14.csv"),
        law="gompertz",
        fit_ages=range(80, 96),
        fix={"c": 1.08},
        from_age=92,
        blend=None,
    ),
    "compare": lambda: closetable.compare(SAMPLES / US, laws=["kannisto", "beard"], holdout=0),
    "max_age": lambda: closetable.max_age([SAMPLES / "thomson.csv"], select="female", pivot=84),
    "lifespan": lambda: closetable.lifespan(str(SAMPLES / US), k=5, bootstrap=0),
}

MEMBERS, STANDARD = "simulated_scheme.csv", "--reference pri2012_retirees.csv"
REGION, YEARS = "simulated_region.csv", "simulated_projection.csv"
COMMANDS_0_2 = [
    *(f"extend {file} --law learned --interval 0.9" for file in ("elt14.csv", SCHEME, MEMBERS)),
    "extend elt14.csv",
    "extend elt14.csv --law learned --coherent --interest 3% --payments 12",
    "extend elt14.csv --law auto --interval 0.8",
    "extend elt14.csv --law wittstein --wide qx",
    f"extend {SCHEME} --interval 0.9 --interest 0.02",
    f"extend {MEMBERS} --law ratio {STANDARD} --interval 0.9",
    f"extend {MEMBERS} --law brass {STANDARD}",
    f"extend {MEMBERS} --law ratio {STANDARD} --converge 15% --converge-from 95",
    f"extend {YEARS} --law learned --base-year 2025 --fade-to 115",
    f"extend {YEARS} --law learned --base-year 2025 --cohorts",
    f"extend {YEARS} --preset ag2020",
    "extend elt14.csv --preset un",
    "compare elt14.csv --select female --interest 3%",
    f"compare {SCHEME} --laws learned,kannisto,beard",
    "max-age thomson.csv --select male",
    "lifespan elt14.csv --law learned --bootstrap 0",
    f"inspect {REGION}",
]
CALLS_0_2 = {
    "extend": lambda: closetable.extend(SAMPLES / MEMBERS, law="learned", interval=0.9),
    "compare": lambda: closetable.compare(SAMPLES / "elt14.csv", select="male", interest="3%"),
}


class Release(NamedTuple):
    version: str
    commands: list
    calls: dict

    @property
    def folder(self):
        return Path(__file__).parent / f"release_{self.version.replace('.', '_')}"

    def saved(self, name):
        return json.loads((self.folder / f"{name}.json").read_text())


RELEASES = [Release("0.1", COMMANDS_0_1, CALLS_0_1), Release("0.2", COMMANDS_0_2, CALLS_0_2)]


def words_of(command):
    return [str(SAMPLES / each) if each.endswith(".csv") else each for each in shlex.split(command)]


def fields(value, path=""):
    """Every path into a report."""
    if isinstance(value, list):
        return {found for each in value for found in fields(each, path)}
    if isinstance(value, dict):
        return {found for name in value for found in fields(value[name], f"{path}/{name}")} | {path}
    return {path}


def some_rows(records):
    chosen = [*records[:: max(len(records) // ROWS_KEPT, 1)], *records[-2:]]
    return {"count": len(records), "columns": list(records[0]), "rows": chosen}


def result_of_command(command):
    with tempfile.TemporaryDirectory() as folder:
        table, report = Path(folder, "table.json"), Path(folder, "report.json")
        outputs = ["-q", "-o", str(table), "--report", str(report)]
        done = CliRunner().invoke(app, [*words_of(command), *outputs], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return some_rows(json.loads(table.read_text())), fields(json.loads(report.read_text()))


def result_of_call(call):
    return some_rows(json.loads(call().to_json(orient="records", double_precision=15)))


def flags():
    return {
        name: sorted(flag for each in command.params for flag in (*each.opts, *each.secondary_opts))
        for name, command in typer.main.get_command(app).commands.items()
    }


def _lines(results):
    lines = [f"{json.dumps(name)}: {json.dumps(each)}" for name, each in results.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _compact(result):
    return result | {"rows": [list(row.values()) for row in result["rows"]]}


def keywords():
    functions = (name for name in closetable.__all__ if name.islower() and name[0] != "_")
    return {name: [*inspect.signature(getattr(closetable, name)).parameters] for name in functions}


def record(release):
    release.folder.mkdir()  # a release is recorded once
    tables = {name: _compact(result_of_call(call)) for name, call in release.calls.items()}
    report_fields = {}
    for command in release.commands:
        rows, found = result_of_command(command)
        tables[command] = _compact(rows)
        report_fields.setdefault(command.split()[0], set()).update(found)
    saved = {"results": tables, "flags": flags(), "keywords": keywords()}
    saved["fields"] = {name: sorted(found) for name, found in report_fields.items()}
    for name, content in saved.items():
        (release.folder / f"{name}.json").write_text(_lines(content))
    for name in SAVED_TABLES:
        saving = [*SAVING.split(), "-q", "-o", release.folder / name]
        subprocess.run([sys.executable, "-m", "closetable", *saving], cwd=SAMPLES, check=True)


if __name__ == "__main__":
    record(next(each for each in RELEASES if closetable.__version__.startswith(each.version)))
