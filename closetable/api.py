"""The Python API. Keyword options are the command line's, with underscores; --from is from_age.

The work is imported when a function is called, because the command line also loads this module.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from closetable.frames import Data


class ClosetableWarning(UserWarning):
    """A table that failed in a batch, or a result that needs a second look."""


def read(data: Data, **options: Any) -> pd.DataFrame:
    """The tables of a published file in tidy form, which the other functions accept."""
    return _run("read", data, options).dropna(axis="columns", how="all")


def extend(data: Data, **options: Any) -> pd.DataFrame:
    """Close each table. One row an age; the report is in `.attrs["report"]`."""
    return _run("extend", data, options)


def compare(data: Data, **options: Any) -> pd.DataFrame:
    """Rank the laws. One row a table and law, best first."""
    return _run("compare", data, options)


def max_age(data: Data, **options: Any) -> pd.DataFrame:
    """Thomson's maximum age, and a direct estimate. One row a table."""
    return _run("max-age", data, options)


def lifespan(data: Data, **options: Any) -> pd.DataFrame:
    """The modal age, compression, percentiles and oldest age. One row a table."""
    return _run("lifespan", data, options)


def _run(command: str, data: Data, options: dict[str, Any]) -> pd.DataFrame:
    from closetable.frames import run

    result, complaints = run(command, data, options)
    for complaint in complaints:
        warnings.warn(complaint, ClosetableWarning, stacklevel=3)
    return result
