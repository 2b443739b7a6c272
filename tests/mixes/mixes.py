"""Seeded mixes of a kind of simulated input, a method from the registry, and other options."""

import os
import warnings
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from support import constant_force_table, kannisto_hazard, rates

import closetable
from closetable.closing.endings.registry import ENDINGS
from closetable.closing.endings.shapes import SHAPES
from closetable.closing.presets import PRESETS
from closetable.methods.registry import METHODS

# Each method once. CLOSETABLE_MIXES=1000 searches further, and 1000-2000 goes on from there.
SEEDS = range(*map(int, os.environ.get("CLOSETABLE_MIXES", str(len(METHODS))).split("-")))
AGES = np.arange(131)
YEARS = (2010, 2011, 2012)
MEASURES = (
    *("q", "coarse q", "q and e", "life table", "m", "m and l", "l"),
    *("counts", "counts", "initial counts", "amounts", "extinct"),
)
COUNTED = ("counts", "initial counts")


class Mix(NamedTuple):
    measure: str
    data: pd.DataFrame
    keys: list[str]
    reading: dict[str, Any]  # the options that `read` takes
    closing: dict[str, Any]

    @property
    def options(self):
        return self.reading | self.closing


def attempt(data, **options):
    """The closed tables, or None if they are refused. Any other exception fails the test."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", closetable.ClosetableWarning)
        try:
            return closetable.extend(data, **options)
        except closetable.ClosetableError:
            return None


@cache
def closed_mix(seed):
    mix = draw(seed)
    return mix, attempt(mix.data, **mix.options)


def draw(seed, measure=None, times_as_many=1):
    random, noise = np.random.default_rng(seed).spawn(2)
    measure = measure or _one_of(random, MEASURES)
    choices = {"sex": ("female", "male"), "year": YEARS, "region": ("north", "south")}
    if measure == "extinct":
        del choices["year"]
    keys = {name: values for name, values in choices.items() if random.random() < 0.45}
    grouped = measure not in ("extinct", "amounts") and random.random() < 0.3
    first, last = _one_of(random, (0, 0, 50, 60)), _one_of(random, (85, 90, 100, 105))
    last_row = _one_of(random, ("rate", "open", "open", "certain"))
    ragged, lives = random.random() < 0.3, _one_of(random, (300, 5e3, 1e5))
    heavy = measure in ("q", "q and e") and not grouped and random.random() < 0.15
    parts = []
    for values in product(*keys.values()):
        key = dict(zip(keys, values, strict=True))
        table = constant_force_table(_hazard(key, random))
        stop = last - 5 * int(ragged and random.random() < 0.5)
        edges = np.array(sorted({first, *range(first, stop + 1, 5 if grouped else 1), stop}))
        part = _written(table, edges, last_row, measure, lives * times_as_many, noise)
        if heavy:
            part = rates(np.minimum(3 * table.qx.loc[first:110], 1).round(6), first)
        elif measure in ("q", "m") and random.random() < 0.1:
            part.iloc[random.integers(len(part) - 1), 1] = np.nan
        parts.append(part.assign(**key))
    data = pd.concat(parts, ignore_index=True)
    reading = {"sex": "male"} if "sex" not in keys and random.random() < 0.5 else {}
    closing = _closing(list(METHODS)[seed % len(METHODS)], keys, last - 5 * ragged, random)
    return Mix(measure, data, list(keys), reading, closing)


def _one_of(random, choices):
    return list(choices)[random.integers(len(choices))]


def _hazard(key, random):
    level = 3e-6 * (0.65 if key.get("sex") == "female" else 1)
    level *= 0.98 ** (key.get("year", YEARS[0]) - YEARS[0]) * (
        1.2 if "south" in key.values() else 1
    )
    hazard = kannisto_hazard(AGES, level) + 0.0005 + 0.004 * (AGES == 0)
    return hazard * np.exp(random.normal(0, 0.003, len(AGES)))


def _written(table, edges, last_row, measure, lives, random):
    """A row for each of `edges`. The last is an open group, a forced q = 1, or like the rest."""
    if measure == "extinct":
        dying = (table.lx * table.qx).loc[edges[0] :]
        deaths = np.trim_zeros(random.multinomial(int(lives), dying / dying.sum()), "b")
        return pd.DataFrame({"age": edges[0] + np.arange(len(deaths)), "deaths": deaths})
    is_open = last_row == "open"
    stops = np.append(edges[1:], len(AGES) if is_open else 2 * edges[-1] - edges[-2])
    labels = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in zip(edges, stops, strict=True)]
    labels[-1] = f"{edges[-1]}+" if is_open else labels[-1]
    alive = np.append(table.lx, 0) / table.lx[edges[0]]
    lx, dx = alive[edges], alive[edges] - alive[stops]
    lived = np.array([table.Lx.iloc[a:b].sum() for a, b in zip(edges, stops, strict=True)])
    lived /= table.lx[edges[0]]
    q = np.where((edges == edges[-1]) & (last_row == "certain"), 1, dx / lx)
    survivors, ex = (1e5 * lx).round(), table.ex[edges].to_numpy().round(2)
    deaths, at_start = random.poisson(lives * dx), np.ceil(lives * lx)
    columns = {
        "q": {"qx": q.round(7)},
        "coarse q": {"qx": q.round(4), "lx": survivors},
        "q and e": {"qx": q.round(6), "ex": ex},
        "life table": {"qx": q.round(6), "lx": survivors, "ex": ex},
        "m": {"mx": (dx / lived).round(7)},
        "m and l": {"mx": (dx / lived).round(6), "lx": survivors / 10},
        "l": {"lx": survivors},
        "counts": {"deaths": deaths, "exposure": (lives * lived).round(2)},
        "initial counts": {
            "deaths": random.binomial(at_start.astype(int), dx / lx),
            "initial exposure": at_start,
        },
        "amounts": {"deaths amount": 9 * deaths, "exposure amount": (9 * lives * lived).round(2)},
    }
    return pd.DataFrame({"age": labels, **columns[measure]})


def _closing(law, keys, last, random):
    standard = rates(-np.expm1(-kannisto_hazard(AGES[:116]) - 0.0004), 0)
    menu = [
        {"ending": _one_of(random, ENDINGS)},
        {"ending": "open", "max_age": 110},
        {"grade": _one_of(random, SHAPES)},
        {"preset": _one_of(random, PRESETS)},
        {"from_age": last - 5},
        {"fit_ages": f"{last - 20}-{last - 1}"},
        {"blend": 3},
        {"smooth": "whittaker"},
        {"max_age": 115},
        {"cap": 0.5},
        {"match_open_group": True},
        {"match_open_group": True, "growth": 0.02},
        {"fit_open_group": True, "one_year_from": 110},
        {"reference": standard, "converge": 0.15},
        {"interest": 0.03},
        {"interval": 0.9},
        {"interval": 0.9, "interest": 0.02, "payments": 12},
        {"ax": _one_of(random, ("uniform", "constant-force"))},
        {"abridged": True},
    ]
    if "sex" in keys:
        menu += 2 * [{"coherent": True}]
    if "region" in keys and METHODS[law].can_pool:
        menu += 9 * [{"pool": "region"}]
    if "year" in keys:
        menu += [{"base_year": year} for year in YEARS] + [{"cohorts": True}]
    options = {"law": law, "reference": standard if METHODS[law].needs_reference else None}
    for index in random.choice(len(menu), random.integers(4), replace=False):
        options |= menu[index]
    return options
