"""The start of every command, for the command line and the Python API alike."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from closetable.commands.job import Job
from closetable.commands.registry import JOBS
from closetable.errors import ClosetableError
from closetable.options.closing import Options
from closetable.options.declaring import pop_options
from closetable.options.inputs import InputOptions
from closetable.reading.files import Reading, read_files
from closetable.reading.overrides import Overrides, build_overrides
from closetable.reading.selection import matches


def prepare(command: str, given: dict[str, Any]) -> tuple[Job, Overrides]:
    """Check the options, before any file is touched."""
    overrides = build_overrides(**pop_options(InputOptions, given))
    return JOBS[command](**given), overrides


def read_inputs(inputs: Sequence[Any], overrides: Overrides, job: Job) -> Reading:
    reading = read_files(inputs, overrides)
    return reading if job.options.reference is None else _with_reference(reading, job.options)


def _with_reference(reading: Reading, options: Options) -> Reading:
    from closetable.closing.references.standards import with_references

    overrides = build_overrides(select=options.reference_select)
    try:
        standards = read_files([options.reference], overrides)
    except ClosetableError as error:
        said = str(error).replace("--select", "--reference-select")
        advises_options = " --" in said and "--reference-select" not in said
        remedy = f" {_ONLY_FOR_THE_INPUT}" * advises_options
        raise ClosetableError(f"--reference {said}{remedy}") from None
    with np.errstate(all="ignore"):
        batches = with_references(
            reading.batches,
            standards.batches,
            lambda origin: any(map(partial(matches, origin), overrides.select)),
        )
    return reading._replace(batches=batches, inputs=[*reading.inputs, *standards.inputs])


_ONLY_FOR_THE_INPUT = (
    "Reading options apply to the input alone: first save the reference as a plain table, with "
    "`closetable extend FILE --law none --ending none -o reference.csv` and those options."
)
