"""Enter the laws on two cores. NumPy frees the interpreter while it works on a large array."""

import os
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = 2  # more only wait for the interpreter
FEWEST_TABLES = 200  # with smaller arrays the threads cost more than they save


def map_on_cores(
    work: Callable[[Item], Result], items: Sequence[Item], tables: int
) -> list[Result]:
    if tables < FEWEST_TABLES or (os.cpu_count() or 1) < THREADS:
        return [work(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor

    def quietly(item: Item) -> Result:
        with np.errstate(all="ignore"):  # each thread has its own setting
            return work(item)

    with ThreadPoolExecutor(THREADS) as pool:
        # The first laws are the quickest. Left to the end, they keep both cores busy.
        return list(pool.map(quietly, items[::-1]))[::-1]
