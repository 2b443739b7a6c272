"""What the user tells the reader. `reading.overrides` checks the values."""

from dataclasses import dataclass
from typing import Any

from closetable.options.declaring import option
from closetable.options.parsing import as_given

INPUT = "Input"


@dataclass(frozen=True, eq=False)
class InputOptions:
    """Which tables to read, and how."""

    select: list[str] | None = option(
        "Write only these tables, such as female or year=2010. Repeatable; all must hold.",
        INPUT,
        "TEXT",
        common=True,
    )
    omit: list[str] | None = option(
        "Leave out the tables with this label, as if the file did not have them. Repeatable.",
        INPUT,
        "TEXT",
    )
    exposures: Any = option(
        "A second file, with the exposures for the deaths or rates. They are matched by age and by "
        "keys such as sex and year.",
        INPUT,
        "FILE",
        kind=str,
        parse=as_given,
    )
    sex: str | None = option(
        "The sex of tables that name none: female, male or total.",
        INPUT,
        "SEX",
    )
    sheet: str | None = option("Read only this sheet of a workbook.", INPUT, "NAME")
    range: str | None = option(
        "Read only these cells of a sheet or text file, headings included.", INPUT, "A5:D106"
    )
    encoding: str | None = option(
        "The character set of a text file, such as cp1250. Default: it is guessed.", INPUT, "NAME"
    )
    column: list[str] | None = option(
        "Say what a column holds, by its heading or number, as in q=Rate. ROLE is age, q, m, l, "
        "px, ax, ex, deaths, exposure (person-years), initial-exposure (lives at the start of the "
        "year), width (of an age group), key (it tells tables apart) or ignore. Repeatable.",
        INPUT,
        "ROLE=NAME",
    )
    measure: str | None = option(
        "What the numbers are: q (probabilities), m (central rates), l (survivors) or deaths.",
        INPUT,
        "NAME",
    )
    per: float | None = option("The rates are per N, such as 1000.", INPUT, "N")
    age_groups: bool | None = option(
        "Whether ages five years apart stand for groups or for single years. Default: the size of "
        "the rates decides.",
        INPUT,
        negatable=True,
    )
