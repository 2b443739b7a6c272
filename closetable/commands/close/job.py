"""The job of `close`: that of `extend`, with our choices."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from closetable.commands.close.options import LEVEL, CloseOptions
from closetable.commands.close.summary import summary
from closetable.commands.extend.command import EXTEND
from closetable.commands.extend.job import extend_job
from closetable.commands.job import Job
from closetable.errors import UsageError
from closetable.options.closing import Options
from closetable.options.declaring import accepted, pop_settings
from closetable.report.batch_result import BatchResult
from closetable.report.schema import OwnFields
from closetable.tables.batch import Tables

BEST_METHOD = "joint"
# Grading raises the last ten years' rates, which this early would shorten many lives.
OPEN_GROUP_UP_TO = 110
# Those who choose their own method take the data as they are, and only get a note of these.
DOUBTS_ABOUT_THE_DATA = frozenset({"ages-overstated", "ages-heaped", "could-pool"})
# They advise keeping the open group, which is the most overstated of all.
EXPLAINED_BY_OVERSTATING = frozenset(
    {"open-group-differs", "open-group-not-used", "late-group-not-used"}
)


def close_job(given: dict[str, Any]) -> Job:
    # The summary shows no test of the fit, which would load SciPy and double a small run's time.
    return replace(_job(given, tests_fit=True), for_summary=_job(given, tests_fit=False))


def _job(given: dict[str, Any], tests_fit: bool) -> Job:
    job = extend_job(_for_extend(given), tests_fit)

    def study(tables: Tables) -> BatchResult:
        found = job.study(tables)
        found.notices.drop_where("ages-overstated", EXPLAINED_BY_OVERSTATING)
        found.notices.raise_to_warnings(DOUBTS_ABOUT_THE_DATA)
        return found

    return replace(
        job,
        study=study,
        pages=job.pages._replace(summary=summary),
        on_command_line=_extend_command,
    )


def _for_extend(given: dict[str, Any]) -> dict[str, Any]:
    given = dict(given)
    unwanted, level = pop_settings(CloseOptions, given).no_interval, given.get("interval")
    for_cohorts = accepted(Options, {"cohorts": given.get("cohorts")}).get("cohorts")
    if level is False or (level is None and (unwanted or for_cohorts)):
        level = None
    elif unwanted:
        raise UsageError("--interval asks for limits and --no-interval for none; give one.")
    elif level is None:
        level = LEVEL
    last_age = accepted(Options, {"max_age": given.get("max_age")}).get("max_age")
    if last_age is not None and last_age <= OPEN_GROUP_UP_TO:
        given["ending"] = "open"
    return given | {"law": BEST_METHOD, "interval": level}


def _extend_command(files: Sequence[str], typed: dict[str, Any]) -> OwnFields:
    chosen = _for_extend(typed)
    words = [word for each in EXTEND.options for word in each.words(chosen.get(each.name))]
    paths = [f"./{file}" if file.startswith("-") and file != "-" else file for file in files]
    return {"extend_command": [EXTEND.name, *paths, *words]}
