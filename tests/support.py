"""Ways to run closetable, and tables with a known truth."""

import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_tables"
US = SAMPLES / "us_1979_81_white_males.csv"
ELT14 = SAMPLES / "elt14.csv"
PENSIONERS = SAMPLES / "simulated_pensioners.csv"
THOMSON = SAMPLES / "thomson.csv"
COMMAND = [sys.executable, "-m", "closetable"]


def run(*arguments, status=0, **options):
    result = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options
    )
    assert "Traceback" not in result.stderr and "Warning:" not in result.stderr, result.stderr
    assert result.returncode == status, result.stderr
    return result


def table_of(result):
    return pd.read_csv(io.StringIO(result.stdout), float_precision="round_trip")


def published(name):
    folder = os.environ.get("CLOSETABLE_DATA")
    if not folder:
        pytest.skip("CLOSETABLE_DATA does not name the folder of published tables")
    return Path(folder, name)


def soa_table(number):
    from pymort import MortXML

    return MortXML.from_id(number).Tables[-1].Values["vals"]


def entry(frame, index=0):
    return frame.attrs["report"]["tables"][index]


def values(frame, index=0):
    return {name: each["value"] for name, each in entry(frame, index)["parameters"].items()}


def codes(frame, index=0):
    table = entry(frame, index)
    return {notice["code"] for notice in table["warnings"] + table["notes"]}


def by_age(frame, column="qx"):
    return frame.set_index("age")[column]


def kannisto_hazard(ages, a=3e-6, b=0.125):
    return np.log((1 + a * np.exp(b * (ages + 1))) / (1 + a * np.exp(b * ages))) / b


def rates(q, first=60):
    return pd.DataFrame({"age": first + np.arange(len(q)), "qx": np.asarray(q)})


def simulated_rates(seed, first=60, last=100, noise=0.01):
    random, ages = np.random.default_rng(seed), np.arange(first, last + 1)
    slope = random.uniform(0.10, 0.13)
    hazard = kannisto_hazard(ages, random.uniform(0.04, 0.11) * np.exp(-80 * slope), slope) + 0.002
    return rates(-np.expm1(-hazard * np.exp(random.normal(0, noise, len(ages)))), first)


def simulated_counts(seed, hazard, first, lives):
    exposure = lives * np.exp(-np.cumsum(hazard) + hazard / 2)
    deaths = np.random.default_rng(seed).poisson(exposure * hazard)
    ages = first + np.arange(len(hazard))
    return pd.DataFrame({"age": ages, "deaths": deaths, "exposure": exposure})


def stacked(tables, key="table"):
    return pd.concat([table.assign(**{key: name}) for name, table in tables.items()])


def constant_force_table(hazard, first=0):
    """A life table written out from the definitions; the last hazard goes on for ever."""
    lx = np.exp(hazard - np.cumsum(hazard))
    lived = lx * -np.expm1(-hazard) / hazard
    lived[-1] = lx[-1] / hazard[-1]
    columns = {"qx": -np.expm1(-hazard), "lx": lx, "Lx": lived}
    columns["ex"] = np.cumsum(lived[::-1])[::-1] / lx
    return pd.DataFrame(columns, index=first + np.arange(len(hazard)))


def in_groups(table, edges, lives=1e5):
    """The expected deaths and exposures of that table in groups, the last of them open."""
    rows = []
    for low, high in zip(edges, [*edges[1:], None], strict=True):
        part = table.loc[low : high and high - 1]
        label = f"{low}+" if high is None else f"{low}-{high - 1}"
        rows.append((label, lives * (part.lx * part.qx).sum(), lives * part.Lx.sum()))
    return pd.DataFrame(rows, columns=["age", "deaths", "exposure"])


def simulated_schemes(count, lives, first=60, last=105, factor=1.0):
    hazard = factor * (kannisto_hazard(np.arange(first, last + 1)) + 0.002)
    return stacked({n: simulated_counts(n, hazard, first, lives) for n in range(count)}), hazard


def share_with(frame, code):
    overview = frame.attrs["report"]["overview"]
    warned = sum(kind["tables"] for kind in overview["warnings"] if kind["code"] == code)
    return warned / overview["tables"]


def message(frame, code, index=0):
    table = entry(frame, index)
    return next(
        each["message"] for each in table["warnings"] + table["notes"] if each["code"] == code
    )


def projection(years=range(2020, 2071, 10)):
    """Simulated: every rate improves, and faster at the younger ages."""
    ages, parts = np.arange(60, 91), []
    for sex, level, gain in (("female", 2e-6, 0.015), ("male", 3e-6, 0.018)):
        for year in years:
            fall = np.exp(-gain * (year - 2020) * (100 - ages) / 40)
            q = -np.expm1(-kannisto_hazard(ages, level) * fall)
            parts.append(pd.DataFrame({"sex": sex, "year": year, "age": ages, "qx": q}))
    return pd.concat(parts, ignore_index=True)
