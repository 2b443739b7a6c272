"""--ending force: only the last q is set to 1."""

from closetable.closing.endings.ending import Ending, ungraded_span

FORCE = Ending(
    name="force",
    wording="q forced to 1 at {max_age}",
    span=lambda joined, data, notices: ungraded_span(joined, notices, adds_row=True),
)
