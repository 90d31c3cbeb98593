import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import lifetime as lt
from lifetime.nonparametric import kaplan_meier, turnbull
from tests.properties.life_tests import QUICK, SEEDS, UNITS, forms, progressive

# The start of a row, its length, and its units.
ROWS = st.lists(
    st.tuples(st.integers(1, 9), st.sampled_from([0, 1, 3, np.inf]), st.integers(1, 3)),
    min_size=1,
    max_size=12,
).map(lambda rows: np.array(rows, float).T)
AT = np.arange(0.5, 14)


@QUICK
@given(ROWS, UNITS, SEEDS)
def test_unit_order_and_counts_change_nothing(rows, unit, seed):
    low, length, counts = rows
    each = np.random.default_rng(seed).permutation(np.repeat(range(len(low)), counts.astype(int)))
    high, failed = low + length, length < np.inf
    grouped = turnbull(lt.Sample.intervals(low, high, counts=counts))
    apart = turnbull(lt.Sample.intervals(low[each] * unit, high[each] * unit))
    np.testing.assert_allclose(apart.sf(AT * unit), grouped.sf(AT), atol=1e-12)
    grouped = kaplan_meier(lt.Sample.right_censored(low, failed, counts=counts))
    apart = kaplan_meier(lt.Sample.right_censored(low[each] * unit, failed[each]))
    np.testing.assert_array_equal(apart.reliability(AT * unit), grouped.reliability(AT))


@QUICK
@given(progressive(0), SEEDS)
def test_a_complete_sample_gives_its_empirical_law(sample, seed):
    plain, *others = forms(sample.failures, seed)
    expected = np.mean(plain <= AT[:, None], axis=1)
    for x in plain, *others:
        np.testing.assert_allclose(kaplan_meier(x).cdf(AT), expected, atol=1e-14)
        np.testing.assert_allclose(turnbull(x).cdf(AT), expected, atol=1e-9)


@QUICK
@given(ROWS)
def test_left_censoring_mirrors_right_censoring(rows):
    """The first is found by iteration, and the second in closed form."""
    start, length, counts = rows
    low, high = np.where(length < np.inf, start, [start + 0.5, start + length])
    right = turnbull(lt.Sample.intervals(low, high, counts=counts))
    left = turnbull(lt.Sample.intervals(-high, -low, counts=counts))
    np.testing.assert_allclose(left.mass[::-1], right.mass, atol=1e-9)
