"""Fit several laws to one window with one loss, and put them in order."""

import numpy as np

from closetable.closing.choices import suited_to
from closetable.commands.compare.choices import Comparison
from closetable.commands.compare.cores import map_on_cores
from closetable.commands.compare.describing import ComparisonDescriber
from closetable.commands.compare.entrant import Entrant, Trial
from closetable.commands.compare.expected import Yardstick
from closetable.commands.compare.holdout import ends_in_a_formula, hide_last_ages
from closetable.commands.compare.options import RANKINGS
from closetable.commands.compare.standings import Standings
from closetable.commands.compare.window import shared_window
from closetable.fit.observations import observe
from closetable.methods.law_fit import needs_sex
from closetable.methods.registry import METHODS
from closetable.report.batch_result import BatchResult
from closetable.tables.arrays import Ints, Mask
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

# Laws that reach the same curve, as Makeham's and Gompertz's may, tie; then AIC picks the simpler.
EXPECTED_DECIMALS = 6
# Raised while a law is closed, but about the table or the options.
_OF_THE_TABLE = frozenset(
    ("not-lives", "wild-rate", "no-other-sex", "reference-filled", "not-closed")
    + ("no-open-group", "growth-unused", "open-group-unmatched")
)


def compare(tables: Tables, comparison: Comparison) -> BatchResult:
    notices = tables.notices()
    options = suited_to(tables, comparison.shared, notices)
    data = observe(tables, options)
    window = shared_window(data, comparison, options, notices)
    errors = [[notice for notice in own if notice.level == "error"] for own in notices.lists]
    trial = Trial(data, errors, window, hide_last_ages(data, window, options, comparison.holdout))
    yardstick = Yardstick(trial.close(comparison.learned), window.plan)

    suited = {name: _suited(tables, name, comparison) for name in comparison.entrants}
    names = [name for name, mask in suited.items() if mask.any()]
    entrants = map_on_cores(
        lambda name: trial.enter(comparison.entrants[name], yardstick), names, len(tables)
    )
    notices.fail(
        ~np.any([each.fitted for each in entrants], axis=0),
        "no-fit",
        lambda row: entrants[0].notices.error(row) or "",
    )
    notices.warn(
        ends_in_a_formula(data, window.plan),
        "already-smooth",
        "The last ages are already smooth: the publisher graduated them or took them from a law. "
        "A close fit there only finds that formula, and proves nothing about real mortality.",
    )
    ranked_by = _measure_used(entrants, comparison.rank_by, yardstick, notices)
    order = _order(entrants, ranked_by)
    if comparison.rank_by == "expected":
        order = _sound_first(entrants, order, notices)
    _pass_on_notices(entrants, order[0], notices)

    standings = Standings(entrants, np.array([suited[name] for name in names]), order, ranked_by)
    owner, columns = standings.rows(notices.ok & tables.chosen)
    return BatchResult(
        tables, notices, owner, columns, ComparisonDescriber(standings, trial, yardstick).describe
    )


def _suited(tables: Tables, name: str, comparison: Comparison) -> Mask:
    """A law that is set by sex stays out where the sex is unknown, unless the user wants it."""
    law = METHODS[name].law
    return (tables.sexes != "") | (comparison.named_by_user or not (law and needs_sex(law)))


def _measure_used(
    entrants: list[Entrant], wanted: str, yardstick: Yardstick, notices: Notices
) -> list[str]:
    """Where no law has an expected error the hold-out ranks them, and failing that AIC."""

    def lacking(measure: str) -> Mask:
        return np.logical_and.reduce(
            [np.isnan(each.figures[RANKINGS[measure]]) for each in entrants]
        )

    unjudged = lacking("expected") & (wanted == "expected")
    by_aic = (unjudged | (wanted == "holdout")) & lacking("holdout")
    notices.warn(
        unjudged,
        "no-expected-error",
        lambda row: (
            "The laws have no expected error, and are ranked by their fit: "
            + (yardstick.learned.notices.error(row) or "the table ends before the tail begins.")
        ),
    )
    notices.warn(
        by_aic, "ranked-by-aic", "Too few ages to hold any out; the laws are ranked by AIC."
    )
    return np.select([by_aic, unjudged], ["aic", "holdout"], wanted).tolist()


def _order(entrants: list[Entrant], ranked_by: list[str]) -> Ints:
    """Places x tables: the number of the entrant. Those that failed come last."""
    figures = {
        measure: np.array([each.figures[column] for each in entrants])
        for measure, column in RANKINGS.items()
    }
    figures["expected"] = figures["expected"].round(EXPECTED_DECIMALS)
    score = np.select([np.array(ranked_by) == measure for measure in figures], [*figures.values()])
    return np.lexsort((figures["aic"], score, [~each.fitted for each in entrants]), axis=0)


def _sound_first(entrants: list[Entrant], order: Ints, notices: Notices) -> Ints:
    """Move the best tail that neither falls nor is implausible to the front."""
    sound = np.take_along_axis(np.array([each.sound for each in entrants]), order, axis=0)
    notices.warn(
        ~sound.any(axis=0),
        "no-sound-law",
        "Every law's tail falls with age or is implausible at 110, the first one's too. Use none "
        "of them: try --law learned, or other --fit-ages.",
    )
    is_other = np.arange(len(order))[:, None] != sound.argmax(axis=0)
    return np.take_along_axis(order, np.argsort(is_other, axis=0, kind="stable"), axis=0)


def _pass_on_notices(entrants: list[Entrant], first: Ints, notices: Notices) -> None:
    for row in np.flatnonzero(notices.ok).tolist():
        own = entrants[first[row]].notices.lists[row]
        notices.lists[row] += [notice for notice in own if notice.code in _OF_THE_TABLE]
