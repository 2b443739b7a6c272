"""Named bundles of ordinary options."""

from typing import Any

PRESETS: dict[str, dict[str, Any]] = {
    # As the Human Mortality Database does.
    "hmd": {
        "law": "kannisto",
        "loss": "poisson",
        "midpoint": True,
        "fit_ages": "80+",
        "fit_open_group": True,
        "one_year_from": 110,
        "from_deaths": 100,
        "ax": "uniform",
        "ending": "open",
        "max_age": 110,
    },
    # The shape of RP-2014 and Pri-2012.
    "soa": {"law": "kannisto", "cap": 0.5, "ending": "force", "max_age": 120},
    # As the UN Population Division does.
    "un": {
        "law": "kannisto",
        "fit_ages": "80-99",
        "coherent": True,
        "ending": "open",
        "max_age": 130,
    },
    # As the US Social Security Administration does.
    "ssa": {"law": "ssa", "ending": "force", "max_age": 120},
    # As the Dutch actuarial association did in its projection of 2020.
    "ag2020": {
        "law": "kannisto",
        "loss": "logit",
        "midpoint": True,
        "fit_ages": "80-90",
        "ax": "constant-force",
        "ending": "none",
        "max_age": 120,
    },
}
