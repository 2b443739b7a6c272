"""Make the one file that training and the back-tests read, from the HMD's own files.

python -m training.collect DOWNLOADS DATA
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

from training.hmd import FILE

# No two overlap. They are those of the shipped numbers.
POPULATIONS = (
    *("AUS", "AUT", "BEL", "BGR", "BLR", "CHL", "DEUTE", "DEUTW", "DNK", "ESP", "EST", "FIN"),
    *("FRATNP", "GBRTENW", "GBR_NIR", "GBR_SCO", "GRC", "HKG", "HRV", "HUN", "IRL", "ISL", "ISR"),
    *("KOR", "LTU", "LUX", "LVA", "NOR", "POL", "PRT", "RUS", "SVK", "SVN", "TWN", "UKR", "USA"),
)
FIRST_YEAR = 1900
_KEYS = ["sex", "year", "age"]


def find(downloads: Path, population: str, statistic: str) -> Path | None:
    """The HMD's archives are by statistic, or by country."""
    name = f"{statistic}_1x1.txt"
    paths = [*downloads.rglob(f"{population}.{name}"), *downloads.rglob(f"{population}/**/{name}")]
    return min(paths, default=None)


def read_counts(path: Path) -> "pd.Series[float]":
    table = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".", dtype={"Age": str})
    table = table.rename(columns=str.lower).assign(age=table["Age"].str.rstrip("+").astype(int))
    long = table.melt(["year", "age"], ["female", "male"], "sex")
    return long[long["year"] >= FIRST_YEAR].set_index(_KEYS)["value"]


def collect(downloads: Path) -> pd.DataFrame:
    """Years that lack deaths or exposures, as Belgium's do in the First World War, are left out."""
    found = {}
    for population in POPULATIONS:
        deaths, exposure = (find(downloads, population, each) for each in ("Deaths", "Exposures"))
        if deaths and exposure:
            counts = {"deaths": read_counts(deaths), "exposure": read_counts(exposure)}
            found[population] = pd.DataFrame(counts).dropna()
    if not found:
        sys.exit(f"{downloads} has no pair such as AUS.Deaths_1x1.txt and AUS.Exposures_1x1.txt.")
    if missing := [each for each in POPULATIONS if each not in found]:
        print(f"Not found, and left out: {', '.join(missing)}.", file=sys.stderr)
    return pd.concat(found, names=["population"]).sort_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("downloads", type=Path, help="holds the unzipped files, at any depth")
    parser.add_argument("data", type=Path, help=f"gets {FILE}")
    arguments = parser.parse_args()
    counts, path = collect(arguments.downloads), arguments.data / FILE
    path.parent.mkdir(parents=True, exist_ok=True)
    counts.to_csv(path)


if __name__ == "__main__":
    main()
