"""The back-test of misreported ages: spoil real counts, then look for the harm and correct it.

    python benchmarks/misreporting.py [RECORDS.json]

The kinds of record are first learned again without HELD_OUT, which takes a minute or two; or give
a file that training/misreporting.py wrote so. CLOSETABLE_DATA names the data folder.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd
from backtest import LEVEL, RECENT, cases, whole_world
from misreporting_patterns import PATTERNS
from populations import AREAS, TWELVE, UNTOUCHED, Situation, real_expectancy

from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.fit.observations import observe
from closetable.methods.misreporting import records
from closetable.methods.misreporting.signs import HEAPED, OVERSTATED, tell_of_signs
from closetable.options.closing import Options
from closetable.tables.batch import Tables
from training.hmd import World
from training.misreporting import nations_of, train

HELD_OUT = (*UNTOUCHED, "FIN", "GBR_SCO")  # no setting was chosen on them
TO_100 = Situation("counts to 100+", tuple(range(50, 101)), True, True, 80)
TO_85 = Situation("counts in groups to 85+", tuple(range(50, 86, 5)), True, True, 85)
SITUATIONS = (
    TO_100,
    TO_85,
    Situation("rates to 99", tuple(range(50, 100)), False, False, 80),
    TO_85._replace(name="rates in groups to 85+", has_counts=False),
)


def spoilt(world: World, pattern: str) -> World:
    of_deaths, of_exposure = PATTERNS[pattern]
    return replace(
        world, deaths=world.deaths @ of_deaths.T, exposure=world.exposure @ of_exposure.T
    )


def alarms(tables: Tables) -> dict[str, float]:
    """In per cent of the tables."""
    notices = tables.notices()
    tell_of_signs(observe(tables, Options()), notices)
    said = [{each.code for each in own} for own in notices.lists]
    return {code: 100 * np.mean([code in own for own in said]) for code in (OVERSTATED, HEAPED)}


def scores(world: World, situation: Situation, pattern: str) -> dict[str, float]:
    """Errors of e, and how often its limits hold the real one, in per cent."""
    tables, age = situation.tables(spoilt(world, pattern)), situation.scored_age
    real, found = real_expectancy(world, age), {}
    for name, corrects in (("as reported", False), ("corrected", True)):
        closed = extend(
            tables, build_options(law="joint", interval=LEVEL, overstated_ages=corrects)
        )
        ex, low, high = (closed.at_age(closed.columns[each], age) for each in _COLUMNS)
        found[name] = 100 * np.abs(ex / real - 1).mean()
    found["bias"] = 100 * np.log(ex / real).mean()
    found["covers"] = 100 * ((low <= real) & (real <= high)).mean()
    return found | alarms(tables)


_COLUMNS = ("ex", "ex_low", "ex_high")


def held_out_records(folder: Path) -> Path:
    world = whole_world()
    file = folder / "records.json"
    file.write_text(json.dumps(train(nations_of(world.where(~world.among(HELD_OUT))))))
    return file


def _print(title: str, rows: dict[str, dict[str, float]]) -> None:
    print(f"\n{title}\n{pd.DataFrame(rows).T.to_string(float_format='{:.1f}'.format)}")


def main(file: Path) -> None:
    world = cases(HELD_OUT, RECENT[::5])
    with patch.object(records, "FILE", file):
        for situation in SITUATIONS:
            title = f"{situation.name}: e({situation.scored_age}) of {len(world)} tables"
            _print(title, {each: scores(world, situation, each) for each in PATTERNS})
        world = cases(HELD_OUT, range(1960, RECENT.stop))
        false = {each.name: alarms(each.tables(world)) for each in (TO_100, *TWELVE, *AREAS)}
        _print(f"False alarms, on {len(world)} tables as they were recorded", false)


if __name__ == "__main__":
    with np.errstate(all="ignore"), TemporaryDirectory() as folder:
        main(Path(sys.argv[1]) if sys.argv[1:] else held_out_records(Path(folder)))
