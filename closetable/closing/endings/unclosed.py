"""--ending none: the last q stays as it is."""

from closetable.closing.endings.ending import Ending, ungraded_span

UNCLOSED = Ending(
    name="none",
    wording="not closed; the last row is {max_age}",
    span=lambda joined, data, notices: ungraded_span(joined, notices, adds_row=False),
    closes=False,
)
