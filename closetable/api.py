"""The Python API. Keyword options are the command line's, with underscores; --from is from_age.

Imports wait until a function is called, because the command line also loads this module.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from closetable.errors import ClosetableError

if TYPE_CHECKING:
    import pandas as pd

    from closetable.read.files import Reading
    from closetable.studies.jobs import Job

    Path: TypeAlias = str | os.PathLike[str]
    Data: TypeAlias = pd.DataFrame | Path | Sequence[Path]

_READING = (
    "select",
    "omit",
    "sheet",
    "encoding",
    "column",
    "measure",
    "per",
    "age_groups",
    "exposures",
    "sex",
)


class ClosetableWarning(UserWarning):
    """A table that failed in a batch, or a result that needs a second look."""


def read(data: Data, **options: Any) -> pd.DataFrame:
    """The tables of a published file in tidy form, which the other functions accept."""
    from closetable.studies.jobs import read_job

    reading = _read(data, options)
    return _run("read", read_job(**options), reading).dropna(axis="columns", how="all")


def extend(data: Data, **options: Any) -> pd.DataFrame:
    """Close each table. One row an age; the report is in `.attrs["report"]`."""
    from closetable.studies.jobs import extend_job

    reading = _read(data, options)
    return _run("extend", extend_job(**options), reading)


def compare(data: Data, **options: Any) -> pd.DataFrame:
    """Rank the laws. One row a table and law, best first."""
    from closetable.studies.jobs import compare_job

    reading = _read(data, options)
    return _run("compare", compare_job(**options), reading)


def max_age(data: Data, **options: Any) -> pd.DataFrame:
    """Thomson's maximum age, and a direct estimate. One row a table."""
    from closetable.studies.jobs import max_age_job

    reading = _read(data, options)
    return _run("max-age", max_age_job(**options), reading)


def lifespan(data: Data, **options: Any) -> pd.DataFrame:
    """The modal age, compression, percentiles and oldest age. One row a table."""
    from closetable.studies.jobs import lifespan_job

    reading = _read(data, options)
    return _run("lifespan", lifespan_job(**options), reading)


class _Report(dict[str, Any]):
    def __deepcopy__(self, memo: object) -> _Report:
        return self  # pandas copies attrs in every operation, which a large report would slow


def _read(data: Data, options: dict[str, Any]) -> Reading:
    """Takes the reading options out of `options`."""
    import pandas as pd

    from closetable.read.files import read_files, read_rows
    from closetable.read.overrides import build_overrides

    overrides = build_overrides(**{name: options.pop(name) for name in _READING if name in options})
    if not isinstance(data, pd.DataFrame):
        paths = [data] if isinstance(data, str | os.PathLike) else data
        return read_files([os.fspath(path) for path in paths], overrides)
    frame = data.reset_index() if any(data.index.names) else data
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return read_rows("DataFrame", [list(frame.columns), *cells], overrides)


def _run(command: str, job: Job, reading: Reading) -> pd.DataFrame:
    import numpy as np
    import pandas as pd

    from closetable.table import key_names
    from closetable.write.frame import Frame, Layout
    from closetable.write.pages.common import batch_remarks, error_messages
    from closetable.write.report import ReportBuilder

    layout = Layout(key_names(reading.batches), job.columns(reading.batches))
    head = {"command": [command], "inputs": reading.inputs}
    builder = ReportBuilder(head, reading.unreadable, every_table=True, detail=False)
    parts = []
    with np.errstate(all="ignore"):
        for study in job.run(reading.batches):
            builder.add(study)
            frame = Frame.of(study, layout)
            keys = [
                np.array([key.get(name, "") for key in frame.keys], dtype=object)[frame.owner]
                for name in layout.key_names
            ]
            if len(frame):
                parts.append(
                    pd.DataFrame(
                        dict(zip(layout.header, [*keys, *frame.columns.values()], strict=True))
                    )
                )
        report = builder.build(job.conclusion())
    if not parts:
        raise ClosetableError(*error_messages(report))
    for message in (
        *error_messages(report),
        *(text for _, text in batch_remarks(report, ["warning"]).items),
    ):
        warnings.warn(message, ClosetableWarning, stacklevel=3)
    result = pd.concat(parts, ignore_index=True)
    result.attrs["report"] = _Report(report)
    return result
