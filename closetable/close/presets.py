"""Named bundles of ordinary options."""

from typing import Any, NamedTuple


class Preset(NamedTuple):
    meaning: str
    options: dict[str, Any]


PRESETS = {
    "hmd": Preset(
        "as the Human Mortality Database does",
        {
            "law": "kannisto",
            "loss": "poisson",
            "midpoint": True,
            "fit_ages": "80+",
            "fit_open_group": True,
            "from_deaths": 100,
            "ax": "uniform",
            "ending": "open",
            "max_age": 110,
        },
    ),
    "soa": Preset(
        "the shape of RP-2014 and Pri-2012",
        {"law": "kannisto", "cap": 0.5, "ending": "force", "max_age": 120},
    ),
    "un": Preset(
        "as the UN Population Division does",
        {
            "law": "kannisto",
            "fit_ages": "80-99",
            "coherent": True,
            "ending": "open",
            "max_age": 130,
        },
    ),
    "ssa": Preset(
        "as the US Social Security Administration does",
        {"law": "ssa", "ending": "force", "max_age": 120},
    ),
}
