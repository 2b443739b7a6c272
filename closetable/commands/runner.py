"""From the tables that were read to rows and a report, for the command line and the API alike."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

from closetable.commands.job import Job
from closetable.errors import UsageError, require_choice
from closetable.methods.method import Watcher, unwatched
from closetable.options.outputs import OutputOptions
from closetable.reading.files import Reading
from closetable.report.builder import ReportBuilder
from closetable.report.schema import ReportHead
from closetable.writing.frame import Frame, Layout, TableWriter

_ADDED_BY = {
    **dict.fromkeys(("qx_low", "qx_high", "ex_low", "ex_high"), "--interval"),
    **dict.fromkeys(("annuity_low", "annuity_high"), "--interest and --interval"),
    "annuity": "--interest",
    "n": "--abridged",
}


def report_head(
    command_line: Sequence[str], given: Mapping[str, Any], reading: Reading
) -> ReportHead:
    return {
        "command": list(command_line),
        "inputs": reading.inputs,
        "account": reading.account,
        "law_given": any(given.get(name) is not None for name in ("law", "preset")),
    }


def layout_of(job: Job, reading: Reading, asked: OutputOptions) -> Layout:
    keys, names = job.key_names(reading.batches), job.columns(reading.batches)
    digits, decimal_comma = asked.digits, bool(asked.decimal_comma)
    if asked.wide is not None:
        from closetable.writing.wide import differing

        _require_column("--wide", asked.wide, [name for name in names if name != "age"])
        origins = (each for own in reading.batches for each in compress(own.origins, own.chosen))
        telling = differing([origin.key for origin in origins], keys)
        return Layout(
            keys, ["age", asked.wide], job.pages, digits, decimal_comma, asked.wide, telling
        )
    if asked.columns:
        chosen = list(dict.fromkeys(name.strip() for name in asked.columns.split(",")))
        for name in chosen:
            _require_column("--columns", name, [*keys, *names])
        names = [name for name in chosen if name in names]
    if not names:
        raise UsageError("--columns names only keys; add a column such as age or qx.")
    return Layout(keys, names, job.pages, digits, decimal_comma)


def _require_column(flag: str, name: str, names: Sequence[str]) -> None:
    if name not in names and name in _ADDED_BY and "source" in names:
        raise UsageError(f"{flag} {name}: that column comes with {_ADDED_BY[name]}.")
    require_choice(flag, name, names)


def work_through(
    job: Job,
    reading: Reading,
    builder: ReportBuilder,
    writer: TableWriter | None,
    layout: Layout,
    of_survey: Watcher = unwatched,
) -> Iterator[int]:
    """Report and write the tables a chunk at a time; yield how many each chunk had."""
    for study in job.run(reading.batches, of_survey):
        builder.add(study)
        if writer and len(study.owner):
            writer.write(Frame.of(study, layout))
        yield int(study.tables.chosen.sum())
