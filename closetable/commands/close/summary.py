"""The summary of `close`."""

import shlex

from closetable.commands.extend.pages import summary as of_extend
from closetable.commands.extend.schema import ExtendReport
from closetable.report.blocks import Block, CommandLine, Paragraph


def summary(report: ExtendReport) -> list[Block]:
    return [
        *of_extend.summary({**report, "law_given": True}),
        Paragraph("For the same table, now and in later versions:"),
        CommandLine(shlex.join(["closetable", *report["extend_command"]])),
    ]
