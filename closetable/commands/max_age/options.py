"""The options of `max-age`."""

from dataclasses import dataclass

from closetable.options.declaring import option
from closetable.options.parsing import AgeWindow, parse_ages
from closetable.tables.ages import OLDEST_AGE

PROCESS = "Process"


@dataclass(frozen=True, eq=False)
class ThomsonOptions:
    """The options that only `max-age` has."""

    fit_ages: AgeWindow | None = option(
        "Ages at which the compound Gompertz curve is fitted. Default: 70,75,80,85,90,92.",
        PROCESS,
        "AGES",
        kind=str,
        parse=parse_ages,
        common=True,
    )
    pivot: float = option(
        "Age after which that curve's second factor fades. Default: {default:g}.",
        PROCESS,
        "AGE",
        default=85.0,
        limits=(0, OLDEST_AGE),
    )
    factor: float = option(
        "Yearly rate of that fading. Default: {default}.",
        PROCESS,
        "F",
        default=0.9,
        limits=(0.01, 0.999),
    )
    wittstein_ages: AgeWindow | None = option(
        "Ages at which Wittstein's law meets that curve, in a number that divides by three. "
        "Default: 65,70,75,80,85,90.",
        PROCESS,
        "AGES",
        kind=str,
        parse=parse_ages,
    )
    trend: bool = option(
        "First replace each age's rates by their line across the periods.",
        PROCESS,
        default=False,
        common=True,
    )
    loss: str | None = option(
        "What the direct fit minimises: log, q, chi2, logit, poisson or binomial.",
        PROCESS,
        "NAME",
    )
