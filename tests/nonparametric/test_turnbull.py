import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize

from lifetime import Sample
from lifetime.nonparametric import kaplan_meier, turnbull

INF = np.inf


def holds(sample, t):
    """Return whether each row holds each time."""
    low, high = sample.low[:, None], sample.high[:, None]
    return ((low < t) | (low == high) & (t == low)) & (t <= high)


def assert_optimal(sample, estimate):
    """No time at all, in an innermost interval or not, may have a gradient above 1."""
    pull = sample.counts / sample.n / (holds(sample, estimate.high) @ estimate.mass)
    assert_allclose(estimate.mass.sum(), 1, 1e-14)
    assert estimate.mass.min() >= 0
    assert_allclose(pull @ holds(sample, estimate.high[estimate.mass > 0]), 1, 2e-10)
    assert (pull @ holds(sample, np.unique(sample.high))).max() < 1 + 2e-10


def test_against_r():
    # survfit(Surv(low, high, type="interval2") ~ 1, weights=counts) in survival 3.5-3, with NA
    # for an open end. Its EM stops at 0.70356 and 0.55552 to 0.55582.
    low, high = [-INF, 1.1, 2.2, 0.5, 4.4, 3.3, 6.1, 5.2], [2.5, 3.5, 5, 1.5, INF, 6.5, 8, INF]
    estimate = turnbull(Sample.intervals(low, high, counts=[2, 3, 1, 2, 4, 1, 2, 3]))
    assert_array_equal(estimate.low, [1.1, 2.2, 3.3, 4.4, 6.1])
    assert_array_equal(estimate.high, [1.5, 2.5, 3.5, 5, 6.5])
    assert_allclose(estimate.sf([1.4, 1.5, 2.5, 6, 6.5]), [1, 19 / 27, 5 / 9, 5 / 9, 0], 1e-9)
    assert_array_equal(estimate.mass[2:4], 0)


ROW = st.tuples(st.integers(0, 9), st.sampled_from([0, 1, 2, 5, INF, -INF]), st.integers(0, 12))


@given(st.lists(ROW, min_size=1, max_size=25), st.sampled_from([1, 2, 10]))
def test_optimality_conditions(rows, base):
    start, width, power = np.array(rows, float).T
    low, high = np.where(width < 0, -INF, start), start + np.maximum(width, 0)
    sample = Sample.intervals(low, high, counts=base**power)
    assert_optimal(sample, turnbull(sample))


@pytest.mark.parametrize("width", [1, 0.03, 0.003])
def test_many_overlapping_rows(width):
    rng = np.random.default_rng(1)
    low = rng.weibull(1.5, 1500) - width * rng.random(1500)
    sample = Sample.intervals(low, low + width * (rng.random(1500) < 0.97))
    assert_optimal(sample, turnbull(sample))


def test_against_plain_em():
    sample = Sample.intervals([0, 0, 5, 5, 10, 0, 10], [5, 10, 10, 15, 15, 15, INF])
    inside, mass = holds(sample, np.array([5, 10, 15])), np.full(3, 1 / 3)
    for _ in range(500):
        mass *= (inside / (inside @ mass)[:, None]).mean(axis=0)
    assert_allclose(turnbull(sample).mass, mass, 1e-9)


def test_current_status_is_an_isotonic_regression():
    rng = np.random.default_rng(2)
    seen = np.sort(rng.uniform(0, 2.5, 100_000))
    failed = rng.weibull(1.5, len(seen)) <= seen
    estimate = turnbull(Sample.intervals(np.where(failed, 0, seen), np.where(failed, seen, INF)))
    assert len(estimate.mass) > 10_000
    expected = optimize.isotonic_regression(failed).x
    assert_allclose(estimate.cdf(seen), expected, 1e-8)


def test_right_censoring_gives_the_product_limit():
    rng = np.random.default_rng(3)
    times = rng.integers(0, 300, 1000)
    sample = Sample.right_censored(times, rng.random(1000) < 0.6, counts=rng.integers(0, 4, 1000))
    assert_allclose(turnbull(sample).sf(times), kaplan_meier(sample).sf(times), 1e-8)


def test_a_mass_on_the_edge_of_vanishing_is_zero():
    # The gradient of the middle interval is exactly 1 at a mass of 0, where EM creeps.
    sample = Sample.intervals([0, 0, 1, 2], [1, 2, 3, 3])
    assert_array_equal(turnbull(sample).mass == 0, [False, True, False])


def test_ends():
    estimate = turnbull(Sample.intervals([1, 1, 0], [1, 2, 1]))  # a time, and (1, 2] beside it
    assert_allclose([estimate.low, estimate.high, estimate.mass], [[1, 1], [1, 2], [2 / 3, 1 / 3]])
    for low in 5, -INF:
        none = turnbull(Sample.intervals([low], [INF], counts=[7]))
        assert (none.mass.tolist(), none.sf(1e300), none.cdf(1e300)) == ([1], 1, 0)
    assert_allclose(turnbull(Sample.type1([5], 10**15, stop=9)).cdf(5), 1e-15, 1e-9)


def test_result_and_bad_input():
    estimate = pickle.loads(pickle.dumps(turnbull([3, 1, 3])))
    assert_allclose(estimate.mass, [1 / 3, 2 / 3], 1e-9)
    assert not estimate.mass.flags.writeable
    with pytest.raises(ValueError, match="no late entry"):
        turnbull(Sample.right_censored([2], [1], entry=[1]))
