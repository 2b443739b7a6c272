"""On real counts. The shipped records have seen them: benchmarks/misreporting.py holds them out."""

import numpy as np
import pytest
from backtest import RECENT, cases
from misreporting import HELD_OUT, TO_85, TO_100, alarms, scores
from populations import AREAS, TWELVE
from support import published

from training import misreporting, spoiling


@pytest.fixture(scope="module")
def world():
    published("hmd_world")
    with np.errstate(all="ignore"):
        yield cases(HELD_OUT, RECENT[::5])


@pytest.mark.parametrize("situation", [TO_100, TO_85], ids=lambda each: each.name)
@pytest.mark.parametrize(
    "pattern", ["true ages", "30% overstate", "mostly in the census", "only from 75"]
)
def test_the_correction_errs_little_and_has_honest_limits(world, situation, pattern):
    found = scores(world, situation, pattern)
    assert found["corrected"] <= 5 and found["covers"] >= 75


def test_false_alarms_are_rare(world):
    for situation in (TO_100, *TWELVE, *AREAS):
        assert max(alarms(situation.tables(world)).values()) <= 2, situation.name


def test_training_learns_that_spoilt_records_are_harmed(world, monkeypatch):
    monkeypatch.setattr(misreporting, "RECORDS_A_KIND", 300)
    monkeypatch.setattr(misreporting, "CLASSES", misreporting.CLASSES[0:5:4])
    kinds = misreporting.train(misreporting.nations_of(world))["kinds"]
    assert {kind["gain"] for kind in kinds[:6]} == {0}
    assert all(0.09 < kind["gain"] < 0.16 and kind["harm"][8] > 0.05 for kind in kinds[6:])


def test_spoiling_moves_people_and_loses_none():
    random = np.random.default_rng(0)
    counts = random.uniform(1, 2, (50, len(spoiling.AGES)))
    moved = spoiling.spoilt(spoiling.People(counts, counts, counts), random)
    assert moved.deaths.sum(axis=1) == pytest.approx(counts.sum(axis=1))
    assert (moved.exposure @ spoiling.AGES).mean() > (counts @ spoiling.AGES).mean()
