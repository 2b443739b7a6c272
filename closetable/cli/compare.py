"""`closetable compare`."""

from typing import Any

from closetable.cli.declaring import listed_in, only, option, takes
from closetable.cli.options import FIT, INPUT, LAW_NAMES, OUTPUT, TABLE

_RANKING = (
    option(
        "--laws",
        str,
        "Names with commas between them. Default: all that suit the data.",
        "Ranking",
        "NAMES",
        choices=LAW_NAMES,
    ),
    option(
        "--holdout",
        int,
        "Hide the last N ages, refit, and score each law on them. Default: 5.",
        "Ranking",
        "N",
    ),
    option(
        "--rank-by",
        str,
        "holdout (default), aic, bic or chi2.",
        "Ranking",
        "NAME",
        choices=listed_in("studies.contest", "RANKINGS"),
    ),
)
_FIT = (*only(FIT, "fit_ages", "loss", "fix", "coherent", "assume_exposure"), *only(TABLE, "ax"))


@takes(INPUT, _RANKING, _FIT, OUTPUT)
def compare(files: list[str], **given: Any) -> None:
    """Fit several laws to the same window, and rank them.

    \b
    Example:
      closetable compare sample_tables/elt14.csv --select male --fit-ages 75-95
    """
    from closetable.cli.run import run

    run("compare", files, given, {"extend_arguments": [*files, *_repeated(given)]})


def _repeated(given: dict[str, Any]) -> list[str]:
    """What `extend` needs to make the same fit, except --fix, which depends on the law."""
    words = []
    for parameter in (*INPUT, *_FIT):
        flag, value = "--" + parameter.name.replace("_", "-"), given[parameter.name]
        if isinstance(value, bool):
            words.append(flag if value else flag.replace("--", "--no-"))
        elif value is not None and parameter.name != "fix":
            words += [
                word
                for each in (value if isinstance(value, list) else [value])
                for word in (flag, str(each))
            ]
    return words
