"""Whole-process times, as ratios to `python -c "import numpy"`, on simulated tables."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

COMMAND = str(Path(sys.executable).with_name("closetable"))
AGES = np.arange(60, 96)


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def write_tables(path: Path, count: int, seed: int = 0) -> str:
    random = np.random.default_rng(seed)
    with path.open("w") as file:
        file.write("table,age,qx\n")
        for table in range(count):
            odds = random.uniform(0.04, 0.12) * np.exp(random.uniform(0.09, 0.13) * (AGES - 80))
            q = -np.expm1(-odds / (1 + odds) * random.lognormal(0, 0.02, len(AGES)))
            file.writelines(
                f"t{table},{age},{rate:.6f}\n" for age, rate in zip(AGES, q, strict=True)
            )
    return str(path)


def measure(command: list[str], repeats: int) -> Cost:
    """The best of several runs, and the peak memory."""
    costs = []
    for _ in range(repeats):
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"failed: {' '.join(command[:8])}")
        costs.append(Cost(time.perf_counter() - started, usage.ru_maxrss / 1024))
    return min(costs)


def main(folder: Path) -> None:
    files = {
        count: write_tables(folder / f"{count}.csv", count) for count in (1, 1000, 10_000, 100_000)
    }
    separate = [write_tables(folder / f"file{seed}.csv", 1, seed) for seed in range(300)]
    kannisto = ["--law", "kannisto", "-o", str(folder / "out.csv")]
    auto = ["--law", "auto", "--interval", "0.9", "-o", str(folder / "out.csv")]
    works = {
        "--help": (["--help"], 15),
        "extend, one table": (["extend", files[1], *kannisto], 15),
        "extend, 10,000 tables": (["extend", files[10_000], *kannisto], 5),
        "extend, 100,000 tables": (["extend", files[100_000], *kannisto], 2),
        "extend, 300 files": (["extend", *separate, *kannisto], 3),
        "auto with intervals, 1,000 tables": (["extend", files[1000], *auto], 3),
        "compare, 1,000 tables": (["compare", files[1000]], 1),
    }
    costs, units = {}, []
    for name, (arguments, repeats) in works.items():
        units.append(measure([sys.executable, "-c", "import numpy"], 10).seconds)
        costs[name] = measure([COMMAND, *arguments], repeats)
    unit = min(units)  # the quickest, so that a busy moment cannot flatter the ratios
    print(f"{'import numpy':35}{unit:7.3f} s")
    for name, (seconds, megabytes) in costs.items():
        print(f"{name:35}{seconds:7.3f} s {seconds / unit:7.1f}x {megabytes:6.0f} MB")
    for larger, smaller in (
        ("extend, 100,000 tables", "extend, 10,000 tables"),
        ("auto with intervals, 1,000 tables", "extend, one table"),
    ):
        print(f"{larger} / {smaller}: {costs[larger].seconds / costs[smaller].seconds:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
