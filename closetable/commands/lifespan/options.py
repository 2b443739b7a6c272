"""The options of `lifespan`."""

from dataclasses import dataclass

from closetable.options.declaring import option

FIGURES = "Figures"


@dataclass(frozen=True, eq=False)
class LifespanOptions:
    k: int = option(
        "Years on each side of the mode for NM; SD(M+) takes twice as many above it. "
        "Default: {default}.",
        FIGURES,
        "YEARS",
        default=10,
        limits=(2, 30),
        common=True,
    )
    lives: float | None = option(
        "Lives behind the oldest age and the bootstrap. Default: the deaths counted, else 100000.",
        FIGURES,
        "N",
        limits=(2, 1e12),
        common=True,
    )
    bootstrap: int = option(
        "Samples for the NM intervals; 0 for none. Default: {default}.",
        FIGURES,
        "N",
        default=200,
        limits=(0, 2000),
    )
