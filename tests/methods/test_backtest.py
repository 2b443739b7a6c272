"""learned and auto on real populations that had no part in their training or their settings."""

import json

import numpy as np
import pandas as pd
import pytest
from backtest import RIVALS, cases, trial, whole_world
from centenarians import centenarian_bias, centenarian_rates, validated_deaths
from populations import AREAS, TWELVE, UNTOUCHED
from support import published

from closetable.methods.learned.prior import FILE, prior_from, shipped_prior
from training.train import train


@pytest.fixture(scope="module")
def world():
    published("hmd_world")
    with np.errstate(all="ignore"):
        yield cases(UNTOUCHED, range(1974, 2020, 5))


def scores(world, law, situations=TWELVE):
    return pd.DataFrame([trial(world, each, RIVALS[law]).mean(skipna=False) for each in situations])


def test_learned_beats_auto_in_every_situation_and_both_have_honest_limits(world):
    learned, auto = scores(world, "learned"), scores(world, "auto")
    assert learned.error.mean() < 2.2 and (learned.error < auto.error).all()
    for method in (learned, auto):
        assert 85 <= method.covers.mean() <= 95 and method.covers.min() >= 80


def test_the_limits_of_a_small_areas_life_expectancy_are_honest(world):
    assert scores(world, "learned", AREAS).covers.between(80, 95).all()


def test_the_oldest_rates_are_off_by_no_more_than_the_manual_says(world):
    """It promises no unbiased rates at 105-109: they can be off by a tenth."""
    at_100, at_105 = centenarian_bias(world, centenarian_rates(world, "learned"))
    assert abs(at_100) < 5 and at_105 == pytest.approx(-8.8, abs=0.1)


def test_the_tail_agrees_with_the_validated_deaths_in_france(world):
    expected, counted = validated_deaths("FRA").to_numpy().T
    assert (abs(counted - expected) < 0.03 * expected + 2 * np.sqrt(expected / 2)).all()


def test_training_gives_the_shipped_numbers_again(world):
    document, shipped = train(whole_world()), shipped_prior()
    again = prior_from(document)
    assert document["about"] == json.loads(FILE.read_text(encoding="utf-8"))["about"]
    for part in ("families", "growth", "other_sex"):
        for ours, theirs in zip(getattr(again, part), getattr(shipped, part), strict=True):
            np.testing.assert_allclose(ours, theirs, atol=2e-3)  # the last digit may round apart
