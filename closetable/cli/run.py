"""What every command does: read, work through the tables, write, and say what happened."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from closetable.cli.destinations import Destinations
from closetable.cli.terminal import progress, show, show_error
from closetable.commands.command import Command
from closetable.commands.preparing import prepare, read_inputs
from closetable.commands.runner import layout_of, report_head, work_through
from closetable.options.declaring import parsed, pop_options
from closetable.options.outputs import OutputOptions
from closetable.reading.files import NothingRead
from closetable.report.builder import SHOWN_IN_SUMMARY, ReportBuilder
from closetable.report.schema import Report
from closetable.report.sections import LISTED, batch_remarks, error_messages
from closetable.tables.notices import counted
from closetable.writing.staging import Staging


def run(command: Command, files: Sequence[str], **typed: Any) -> None:
    for option in command.options:
        if option.is_number and typed[option.name] is not None:
            typed[option.name] = parsed(option, typed[option.name])
    given = dict(typed)
    destinations = Destinations(**pop_options(OutputOptions, given))
    inputs = [*files, given["exposures"] or "", given.get("reference") or ""]
    job, overrides = prepare(command, given)
    summary_is_output = destinations.shows_summary_instead(job.summary_use)

    with Staging(inputs) as staging, np.errstate(all="ignore"):
        documents = [(staging.open(path), render) for path, render in destinations.documents()]
        try:
            reading = read_inputs(files, overrides, job)
        except NothingRead as refusal:
            if not destinations.quiet and (blocks := job.pages.refused(refusal.account)):
                show(blocks, sys.stderr)
            raise
        layout = layout_of(job, reading, destinations)
        writer = None if summary_is_output else destinations.writer(staging, layout)
        head = report_head(_command_line(command.name), given, reading)
        detail = bool(documents) or destinations.table_format.tells_method
        if job.for_summary and not detail:
            job = job.for_summary
        described = sys.maxsize if detail else LISTED if summary_is_output else SHOWN_IN_SUMMARY
        builder = ReportBuilder(head, reading.unreadable, job.report_plan, described, detail)

        prints_as_it_goes = writer is not None and destinations.to_stdout and sys.stdout.isatty()
        is_long = reading.table_count > job.chunk and not (destinations.quiet or prints_as_it_goes)
        # `| head` ends the run, unless a report or the verdict of --strict needs every table.
        may_stop = not (documents or destinations.strict)
        with progress(reading.table_count, is_long) as bar:
            for count in work_through(job, reading, builder, writer, layout, bar.surveyed):
                bar.advance(count)
                if may_stop and staging.reader_has_gone:
                    sys.exit(_exit_status(builder.build({}), destinations))

        report = builder.build({**job.on_command_line(files, typed), **job.conclusion()})
        overview = report["overview"]
        has_results = overview["failed"] < overview["tables"] or job.describes_failures
        if has_results:
            if writer:
                writer.finish(report)
            for stream, render in documents:
                stream.write(render(report, job.pages))
            staging.commit()

    is_quiet = destinations.quiet or (may_stop and staging.reader_has_gone)
    if has_results and (summary_is_output or not is_quiet):
        show(job.pages.summary(report), sys.stdout if summary_is_output else sys.stderr)
    sys.exit(_exit_status(report, destinations))


def _command_line(command: str) -> list[str]:
    words = [word.encode(errors="replace").decode() for word in sys.argv[1:]]
    return words[words.index(command) :] if command in words else [command]


def _exit_status(report: Report, destinations: Destinations) -> int:
    errors = error_messages(report)
    if destinations.strict and (warned := report["overview"]["warned"]):
        if destinations.quiet:
            show([batch_remarks(report, ["warning"])], sys.stderr)
        errors.append(f"--strict: {counted(warned, 'table')} with warnings.")
    for message in errors:
        show_error(message)
    return int(bool(errors))
