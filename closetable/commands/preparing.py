"""The start of every command, for the command line and the Python API alike."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from closetable.commands.command import Command
from closetable.commands.job import Job
from closetable.errors import ClosetableError
from closetable.options.closing import Options
from closetable.options.declaring import accepted, pop_options
from closetable.options.inputs import InputOptions
from closetable.reading.files import NothingRead, Reading, read_files
from closetable.reading.overrides import Overrides, build_overrides
from closetable.reading.selection import matches, select


def prepare(command: Command, given: dict[str, Any]) -> tuple[Job, Overrides]:
    """Check the options, before any file is touched."""
    overrides = build_overrides(**accepted(InputOptions, pop_options(InputOptions, given)))
    return command.job(given), overrides


def read_inputs(inputs: Sequence[Any], overrides: Overrides, job: Job) -> Reading:
    reading = job.read(inputs, overrides)
    return reading if job.options.reference is None else _with_reference(reading, job.options)


def _with_reference(reading: Reading, options: Options) -> Reading:
    from closetable.closing.references.standards import with_references

    conditions = options.reference_select or ()
    try:
        standards = read_files([options.reference], Overrides())
        chosen = select(standards.batches, conditions, "--reference-select")
    except ClosetableError as error:
        remedy = (
            f" {_ONLY_FOR_THE_INPUT}" if isinstance(error, NothingRead) and error.account else ""
        )
        raise ClosetableError(f"--reference {error}{remedy}") from None
    with np.errstate(all="ignore"):
        batches = with_references(
            reading.batches,
            chosen,
            lambda origin: any(map(partial(matches, origin), conditions)),
        )
    return reading._replace(batches=batches, inputs=[*reading.inputs, *standards.inputs])


_ONLY_FOR_THE_INPUT = (
    "Reading options apply to the input alone: first save the reference as a plain table, with "
    "`closetable extend FILE --law none --ending none -o reference.csv` and those options."
)
