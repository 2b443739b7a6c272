"""Groups that start below age 30 are split along a learned shape, and keep their rates."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support import ELT14, by_age, published, stacked

import closetable
from closetable.closing.join import shapes, single_ages
from training.hmd import read_world
from training.shapes import train

USUAL, FIVES = [0, 1, *range(5, 86, 5)], [*range(0, 86, 5)]
BROAD, ADULTS = [0, 15, 65, 75, 85], [*range(15, 86, 5)]


def english(sex="male", factor=1.0):
    q = pd.read_csv(ELT14).query("sex == @sex").qx.to_numpy()
    return 1 - (1 - q) ** np.interp(np.arange(len(q)), [10, 70], [factor, 1])


def grouped(q, starts, measure="qx", **keys):
    alive, rows = np.cumprod([1, *(1 - q)]), []
    for low, high in zip(starts, starts[1:], strict=False):
        died = alive[low] - alive[high]
        lived = (alive[low:high] + alive[low + 1 : high + 1]).sum() / 2
        rows.append((f"{low}-{high - 1}", died / (alive[low] if measure == "qx" else lived)))
    return pd.DataFrame(rows, columns=["age", measure]).assign(**keys)


@pytest.mark.parametrize("measure", ["qx", "mx"])
@pytest.mark.parametrize("starts", [USUAL, FIVES])
@pytest.mark.parametrize(("sex", "named"), [("male", True), ("female", True), ("male", False)])
def test_an_english_life_table_comes_back_from_its_groups(starts, measure, sex, named):
    true = english(sex)
    file = grouped(true, starts, measure, **({"sex": sex} if named else {}))
    miss = np.abs(np.log(by_age(closetable.extend(file)).to_numpy()[:30] / true[:30]))
    assert miss[0] < 0.02 and miss[1] < 0.2 and miss.mean() < 0.08


def test_broad_groups_of_counts_get_a_human_shape():
    true = english()
    file = grouped(true, BROAD, "mx").assign(exposure=1e6)
    file["deaths"] = file.pop("mx") * 1e6
    q = by_age(closetable.extend(file.assign(sex="male"))).to_numpy()
    assert np.abs(np.log(q[:65] / true[:65])).mean() < 0.2
    assert q[0] > 10 * q[1] > 20 * q[10] and q[20] > 2 * q[10]


@pytest.mark.parametrize("measure", ["qx", "mx"])
@pytest.mark.parametrize("starts", [USUAL, FIVES, BROAD, ADULTS, [0, 70, 75, 80, 85]])
@pytest.mark.parametrize("factor", [0.1, 20])
def test_every_young_group_keeps_its_rate(starts, measure, factor):
    file = grouped(english(factor=factor), starts, measure, sex="total")
    if len(file) > 6:
        file.loc[2, measure] = 0.0
    closed = closetable.extend(file).set_index("age")
    for low, high, given in zip(starts, starts[1:], file[measure], strict=False):
        if low < 30:
            rows = closed.loc[low : high - 1]
            among = rows.lx.iloc[0] if measure == "qx" else rows.Lx.sum()
            assert rows.dx.sum() / among == pytest.approx(given, rel=1e-8, abs=1e-15)


def test_ragged_rates_do_not_bend_the_shape():
    file = grouped(english(), USUAL, sex="male")
    file["qx"] *= np.random.default_rng(0).lognormal(0, np.where(file.index < 8, 0.8, 0.1))
    q = by_age(closetable.extend(file)).to_numpy()
    true = english()
    for low in (1, 5, 10, 20, 25):
        ratio = (q / np.resize(true, len(q)))[low : low // 5 * 5 + 5]
        assert ratio.max() / ratio.min() < 1.4


def test_older_groups_are_split_as_if_no_shape_were_learned(monkeypatch):
    file = grouped(english(), USUAL, "mx")
    shaped = by_age(closetable.extend(file))
    monkeypatch.setattr(single_ages, "_FIRST_STRAIGHT_AGE", 0)
    straight = by_age(closetable.extend(file))
    assert shaped.loc[30:].equals(straight.loc[30:]) and shaped[29] != straight[29]


def test_the_shape_survives_where_the_last_group_is_led_into_the_tail():
    file = grouped(english(), USUAL, sex="male")
    held = {"law": "gompertz", "fix": {"c": 1.03}, "fit_ages": "80-84"}
    free, led = (by_age(closetable.extend(file, **options)) for options in ({}, held))
    assert led[84] < free[84] and led.loc[:29].equals(free.loc[:29])


def test_a_table_is_split_the_same_in_any_company():
    files = {n: grouped(english(factor=n), USUAL, "mx", sex="female") for n in range(1, 6)}
    files[2].loc[3, "mx"] = 0.0
    together = closetable.extend(stacked(files))
    for name, file in files.items():
        own = together[together.table.astype(int) == name]
        assert own.qx.tolist() == closetable.extend(file).qx.tolist()


def test_single_ages_load_no_shapes():
    script = "import closetable, sys; closetable.extend(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, ELT14], capture_output=True, text=True)
    assert single_ages.__name__ in done.stdout and shapes.__name__ not in done.stdout


def test_training_gives_the_shipped_shapes_again():
    shipped = json.loads(shapes.FILE.read_text(encoding="utf-8"))
    again = train(read_world(published("")))
    for sex in ("female", "male", "total", "unknown"):
        for name, values in shipped[sex].items():
            np.testing.assert_allclose(again[sex][name], values, atol=0.0011)
