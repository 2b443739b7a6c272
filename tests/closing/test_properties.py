"""What must hold for every law and ending, on seeded simulated tables."""

import numpy as np
import pandas as pd
import pytest
from support import by_age, entry, kannisto_hazard, simulated_counts, simulated_rates, stacked

import closetable
from closetable.closing.endings.registry import ENDINGS
from closetable.closing.endings.shapes import SHAPES
from closetable.laws.registry import LAWS

ALL_LAWS = [*LAWS, "auto", "none"]
WAYS_TO_END = [{"ending": ending} for ending in ENDINGS] + [{"grade": grade} for grade in SHAPES]


def assert_consistent(closed, ending):
    q, lx = closed.qx.to_numpy(), closed.lx.to_numpy()
    assert (np.diff(closed.age) == 1).all()
    assert ((q >= 0) & (q <= 1)).all() and (q[:-1] < 1).all()
    assert q[-1] == 1 or ending == "none"
    assert np.isfinite(closed.drop(columns=["source", "qx_input"])).all(axis=None)
    np.testing.assert_allclose(closed.px, 1 - q, atol=1e-9)
    np.testing.assert_allclose(lx[1:], (lx * closed.px)[:-1], rtol=1e-8)
    np.testing.assert_allclose(closed.dx, lx * q, rtol=1e-8)
    np.testing.assert_allclose(closed.Lx, lx * closed.px + closed.ax * closed.dx, rtol=1e-8)
    np.testing.assert_allclose(closed.mx, closed.dx / closed.Lx, rtol=1e-8)
    np.testing.assert_allclose(closed.Tx, closed.Lx[::-1].cumsum()[::-1], rtol=1e-8)
    np.testing.assert_allclose(closed.ex, closed.Tx / lx, rtol=1e-8)


@pytest.mark.parametrize("law", ALL_LAWS)
@pytest.mark.parametrize("way", WAYS_TO_END, ids=str)
def test_rates_are_probabilities_kept_rates_are_untouched_and_columns_agree(law, way):
    for seed, ax in enumerate(("uniform", "constant-force")):
        data = simulated_rates(seed, first=seed * 55, noise=0.003)
        try:
            closed = closetable.extend(data, law=law, sex="male", ax=ax, **way)
        except closetable.ClosetableError as error:
            assert way == {"ending": "natural"} and "--ending natural" in str(error)
            continue
        assert_consistent(closed, way.get("ending"))
        kept = closed[closed.source == "observed"]
        assert kept.age.max() >= 94
        assert (by_age(kept) == by_age(data)[kept.age]).all()
        assert (by_age(closed, "qx_input")[data.age] == by_age(data)).all()


@pytest.mark.parametrize("law", ALL_LAWS)
@pytest.mark.parametrize("ax", ["uniform", "constant-force"])
def test_q_m_and_l_close_the_same(law, ax):
    data = simulated_rates(7, last=95, noise=0.003)
    q = data.qx.to_numpy()
    m = q / (1 - q / 2) if ax == "uniform" else -np.log1p(-q)
    as_m = pd.DataFrame({"age": data.age, "mx": m})
    as_l = pd.DataFrame({"age": range(60, 97), "lx": 1e5 * np.append(1, np.cumprod(1 - q))})
    first, *others = (
        closetable.extend(each, law=law, ax=ax, sex="f") for each in (data, as_m, as_l)
    )
    for other in others:
        np.testing.assert_allclose(other[["qx", "ex"]], first[["qx", "ex"]], rtol=1e-6)


def test_infant_rate_is_the_same_from_q_and_from_m():
    from_q = closetable.extend(
        simulated_rates(1, first=0).assign(qx=lambda t: t.qx.where(t.age > 0, 0.03)), sex="male"
    )
    from_m = closetable.extend(from_q[["age", "mx"]][:101], sex="male", ax="uniform")
    assert from_q.ax[0] == pytest.approx(0.0244 + 3.4994 * 0.03)
    assert from_m.qx[0] == pytest.approx(0.03)


@pytest.mark.parametrize("law", ALL_LAWS)
@pytest.mark.parametrize("counted", [False, True])
def test_a_table_closes_the_same_alone_and_in_a_batch(law, counted):
    spans = {"a": (60, 100), "b": (50, 93), "c": (65, 106), "d": (60, 100)}
    tables = {
        name: simulated_counts(seed, kannisto_hazard(np.arange(first, last + 1)), first, 2e5)
        if counted
        else simulated_rates(seed, first, last, noise=0.005)
        for seed, (name, (first, last)) in enumerate(spans.items())
    }
    options = {"law": law, "sex": "male", "interval": None if law == "none" else 0.9}
    batch = closetable.extend(stacked(tables), **options)
    for index, (name, table) in enumerate(tables.items()):
        alone = closetable.extend(table, **options)
        together = batch[batch.table == name].drop(columns="table").reset_index(drop=True)
        pd.testing.assert_frame_equal(together, alone, check_exact=True)
        assert entry(batch, index)["warnings"] == entry(alone)["warnings"]


@pytest.mark.parametrize("law", ALL_LAWS)
def test_every_law_closes_age_groups_and_keeps_their_survivors(law):
    lx = np.exp(-np.cumsum(np.append(0, kannisto_hazard(np.arange(40, 100)))))[::5]
    labels = [f"{age}-{age + 4}" for age in range(40, 100, 5)]
    groups = pd.DataFrame({"age": labels, "nqx": 1 - lx[1:] / lx[:-1]})
    closed = closetable.extend(groups, law=law, sex="male", from_age=100)
    assert_consistent(closed, "grade")
    np.testing.assert_allclose(by_age(closed, "lx").loc[40:100:5], 1e5 * lx, rtol=1e-9)
