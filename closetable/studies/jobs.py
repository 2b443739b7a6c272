"""Each command's work as one value, so that the command line and the Python API share it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from closetable.close.columns import column_names
from closetable.close.options import build_options, flag
from closetable.studies.extension import extension
from closetable.studies.study import Entry, Study
from closetable.table import Key, Tables

Record = tuple[Any, ...]  # a key, and the values of the kept columns
ALL_AT_ONCE = 10**9


@dataclass
class Job:
    study: Callable[[Tables], Study]
    columns: Callable[[Sequence[Tables]], Sequence[str]]
    chunk: int  # tables at a time, which bounds the memory
    conclude: Callable[[list[Record]], Entry] = lambda records: {}
    kept_columns: tuple[str, ...] = ()
    records: list[Record] = field(default_factory=list)

    def run(self, batches: Sequence[Tables]) -> Iterator[Study]:
        """Callers silence NumPy's warnings, since NaN and infinity carry meaning here."""
        for tables in batches:
            for chunk in tables.chunks(self.chunk):
                study = self.study(chunk)
                if self.kept_columns:
                    keys = [chunk.origins[row].key for row in study.owner.tolist()]
                    self.records += zip(
                        keys, *(study.columns[name] for name in self.kept_columns), strict=True
                    )
                yield study

    def conclusion(self) -> Entry:
        """The report's fields that speak of the whole run."""
        return self.conclude(self.records)


def extend_job(**given: Any) -> Job:
    options = build_options(**given)
    words = [
        flag(name) + ("" if value is True else f" {value}")
        for name, value in options.from_preset.items()
    ]
    preset = options.preset and {"name": options.preset, "stands_for": " ".join(words)}
    return Job(
        lambda tables: extension(tables, options),
        lambda batches: column_names(options, batches),
        chunk=1000,
        conclude=lambda records: {"preset": preset},
    )


def compare_job(**given: Any) -> Job:
    from closetable.studies.compare import compare
    from closetable.studies.contest import build_contest
    from closetable.studies.standings import COLUMNS

    contest = build_contest(**given)
    fixes = {
        law: [f"{name}={value!r}" for name, value in own.fix.items()]
        for law, own in contest.entrants.items()
        if own.fix
    }
    return Job(
        lambda tables: compare(tables, contest),
        lambda batches: COLUMNS,
        chunk=250,
        conclude=lambda records: {
            "ranking": _overall_ranking(records, len(contest.entrants)),
            "fixes": fixes,
        },
        kept_columns=("law", "rank", "holdout_error"),
    )


def max_age_job(**given: Any) -> Job:
    from closetable.studies.max_age import COLUMNS, build_process, max_age

    process = build_process(**given)
    return Job(
        lambda tables: max_age(tables, process),
        lambda batches: COLUMNS,
        chunk=ALL_AT_ONCE if process.trend else 1000,
        conclude=lambda records: {"series": _spread_of_limits(records)},
        kept_columns=("M",),
    )


def lifespan_job(**given: Any) -> Job:
    from closetable.studies.lifespan import COLUMNS, build_survey, lifespan

    survey = build_survey(**given)
    return Job(lambda tables: lifespan(tables, survey), lambda batches: COLUMNS, chunk=100)


def read_job() -> Job:
    from closetable.studies.inspection import TIDY_COLUMNS, tidy

    return Job(tidy, lambda batches: TIDY_COLUMNS, chunk=1000)


def inspect_job() -> Job:
    from closetable.studies.inspection import COLUMNS, inspection

    return Job(inspection, lambda batches: COLUMNS, chunk=1000)


JOBS: dict[str, Callable[..., Job]] = {
    "extend": extend_job,
    "compare": compare_job,
    "max-age": max_age_job,
    "lifespan": lifespan_job,
    "inspect": inspect_job,
    "read": read_job,
}


def _overall_ranking(records: list[Record], last_place: int) -> list[Entry]:
    """By mean rank, where a law that failed takes the last place."""
    results = defaultdict(list)
    for _, law, rank, error in records:
        results[law].append((rank, error))
    ranking = []
    for law, own in results.items():
        ranks, errors = np.array(own).T
        scored = errors[~np.isnan(errors)]
        ranking.append(
            {
                "law": law,
                "mean_rank": float(np.nan_to_num(ranks, nan=last_place).mean()),
                "first": int((ranks == 1).sum()),
                "failed": int(np.isnan(ranks).sum()),
                "holdout_error": float(scored.mean()) if len(scored) else None,
            }
        )
    return sorted(ranking, key=lambda entry: entry["mean_rank"])


def _spread_of_limits(records: list[Record]) -> list[Entry]:
    from closetable.studies.trend import place_in_series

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
