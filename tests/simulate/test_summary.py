"""The streaming moments, against exact arithmetic on all the values at once."""

import math
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from lifetime._inference.summary import Summary


def merged(values, cuts):
    chunks = [x for x in np.split(np.array(values, float), cuts, axis=1) if x.size]
    return reduce(Summary.merge, (Summary.of(x, len(values)) for x in chunks))


def centred(values):
    exact = np.array([Fraction(x) for x in values])
    return exact - exact.mean()


@settings(max_examples=15)
@given(
    st.integers(0, 99),
    st.lists(st.integers(0, 40), max_size=6).map(sorted),
    st.sampled_from([0, 1e9, -1e13]),
)
def test_any_cut_gives_the_exact_moments(seed, cuts, location):
    rng = np.random.default_rng(seed)
    x = rng.lognormal(0, 2, 40)
    x, y = location + x, x + rng.normal(size=40)
    found, u, v, n = merged([x, y], cuts), centred(x), centred(y), 40
    errors = np.array([Fraction(value) - Fraction(location) for value in x])
    assert_allclose(found.mean(location).value[0], float(errors.mean()), rtol=1e-13)
    assert_allclose(found.mean().se[0] ** 2, float(u @ u / n / (n - 1)), rtol=1e-12)
    root, se = (column[0] for column in found.root_mean_square(location))
    squares = centred(errors**2)
    assert_allclose(root**2, float(errors @ errors / n), rtol=1e-12)
    assert_allclose((2 * root * se) ** 2, float(squares @ squares / n / (n - 1)), rtol=1e-11)
    for (a, b), value, se in zip([(u, u), (v, v), (u, v)], *found.covariance(), strict=True):
        assert_allclose(value, float(a @ b / (n - 1)), rtol=1e-12)
        rest = ((a @ b) ** 2 * (n - 2) - (a @ a) * (b @ b)) / (n * n * (n - 1))
        assert_allclose(se**2, float((a**2 @ b**2 / n - rest) * n / (n - 1) ** 2), rtol=1e-11)
    sd, se = found.sd()
    assert_allclose([sd**2, 2 * sd * se], np.array(found.covariance())[:, :2], rtol=1e-11)


@pytest.mark.parametrize("unit", [1e-308, 1e-300, 1e300, 3e307])
def test_any_unit(unit):
    x = np.random.default_rng(1).normal(size=(1, 100))
    plain, scaled = merged(x, []), merged(x * unit, [1, 30])
    for measure in Summary.mean, Summary.sd, Summary.root_mean_square:
        assert_allclose(np.array(measure(scaled)) / unit, measure(plain), rtol=1e-12)


def test_chunks_of_different_sizes_and_none():
    found = merged([[np.nan, 0, 1e-300, 3e300]], [1, 2, 3])
    assert_allclose([found.mean().value, found.sd().value], [[1e300], [math.sqrt(3) * 1e300]])


def test_equal_values_have_no_spread():
    found = merged([[0.1] * 1000], [7, 300])
    assert_array_equal([found.mean(0.1), found.sd(), found.root_mean_square(0.1)], 0)
    assert not found.has_heavy_tail()


def test_infinite_and_missing_values():
    inf, nan = np.inf, np.nan
    found = merged([[1, 3, inf, nan], [1, -inf, inf, 2], [nan] * 4], [2])
    assert_array_equal([found.size, found.infinite], [[3, 4, 0], [1, 2, 0]])
    assert_array_equal(found.mean().value, [inf, nan, nan])
    assert_array_equal([found.sd().value, found.root_mean_square().value], [[inf, inf, nan]] * 2)
    assert_array_equal(found.covariance().value, [inf, inf, nan, nan, nan, nan])
    assert_array_equal(found.without_infinities().mean().value, [2, 1.5, nan])


def test_a_covariance_takes_the_samples_with_both_values():
    found = merged([[1, 2, 4, 90, np.nan], [3, 1, 8, np.nan, 70]], [2, 4])
    assert_allclose(found.covariance().value[2], np.cov([1, 2, 4], [3, 1, 8])[0, 1])


def test_the_errors_are_the_spread_between_studies():
    rng = np.random.default_rng(1)
    x = rng.gamma(6, size=(800, 2, 500))
    x[:, 1] += x[:, 0]
    studies = [Summary.of(values, 2) for values in x]
    for measure in Summary.mean, Summary.sd, Summary.root_mean_square, Summary.covariance:
        values, errors = np.array([measure(s) for s in studies]).swapaxes(0, 1)
        assert_allclose(values.std(axis=0), errors.mean(axis=0), rtol=0.08)
