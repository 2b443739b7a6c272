"""`closetable max-age`."""

from typing import Any

from closetable.cli.declaring import only, option, takes
from closetable.cli.options import INPUT, OUTPUT, TABLE

_PROCESS = (
    option(
        "--fit-ages",
        str,
        "Ages of the compound Gompertz curve. Default: 70,75,80,85,90,92.",
        "Process",
        "AGES",
    ),
    option(
        "--pivot", float, "Age after which its second factor fades. Default: 85.", "Process", "AGE"
    ),
    option("--factor", float, "Yearly rate of that fading. Default: 0.9.", "Process", "F"),
    option(
        "--wittstein-ages",
        str,
        "Ages at which Wittstein's law meets that curve. Default: 65,70,75,80,85,90.",
        "Process",
        "AGES",
    ),
    option(
        "--trend",
        bool,
        "First replace each age's rates by their line across the periods.",
        "Process",
    ),
    option(
        "--omit",
        list[str],
        "Leave out tables with this key value, such as 1959-61. Repeatable.",
        "Process",
        "TEXT",
    ),
    option(
        "--loss", str, "For the direct fit: log, q, chi2, poisson or binomial.", "Process", "NAME"
    ),
)


@takes(INPUT, _PROCESS, only(TABLE, "ax"), OUTPUT)
def max_age(files: list[str], **given: Any) -> None:
    """Estimate the maximum age M by Thomson's process, and directly.

    M is a parameter of a curve, not an observed limit of life.

    \b
    Example:
      closetable max-age sample_tables/thomson.csv --trend --omit 1959-61
    """
    from closetable.cli.run import run

    run("max-age", files, given, {"omitted": given["omit"] or []})
