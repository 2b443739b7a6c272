"""What the user tells the reader. `reading.overrides` checks the values."""

from dataclasses import dataclass
from typing import Any

from closetable.options.declaring import option
from closetable.options.parsing import as_given

INPUT = "Input"


@dataclass(frozen=True, eq=False)
class InputOptions:
    select: list[str] | None = option(
        "Keep tables with this key value: female, 2012/14, year=2010. Repeatable; all must hold.",
        INPUT,
        "TEXT",
        common=True,
    )
    omit: list[str] | None = option(
        "Leave out tables with this key value, such as 1959-61. Repeatable.", INPUT, "TEXT"
    )
    exposures: Any = option(
        "Exposures for a file of deaths or rates, matched by key and age.",
        INPUT,
        "FILE",
        kind=str,
        parse=as_given,
    )
    sex: str | None = option(
        "female, male or total, for tables that do not say.",
        INPUT,
        "SEX",
    )
    sheet: str | None = option("Read only this sheet of a workbook.", INPUT, "NAME")
    range: str | None = option(
        "Read only these cells of a sheet or text file, headings included.", INPUT, "A5:D106"
    )
    encoding: str | None = option("Of a text file. Default: as found.", INPUT, "NAME")
    column: list[str] | None = option(
        "Say what a column is, by heading or number. Roles: age, q, m, l, deaths, exposure, "
        "initial-exposure, px, ax, ex, width, key, ignore.",
        INPUT,
        "ROLE=NAME",
    )
    measure: str | None = option(
        "What the numbers are: q, m, l or deaths.",
        INPUT,
        "NAME",
    )
    per: float | None = option("The rates are per N, such as 1000.", INPUT, "N")
    age_groups: bool | None = option(
        "Whether ages five years apart are groups or single years.", INPUT, negatable=True
    )
