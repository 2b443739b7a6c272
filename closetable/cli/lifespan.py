"""`closetable lifespan`."""

from typing import Any

from closetable.cli.declaring import only, option, takes
from closetable.cli.options import END, FIT, INPUT, JOIN, OUTPUT, TABLE

_FIGURES = (
    option(
        "--k",
        int,
        "Years on each side of the mode for NM; SD(M+) takes twice as many above it. Default: 10.",
        "Figures",
        "YEARS",
    ),
    option(
        "--lives",
        float,
        "Lives behind the oldest age and the bootstrap. Default: the deaths counted, else 100000.",
        "Figures",
        "N",
    ),
    option(
        "--bootstrap",
        int,
        "Samples for the NM intervals; 0 for none. Default: 200.",
        "Figures",
        "N",
    ),
)


@takes(INPUT, _FIGURES, FIT, JOIN, END, only(TABLE, "ax", "seed"), OUTPUT)
def lifespan(files: list[str], **given: Any) -> None:
    """Give the modal age, compression, percentiles and oldest age.

    One row a table. An open table is closed first, as by `extend`.

    \b
    Example:
      closetable lifespan sample_tables/elt14.csv
    """
    from closetable.cli.run import run

    run("lifespan", files, given)
