import numpy as np
import pytest
from scipy import stats
from support import entry, kannisto_hazard, simulated_counts, stacked

import closetable
from closetable.fit.patterns import grouping_p, signs_p

HAZARD = kannisto_hazard(np.arange(78, 100))


def rejection_rates(tables, law):
    closed = closetable.extend(stacked(dict(enumerate(tables))), law=law, fit_ages="78-99")
    outcomes = [entry(closed, row)["fit"]["graduation_tests"] for row in range(len(tables))]
    rates = np.mean([[test["p_value"] < 0.05 for test in each] for each in outcomes], axis=0)
    return dict(zip((test["name"] for test in outcomes[0]), rates, strict=True))


def test_each_rejects_a_true_model_about_one_time_in_twenty():
    rates = rejection_rates(
        [simulated_counts(seed, HAZARD, 78, 5e4) for seed in range(1000)], "kannisto"
    )
    assert len(rates) == 7
    assert all(0.025 <= rate <= 0.075 for rate in rates.values()), rates


def test_a_wrong_shape_is_caught():
    rates = rejection_rates(
        [simulated_counts(seed, HAZARD, 78, 3e6) for seed in range(30)], "gompertz"
    )
    assert (
        min(rates[name] for name in ("chi-square", "grouping of signs", "serial correlation")) > 0.9
    )


def test_duplicated_lives_show_as_over_dispersion():
    tables = [simulated_counts(seed, HAZARD, 78, 1e4) * [1, 5, 5] for seed in range(30)]
    assert rejection_rates(tables, "kannisto")["over-dispersion"] > 0.9


def test_exact_probabilities_match_enumeration():
    z = np.array([1, 1, 1, -1, -1, -1, -1, 1, -1, -1.0])
    assert signs_p(z) == pytest.approx(stats.binomtest(4, 10).pvalue)
    patterns = [format(number, "010b") for number in range(1024) if number.bit_count() == 4]
    share = np.mean([len(pattern.replace("0", " ").split()) <= 2 for pattern in patterns])
    assert grouping_p(z) == pytest.approx(share)


def test_tables_that_share_a_simulation_are_tested_as_each_would_be_alone():
    lives = (300, 5e4, 300, 2000, 5e4)  # thin tables have fewer cells
    tables = {seed: simulated_counts(seed, HAZARD, 78, each) for seed, each in enumerate(lives)}
    together = closetable.extend(stacked(tables), law="learned")
    for row, table in tables.items():
        alone = entry(closetable.extend(table, law="learned"))["fit"]["graduation_tests"]
        assert len(alone) == 7 and entry(together, row)["fit"]["graduation_tests"] == alone
