"""The life-table arithmetic."""

import numpy as np
import pytest

from closetable.tables import lifetable


@pytest.mark.parametrize(
    ("sex", "q0", "a0"),
    [
        ("male", 0.01, 0.128933),
        ("male", 0.05, 0.19937),
        ("male", 0.1, 0.2991),
        ("female", 0.01, 0.128133),
        ("female", 0.05, 0.249175),
        ("female", 0.1, 0.3141),
        ("", 0.01, 0.128533),
    ],
)
def test_infant_ax_is_andreev_and_kingkades(sex, q0, a0):
    assert lifetable.infant_ax(np.array([q0]), np.array([sex]))[0] == pytest.approx(a0)


@pytest.mark.parametrize(
    ("assumption", "ex"), [("uniform", 1 / 0.02 - 0.5), ("constant-force", -1 / np.log(0.98))]
)
def test_a_rate_that_goes_on_for_ever(assumption, ex):
    np.testing.assert_allclose(
        lifetable.unending_expectation(np.full((1, 3), 0.02), assumption), ex
    )
