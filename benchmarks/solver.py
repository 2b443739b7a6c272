"""Does the solver find the optimum, and how fast is it beside a loop of SciPy calls?

A miss is a fit whose loss is more than 1% above that of a multi-start SciPy search.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy_search import CURVES, best_loss, single_start_loss
from soa_tables import covering

from closetable.closing.choices import build_options
from closetable.closing.pipeline import fit_tail
from closetable.fit.observations import observe
from closetable.methods.one_law import LawTail
from closetable.methods.registry import METHODS
from closetable.tables.arrays import Floats
from closetable.tables.batch import Tables

CASES = (
    (86, 100, "log"),
    (80, 95, "log"),
    (60, 90, "log"),
    (70, 100, "log"),
    (90, 105, "log"),
    (70, 100, "q"),
    (80, 95, "q"),
)
CACHE = Path(__file__).parent / ".cache"
ROUNDING = 1e-14  # a loss this small is an exact fit


def our_losses(law: str, first: int, last: int, loss: str, q: Floats) -> Floats:
    tables = Tables.of_rates(np.arange(first, last + 1), q, central=False)
    options = build_options(law=law, fit_ages=f"{first}-{last}", loss=loss)
    data, notices = observe(tables, options), tables.notices()
    with np.errstate(all="ignore"):
        tail = fit_tail(data, METHODS[options.law].plan(data, options, notices), options, notices)
    assert isinstance(tail, LawTail)
    return tail.fit.loss_value


def reference_losses(law: str, first: int, last: int, loss: str, q: Floats) -> Floats:
    path = CACHE / f"{law}-{first}-{last}-{loss}.npy"
    if not path.exists():
        CACHE.mkdir(exist_ok=True)
        np.save(path, [best_loss(law, np.arange(first, last + 1.0), each, loss) for each in q])
    return np.load(path)


def count_misses() -> int:
    total = fits = 0
    for first, last, loss in CASES:
        tables = covering(first, last)
        q = np.array(list(tables.values()))
        for law in CURVES:
            ours = our_losses(law, first, last, loss, q)
            reference = reference_losses(law, first, last, loss, q)
            missed = np.flatnonzero(~(ours <= 1.01 * reference + ROUNDING))
            better = (1.01 * ours + ROUNDING < reference).sum()
            names = " ".join(list(tables)[row] for row in missed[:4])
            print(
                f"{first}-{last} {loss:4}{law:19}{len(q)} tables, {len(missed)} missed, {better} "
                f"better {names}"
            )
            total, fits = total + len(missed), fits + len(q)
    print(f"{total} misses in {fits:,} fits\n")
    return total


def compare_speed(first: int = 80, last: int = 95, sample: int = 150) -> None:
    q = np.array(list(covering(first, last).values()))
    ages, rows = np.arange(first, last + 1.0), np.linspace(0, len(q) - 1, sample).astype(int)
    print("law                 ours (us)  SciPy (us)  times faster  SciPy's loss is lower on")
    for law in CURVES:
        timings = []
        for _ in range(3):
            started = time.perf_counter()
            ours = our_losses(law, first, last, "log", q)
            timings.append((time.perf_counter() - started) / len(q))
        started = time.perf_counter()
        theirs = np.array([single_start_loss(law, ages, q[row]) for row in rows])
        loop = (time.perf_counter() - started) / sample
        lower = (1.01 * theirs + ROUNDING < ours[rows]).sum()
        stack = min(timings)
        print(f"{law:19}{stack * 1e6:10.0f}{loop * 1e6:12.0f}{loop / stack:14.0f}{lower:10}")


if __name__ == "__main__":
    misses = count_misses()
    compare_speed()
    sys.exit(misses > 0)
