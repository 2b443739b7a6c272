"""Whole-process times, as ratios to `python -c "import numpy"`, and peak memory.

The tables are simulated, with ages 60-95, and are closed to 120 and written as CSV.
Words after the script's name choose rows: `python benchmarks/speed.py "one table"`.
"""

import contextlib
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

COMMAND = str(Path(sys.executable).with_name("closetable"))
YARDSTICK = [sys.executable, "-c", "import numpy"]
AGES = np.arange(60, 96)
SEXES = {"female": 1.0, "male": 1.4}  # the odds of dying, against a woman's
YEARS = range(1970, 2020)
FEWEST_YARDSTICKS = 10
MAXRSS_PER_MEGABYTE = 1024**2 if sys.platform == "darwin" else 1024


def rates(count: int) -> Iterator[str]:
    random = np.random.default_rng(0)
    yield "table,age,qx\n"
    for table in range(count):
        q = -np.expm1(-_hazard(_odds(random)) * random.lognormal(0, 0.02, len(AGES)))
        yield from (f"t{table},{age},{rate:.6f}\n" for age, rate in zip(AGES, q, strict=True))


def counts(count: int) -> Iterator[str]:
    random = np.random.default_rng(0)
    yield "table,age,deaths,exposure\n"
    for table in range(count):
        yield from _counted(f"t{table}", _odds(random), _size(random), random)


def counts_by_sex_and_year(count: int) -> Iterator[str]:
    random = np.random.default_rng(0)
    yield "region,sex,year,age,deaths,exposure\n"
    for region in range(count // len(SEXES) // len(YEARS)):
        odds, size = _odds(random), _size(random)
        for sex, ratio in SEXES.items():
            for year in YEARS:
                improved = odds * ratio * 0.99 ** (year - YEARS[0])
                yield from _counted(f"r{region},{sex},{year}", improved, size, random)


def _odds(random: np.random.Generator) -> NDArray[np.float64]:
    return random.uniform(0.04, 0.12) * np.exp(random.uniform(0.09, 0.13) * (AGES - 80))


def _hazard(odds: NDArray[np.float64]) -> NDArray[np.float64]:
    return odds / (1 + odds)


def _size(random: np.random.Generator) -> float:
    """People at the first age, from a town's to a nation's."""
    return 10 ** random.uniform(3, 5.5)


def _counted(
    key: str, odds: NDArray[np.float64], size: float, random: np.random.Generator
) -> Iterator[str]:
    hazard = _hazard(odds)
    exposure = size * np.exp(hazard / 2 - hazard.cumsum())
    for age, deaths, years in zip(AGES, random.poisson(exposure * hazard), exposure, strict=True):
        yield f"{key},{age},{deaths},{years:.2f}\n"


def command_line(words: str) -> list[str]:
    return [COMMAND, *words.split(), "-o", "out.csv"]


def python(call: str) -> list[str]:
    return [sys.executable, "-c", f"import sys, closetable; closetable.{call}"]


class Work(NamedTuple):
    name: str
    command: list[str]  # the input's path is added to it
    lines: Callable[[int], Iterator[str]]
    tables: int
    repeats: int
    most_times: float | None = None
    most_megabytes: float | None = None


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


KANNISTO, LEARNED = command_line("extend --law kannisto"), command_line("extend --law learned")
CLOSE, COMPARE = command_line("close"), command_line("compare")
REPORT = command_line("extend --law learned --report out.json")
API = python("extend(sys.argv[1], law='learned')")
WORKS = (
    Work("one table, Kannisto", KANNISTO, rates, 1, 20, most_times=2.2),
    Work("one table, `learned`", LEARNED, rates, 1, 20, most_times=2.2),
    Work("one table, `close`", CLOSE, rates, 1, 20, most_times=2.5),
    Work("10,000 tables, Kannisto", KANNISTO, rates, 10_000, 5, most_times=10),
    Work("10,000 tables, `learned`", LEARNED, rates, 10_000, 3, most_times=25),
    Work("10,000 tables of counts, `learned`, from Python", API, counts, 10_000, 2, most_times=60),
    Work(
        "10,000 tables of counts, `learned`, JSON report", REPORT, counts, 10_000, 2, most_times=100
    ),
    Work("10,000 tables of counts, `close`", CLOSE, counts, 10_000, 2, most_times=45),
    Work(
        "10,000 tables of counts by sex and year, `close`",
        CLOSE,
        counts_by_sex_and_year,
        10_000,
        2,
        most_times=45,
    ),
    Work("1,000 tables, `compare`", COMPARE, rates, 1000, 3, most_times=15),
    Work("100,000 tables, Kannisto", KANNISTO, rates, 100_000, 1, most_megabytes=390),
)


def measure(command: list[str], repeats: int) -> Cost:
    return best([_run(command) for _ in range(repeats)])


def _run(command: list[str]) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / MAXRSS_PER_MEGABYTE)


def best(costs: list[Cost]) -> Cost:
    seconds, cpu_seconds, megabytes = zip(*costs, strict=True)
    return Cost(min(seconds), min(cpu_seconds), max(megabytes))


def time_work(work: Work) -> tuple[Cost, Cost]:
    """The work's cost and the yardstick's, run in turn so that both meet the same machine."""
    path = Path(f"{work.lines.__name__}_{work.tables}.csv")
    if not path.exists():
        with path.open("w") as file:
            file.writelines(work.lines(work.tables))
    costs, yardsticks = [], []
    for _ in range(work.repeats):
        yardsticks.append(measure(YARDSTICK, math.ceil(FEWEST_YARDSTICKS / work.repeats)))
        costs.append(_run([*work.command, str(path)]))
    return best(costs), best(yardsticks)


def row(work: Work, cost: Cost, yardstick: Cost) -> str:
    times = cost.seconds / yardstick.seconds
    found, most, unit = (
        (times, work.most_times, "×")
        if work.most_times
        else (cost.megabytes, work.most_megabytes or 0, " MB")
    )
    cells = (
        work.name,
        f"{cost.seconds:.2f} s",
        f"{yardstick.seconds:.3f} s",
        f"{times:.2f}×" if times < 5 else f"{times:.1f}×",
        f"{cost.cpu_seconds / yardstick.cpu_seconds:.1f}×",
        f"{cost.megabytes:.0f} MB",
        f"{most:g}{unit}: {'met' if found <= most else 'missed'}",
    )
    return f"| {' | '.join(cells)} |"


def main(wanted: list[str]) -> None:
    # An installed package has its bytecode. Here the first run of each work compiles it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(Path("bytecode").resolve())
    print("| work | time | `import numpy` | ratio | in CPU time | memory | target |")
    print("|---|--:|--:|--:|--:|--:|---|")
    for work in (work for work in WORKS if all(word in work.name for word in wanted)):
        print(row(work, *time_work(work)), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        main(sys.argv[1:])
