"""The options of `lifespan`."""

from dataclasses import dataclass

from closetable.options.declaring import option

FIGURES = "Figures"


@dataclass(frozen=True, eq=False)
class LifespanOptions:
    """The options that only `lifespan` has."""

    k: int = option(
        "Fit the curves to so many years on each side of the modal age. SD(M+) takes twice as many "
        "above it. Default: {default}.",
        FIGURES,
        "YEARS",
        default=10,
        limits=(2, 30),
        common=True,
    )
    lives: float | None = option(
        "The number of people, for the oldest age and the limits. Default: the deaths counted, "
        "else 100000.",
        FIGURES,
        "N",
        limits=(2, 1e12),
        common=True,
    )
    bootstrap: int = option(
        "Samples behind the limits of the fitted curves; 0 for no limits. Default: {default}.",
        FIGURES,
        "N",
        default=200,
        limits=(0, 2000),
    )
