"""Where the table, the reports and the plot go, and in what form."""

from dataclasses import dataclass

from closetable.options.declaring import option

OUTPUT = "Output"


@dataclass(frozen=True, eq=False)
class OutputOptions:
    """What to write, and where."""

    output: str | None = option(
        "Write here, as .csv, .tsv, .json, .xlsx or XTbML .xml.",
        OUTPUT,
        "FILE",
        spelling="--output -o",
        common=True,
    )
    output_dir: str | None = option(
        "Write one file for each table in this folder, named after its key.", OUTPUT, "DIR"
    )
    format: str | None = option(
        "csv, tsv, json, xlsx, xml, or table for aligned text. Default: by the file's extension, "
        "and csv in a pipe.",
        OUTPUT,
        "NAME",
    )
    columns: str | None = option(
        "Write only these columns, after the keys, as in age,qx,ex.", OUTPUT, "NAMES"
    )
    wide: str | None = option(
        "Write one column, with the tables across. The ages run down.", OUTPUT, "COLUMN"
    )
    digits: int | None = option(
        "Round to N significant digits, but never cut a whole number.", OUTPUT, "N", limits=(1, 15)
    )
    decimal_comma: bool | None = option(
        "Write decimal commas, with semicolons between the cells.", OUTPUT
    )
    report: list[str] | None = option(
        "Write a report, as .html, .md, .txt or .json. Repeatable.", OUTPUT, "FILE", common=True
    )
    plot: str | None = option("Draw a figure, as .png, .svg or .pdf.", OUTPUT, "FILE", common=True)
    quiet: bool | None = option(
        "Print no summary. Errors are still shown.", OUTPUT, spelling="--quiet -q"
    )
    strict: bool | None = option("Fail, with exit status 1, if there is any warning.", OUTPUT)
