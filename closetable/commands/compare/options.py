"""The options of `compare`."""

from collections.abc import Iterable
from dataclasses import dataclass

from closetable.options.closing import MONEY, Options
from closetable.options.declaring import option, options_of
from closetable.options.groups import CLOSING, READING, WRITING_ROWS
from closetable.options.parsing import parse_years

RANKING = "Ranking"
RANKINGS = {
    "expected": "expected_error",
    "holdout": "holdout_error",
    "aic": "aic",
    "bic": "bic",
    "chi2": "chi_square",
}


def _parse_names(flag: str, names: str | Iterable[str]) -> tuple[str, ...]:
    listed = names.split(",") if isinstance(names, str) else names
    return tuple(name.strip().lower() for name in listed)


def _parse_ranking(flag: str, name: str) -> str:
    return "chi2" if str(name) in ("chi-square", "chi_square") else name


@dataclass(frozen=True, eq=False)
class RankingOptions:
    """The options that only `compare` has."""

    laws: tuple[str, ...] = option(
        "The laws to compare, as in gompertz,kannisto. Default: every law that suits the data; "
        "joint, learned and auto enter only if named.",
        RANKING,
        "NAMES",
        default=(),
        kind=str,
        parse=_parse_names,
        common=True,
    )
    holdout: int = option(
        "Hide the last N ages, refit, and score each law on them. Default: {default}.",
        RANKING,
        "N",
        default=5,
        parse=parse_years,
        limits=(0, 50),
    )
    rank_by: str | None = option(
        "Rank by expected (the error to expect of each tail), holdout, aic, bic or chi2. Default: "
        "expected, or aic with --holdout 0.",
        RANKING,
        "NAME",
        parse=_parse_ranking,
        choices=RANKINGS,
        common=True,
    )


OPTIONS = [
    *READING,
    *options_of(RankingOptions),
    *(each for each in CLOSING if each.name != "law"),
    *options_of(Options, MONEY, "ax"),
    *WRITING_ROWS,
]
