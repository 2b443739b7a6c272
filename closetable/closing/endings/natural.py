"""--ending natural: the law runs until q is as good as 1."""

from closetable.closing.endings.ending import Ending, Joined, Span, first_certain_age, ungraded_span
from closetable.fit.observations import Observations
from closetable.tables.ages import NO_AGE, OLDEST_AGE
from closetable.tables.notices import Notices

NEARLY_CERTAIN = 1 - 1e-6


def _span(joined: Joined, data: Observations, notices: Notices) -> Span:
    if joined.law_q is None:
        ends_itself = (data.tables.end_age == joined.join) & ~data.tables.ends_open
        message = "--ending natural needs a law to follow; choose one with --law."
        notices.fail(~ends_itself, "no-natural-end", message)
        return ungraded_span(joined, notices, adds_row=True)
    last = first_certain_age(joined, NEARLY_CERTAIN)
    notices.fail(
        last == NO_AGE,
        "no-natural-end",
        f"under this law q does not reach 1 by age {OLDEST_AGE}, so --ending natural cannot "
        "end the table. Use --ending grade, force or open.",
    )
    message = "--ending natural chooses the last age itself; --max-age was not used."
    notices.warn(joined.options.max_age is not None, "max-age-unused", message)
    return Span.ungraded(last)


NATURAL = Ending(
    name="natural",
    wording="the law reaches q = 1 at {max_age}",
    span=_span,
    chooses_last_age=True,
)
