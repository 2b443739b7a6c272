"""What every command does: read, work through the tables, write, and say what happened."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from closetable.cli.destinations import Destinations
from closetable.cli.options import INPUT, OUTPUT, taken
from closetable.cli.terminal import progress, show, show_error
from closetable.notices import counted
from closetable.read.files import Reading, read_files
from closetable.read.overrides import build_overrides
from closetable.studies.jobs import Job
from closetable.studies.study import Entry
from closetable.table import key_names
from closetable.write.documents import render, summary_blocks
from closetable.write.frame import Frame, Layout, TableWriter
from closetable.write.pages.common import batch_remarks, error_messages
from closetable.write.report import ReportBuilder
from closetable.write.staging import Staging


def run(
    command: str,
    files: Sequence[str],
    given: dict[str, Any],
    make_job: Callable[..., Job],
    head: Entry | None = None,
) -> None:
    """`head` adds the command's own fields to the report."""
    destinations = Destinations(**taken(given, OUTPUT))
    overrides = build_overrides(**taken(given, INPUT), omit=given.pop("omit", None))
    job = make_job(**given)
    # Except for `extend`, the summary is the readable form of the table.
    summary_is_output = (
        command != "extend"
        and destinations.on_screen
        and not (destinations.format or destinations.columns)
    )
    summary_is_output |= (
        command == "inspect"
        and destinations.to_stdout
        and not (destinations.format or destinations.columns)
    )

    with (
        Staging([*files, *filter(None, [overrides.exposures])]) as staging,
        np.errstate(all="ignore"),
    ):
        documents = [(staging.open(path), form) for path, form in destinations.documents()]
        reading = read_files(files, overrides)
        layout = destinations.layout(key_names(reading.batches), job.columns(reading.batches))
        writer = None if summary_is_output else destinations.writer(staging, layout)
        arguments = [word.encode(errors="replace").decode() for word in sys.argv[1:]]
        head = {"command": arguments[arguments.index(command) :], "inputs": reading.inputs} | (
            head or {}
        )
        detail = bool(documents) or destinations.table_format == "xlsx"
        whole = detail or (summary_is_output and command != "compare" and reading.count <= 10_000)
        builder = ReportBuilder(head, reading.unreadable, every_table=whole, detail=detail)
        _work(job, reading, builder, writer, layout, destinations)

        report = builder.build(job.conclusion())
        has_results = (
            report["overview"]["failed"] < report["overview"]["tables"] or command == "inspect"
        )
        if has_results:
            if writer:
                writer.finish(report)
            for stream, form in documents:
                stream.write(render(report, form))
            staging.commit()

    if has_results and (summary_is_output or not destinations.quiet):
        show(summary_blocks(report), sys.stdout if summary_is_output else sys.stderr)
    sys.exit(_exit_status(report, destinations))


def _work(
    job: Job,
    reading: Reading,
    builder: ReportBuilder,
    writer: TableWriter | None,
    layout: Layout,
    destinations: Destinations,
) -> None:
    prints_as_it_goes = writer is not None and destinations.to_stdout and sys.stdout.isatty()
    is_long = reading.count > job.chunk and not destinations.quiet and not prints_as_it_goes
    with progress(reading.count, is_long) as advance:
        for study in job.run(reading.batches):
            builder.add(study)
            if writer and len(study.owner):
                writer.write(Frame.of(study, layout))
            advance(int(study.tables.chosen.sum()))


def _exit_status(report: Entry, destinations: Destinations) -> int:
    errors = error_messages(report)
    if destinations.strict and (warned := report["overview"]["warned"]):
        if destinations.quiet:
            show([batch_remarks(report, ["warning"])], sys.stderr)
        errors.append(f"--strict: {counted(warned, 'table')} with warnings.")
    for message in errors:
        show_error(message)
    return int(bool(errors))
