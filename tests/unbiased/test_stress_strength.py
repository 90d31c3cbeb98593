import math
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special

import lifetime as lt
from tests.textbook import FAMILIES, FLUID, member, observe
from tests.unbiased import exact


def law(name, *values):
    return lt.distribution(
        name, **dict(zip(getattr(lt.families, name).parameters, values, strict=True))
    )


@pytest.mark.parametrize(
    ("stress", "strength", "chance"),
    [
        (law("normal", 50, 3), law("normal", 62, 4), special.ndtr(2.4)),
        (law("normal", 0, 3), law("normal", -175, 4), special.ndtr(-35)),
        (law("normal", 1e12, 3e-4), law("normal", 1e12 - 2**-9, 4e-4), special.ndtr(-2000 / 512)),
        (law("normal", 0, 1), law("normal", -7, 1e-14), special.ndtr(-7)),
        (law("normal", 7, 1e-14), law("normal", 0, 1), special.ndtr(-7)),
        (law("lognormal", 600, 3), law("lognormal", 565, 4), special.ndtr(-7)),
        (law("exponential", 1e150), law("exponential", 1e-100), 1e-250),
        (law("exponential", 1e300), law("exponential", 1e-300), 0),
        # Most of these times underflow.
        (law("gamma", 1e-4, 1), law("gamma", 2e-4, 2), special.betainc(1e-4, 2e-4, 2 / 3)),
        (law("weibull", 0.005, 1e200), law("weibull", 0.005, 1), 1 / 11),
        (law("weibull3", 0.2, 1, 5), law("weibull3", 0.2, 32, 5), 2 / 3),
        (law("exponential2", 30, 1), law("exponential", 1), math.exp(-30) / 2),
        (law("lindley", 1), law("exponential", 1), (1 / 2 + 1 / 4) / 2),
        (lt.order_statistics.distribution(member("gamma"), [4], 1), member("gamma"), 5 / 6),
    ],
)
def test_closed_forms(stress, strength, chance):
    value, se, low, high = lt.stress_strength(stress, strength)
    assert_allclose(value, chance, rtol=1e-11)
    assert (se, low, high) == (0, value, value)
    assert_allclose(lt.stress_strength(strength, stress).value, 1 - chance, rtol=1e-11)


@pytest.mark.parametrize("name", FAMILIES)
def test_against_plain_quadrature_and_differences(name):
    fit, other = lt.fit(observe(name, "progressive", 60), name), law("logistic", 3, 1)
    u, weights = np.polynomial.legendre.leggauss(60)
    u, weights = (1 + u) / 2, weights / 2
    p, weights = special.betainc(4, 4, u), weights * 140 * (u * (1 - u)) ** 3  # flat at both ends

    def chance(step):
        moved = law(name, *(np.array(list(fit.params.values())) + step))
        return weights @ other.sf(moved.ppf(p))

    steps = 1e-5 * np.eye(len(fit.params))
    gradient = np.array([chance(step) - chance(-step) for step in steps]) / 2e-5
    found, swapped = lt.stress_strength(fit, other), lt.stress_strength(other, fit)
    assert_allclose(found.value, chance(0), rtol=1e-8)
    assert_allclose(found.se, math.sqrt(gradient @ fit.cov @ gradient), rtol=1e-6)
    assert_allclose(swapped, [1 - found.value, found.se, 1 - found.high, 1 - found.low])


@pytest.mark.parametrize("unit", [1e-250, 1, 1e250])
@pytest.mark.parametrize("ratio", [1e-13, 3, 1e13])
def test_two_exponential_fits(unit, ratio):
    stress = lt.fit(np.array([1, 2, 3]) * unit, "exponential")
    strength = lt.fit(np.full(5, 2 * ratio * unit), "weibull", fixed={"shape": 1})
    spread = math.sqrt(1 / 3 + 1 / 5)  # of the log odds
    limits = special.expit(math.log(ratio) + special.ndtri([0.05, 0.95]) * spread)
    expected = [ratio / (1 + ratio), spread * ratio / (1 + ratio) ** 2, *limits]
    assert_allclose(lt.stress_strength(stress, strength, confidence_level=0.9), expected, rtol=1e-9)


@pytest.mark.parametrize("sizes", [(3, 3), (3, 40), (1500, 4)])
@pytest.mark.parametrize("ratio", [1e-30, 0.3, 1])
def test_unbiased_exponentials(sizes, ratio):
    # The strength has the smaller total, and both chances are then hypergeometric series.
    n, m = sizes
    stress, strength = exact.with_total((1,), n, 1), exact.with_total((1,), m, ratio)

    def mean(power, other, lives):
        def term(v):
            return (ratio * v) ** (lives - 1) * (1 - ratio * v) ** power * (1 - v) ** other

        return ratio * integrate.quad(term, 0, 1, points=[0.01, 0.1], epsabs=0, epsrel=1e-13)[0]

    value, square = (n - 1) * mean(n - 2, m - 1, 1), (n - 1) * (n - 2) * mean(n - 3, m - 1, 2)
    found = lt.stress_strength(stress, strength)
    assert_allclose(found[:2], [value, math.sqrt(value**2 - square)], rtol=1e-8)
    assert_allclose(lt.stress_strength(strength, stress)[:2], [1 - value, found.se], rtol=1e-11)


@pytest.mark.parametrize(("x_total", "y_total"), [(9, 4), (4, 9)])
def test_unbiased_against_the_double_integral(x_total, y_total):
    (c, n), (d, m) = ((1, 0, 2), 3), ((0, 1, 3), 4)
    u, weights = np.polynomial.legendre.leggauss(12)
    nodes = list(zip((1 + u) / 2, weights / 2, strict=True))
    value = square = 0
    for v, weight in ((4 * v, 4 * weight) for v, weight in nodes):
        sf = sum(exact.p(d, i, v) * exact.a(d, m - 1, i + 1, y_total - v) for i in range(3))
        value += weight * exact.p(c, 0, v) * exact.a(c, n - 1, 0, x_total - v) * sf
        rest = [exact.a(d, m - 2, e + 2, y_total - v) for e in range(5)]
        for b, inner in nodes:
            x, y = v * b, v * (1 - b)
            pairs = np.convolve(*[[exact.p(d, i, t) for i in range(3)] for t in (x, y)])
            density = exact.p(c, 0, x) * exact.p(c, 0, y) * exact.a(c, n - 2, 0, x_total - v)
            square += weight * inner * v * density * (pairs @ rest)
    divisor = exact.a(c, n, 0, x_total) * exact.a(d, m, 0, y_total)
    found = lt.stress_strength(exact.with_total(c, n, x_total), exact.with_total(d, m, y_total))
    expected = value / divisor, math.sqrt((value / divisor) ** 2 - square / divisor)
    assert_allclose(found[:2], expected, rtol=1e-10)


def test_large_unbiased_fits_near_maximum_likelihood():
    family = lt.families.polynomial_exponential([1, 2, 0, 1])
    samples = [(np.full(1500, 2.0), family), (np.full(3000, 3.0), "lindley")]
    found, plug_in = (
        lt.stress_strength(*[fit(*sample) for sample in samples])
        for fit in (lt.unbiased.fit, lt.fit)
    )
    assert_allclose(found, plug_in, rtol=1e-3)


def test_two_lives_give_no_standard_error():
    found = lt.stress_strength(exact.with_total((1,), 2, 1), exact.with_total((1,), 2, 4))
    assert_allclose(found, [1 - 1 / 8, np.nan, np.nan, np.nan])


def test_refusals():
    known, unbiased = member("weibull"), lt.unbiased.fit(FLUID, "exponential")
    for pair in (known, unbiased), (unbiased, lt.fit(FLUID, "weibull")):
        with pytest.raises(ValueError, match="must both come from"):
            lt.stress_strength(*pair)
    with pytest.raises(ValueError, match=r"strength must come from.*got 'weibull'"):
        lt.stress_strength(known, "weibull")
    with pytest.raises(ValueError, match="confidence_level"):
        lt.stress_strength(known, known, confidence_level=1)
    wide = law("weibull", 0.005, 1)  # a derived law needs its times, and these underflow
    with pytest.raises(lt.ConvergenceError, match="too extreme"):
        lt.stress_strength(lt.order_statistics.distribution(wide, [4], 1), wide)


def test_loads_on_first_use_and_lightly():
    code = """
import sys, lifetime as lt
assert "lifetime.unbiased" not in sys.modules
from lifetime import stress_strength
assert not {"scipy.stats", "scipy.integrate", "pandas", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
