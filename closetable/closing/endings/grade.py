"""--ending grade: q is led to 1 over the last ages."""

from collections.abc import Callable

import numpy as np

from closetable.closing.endings.ending import (
    DEFAULT_MAX_AGE,
    Ending,
    Joined,
    Span,
    first_certain_age,
    last_age_of_tail,
)
from closetable.closing.endings.shapes import DEFAULT_SHAPE, SHAPES, Approach, Shape
from closetable.fit.observations import Observations
from closetable.methods.registry import METHODS
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, first_where, pick
from closetable.tables.notices import Notices

MAX_AGE_OF_LIMIT_LAWS = 130
GRADING_YEARS = 10


def _span(joined: Joined, data: Observations, notices: Notices) -> Span:
    options = joined.options
    law, shape = METHODS[options.law].law, SHAPES[options.grade or DEFAULT_SHAPE]
    default = MAX_AGE_OF_LIMIT_LAWS if law and law.end_age else DEFAULT_MAX_AGE
    last = last_age_of_tail(joined, notices, default)
    first = first_where(data.tables.observed, data.tables.ages)
    start = _start(joined, shape, last, first, notices)
    asked = options.grade is not None or options.grade_from is not None
    start = np.where(asked | (first_certain_age(joined) > last), start, NO_AGE)
    return Span(last, start + (not shape.replaces_start), start)


def _start(joined: Joined, shape: Shape, last: Ints, first: Ints, notices: Notices) -> Ints:
    given, join = joined.options.grade_from, joined.join
    end_of_data = join - 1 + shape.replaces_start
    latest = np.minimum(last - 1, end_of_data if joined.law_q is None else NO_AGE)
    if given is None:
        start = np.minimum(np.maximum(shape.usual_start or last - GRADING_YEARS, join), latest)
        return np.where(start >= end_of_data, start, NO_AGE)
    notices.fail(
        (given > latest) | (given < first),
        "grade-from-outside-table",
        lambda row: (
            f"--grade-from {given} has no rate to start from. "
            f"Give an age from {first[row]} to {latest[row]}."
        ),
    )
    return np.full(len(join), given)


def _grade(joined: Joined, span: Span) -> Floats:
    options, grid, join, q, law_q = joined
    skipped = int(np.clip(span.grade_from.min() - grid[0], 0, len(grid)))
    ages, years = grid[skipped:], (span.last - span.grade_from)[:, None]

    def near_start(curve: Floats) -> Callable[[int], Floats]:
        return lambda offset: pick(curve, span.grade_from - grid[0] + offset)[:, None]

    approach = Approach(
        t=np.clip((ages - span.grade_from[:, None]) / years, 0, 1),
        years=years,
        q=near_start(q),
        law_q=near_start(q if law_q is None else law_q),
        on_law=((span.grade_from >= join) & (law_q is not None))[:, None],
        curvature=options.curvature,
    )
    graded = SHAPES[options.grade or DEFAULT_SHAPE].curve(approach)
    replaced = ages >= span.first_graded[:, None]
    return np.hstack([q[:, :skipped], np.where(replaced, graded, q[:, skipped:])])


GRADE = Ending(
    name="grade",
    wording="the law reaches q = 1 at {max_age}",
    span=_span,
    grade=_grade,
)
