"""What each release gave, this one gives; what it saved, this one opens."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from compatibility import released
from compatibility.released import RELEASES

import closetable

# Free text, and which warnings a law gets, may improve.
NOT_PINNED = {"place", "problems", "reason", "warnings"}
result_of_command = cache(released.result_of_command)


def assert_repeats(found, saved):
    assert found["count"] == saved["count"]
    assert found["columns"][: len(saved["columns"])] == saved["columns"]
    for row, old in zip(found["rows"], saved["rows"], strict=True):
        for name, value in zip(saved["columns"], old, strict=True):
            if name not in NOT_PINNED:
                is_figure = isinstance(value, float)
                assert row[name] == (pytest.approx(value, rel=1e-5) if is_figure else value), name


def for_each(items_of):
    cases = [
        pytest.param(release, item, id=f"{release.version} {item}")
        for release in RELEASES
        for item in items_of(release)
    ]
    return pytest.mark.parametrize(("release", "name"), cases)


@for_each(lambda release: release.commands)
def test_a_command_gives_the_same_table(release, name):
    assert_repeats(result_of_command(name)[0], release.saved("results")[name])


@for_each(lambda release: release.calls)
def test_a_function_gives_the_same_table(release, name):
    assert_repeats(released.result_of_call(release.calls[name]), release.saved("results")[name])


@for_each(lambda release: release.saved("fields"))
def test_the_report_keeps_its_fields(release, name):
    commands = [command for command in release.commands if command.startswith(name)]
    found = set().union(*(result_of_command(command)[1] for command in commands))
    assert not set(release.saved("fields")[name]) - found


@for_each(lambda release: release.saved("flags"))
def test_every_flag_is_still_there(release, name):
    assert set(release.saved("flags")[name]) <= set(released.flags()[name])


def test_every_keyword_is_still_there():
    """Release 0.1 declared none: its functions took any option."""
    now = released.keywords()
    for release in RELEASES[1:]:
        assert all(set(old) <= set(now[name]) for name, old in release.saved("keywords").items())


@for_each(lambda release: released.SAVED_TABLES)
def test_a_saved_table_opens_whole_and_without_warnings(release, name):
    saved = pd.read_csv(release.folder / "closed.csv")
    opened = closetable.read(release.folder / name)
    assert opened[["sex", "age"]].values.tolist() == saved[["sex", "age"]].values.tolist()
    np.testing.assert_allclose(opened.qx, saved.qx, rtol=1e-12)
    assert opened.attrs["report"]["overview"]["warned"] == 0
