"""The choices of a comparison: which laws, and what ranks them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from closetable.close.options import Options, build_options, parse_fixes
from closetable.errors import UsageError, require_choice, require_range
from closetable.laws.registry import LAWS

RANKINGS = {"holdout": "holdout_error", "aic": "aic", "bic": "bic", "chi2": "chi_square"}


@dataclass(frozen=True)
class Contest:
    shared: Options
    entrants: Mapping[str, Options]
    named_by_user: bool
    holdout: int
    rank_by: str


def build_contest(
    laws: str | Iterable[str] | None = None,
    holdout: int | None = None,
    rank_by: str | None = None,
    fix: Any = None,
    **given: Any,
) -> Contest:
    names = [
        name.strip().lower() for name in (laws.split(",") if isinstance(laws, str) else laws or ())
    ]
    for name in names:
        require_choice("--laws", name, [*LAWS, "auto"])
    require_range("--holdout", holdout, 0, 50)
    rank_by = {"chi-square": "chi2", "chi_square": "chi2"}.get(rank_by or "", rank_by)
    require_choice("--rank-by", rank_by, RANKINGS)
    if holdout == 0 and rank_by == "holdout":
        raise UsageError("--rank-by holdout needs --holdout 1 or more.")
    suited = [
        name for name, law in LAWS.items() if law.by_moments or given.get("loss") != "moments"
    ]
    fixes, entrants = parse_fixes(fix or {}), {}
    for name in names or suited:
        own = {each.name for each in LAWS[name].parameters if each.holds} if name in LAWS else set()
        entrants[name] = build_options(
            law=name, fix={k: fixes[k] for k in fixes if k in own}, **given
        )
    if unused := set(fixes).difference(*(options.fix for options in entrants.values())):
        raise UsageError(
            f"--fix {min(unused)}: none of the laws has it; see `closetable laws NAME`."
        )
    years = 5 if holdout is None else holdout
    shared = next(iter(entrants.values()))
    return Contest(shared, entrants, bool(names), years, rank_by or ("holdout" if years else "aic"))
