"""Run a command's job with DataFrames in and out."""

import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from closetable.commands.command import Command
from closetable.commands.preparing import prepare, read_inputs
from closetable.commands.runner import layout_of, report_head, work_through
from closetable.errors import ClosetableError
from closetable.options.declaring import pop_settings
from closetable.options.outputs import OutputOptions
from closetable.report.builder import ReportBuilder
from closetable.report.schema import Report
from closetable.report.sections import batch_remarks, error_messages
from closetable.writing.frame import Frame, Layout
from closetable.writing.registry import shaped


class _Report(dict[str, Any]):
    def __deepcopy__(self, memo: object) -> "_Report":
        return self  # pandas copies attrs in every operation, which a large report would slow


class _FrameWriter:
    def __init__(self, parts: list[pd.DataFrame], layout: Layout) -> None:
        self.parts, self.layout = parts, layout

    def write(self, frame: Frame) -> None:
        keys = [
            np.array([key.get(name, "") for key in frame.keys], dtype=object)[frame.owner]
            for name in self.layout.key_names
        ]
        columns = zip(self.layout.header, [*keys, *frame.columns.values()], strict=True)
        self.parts.append(pd.DataFrame(dict(columns)))

    def finish(self, report: Report) -> None:
        """The parts are complete as they come."""


def run(command: Command, data: Any, options: dict[str, Any]) -> tuple[pd.DataFrame, list[str]]:
    """The result, and what the caller should be warned of."""
    asked = pop_settings(OutputOptions, options)
    job, overrides = prepare(command, options)
    is_list = isinstance(data, Sequence) and not isinstance(data, str | bytes)
    inputs = [
        os.fspath(each) if isinstance(each, os.PathLike) else each
        for each in (data if is_list else [data])
    ]
    reading = read_inputs(inputs, overrides, job)
    layout = layout_of(job, reading, asked)
    head = report_head([command.name], options, reading)
    builder = ReportBuilder(
        head, reading.unreadable, job.report_plan, described=sys.maxsize, detail=False
    )
    parts: list[pd.DataFrame] = []
    writer = shaped(partial(_FrameWriter, parts), layout)
    with np.errstate(all="ignore"):
        table_count = sum(work_through(job, reading, builder, writer, layout))
        report = builder.build(job.conclusion())
    if report["overview"]["failed"] == table_count:
        raise ClosetableError(*error_messages(report))
    writer.finish(report)
    result = pd.concat(parts, ignore_index=True)
    for name in () if layout.wide else _numeric_names(data).intersection(layout.key_names):
        result[name] = pd.to_numeric(result[name], errors="coerce")
    result.attrs["report"] = _Report(report)
    warnings = [text for _, text in batch_remarks(report, ["warning"]).items]
    return result, [*error_messages(report), *warnings]


def _numeric_names(data: Any) -> set[object]:
    """A year that came as a number goes back as one, from a column or a level of either axis."""
    if not isinstance(data, pd.DataFrame | pd.Series):
        return set()
    kinds = [
        (axis.names[at], axis.get_level_values(at).dtype)
        for axis in data.axes
        for at in range(axis.nlevels)
    ]
    if isinstance(data, pd.DataFrame):
        kinds += data.dtypes.items()
    return {name for name, kind in kinds if getattr(kind, "kind", "O") in "iuf"}
