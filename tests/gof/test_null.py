"""The null laws, the p-values and the power."""

import math
import pickle
import tracemalloc
from concurrent.futures import Executor, Future
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lifetime as lt
from lifetime import gof
from lifetime.gof._draws import Tabulated
from tests.gof.published import FLUID, GYROSCOPES, REMOVALS

TESTS = ["spacings", "edf", "shapiro_wilk", "correlation"]


def irwin_hall(k, t):
    """Return the cdf of a mean of k uniforms at a Fraction, in whole numbers."""
    a, b = (k * t).as_integer_ratio()
    total = sum((-1) ** j * math.comb(k, j) * (a - j * b) ** k for j in range(a // b + 1))
    return total / (b**k * math.factorial(k))


def exact_null(k):
    return gof.null_distribution("spacings", lt.Scheme.complete(k + 1))


@pytest.mark.parametrize("k", [1, 2, 3, 7, 80, 120, 499])
def test_exact_law_against_rational_arithmetic(k):
    points = [Fraction(x, 64) for x in (10, 16, 27, 31, 32, 33, 50)]
    expected, t = [irwin_hall(k, x) for x in points], np.array(points, float)
    assert_allclose(exact_null(k).cdf(t), expected, 1e-12)
    assert_allclose(exact_null(k).sf(1 - t), expected, 1e-12)


def test_exact_law_beyond_the_recursion():
    # One more step of the recursion leads from its last size to the first of the inversion.
    k, y = 5001, np.array([1750.0, 2000.3, 2400.0, 2490.7, 2500.0, 2500.5, 2560.0])
    last = exact_null(k - 1)
    expected = (y * last.cdf(y / (k - 1)) + (k - y) * last.cdf((y - 1) / (k - 1))) / k
    assert 0 < expected[0] < 1e-290
    assert_allclose(exact_null(k).cdf(y / k), expected, 1e-11)
    # At a million the Edgeworth series, with excess kurtosis -6/(5k), is good to 1e-11.
    k, z = 10**6, np.array([-3.0, -0.5, 1.0])
    expected = special.ndtr(z) + stats.norm.pdf(z) * (z**3 - 3 * z) / (20 * k)
    assert_allclose(exact_null(k).cdf(0.5 + z / math.sqrt(12 * k)), expected, 1e-9)


@pytest.mark.parametrize("k", [1, 2, 7, 300, 9000])
def test_percentage_points_invert_the_exact_law(k):
    null, p = exact_null(k), np.array([1e-300, 1e-20, 0.025, 0.4999, 0.5, 0.9])
    assert_allclose(null.cdf(null.ppf(p)), p, 1e-10)
    assert null.ppf([[0, 1]]).tolist() == [[0, 1]]
    assert null.cdf([-np.inf, 0, 1, np.inf]).tolist() == [0, 0, 1, 1]
    assert (null.mean(), null.var(), null._method) == (0.5, 1 / (12 * k), "exact")


def test_simulation_agrees_with_the_exact_law():
    schemes, options = [REMOVALS, [3, 2, 2, 0]], {"family": "exponential2"}
    exact = gof.null_distribution("spacings", schemes, **options)
    drawn = gof.null_distribution("spacings", schemes, method="monte_carlo", rng=1, **options)
    p = np.array([0.01, 0.1, 0.5, 0.95])
    assert np.all(abs(drawn.cdf(exact.ppf(p)) - p) < 4 * np.sqrt(p * (1 - p) / 99_999))
    assert drawn.var() == pytest.approx(1 / (12 * 8), 0.02)


def test_a_simulated_law_is_that_of_its_draws():
    null = gof.null_distribution("edf", REMOVALS, n_resamples=10, rng=1)
    draws = null.ppf(np.arange(1, 11) / 10)
    assert_allclose(null.cdf(draws), np.arange(1, 11) / 10)
    assert_allclose(null.sf(draws), np.arange(9, -1, -1) / 10)
    assert_allclose([null.mean(), null.var(), null.ppf(0)], [draws.mean(), draws.var(), draws[0]])
    assert repr(pickle.loads(pickle.dumps(null))) == repr(null)
    with pytest.raises(AttributeError, match="immutable"):
        null._method = "exact"


@pytest.mark.parametrize(
    ("test", "side"),
    [("edf", "greater"), ("correlation", "less")]
    + [(x, y) for x in ("spacings", "shapiro_wilk") for y in ("less", "greater", "two-sided")],
)
def test_pvalues_count_the_null_draws(test, side):
    options = {"family": "lognormal", "n_resamples": 199, "rng": 5}
    sides = {"alternative": side} if test in ("spacings", "shapiro_wilk") else {}
    result = getattr(gof, f"{test}_test")(FLUID, **options, **sides)
    below = 199 * gof.null_distribution(test, REMOVALS, **options).cdf(result.statistic)
    less, greater = (1 + below) / 200, (200 - below) / 200
    expected = {"less": less, "greater": greater, "two-sided": 2 * min(less, greater)}[side]
    assert (result.pvalue, result.method) == (pytest.approx(expected), "monte_carlo")


@pytest.mark.parametrize(
    "law",
    [
        lt.distribution("normal", loc=0, scale=1),
        lt.distribution("extreme_value", loc=0, scale=1),
        lt.distribution("half_normal", scale=1),
        lt.distribution("gamma", shape=0.5, scale=1),
        lt.distribution("loglogistic", shape=2, scale=1),
        lt.distribution("weibull", shape=0.02, scale=1),
    ],
    ids=str,
)
def test_the_table_gives_the_laws_own_times(law):
    hazards = np.concatenate([np.geomspace(1e-20, 200, 3000), 2.0 ** np.arange(-46, 8)])
    exact, step = law._time_at(hazards.copy()), law._time_at(hazards * 1.001)
    # So the draws are those of cumulative hazards that are off by less than 1e-8 of themselves.
    assert np.all(abs(Tabulated(law)._time_at(hazards.copy()) - exact) <= 1e-5 * (step - exact))


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("law", "family", "fixed"),
    [
        (stats.expon(scale=7), "exponential", None),
        (stats.gamma(2, scale=7), "gamma", {"shape": 2}),
        (stats.logistic(-3, 7), "logistic", None),
        (stats.lognorm(2), "lognormal", None),
        (lt.distribution("half_normal", scale=1e-300), "half_normal", None),
        (lt.distribution("exponential2", loc=1e20, scale=1), "exponential2", None),
        (lt.distribution("normal", loc=1e20, scale=1), "normal", None),
        (lt.distribution("weibull", shape=0.001, scale=1), "weibull", None),
    ],
)
def test_the_power_against_a_true_family_is_alpha(test, law, family, fixed):
    options = {"fixed": fixed, "alpha": 0.2, "n_resamples": 19_999, "rng": 2}
    value, se, level = gof.power(test, law, [3, 0, 4, 0, 2], family, **options)
    assert value == pytest.approx(0.2, abs=4 * math.sqrt(0.16 / 10_000 + 0.16 / 19_999))
    assert (se, level) == (pytest.approx(math.sqrt(value * (1 - value) / 10_000)), 0.2)


@pytest.mark.parametrize("family", ["exponential", "normal", "weibull"])
@pytest.mark.parametrize(
    "law",
    [
        lt.distribution("gamma", shape=2, scale=5),
        lt.distribution("exponential2", loc=0.1, scale=5),
        lt.distribution("logistic", loc=50, scale=2),
    ],
    ids=str,
)
def test_our_laws_and_scipys_have_the_same_power(law, family):
    for approximation in [None, "linear", "ratio"]:
        options = {"method": "asymptotic", "approximation": approximation, "n_simulations": 2000}
        ours, theirs = (
            gof.power("spacings", x, REMOVALS, family, rng=1, **options).value
            for x in (law, law.to_scipy())
        )
        assert ours == pytest.approx(theirs, 1e-9)


def test_power_of_two_failures_in_closed_form():
    # With a Weibull shape of 2, x2/x1 = sqrt(1 + 2 E2/E1), and T = 2/(1 + x2/x1) is uniform.
    law, ratio = lt.distribution("weibull", shape=2, scale=1), 2 / 0.9 - 1
    odds = (ratio**2 - 1) / 2
    power = gof.power("spacings", law, [0, 0], alpha=0.1, alternative="greater", rng=1)
    assert power.value == pytest.approx(odds / (1 + odds), abs=4 * power.se)


@pytest.mark.parametrize("approximation", [None, "linear", "ratio"])
def test_two_sides_add_up(approximation):
    def power(alpha, side):
        options = {"alpha": alpha, "alternative": side, "approximation": approximation}
        return gof.power("spacings", stats.lognorm(1), REMOVALS, rng=1, **options).value

    assert power(0.1, None) == pytest.approx(power(0.05, "less") + power(0.05, "greater"))


def test_the_level_of_the_normal_approximation_is_its_exact_size():
    power = gof.power("spacings", stats.expon(), [0, 0, 0], method="asymptotic", rng=1)
    edge = 0.5 + stats.norm.ppf(0.025) / math.sqrt(24)
    assert power.level == pytest.approx(2 * (2 * edge) ** 2 / 2)


class Pickling(Executor):
    """Runs a copy of each task, as another process would."""

    def submit(self, task):
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(task))())
        return future


@pytest.mark.parametrize("test", TESTS)
def test_workers_change_nothing(test):
    def results(workers):
        options = {"family": "weibull", "n_resamples": 20_000, "rng": 3, "workers": workers}
        laws = [stats.uniform(1, 2), lt.distribution("lognormal", mu=0, sigma=1)]
        powers = [gof.power(test, x, REMOVALS, n_simulations=500, **options) for x in laws]
        return getattr(gof, f"{test}_test")(FLUID, **options).pvalue, powers

    assert results(1) == results(2) == results(Pickling())


@pytest.mark.parametrize(
    "call",
    [
        lambda n: gof.spacings_test([FLUID, GYROSCOPES], "normal", n_resamples=n),
        lambda n: gof.edf_test(FLUID, n_resamples=n),
        lambda n: gof.power(
            "spacings", lt.distribution("half_normal", scale=1), REMOVALS, n_simulations=n
        ),
    ],
)
def test_memory_does_not_grow_with_the_draws(call):
    def peak(n):
        tracemalloc.start()
        try:
            call(n)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(300_000) < peak(50_000) + 500_000  # the statistics alone would add 2 MB
