import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import lifetime as lt
from lifetime.unbiased import accuracy
from tests.unbiased import exact

LINDLEY = lt.distribution("lindley", rate=0.5)
CUBIC = lt.distribution(lt.families.polynomial_exponential([1, 2, 0, 1]), rate=0.9)


def exponential(scale):
    return lt.distribution("exponential", scale=scale)


def fields(result):
    return result.bias, result.variance, result.mse


def summary(weights, errors):
    bias, mse = weights @ errors, weights @ errors**2
    return bias, mse - bias**2, mse


@pytest.mark.parametrize(("n", "at"), [(1, 0.5), (4, 1e-3), (4, 3), (4, 200), (60, 1)])
@pytest.mark.parametrize("unit", [1e-200, 1])
def test_exponential_reliability_by_bessel_functions(n, at, unit):
    def mean(s):  # of exp(-n s/T)
        return 2 * (n * s) ** (n / 2) * special.kv(n, 2 * math.sqrt(n * s)) / math.gamma(n)

    found = accuracy(exponential(unit), n, at=at * unit)
    expected = mean(at) - math.exp(-at), mean(2 * at) - mean(at) ** 2
    assert_allclose([found.bias, found.variance], expected, rtol=1e-7)
    assert_allclose(found.mse, found.variance + found.bias**2, rtol=1e-14)


@pytest.mark.parametrize("n", [3, 1500, 10**7])
def test_the_rate_is_the_density_at_zero(n):
    mle, unbiased = (
        accuracy(exponential(0.5), n, quantity="pdf", at=0, method=method)
        for method in ("mle", "unbiased")
    )
    assert_allclose(fields(mle)[:2], [2 / (n - 1), 4 * (n / (n - 1)) ** 2 / (n - 2)], rtol=1e-7)
    assert_allclose(fields(unbiased), [0, 4 / (n - 2), 4 / (n - 2)], rtol=1e-7)


def test_an_early_time_keeps_its_digits():
    found = accuracy(exponential(1), 5, at=1e-30)
    assert_allclose(fields(found)[:2], [-1e-30 / 4, 1e-60 * 25 / 48], rtol=1e-10)
    assert fields(accuracy(CUBIC, 5, at=0)) == fields(accuracy(CUBIC, 5, at=1e308)) == (0, 0, 0)
    assert accuracy(exponential(1e-200), 5, quantity="pdf", at=0).variance == np.inf


@pytest.mark.parametrize("n", [2, 4])
def test_against_the_estimators_themselves(n):
    c, rate, at = (1, 0, 2), 0.8, 1.5
    law = lt.distribution(exact.family_of(c), rate=rate)
    totals, weights = exact.totals(c, n, rate, [at / 8, at], 16)
    fitted = [lt.fit([total / n], law.family).distribution for total in totals]
    unbiased = np.array([exact.estimates(c, n, total, at, float) for total in totals])
    for quantity, method, errors in [
        ("pdf", "mle", np.array([x.pdf(at) for x in fitted]) - law.pdf(at)),
        ("reliability", "mle", np.array([x.sf(at) for x in fitted]) - law.sf(at)),
        ("pdf", "unbiased", unbiased[:, 0] - law.pdf(at)),
        ("reliability", "unbiased", unbiased[:, 2] - law.sf(at)),
    ]:
        found = accuracy(law, n, quantity=quantity, at=at, method=method)
        assert_allclose(fields(found), summary(weights, errors), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("sizes", [(2, 2), (3, 7), (40, 2)])
@pytest.mark.parametrize("scale", [1e-6, 1, 4])
@pytest.mark.parametrize("method", ["mle", "unbiased"])
def test_two_exponentials_by_the_ratio_of_totals(sizes, scale, method):
    n, m = sizes

    def chance(n, m, ratio):  # unbiased, where the total of Y over that of X is at most 1
        return (n - 1) / m * ratio * special.hyp2f1(2 - n, 1, m + 1, ratio)

    def term(w, power):
        ratio = math.exp(w)
        if method == "mle":
            estimate = ratio * n / (ratio * n + m)
        else:
            estimate = chance(n, m, ratio) if w < 0 else 1 - chance(m, n, 1 / ratio)
        odds = ratio / scale
        log_density = m * math.log(odds) - (n + m) * math.log1p(odds) - special.betaln(m, n)
        return (estimate - scale / (1 + scale)) ** power * math.exp(log_density)

    options = {"points": [0, math.log(scale)], "epsabs": 1e-13 * scale**2, "limit": 200}
    found = accuracy(
        (exponential(1), exponential(scale)), sizes, quantity="stress_strength", method=method
    )
    mse = integrate.quad(term, -50, 30, (2,), **options)[0]
    assert_allclose(found.mse, mse, rtol=1e-6 if method == "unbiased" else 1e-9)
    if method == "mle":
        bias = integrate.quad(term, -50, 30, (1,), **options | {"epsabs": 1e-12 * scale})[0]
        assert_allclose(found.bias, bias, rtol=1e-8, atol=1e-12 * scale)


@pytest.mark.parametrize("method", ["mle", "unbiased"])
def test_large_samples_near_the_delta_method(method):
    n = 1500
    stress, strength = (lt.fit(np.full(n, law.mean()), law.family) for law in (CUBIC, LINDLEY))
    pair = accuracy((CUBIC, LINDLEY), (n, n), quantity="stress_strength", method=method)
    assert_allclose(pair.mse, lt.stress_strength(stress, strength).se ** 2, rtol=2e-3)
    found = accuracy(CUBIC, n, at=2, method=method)
    assert_allclose(found.mse, stress.reliability(2).se ** 2, rtol=2e-3)
    assert fields(pickle.loads(pickle.dumps(found))) == fields(found)


def test_a_gamma_pair_by_the_f_law():
    x, y = (lt.distribution(exact.family_of(c), rate=1) for c in [(0, 0, 1), (0, 1)])

    def error(ratio):  # of the means, over that of their expectations
        return special.betainc(3, 2, ratio / (1 + ratio)) - special.betainc(3, 2, 0.5)

    law = stats.f(2 * 5 * 2, 2 * 4 * 3)
    t = np.exp(np.linspace(-8, 8, 400))
    expected = summary(law.pdf(t) * t * 16 / 399, error(t))
    assert_allclose(fields(accuracy((x, y), (4, 5), quantity="stress_strength")), expected, 1e-9)


PAIR = {"quantity": "stress_strength"}


@pytest.mark.parametrize(
    ("law", "n", "options", "message"),
    [
        (LINDLEY, 5, {}, "at must be a finite number, got None"),
        (LINDLEY, 5, {"at": -1}, "at must be a time from 0"),
        (LINDLEY, 5, {"at": 1, "quantity": "cdf"}, "quantity='cdf' is not available"),
        (LINDLEY, 5, {"at": 1, "method": "em"}, "method='em' is not available"),
        (LINDLEY, 1, {"at": 1, "method": "unbiased"}, "n must be at least 2"),
        (LINDLEY, 2.5, {"at": 1}, "whole number"),
        (LINDLEY, 10**7, {"at": 1}, "limit of 1,000,000"),
        (LINDLEY, 2, {"at": 0, "quantity": "pdf"}, "infinite variance"),
        ("lindley", 5, {"at": 1}, "must come from lt.distribution"),
        (lt.distribution("gamma", shape=1, scale=1), 5, {"at": 1}, "has no unbiased"),
        (exponential(1e300), 5, {"at": 1}, "change the unit"),
        (LINDLEY, (5, 5), PAIR, "distribution must be a pair"),
        ((LINDLEY, CUBIC), 5, PAIR, "n must be a pair"),
        ((LINDLEY, CUBIC), (5, 0), PAIR, r"n\[1\] must be at least 1"),
        ((LINDLEY, CUBIC), (5, 5), PAIR | {"at": 1}, "at=1 goes with"),
        ((LINDLEY, exponential(1e200)), (5, 5), PAIR, "1e100 times apart"),
        ((LINDLEY, exponential(1e90)), (1, 1), PAIR, "over the limit"),
    ],
)
def test_refusals(law, n, options, message):
    with pytest.raises(ValueError, match=message):
        accuracy(law, n, **options)
