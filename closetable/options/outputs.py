"""Where the table, the reports and the plot go, and in what form."""

from dataclasses import dataclass

from closetable.options.declaring import option

OUTPUT = "Output"


@dataclass(frozen=True, eq=False)
class OutputOptions:
    output: str | None = option(
        "Write here, as .csv, .tsv, .json, .xlsx or XTbML .xml.",
        OUTPUT,
        "FILE",
        spelling="--output -o",
        common=True,
    )
    output_dir: str | None = option("Write one file for each table here.", OUTPUT, "DIR")
    format: str | None = option(
        "csv, tsv, json, xlsx, xml or table. Default: by extension; csv in a pipe.",
        OUTPUT,
        "NAME",
    )
    columns: str | None = option(
        "Write only these, in this order: age,qx,ex. Keys come first.", OUTPUT, "NAMES"
    )
    wide: str | None = option(
        "Write this one column, with the ages down and the tables across.", OUTPUT, "COLUMN"
    )
    digits: int | None = option("Round to N significant digits.", OUTPUT, "N", limits=(1, 15))
    decimal_comma: bool | None = option("Decimal commas, with semicolons between cells.", OUTPUT)
    report: list[str] | None = option(
        "Write a report, as .html, .md, .txt or .json. Repeatable.", OUTPUT, "FILE", common=True
    )
    plot: str | None = option("Draw a figure, as .png, .svg or .pdf.", OUTPUT, "FILE", common=True)
    quiet: bool | None = option(
        "No summary; errors are still shown.", OUTPUT, spelling="--quiet -q"
    )
    strict: bool | None = option("Warnings make the exit status 1.", OUTPUT)
