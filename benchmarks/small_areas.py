"""What --pool gains on simulated small areas, of several forms and sizes.

    python benchmarks/small_areas.py DATA_FOLDER [--tuning] [--deaths 50,250] [--years 1]

Each file has 200 areas and both sexes, in five-year groups from 50 to 85+. Their rates are those of
a real population in 2015, bent in one of the ways below. Everything learned is first learned again
without the populations that are scored. The figures are for e(85), in per cent.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parent.parent))

from populations import Situation, real_expectancy

from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.methods.joint import change
from closetable.methods.learned import prior
from closetable.methods.method import unwatched
from closetable.methods.registry import METHODS
from closetable.tables.arrays import Floats
from training.change import train as train_change
from training.hmd import AGES, World, read_world
from training.train import train as train_prior

LEFT_OUT = ("AUS", "AUT", "DNK", "FRATNP", "GBR_NIR", "HKG", "POL", "SVN")
TUNING = ("BEL", "DEUTW", "ESP", "FIN", "GBRTENW", "HUN", "KOR", "USA")
AREAS, YEAR = 200, 2015
TO_85 = Situation("", tuple(range(50, 86, 5)), True, True, 85)
FADING, SLOPE = np.clip((115 - AGES) / 50, 0, 1), (AGES - 70) / 30

# Each gives ln of the areas' rates over the nation's, from four standard normal draws an area.
FORMS: dict[str, Callable[[Floats], Floats]] = {
    "level and tilt": lambda z: 0.15 * z[0] * FADING + 0.04 * z[1] * SLOPE,
    "all alike": lambda z: 0 * z[0] * FADING,
    "care homes": lambda z: 0.1 * z[0] * FADING + 0.15 * z[1] * np.clip((AGES - 75) / 12, 0, 1),
    "crossover": lambda z: 0.25 * z[0] * np.clip((85 - AGES) / 25, -0.4, 1),
    "a few far off": lambda z: (0.05 * z[0] + 0.6 * (z[1] > 1.6)) * FADING,
}
REAL = "real countries"


def nations(world: World, populations: tuple[str, ...]) -> tuple[Floats, Floats]:
    """Rates and exposures: populations x sexes x ages, over five years so that chance is small."""
    world = world.where(world.among(populations) & (np.abs(world.year - YEAR) <= 2))
    deaths, exposure = (
        each.reshape(len(populations), 2, -1, len(AGES)).sum(axis=2)
        for each in (world.deaths, world.exposure)
    )
    return np.clip(deaths / np.maximum(exposure, 1e-9), 1e-5, 1), exposure


def true_areas(rate: Floats, exposure: Floats, form: str) -> Iterator[tuple[Floats, Floats]]:
    """For each file, sexes x areas x ages. The real countries are taken as each other's areas."""
    random = np.random.default_rng(0)
    for own_rate, own_exposure in zip(rate, exposure, strict=True):
        if form == REAL:
            drawn = random.integers(len(rate), size=AREAS)
            yield rate[drawn].swapaxes(0, 1), exposure[drawn].swapaxes(0, 1)
            continue
        shared, by_sex = (random.normal(size=(4, sexes, AREAS, 1)) for sexes in (1, 2))
        z = 0.9 * shared + 0.436 * by_sex
        bent = own_rate[:, None] * np.exp(FORMS[form](z))
        survival = np.exp(-np.cumsum(bent - own_rate[:, None], axis=2))
        yield bent, own_exposure[:, None] * survival * np.exp(0.3 * z[3] * SLOPE)


def scores(rate: Floats, exposure: Floats, size: int, years: int, seed: int) -> Iterator[pd.Series]:
    """Alone and pooled, for the last year of one file."""
    random = np.random.default_rng(seed)
    wanted = size * random.lognormal(0, 0.5, (AREAS, 1))
    exposure = exposure * wanted / (exposure * rate)[..., 60:].sum(axis=2, keepdims=True)
    exposure, rate = (np.tile(each.reshape(2 * AREAS, -1), (years, 1)) for each in (exposure, rate))
    year, sex, area = np.indices((years, 2, AREAS)).reshape(3, -1)
    sexes, deaths = np.array(["female", "male"])[sex], random.poisson(exposure * rate) * 1.0
    world = World(area, sexes, YEAR + year, deaths, exposure)
    tables = TO_85.tables(world)
    origins = [
        origin._replace(key={"area": f"a{own}", "sex": origin.sex or "", "year": str(when)})
        for origin, own, when in zip(tables.origins, area, world.year, strict=True)
    ]
    last = np.flatnonzero(year == years - 1)
    truth = real_expectancy(
        replace(world, deaths=1e6 * exposure * rate, exposure=1e6 * exposure), 85
    )
    for pool in (None, "area"):
        options = build_options(law="joint", interval=0.9, pool=pool)
        (surveyed,) = METHODS["joint"].survey(
            [replace(tables, origins=origins)], options, unwatched
        )
        closed = extend(surveyed.take(last), options)
        e, low, high = (
            closed.at_age(closed.columns[name], 85) for name in ("ex", "ex_low", "ex_high")
        )
        miss, true = np.log(e / truth[last]), truth[last]
        spreads = [np.log(each).reshape(2, -1).std(axis=1).mean() for each in (e, true)]
        yield pd.Series(
            {
                "error": 100 * np.abs(e / true - 1).mean(),
                "shared bias": 100 * np.abs(miss.reshape(2, -1).mean(axis=1)).mean(),
                "covered": 100 * ((low <= true) & (true <= high)).mean(),
                "spread": 100 * spreads[0],
                "true spread": 100 * spreads[1],
            }
        )


def learn_again(world: World, folder: Path) -> None:
    prior.FILE, change.FILE = folder / "prior.json", folder / "change.json"
    prior.FILE.write_text(json.dumps(train_prior(world)))
    change.FILE.write_text(json.dumps(train_change(world)))
    prior.shipped_prior.cache_clear()
    change.shipped_change.cache_clear()


def main() -> None:
    parser = argparse.ArgumentParser(description="What --pool gains on simulated small areas.")
    parser.add_argument("folder", type=Path, help="the data folder, which holds hmd_world/")
    parser.add_argument("--tuning", action="store_true", help="those that settings were chosen on")
    parser.add_argument("--deaths", default="50,250", help="of an area and sex, from age 60")
    parser.add_argument("--years", type=int, default=1)
    parser.add_argument("--forms", default=",".join([*FORMS, REAL]))
    arguments = parser.parse_args()
    world, populations = read_world(arguments.folder), TUNING if arguments.tuning else LEFT_OUT
    found = {}
    with np.errstate(all="ignore"), tempfile.TemporaryDirectory() as folder:
        learn_again(world.where(~world.among(populations)), Path(folder))
        for form in arguments.forms.split(","):
            files = list(true_areas(*nations(world, populations), form))
            for size in map(int, arguments.deaths.split(",")):
                runs = [scores(*own, size, arguments.years, seed) for seed, own in enumerate(files)]
                for name, own in zip(("alone", "pooled"), zip(*runs, strict=True), strict=True):
                    found[form, size, name] = pd.DataFrame(own).mean()
    print(pd.DataFrame(found).T.round(1).to_string())


if __name__ == "__main__":
    main()
