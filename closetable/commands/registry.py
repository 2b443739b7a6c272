"""Each command's job. The rarer ones are imported when they are asked for."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from closetable.closing.choices import build_options, flag
from closetable.closing.columns import column_names
from closetable.commands.extend.study import extension
from closetable.commands.job import Job, Record
from closetable.report.study import Entry
from closetable.tables.batch import Key

ALL_AT_ONCE = 10**9


def extend_job(**given: Any) -> Job:
    options = build_options(**given)
    words = [
        flag(name) + ("" if value is True else f" {value}")
        for name, value in options.from_preset.items()
    ]
    preset = options.preset and {"name": options.preset, "stands_for": " ".join(words)}
    job = Job(
        lambda tables: extension(tables, options),
        lambda batches: column_names(options, batches),
        chunk=1000,
        conclude=lambda records: {"preset": preset},
        options=options,
        follows_years=True,
    )
    if not options.cohorts:
        return job
    from closetable.commands.extend.generations import cohort_key_names, generations

    return replace(
        job,
        study=lambda tables: generations(tables, options),
        whole_series=True,
        key_names=cohort_key_names,
    )


def compare_job(**given: Any) -> Job:
    from closetable.commands.compare.job import compare_job

    return compare_job(**given)


def max_age_job(**given: Any) -> Job:
    from closetable.commands.max_age.study import COLUMNS, max_age, thomson_settings

    process = thomson_settings(**given)
    return Job(
        lambda tables: max_age(tables, process),
        lambda batches: COLUMNS,
        chunk=ALL_AT_ONCE if process.trend else 1000,
        conclude=lambda records: {"series": _spread_of_limits(records)},
        kept_columns=("M",),
        whole_series=process.trend,
    )


def lifespan_job(**given: Any) -> Job:
    from closetable.commands.lifespan.study import COLUMNS, build_request, lifespan

    request = build_request(**given)
    return Job(
        lambda tables: lifespan(tables, request),
        lambda batches: COLUMNS,
        chunk=100,
        options=request.options,
    )


def read_job() -> Job:
    from closetable.commands.inspect.study import TIDY_COLUMNS, tidy

    return Job(tidy, lambda batches: TIDY_COLUMNS, chunk=1000)


def inspect_job() -> Job:
    from closetable.commands.inspect.study import COLUMNS, inspection

    return Job(inspection, lambda batches: COLUMNS, chunk=1000)


JOBS: dict[str, Callable[..., Job]] = {
    "extend": extend_job,
    "compare": compare_job,
    "max-age": max_age_job,
    "lifespan": lifespan_job,
    "inspect": inspect_job,
    "read": read_job,
}


def _spread_of_limits(records: list[Record]) -> list[Entry]:
    from closetable.tables.periods import place_in_series

    def series(key: Key) -> str:
        others, year = place_in_series(key)
        return ", ".join(
            value for name, value in others if name != "file" and (year or name == "sex")
        )

    limits = defaultdict(list)
    for key, limit in records:
        limits[series(key)].append(limit)
    return [
        {
            "series": name,
            "tables": len(own),
            "mean": float(np.mean(own)),
            "sd": float(np.std(own, ddof=1)) if len(own) > 1 else None,
        }
        for name, own in limits.items()
    ]
