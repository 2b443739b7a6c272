"""Real reports have exactly the fields that the schemas declare, as plain Python values."""

import shlex
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints, is_typeddict

import numpy as np
import pytest
from cli.in_process import call
from generate import REPORTS
from support import SAMPLES

from closetable.commands.registry import COMMANDS
from closetable.methods.registry import METHODS
from closetable.methods.schema import ParameterEntry
from closetable.report.rendering import REPORT_FORMATS

RUNS = [
    "close elt14.csv",
    *(f"extend elt14.csv --law {name}" for name, method in METHODS.items() if not method.law),
    "extend elt14.csv --law wittstein --interval 0.9 --interest 0.03 --smooth whittaker",
    "extend simulated_pensioners.csv --preset hmd",
    "extend simulated_abridged.csv --match-open-group --growth 0.02",
    "extend simulated_scheme.csv --reference pri2012_retirees.csv --law ratio --interval 0.9",
    "extend simulated_projection.csv --select female --base-year 2025",
    "extend simulated_projection.csv --select female --cohorts",
    "extend thatcher_centenarians.csv",
    "extend elt14.csv thomson.csv README.md --fit-ages 85-97",
    "compare elt14.csv --interest 0.03",
    "compare thatcher_females_1981.csv --rank-by aic",
    "max-age thomson.csv --trend --omit 1959-61",
    "lifespan elt14.csv --bootstrap 5",
    "inspect simulated_scheme.csv",
]


def faults(value, hint, table, path="report"):
    """How `value` departs from the type `hint`; `table` is the command's type of table."""
    origin, arguments = get_origin(hint), get_args(hint)
    if isinstance(hint, TypeVar):
        return faults(value, table, table, path)
    if origin in (Union, UnionType):
        tried = [faults(value, each, table, path) for each in arguments if each is not NoneType]
        return [] if value is None and NoneType in arguments else min(tried, key=len)
    if is_typeddict(hint) and type(value) is dict:
        fields = get_type_hints(hint)
        found = [f"{path}.{name} is missing" for name in hint.__required_keys__ - value.keys()]
        found += [f"{path}.{name} is not declared" for name in value.keys() - fields.keys()]
        for name in value.keys() & fields.keys():
            found += faults(value[name], fields[name], table, f"{path}.{name}")
        return found
    if origin is list and type(value) is list:
        return [fault for each in value for fault in faults(each, *arguments, table, f"{path}[]")]
    if origin is dict and type(value) is dict:
        keys = faults(list(value), list[arguments[0]], table, f"{path} keys")
        return keys + faults(list(value.values()), list[arguments[1]], table, path)
    if origin is Literal:
        fits = value in arguments
    else:
        fits = hint is Any or type(value) in ((int, float) if hint is float else (hint,))
    return [] if fits else [f"{path} is {type(value).__name__}, not {hint}"]


@pytest.mark.parametrize("line", RUNS)
def test_a_report_matches_its_schema(line, tmp_path, monkeypatch):
    command, *words = shlex.split(line)
    made = []
    monkeypatch.chdir(SAMPLES)
    monkeypatch.setitem(REPORT_FORMATS, "json", lambda report, pages: made.append(report) or b"")
    status = int("README.md" in words)  # which holds no table
    call(command, *words, "--quiet", "--report", tmp_path / "report.json", status=status)
    assert set(faults(made[0], *REPORTS[command])) == set()


def test_every_command_with_a_report_has_a_schema_and_a_run_here():
    reporting = {
        name for name, each in COMMANDS.items() if any(o.flag == "--report" for o in each.options)
    }
    assert reporting == set(REPORTS) == {line.split()[0] for line in RUNS}


def test_a_departure_from_the_schema_is_found():
    entry = {"value": np.float64(1), "fixed": False, "mean": 1.0}
    assert sorted(faults(entry, ParameterEntry, None)) == [
        "report.mean is not declared",
        "report.se is missing",
        "report.value is float64, not <class 'float'>",
    ]
