"""Seeded mixes of a kind of simulated input and the options of `close`."""

import warnings
from functools import cache

import numpy as np
from mixes.mixes import COUNTED, MEASURES, Mix, draw

import closetable


def attempt_close(data, **options):
    """The closed tables, or None if they are refused. Any other exception fails the test."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", closetable.ClosetableWarning)
        try:
            return closetable.close(data, **options)
        except closetable.ClosetableError:
            return None


@cache
def closed_by_close(seed):
    mix = draw_close(seed)
    return mix, attempt_close(mix.data, **mix.options)


def draw_close(seed) -> Mix:
    """Counts are drawn more often than for `extend`, since more options act on them."""
    random = np.random.default_rng([seed, 1])
    mix = draw(seed, str(random.choice([*MEASURES, *2 * COUNTED])))
    last = int(closetable.read(mix.data).age.max())
    likely = [
        (0.2, {"overstated_ages": True}),
        (0.25, {"match_open_group": True}),
        (0.2, {"from_age": last - int(random.choice([0, 5, 13]))}),
        (0.2, {"max_age": int(random.choice([100, 110, 130]))}),
        (0.15, {"abridged": True}),
        (0.2, {"interest": 0.03}),
        (0.1, {"no_interval": True}),
        (0.2 * ("year" in mix.keys), {"cohorts": True}),
        (0.6 * ("region" in mix.keys and mix.measure in COUNTED), {"pool": "region"}),
    ]
    options = {}
    for chance, option in likely:
        options |= option if random.random() < chance else {}
    if "overstated_ages" in options:
        options.pop("match_open_group", None)  # they are refused together
    return mix._replace(closing=options)
