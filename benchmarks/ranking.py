"""Does `compare` pick well? The error of life expectancy under the law that it puts first.

    python benchmarks/ranking.py

The populations and situations are those of backtest.py, in every fifth year. learned is retrained
without four populations at a time. CLOSETABLE_DATA names the data folder.
"""

from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from backtest import RECENT, cases, prior_without
from populations import TUNING, TWELVE, UNTOUCHED, Situation, real_expectancy

from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.commands.compare.choices import build_comparison
from closetable.commands.compare.ranking import compare
from closetable.methods.learned.method import learned_from
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.arrays import Floats
from closetable.tables.batch import Tables
from training.hmd import World

YEARS, LEFT_OUT_AT_ONCE = RECENT[::5], 4
_KEYWORDS = {"--fit-ages": ("fit_ages", str), "--from": ("from_age", int)}


def closed_with(tables: Tables, ages: tuple[int, int], **options: Any) -> Floats:
    """Tables x ages: e(x) by `extend`; NaN where it fails, or the tail ends sooner."""
    closed = extend(tables, build_options(**options))
    return np.column_stack([closed.at_age(closed.life.ex, age) for age in ages])


def winners(tables: Tables) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first law of each table: by expected error, and by hold-out."""
    study = compare(tables, build_comparison())
    rows = pd.DataFrame(study.columns, index=study.owner)
    by_holdout = rows.sort_values(["holdout_error", "aic"])
    first, other = (each[~each.index.duplicated()] for each in (rows, by_holdout))
    return first.reindex(range(len(tables))), other.reindex(range(len(tables)))


def by_printed_command(tables: Tables, ages: tuple[int, int], first: pd.DataFrame) -> Floats:
    found = np.full((len(tables), len(ages)), np.nan)
    for _, alike in first.groupby(["law", "extend_options"]):
        law, words, rows = (
            alike["law"].iloc[0],
            alike["extend_options"].iloc[0].split(),
            alike.index,
        )
        pairs = (
            (*_KEYWORDS[flag], value) for flag, value in zip(words[::2], words[1::2], strict=True)
        )
        options = {name: kind(value) for name, kind, value in pairs}
        found[rows] = closed_with(tables.take(rows.to_numpy()), ages, law=law, **options)
    return found


def errors(world: World, situation: Situation) -> pd.DataFrame:
    """A row a table, in per cent: of e(90), and of e at the first hidden age. No e counts as 0."""
    tables, ages = situation.tables(world), (90, situation.scored_age)
    unseen = tuple(sorted(set(world.population.tolist())))
    with patch.dict(METHODS, learned=learned_from(partial(prior_without, unseen))):
        first, by_holdout = winners(tables)
        found = {
            "first": by_printed_command(tables, ages, first),
            "hold-out": by_printed_command(tables, ages, by_holdout),
            "default": closed_with(tables, ages, law=Options().law),
            "learned": closed_with(tables, ages, law="learned"),
        }
    for name, rows in (("first", first), ("hold-out", by_holdout)):
        np.testing.assert_allclose(found[name][:, 0], rows["e90"], rtol=1e-6)
    columns = {
        (label, name): 100 * np.abs(np.nan_to_num(ex[:, at]) / real_expectancy(world, ages[at]) - 1)
        for at, label in enumerate(("e(90)", "e(first hidden age)"))
        for name, ex in found.items()
    }
    return pd.DataFrame(columns | {("", "expected"): 100 * first["expected_error"].to_numpy()})


def print_scores(populations: tuple[str, ...]) -> None:
    starts = range(0, len(populations), LEFT_OUT_AT_ONCE)
    worlds = [cases(populations[at : at + LEFT_OUT_AT_ONCE], YEARS) for at in starts]
    print(f"\n{' '.join(populations)}, {YEARS[0]}-{YEARS[-1]}: {sum(map(len, worlds))} tables")
    scores = {
        situation.name: pd.concat([errors(world, situation) for world in worlds]).mean(skipna=False)
        for situation in TWELVE
    }
    table = pd.DataFrame(scores).T
    table.loc["mean"] = table.mean(skipna=False)
    print(table.to_string(float_format="{:.2f}".format), flush=True)


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        print_scores(UNTOUCHED)
        print_scores(TUNING)
