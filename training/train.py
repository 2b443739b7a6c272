"""Learn the numbers behind --law learned.

    python -m training.train DATA_FOLDER [--without POPULATION,...] [--output FILE]

Nothing here is random: the same data give the same file.
"""

import argparse
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from closetable.methods.learned.belief import Evidence
from closetable.methods.learned.curve import KNOTS
from closetable.methods.learned.prior import FILE, SEXES
from closetable.tables.arrays import Floats, Mask
from training.families import Family, by_level, curves, evidence_of, learn, widened
from training.growth import OPEN_AGES, growth_rates, is_large, size_errors
from training.hmd import World, read_world

FIRST_RECENT_YEAR, LAST_YEAR = 1960, 2019  # the pandemic's years are left out
EARLY_WEIGHT = 0.05
# The first year that counts, where the oldest ages look overstated before it: rates near 100
# lie far below those of countries with better records, or of the same country later.
TRUSTED_FROM = {
    **dict.fromkeys(("BGR", "BLR", "CHL", "LTU", "RUS", "TWN", "UKR"), LAST_YEAR + 1),
    **dict.fromkeys(("ESP", "LVA", "POL", "PRT", "USA"), 1980),
}
GROWTH_RIDGE, OTHER_SEX_RIDGE = 2e-4, 1e-4  # variances added to each knot's ln hazard

CREDIT = (
    "Learned from deaths and exposures of the Human Mortality Database (www.mortality.org): Max "
    "Planck Institute for Demographic Research, University of California at Berkeley, and French "
    "Institute for Demographic Studies. Licence: CC BY 4.0."
)
ABOUT = [
    "The prior of closetable's --law learned, written by training/train.py; see docs/learned.md.",
    CREDIT,
    "'hazard' is a family's typical -ln(1 - q) at the knots. 'spread' is the Cholesky factor of a "
    "covariance; 'slopes' has a row a knot. Both refer to ln hazard.",
]


def trusted(world: World) -> World:
    first = np.array([TRUSTED_FROM.get(name, 0) for name in world.population.tolist()])
    return world.where((world.year >= first) & (world.year <= LAST_YEAR))


def train(world: World) -> dict[str, Any]:
    world = trusted(world).with_totals()
    evidence, recent = evidence_of(world), world.year >= FIRST_RECENT_YEAR
    populations = sorted(set(world.population))
    document: dict[str, Any] = {
        "about": ABOUT,
        "trained on": f"{len(populations)} populations, {world.year.min()}-{world.year.max()}",
        "populations": " ".join(populations),
        "knots": KNOTS.tolist(),
    }
    fitted = np.zeros((len(world), len(KNOTS)))
    large = recent & is_large(world)
    for sex in SEXES:
        own = (world.sex == sex) | (sex == "unknown")
        now, early = _among(evidence, own & recent), _among(evidence, own & ~recent)
        pooled = learn(now, np.ones(len(now.at)))
        families = by_level(now, pooled)
        families[f"before {FIRST_RECENT_YEAR}"] = Family(
            EARLY_WEIGHT, learn(early, np.ones(len(early.at)), pooled)
        )
        if sex != "unknown":
            fitted[own & recent] = curves(pooled, now).mean
        own &= large
        document[sex] = {
            "families": {name: _family(family) for name, family in families.items()},
            "growth": _regression(
                fitted[own], growth_rates(world.where(own), fitted[own]), GROWTH_RIDGE
            ),
        }
    females, males = (fitted[recent & (world.sex == sex)] for sex in ("female", "male"))
    both = large[recent & (world.sex == "male")]
    document["female"]["other sex"] = _regression(females[both], males[both], OTHER_SEX_RIDGE)
    document["male"]["other sex"] = _regression(males[both], females[both], OTHER_SEX_RIDGE)
    nations, values = world.where(large), fitted[large]
    errors = size_errors(nations, values, growth_rates(nations, values))
    document["open groups"] = {
        "ages": list(OPEN_AGES),
        "size bias": _rounded(errors.mean(axis=0)),
        "size noise": _rounded(errors.std(axis=0)),
    }
    return document


def _among(evidence: Evidence, rows: Mask) -> Evidence:
    return Evidence(*(each[rows] for each in evidence))


def _family(family: Family) -> dict[str, Any]:
    mean, covariance = widened(family.belief)
    return {
        "weight": round(float(family.weight), 3),
        "hazard": [float(f"{value:.4g}") for value in np.exp(mean)],
        "spread": _spread(covariance),
    }


def _regression(inputs: Floats, outputs: Floats, ridge: float) -> dict[str, Any]:
    centred = inputs - inputs.mean(axis=0)
    moments = centred.T @ centred / len(inputs) + ridge * np.eye(len(KNOTS))
    slopes = np.linalg.solve(moments, centred.T @ outputs / len(inputs)).round(4)
    residuals = outputs - inputs @ slopes
    return {
        "intercept": _rounded(residuals.mean(axis=0)),
        "slopes": _rounded(slopes),
        "spread": _spread(np.cov(residuals.T)),
    }


def _spread(covariance: Floats) -> list[Any]:
    return [_rounded(row[: index + 1]) for index, row in enumerate(np.linalg.cholesky(covariance))]


def _rounded(values: Floats) -> Any:
    return (values.round(4) + 0.0).tolist()  # adding zero turns -0.0 into 0.0


def as_text(document: dict[str, Any]) -> str:
    """JSON, with each list of numbers on one line."""
    text = json.dumps(document, indent=1)
    return re.sub(r"\[[-\d.,e\s]+\]", lambda row: json.dumps(json.loads(row[0])), text) + "\n"


def run(description: str, train: Callable[[World], dict[str, Any]], output: Path) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="the data folder, which holds hmd_world/")
    parser.add_argument("--without", default="", help="populations to leave out, with commas")
    parser.add_argument("--output", type=Path, default=output)
    arguments = parser.parse_args()
    world = read_world(arguments.folder)
    with np.errstate(all="ignore"):
        document = train(world.where(~world.among(arguments.without.split(","))))
    arguments.output.write_text(as_text(document), encoding="utf-8")


if __name__ == "__main__":
    run("Learn the numbers behind --law learned.", train, FILE)
