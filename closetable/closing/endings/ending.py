"""What an ending is, and the last ages that several of them share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from closetable.fit.observations import Observations
from closetable.options.closing import Options
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, first_where
from closetable.tables.notices import Notices

DEFAULT_MAX_AGE = 120
YEARS_TO_MATCH_IN = 19  # after the join, so that the ending does not decide e at the open age


class Joined(NamedTuple):
    """Tables whose tail is joined to the data, but not yet ended. Rates are tables x `grid`."""

    options: Options
    grid: Ints
    join: Ints
    q: Floats
    law_q: Floats | None  # the tail alone, at every age; None where there is no tail


class Span(NamedTuple):
    last: Ints
    first_graded: Ints  # NO_AGE where nothing is graded
    grade_from: Ints

    @classmethod
    def ungraded(cls, last: Ints) -> "Span":
        return cls(last, np.full(len(last), NO_AGE), np.full(len(last), NO_AGE))


@dataclass(frozen=True, eq=False)
class Ending:
    """A way to bring a table to its last age."""

    name: str
    wording: str  # for the summary, where nothing is graded
    span: Callable[[Joined, Observations, Notices], Span]
    grade: Callable[[Joined, Span], Floats] | None = None  # q, led towards the end
    # For a last row that is an open group: q at every age within it.
    inside_group: Callable[[Joined, Span, Floats, str], Floats] | None = None
    closes: bool = True  # the last q is 1
    chooses_last_age: bool = False

    @property
    def needs_every_age(self) -> bool:
        return self.chooses_last_age or self.inside_group is not None


def last_age_of_tail(joined: Joined, notices: Notices, default: int = DEFAULT_MAX_AGE) -> Ints:
    """--max-age, unless the law reaches q = 1 sooner."""
    join, max_age = joined.join, joined.options.max_age
    room = YEARS_TO_MATCH_IN if joined.options.match_open_group else 0
    wanted = np.full(len(join), max_age) if max_age else np.maximum(default, join + room)
    _check_max_age(wanted, join, notices)
    last = np.minimum(wanted, first_certain_age(joined))
    if max_age:
        notices.warn(
            last < wanted,
            "ends-early",
            lambda row: f"The law reaches q = 1 at {last[row]}, so the table ends there.",
        )
    return last


def first_certain_age(joined: Joined, certain: float = 1.0) -> Ints:
    return first_where((joined.grid >= joined.join[:, None]) & (joined.q >= certain), joined.grid)


def ungraded_span(joined: Joined, notices: Notices, adds_row: Mask | bool) -> Span:
    """Without a tail the table ends with its data, or one row later where the ending adds one."""
    if joined.law_q is not None:
        return Span.ungraded(last_age_of_tail(joined, notices))
    options, last = joined.options, joined.join - 1 + adds_row
    if options.max_age is None:
        return Span.ungraded(last)
    wanted = np.full(len(last), options.max_age)
    _check_max_age(wanted, joined.join - 1, notices)
    notices.fail(
        wanted > last,
        "no-rates-to-max-age",
        lambda row: (
            f"with --law {options.law} and --ending {options.ending} the table ends at "
            f"{last[row]}. To reach --max-age {options.max_age}, choose a law or --ending grade."
        ),
    )
    return Span.ungraded(wanted)


def _check_max_age(last: Ints, earliest: Ints, notices: Notices) -> None:
    notices.fail(
        last < earliest,
        "max-age-inside-data",
        lambda row: (
            f"--max-age {last[row]} lies inside the data that are kept. Give {earliest[row]} or "
            "more, or replace the last rates with --from."
        ),
    )
