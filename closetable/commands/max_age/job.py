"""The job of `max-age`."""

import sys
from collections import defaultdict
from typing import Any

import numpy as np

from closetable.commands.job import CHUNK, Job, KeptRow
from closetable.commands.max_age import pages
from closetable.commands.max_age.schema import MaxAgeConclusion, MeanMaxAge
from closetable.commands.max_age.study import COLUMNS, max_age, thomson_settings
from closetable.report.rendering import Pages
from closetable.tables.batch import Key
from closetable.tables.periods import place_in_series


def max_age_job(given: dict[str, Any]) -> Job:
    settings = thomson_settings(**given)
    return Job(
        lambda tables: max_age(tables, settings),
        lambda batches: COLUMNS,
        Pages(pages.summary, pages.page, pages.figure),
        chunk=sys.maxsize if settings.trend else CHUNK,
        conclude=lambda records: MaxAgeConclusion(series=_mean_max_ages(records)),
        kept_columns=("M",),
        whole_series=settings.trend,
        on_command_line=lambda files, typed: {"omitted": typed["omit"] or []},
    )


def _mean_max_ages(records: list[KeptRow]) -> list[MeanMaxAge]:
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
