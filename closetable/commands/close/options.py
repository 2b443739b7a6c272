"""The options of `close`: only what the user wants or knows, and nothing of the method."""

from dataclasses import dataclass

from closetable.options.closing import Options
from closetable.options.declaring import Option, declared, option, options_of
from closetable.options.groups import READING
from closetable.options.outputs import OutputOptions

WISHES = "What you want or know"
LEVEL = 0.9


@dataclass(frozen=True)
class CloseOptions:
    """The options that only `close` has."""

    no_interval: bool = option("Write no limits.", WISHES, default=False, common=True)


def _of_extend(name: str, help: str) -> Option:
    """Its help is one line here, so that they all fit one screen."""
    return declared(Options)[name]._replace(help=help, panel=WISHES, common=True)


OPTIONS = [
    *(each._replace(common=False) for each in READING),
    _of_extend("max_age", "Last age; to 110 it is an open group. Default: 120."),
    _of_extend("from_age", "First age that takes the tail's rates."),
    _of_extend("match_open_group", "Keep the life expectancies that the file gives."),
    _of_extend("pool", "Tables that differ in KEY are one population's parts."),
    _of_extend("overstated_ages", "Correct old ages that are overstated or heaped."),
    _of_extend("interval", f"Level of the limits. Default: {LEVEL}."),
    *options_of(CloseOptions),
    _of_extend("interest", "Add annuities at this yearly rate, such as 3%."),
    _of_extend("payments", "Payments a year of the annuities. Default: 1."),
    _of_extend("cohorts", "Write the generations' tables, without limits."),
    _of_extend("abridged", "Write age groups instead of single years."),
    *(
        each._replace(help="Write one column, with the tables across.", common=True)
        if each.name == "wide"
        else each
        for each in options_of(OutputOptions)
    ),
]
