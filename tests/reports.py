"""The report that `--report` and `--plot` draw on, without a subprocess."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure as Canvas
from support import SAMPLES

from closetable.commands.extend.command import EXTEND
from closetable.commands.extend.job import PAGES
from closetable.commands.preparing import prepare, read_inputs
from closetable.commands.runner import report_head
from closetable.report.builder import ReportBuilder
from closetable.report.rendering import REPORT_FORMATS

SCHEME, STANDARD = SAMPLES / "simulated_scheme.csv", SAMPLES / "pri2012_retirees.csv"
PROJECTION = SAMPLES / "simulated_projection.csv"


def detailed_report(data, command=EXTEND, **options):
    job, overrides = prepare(command, options)
    reading = read_inputs([str(data) if isinstance(data, Path) else data], overrides, job)
    builder = ReportBuilder(
        report_head([command.name], options, reading), [], job.report_plan, sys.maxsize, detail=True
    )
    with np.errstate(all="ignore"):
        for result in job.run(reading.batches):
            builder.add(result)
    return builder.build(job.conclusion())


def page_text(report):
    return " ".join(REPORT_FORMATS["txt"](report, PAGES).decode().split())


def axes_of(figure):
    canvas = Canvas(layout="constrained")
    with np.errstate(all="ignore"):
        figure.draw(canvas)
    return canvas.axes


def labelled(axes, label):
    return next(each for each in (*axes.lines, *axes.collections) if each.get_label() == label)
