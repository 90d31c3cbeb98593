import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import lifetime as lt
from lifetime._kernels.unbiased import polynomials
from tests.textbook import FLUID
from tests.unbiased import exact

FAMILY = lt.families.polynomial_exponential([0, 0.1, 1])
RELIEF = lt.datasets.relief_times().sample


def assert_exact(c, n, total, times):
    fit = exact.with_total(c, n, total)
    found = np.transpose([fit.pdf(times), fit.cdf(times), *fit.reliability(times)[:2]])
    expected = np.array([exact.estimates(c, n, total, x) for x in times])
    assert_allclose(found[:, :3], expected[:, :3], rtol=1e-11)
    # The variance is a difference, and so accurate beside the square of the smaller tail.
    tail = expected[:, 1:3].min(axis=1)
    assert np.all(abs(found[:, 3] ** 2 - expected[:, 3] ** 2) <= 1e-11 * tail**2)


@given(
    st.lists(st.sampled_from([0, 1, 3, 1000]), min_size=1, max_size=6).filter(any).map(tuple),
    st.integers(2, 7),
    st.sampled_from([2**-20, 0.5, 4, 2**20]),
)
@settings(max_examples=12)
def test_against_exact_fractions(c, n, mean):
    shares = np.array([0, 2**-40, 2**-7, 2**-4, 0.25, 0.5, 0.875, 1, 2])
    assert_exact(c, n, n * mean, n * mean * shares)


@pytest.mark.parametrize(
    ("c", "n", "mean"),
    [((1, 2, 0, 1), 24, 2), ((1, *[0] * 19, 1), 3, 16), ((0,) * 14 + (1,), 3, 16)],
)
def test_long_sums_against_exact_fractions(c, n, mean):
    assert_exact(c, n, n * mean, mean * np.array([2**-10, 0.125, 0.625, 0.75, 1, 2.5]))


def test_1500_lives_against_high_precision():
    n, total, times = 1500, 3000, [2**-20, 200]
    with mp.workdps(30):

        def a(m, e, s):  # for Lindley's polynomial the coefficients are binomial
            term, result = mp.mpf(s) ** (m + e - 1) / mp.gamma(m + e), 0
            for i in range(m + 1):
                result, term = result + term, term * s * (m - i) / ((i + 1) * (m + i + e))
            return result

        expected, divisor = [], a(n, 0, total)
        for x in map(mp.mpf, times):
            sf = ((1 + x) * a(n - 1, 1, total - x) + a(n - 1, 2, total - x)) / divisor
            pairs = {2: (1 + x) ** 2, 3: 2 * (1 + x), 4: 1}
            both = sum(y * a(n - 2, e, total - 2 * x) for e, y in pairs.items()) / divisor
            expected.append([float(y) for y in (1 - sf, sf, mp.sqrt(sf**2 - both))])
    fit, expected = exact.with_total((1, 1), n, total), np.transpose(expected)
    assert_allclose([fit.cdf(times), fit.reliability(times).value], expected[:2], rtol=1e-11)
    assert_allclose(fit.reliability(times).se, expected[2], rtol=1e-8)


def test_a_large_sample_nears_maximum_likelihood():
    law = lt.distribution(lt.families.polynomial_exponential([1, 2, 0, 1]), rate=1)
    times, at = lt.simulate.sample(law, [0] * 5000, rng=1), [1e-30, 0.1, 3]
    found = lt.unbiased.fit(times, law.family).reliability(at)[:2]
    assert_allclose(found, lt.fit(times, law.family).reliability(at, method="wald")[:2], rtol=1e-3)


@pytest.mark.parametrize("n", [2, 5])
def test_is_unbiased(n):
    c, rate, at = (1, 0, 2), 0.8, 1.5
    law = lt.distribution(exact.family_of(c), rate=rate)
    totals, weights = exact.totals(c, n, rate, [at, 2 * at], 16)
    fits = [exact.with_total(c, n, total) for total in totals]
    pdf, sf, se = np.transpose([(fit.pdf(at), *fit.reliability(at)[:2]) for fit in fits])
    assert_allclose([weights @ pdf, weights @ sf], [law.pdf(at), law.sf(at)], rtol=1e-8)
    if n > 2:  # with two lives the estimate of the variance is often negative, and then cut
        assert_allclose(weights @ se**2, weights @ (sf - law.sf(at)) ** 2, rtol=1e-7)


def test_published_likelihood():
    # Ruidas et al. (2024), Table 7.
    density = lt.unbiased.fit(RELIEF, FAMILY).pdf(RELIEF.failures)
    assert_allclose(-np.log(density).sum(), 23.71, atol=0.01)


@pytest.mark.parametrize("family", ["exponential", lt.families.polynomial_exponential([2, 0])])
@pytest.mark.parametrize("unit", [1e-300, 1, 2e307])
def test_censored_exponential(family, unit):
    total = FLUID.failures @ (1 + FLUID.scheme.removals)
    fit = lt.unbiased.fit(lt.Sample(FLUID.failures * unit, removals=FLUID.scheme), family)
    value, se, low, high = fit.reliability(5 * unit, confidence_level=0.9)
    assert_allclose(value, (1 - 5 / total) ** 7, rtol=1e-12)
    assert_allclose(se**2, value**2 - (1 - 10 / total) ** 7, rtol=1e-10)
    step = special.ndtri(0.95) * se / (value * (1 - value))
    assert_allclose(special.logit([low, high]), special.logit(value) + step * np.array([-1, 1]))
    assert_allclose(fit.pdf(5 * unit) * unit, 7 / total * (1 - 5 / total) ** 6, rtol=1e-12)


def test_a_negative_variance_gives_no_error_bar():
    c = (1, *[0] * 9, 1)
    assert exact.estimates(c, 6, 8, 0.25)[3] == 0
    value, se, low, high = exact.with_total(c, 6, 8).reliability(0.25)
    assert (se, low, high) == (0, value, value)


def test_ends_shapes_and_pickling():
    fit, times = lt.unbiased.fit([1, 2, 3], "lindley"), [-np.inf, -1, 6, 7, np.inf]
    assert_array_equal([fit.pdf(times), fit.cdf(times)], [[0] * 5, [0, 0, 1, 1, 1]])
    sf = [1, 1, 0, 0, 0]
    assert_array_equal(fit.reliability(times), [sf, [0] * 5, sf, sf])
    assert fit.reliability(0) == (1, 0, 1, 1)
    assert {type(x) for x in (fit.pdf(1), fit.cdf(1), *fit.reliability(1))} == {float}
    assert fit.reliability(np.ones((2, 0))).low.shape == (2, 0)
    many = np.linspace(0, 6, 14_000).reshape(2, -1).T  # more than one block
    assert_allclose(fit.cdf(many)[-1], [fit.cdf(x) for x in many[-1]], rtol=1e-14)
    assert pickle.loads(pickle.dumps(fit)).reliability(2) == fit.reliability(2)
    with pytest.raises(AttributeError, match="immutable"):
        fit.family = None


@given(st.lists(st.sampled_from([-np.inf, -500, -30, 0, 1, 80]), min_size=1, max_size=30))
def test_product_of_ragged_polynomials(logs):
    a = np.array(logs, float)
    terms, powers = np.add.outer(a, a[::-1]), np.add.outer(range(len(a)), range(len(a)))
    expected = [np.logaddexp.reduce(terms[powers == j]) for j in range(2 * len(a) - 1)]
    found = polynomials.multiply(a[None], a[None, ::-1].copy())[0]
    assert_allclose(found, expected, rtol=1e-14, atol=1e-14)


@pytest.mark.parametrize(
    ("sample", "family", "message"),
    [
        ([1], "lindley", "at least 2 failures"),
        (lt.Sample.type2([1], 9), "exponential", "at least 2 failures"),
        ([1, 0], "lindley", "failure at 0.0"),
        ([1, 2], "gamma", "family='gamma' has no unbiased.*'exponential', 'lindley'"),
        (FLUID, "lindley", "must be complete for"),
        (lt.Sample.type1([1, 2], 5, stop=3), "exponential", "Type-II or progressive"),
        (lt.Sample.intervals([1, 2], [2, 3]), "exponential", "Type-II or progressive"),
        (lt.Sample.right_censored([2, 3], [1, 1], entry=[1, 1]), FAMILY, "must be complete"),
        (np.ones(2200), lt.families.polynomial_exponential([1] * 101), "limit of 2,154"),
    ],
)
def test_refusals(sample, family, message):
    with pytest.raises(ValueError, match=message):
        lt.unbiased.fit(sample, family)


def test_bad_arguments():
    fit = lt.unbiased.fit(RELIEF, FAMILY)
    with pytest.raises(ValueError, match=r"x\[1\] is nan"):
        fit.pdf([1, np.nan])
    with pytest.raises(ValueError, match="confidence_level"):
        fit.reliability(1, confidence_level=95)
