"""The choices of a comparison: which laws, and what ranks them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from closetable.closing.choices import build_options
from closetable.closing.endings.registry import ENDINGS
from closetable.commands.compare.options import RankingOptions
from closetable.errors import UsageError, require_choice
from closetable.methods.method import Method, no_survey
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.options.declaring import accepted, pop_settings


@dataclass(frozen=True, eq=False)
class Comparison:
    entrants: Mapping[str, Options]
    learned: Options  # for the tail that the laws are measured against
    named_by_user: bool
    holdout: int
    rank_by: str

    @property
    def shared(self) -> Options:
        """For what does not depend on the law."""
        return next(iter(self.entrants.values()))

    @property
    def surveying(self) -> Options:
        """Those of the entrant that draws on the whole input, if one does."""
        entrants = self.entrants.values()
        return max(entrants, key=lambda each: METHODS[each.law].survey is not no_survey)


def build_comparison(fix: Any = None, **given: Any) -> Comparison:
    ranking = pop_settings(RankingOptions, given)
    if given.pop("law", None) is not None:
        raise UsageError("compare fits several laws: name them with --laws.")
    for name in ranking.laws:
        require_choice("--laws", name, [name for name, each in METHODS.items() if each.fit])
    if ranking.holdout == 0 and ranking.rank_by == "holdout":
        raise UsageError("--rank-by holdout needs --holdout 1 or more.")
    fixes, entrants = accepted(Options, {"fix": fix}).get("fix", {}), {}
    for name in ranking.laws or [name for name, each in METHODS.items() if _suits(each, given)]:
        law = METHODS[name].law
        own = {key: value for key, value in fixes.items() if law and key in law.fixable}
        entrants[name] = build_options(law=name, fix=own, **given)
    if not entrants:
        raise UsageError("--midpoint and --loss moments suit no one law; drop one of them.")
    if unused := set(fixes).difference(*(options.fix or () for options in entrants.values())):
        raise UsageError(
            f"--fix {min(unused)}: none of the laws has it; see `closetable laws NAME`."
        )
    learned = build_options(law="learned", **given | dict.fromkeys(not_for_learned(given)))
    rank_by = ranking.rank_by or ("expected" if ranking.holdout else "aic")
    return Comparison(entrants, learned, bool(ranking.laws), ranking.holdout, rank_by)


def not_for_learned(given: Mapping[str, Any]) -> tuple[str, ...]:
    """It has no loss or parameters to choose, and never reaches q = 1 by itself."""
    ending = ENDINGS.get(str(given.get("ending")).lower())
    of_a_law = ("loss", "midpoint", "fix")
    return (*of_a_law, "ending") if ending and ending.chooses_last_age else of_a_law


def _suits(method: Method, given: Mapping[str, Any]) -> bool:
    law = method.law
    return (
        law is not None
        and (law.by_moments is not None or str(given.get("loss")).lower() != "moments")
        and (law.force is not None or not given.get("midpoint"))
        and (given.get("reference") is not None or not method.needs_reference)
    )
