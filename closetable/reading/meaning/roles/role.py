"""What a column of numbers can be."""

from enum import StrEnum


class Role(StrEnum):
    """Spelt as the vocabulary, the formats and --column spell them."""

    Q = "q"
    M = "m"
    RATE = "rate"  # q or m: actuaries mean the one by "mortality rate", demographers the other
    P = "p"
    SURVIVORS = "l"
    DEATHS = "deaths"
    EXPOSURE = "exposure"
    INITIAL = "initial"
    LIVES = "lives"  # survivors, or else an initial exposure
    AX = "a"
    EX = "e"
    YEARS_LIVED = "L"
    YEARS_TO_LIVE = "T"
    WIDTH = "width"
    MARGIN = "margin"
    BOUND = "bound"
    NOTE = "note"
    DERIVED = "derived"
    EXPECTED = "expected"
    AGE = "age"
    KEY = "key"
    IGNORE = "ignore"


RATES = (Role.Q, Role.RATE, Role.M)
SELF_SUFFICIENT = (*RATES, Role.SURVIVORS)  # each gives a table alone
SOURCES = (*SELF_SUFFICIENT, Role.DEATHS)  # those on which a table can be built, best first
EXPOSURES = (Role.EXPOSURE, Role.INITIAL)
COUNTS = (Role.DEATHS, *EXPOSURES)
SUMS_OF_SURVIVORS = (Role.YEARS_LIVED, Role.YEARS_TO_LIVE, Role.EX)
LIKE_THEIR_RATE = (Role.MARGIN, Role.BOUND, Role.DERIVED)
NOUNS = {
    **{role: f"{role}(x)" for role in Role if len(role) == 1},
    Role.RATE: "death rates",
    Role.DEATHS: "deaths",
    Role.EXPOSURE: "central exposure",
    Role.INITIAL: "initial exposure",
    Role.LIVES: "lives",
    Role.WIDTH: "widths of the age groups",
    Role.MARGIN: "a margin of error",
    Role.BOUND: "a limit of an interval",
    Role.NOTE: "a note",
    Role.DERIVED: "a function of the rates",
    Role.EXPECTED: "expected deaths",
}
