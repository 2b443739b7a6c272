"""One law's part in a comparison: its tails, and the figures that it is judged by."""

from typing import NamedTuple

import numpy as np

from closetable.closing.checks.all import check_closed
from closetable.closing.choices import suited_to
from closetable.closing.pipeline import fit_tail
from closetable.closing.result import Closed
from closetable.closing.shaping import close_with_tail
from closetable.commands.compare.expected import Yardstick
from closetable.commands.compare.holdout import Holdout, holdout_errors
from closetable.commands.compare.window import SharedWindow, check_covered, extend_options
from closetable.fit.goodness import Goodness
from closetable.fit.observations import Observations
from closetable.methods.method import Plan, Tail
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask, row_sum
from closetable.tables.notices import Notice, Notices

ANNUITY_AGES = {"annuity65": 65, "annuity90": 90}
FAULTS = {"falling-rates": "falling", "implausible-tail": "implausible"}  # by warning


class Entrant(NamedTuple):
    """It keeps no closed tables, which for all the laws would take most of the memory."""

    name: str
    tail: Tail
    notices: Notices
    grid: Ints
    q: Floats  # the tail before the ending; NaN outside the closed table
    figures: dict[str, Floats]  # NaN where the law has failed
    errors_by_age: Floats  # of the hold-out
    warnings: list[list[str]]  # each table's codes
    extend_options: list[str]

    @property
    def fitted(self) -> Mask:
        return self.notices.ok

    @property
    def sound(self) -> Mask:
        return self.fitted & np.array([*map(FAULTS.keys().isdisjoint, self.warnings)])


class Trial(NamedTuple):
    """What all the laws of a batch go through."""

    data: Observations
    errors: list[list[Notice]]  # of each table, whatever the law
    window: SharedWindow
    holdout: Holdout

    def close(self, options: Options) -> Closed:
        """A law takes the shared window. A method that is no one law plans its own, as ever."""
        data, method, notices = self.data, METHODS[options.law], Notices(self.errors)
        options = suited_to(data.tables, options, Notices.unheard())
        plan = self.window.plan if method.law else method.plan(data, options, notices)
        if method.needs_reference:
            check_covered(data.tables, self.window, method.name, notices)
        tail = fit_tail(data, plan, options, notices)
        assert tail
        tail.check(notices)
        return close_with_tail(data, tail.replanned(plan), tail, options, notices)

    def enter(self, options: Options, yardstick: Yardstick) -> Entrant:
        closed, hidden = self.close(options), self.holdout.hidden
        check_closed(closed)
        by_age = holdout_errors(closed, self.holdout, Notices(self.errors))
        figures = (
            _fit_figures(closed, self.window.plan)
            | {"holdout_error": row_sum(by_age, hidden | np.isnan(by_age))}
            | tail_figures(closed, yardstick)
        )
        ok = closed.notices.ok
        warnings = [
            [each.code for each in own if each.level == "warning"] if own and fitted else []
            for own, fitted in zip(closed.notices.lists, ok.tolist(), strict=True)
        ]
        assert closed.tail
        return Entrant(
            options.law,
            closed.tail,
            closed.notices,
            closed.grid,
            np.where(closed.rows, closed.law_q, np.nan),
            {name: np.where(ok, values, np.nan) for name, values in figures.items()},
            by_age,
            warnings,
            extend_options(closed.tables, closed.plan, closed.options),
        )


def _fit_figures(closed: Closed, shared: Plan) -> dict[str, Floats]:
    """On the shared window and loss, which a method that plans its own may not have used."""
    assert closed.tail
    goodness = Goodness(
        closed.data, closed.tail, shared.window, shared.loss, closed.options.assume_exposure
    )
    return {name: getattr(goodness, name) for name in ("chi_square", "df", "p_value", "aic", "bic")}


def tail_figures(closed: Closed, yardstick: Yardstick) -> dict[str, Floats]:
    life, annuity = closed.life, closed.annuity
    figures = {
        "q110": np.where(closed.assembly.span.last < 110, 1.0, closed.at_age(life.qx, 110)),
        "e90": closed.at_age(life.ex, 90),
        "e100": closed.at_age(life.ex, 100),
        "expected_error": yardstick.expected_error(closed),
    }
    if annuity is None:
        return figures
    return figures | {name: closed.at_age(annuity, age) for name, age in ANNUITY_AGES.items()}
