"""Arithmetic on many small problems, against NumPy's own."""

import numpy as np

from closetable.tables.columnwise import sum_columns


def test_a_row_has_the_same_sum_alone_and_among_others():
    values = np.asfortranarray(np.random.default_rng(0).normal(size=(40, 30)))
    alone = [sum_columns(row[None].copy())[0] for row in values]
    assert sum_columns(values).tolist() == alone
    np.testing.assert_allclose(alone, values.sum(axis=1), rtol=1e-12)
