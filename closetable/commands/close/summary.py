"""The summary of `close`."""

import shlex

from closetable.commands.extend.pages import summary as of_extend
from closetable.report.blocks import Block, Command, Paragraph
from closetable.report.study import Entry


def summary(report: Entry) -> list[Block]:
    return [
        *of_extend.summary(report | {"law_given": True}),
        Paragraph("For the same table, now and in later versions:"),
        Command(shlex.join(["closetable", *report["extend_command"]])),
    ]
