import numpy as np
import pytest

from lifetime import _monte_carlo


def test_the_observed_value_counts_as_a_draw():
    blocks = [np.array([1.0, 2.0, 3.0]), np.arange(4.0, 10.0)]
    assert _monte_carlo.pvalue(8.0, blocks, "greater") == 3 / 10
    assert _monte_carlo.pvalue(8.0, blocks, "less") == 9 / 10
    assert _monte_carlo.pvalue(8.0, blocks, "two-sided") == 6 / 10
    assert _monte_carlo.pvalue(5.0, blocks, "two-sided") == 1
    assert _monte_carlo.pvalue(99.0, blocks, "greater") == 1 / 10


@pytest.mark.parametrize("alternative", ["less", "greater", "two-sided"])
@pytest.mark.parametrize(("draws", "alpha"), [(99, 0.05), (99, 0.58), (10, 0.05), (57, 0.3)])
def test_the_region_is_where_the_pvalue_is_small(alternative, draws, alpha):
    null = np.arange(float(draws))
    low, high, _ = _monte_carlo.critical_values(null, alpha, alternative)
    for statistic in np.arange(-1, draws + 1, 0.5):
        rejected = _monte_carlo.pvalue(statistic, [null], alternative) <= alpha
        assert rejected == (statistic <= low or statistic >= high)
