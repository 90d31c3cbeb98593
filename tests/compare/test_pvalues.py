"""Null laws, regions and power."""

import math
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import lifetime as lt
from lifetime.compare import _laws, critical_values, homogeneity_test, power
from tests.compare.samples import COMPONENTS, PAIR, ROWS, STATISTICS
from tests.textbook import member

EXACT = [("exponential", "scale"), ("exponential2", "scale"), ("inverse_gaussian", "shape")]


def sf(law, t):
    return law.sf(np.array([t], float))[0]


@pytest.mark.parametrize("a", [(0.5, 0.5), (1, 300), (3, 7), (5000, 5000)])
@pytest.mark.parametrize("extra", [0, 0.5])
def test_bartlett_law_of_two_groups_is_two_beta_tails(a, extra):
    a, w = np.array(a, float), np.add(a, extra, dtype=float)
    for t in 1e-4, 0.5, 4, 200:

        def excess(x, t=t):
            return 2 * (w.sum() * np.log1p(w[0] / w.sum() * np.expm1(x)) - w[0] * x) - t

        low, high = (optimize.brentq(excess, 0, x, xtol=1e-15) for x in (-600, 600))
        low, high = np.exp([low, high]) * w[0] / w[1]
        tails = special.betainc(*a, low / (1 + low)) + special.betainc(*a[::-1], 1 / (1 + high))
        assert sf(_laws.Bartlett(a, w), t) == pytest.approx(tails, rel=1e-9, abs=0)


@pytest.mark.parametrize("k", [2, 30, 5000])
def test_bartlett_law_tends_to_chi_square(k):
    a = np.full(k, 1e14)
    for p in 1 - 1e-9, 0.6, 0.01, 1e-100:
        assert sf(_laws.Bartlett(a, a), stats.chi2.isf(p, k - 1)) == pytest.approx(
            p, rel=1e-8, abs=0
        )


@pytest.mark.parametrize("a", [(0.02, 0.05), (1, 1), (0.5, 40), (3e6, 2e6), (1e12, 3e12)])
def test_extremal_law_of_two_groups_is_two_f_tails(a):
    a = np.array(a, float)
    law = _laws.Ratio(a, a)
    for deviates in 1e-6, 1, 8:
        t = math.exp(deviates * law.spread)
        tails = sf(law, t) + sf(law.reciprocal(), t)
        assert sf(_laws.ExtremalRatio(a, a), t) == pytest.approx(tails, rel=1e-8, abs=0)


def test_extremal_law_is_hartleys_integral():
    law = stats.gamma(4)
    inside = integrate.quad(lambda y: 5 * law.pdf(y) * (law.cdf(6 * y) - law.cdf(y)) ** 4, 0, 60)
    assert sf(_laws.ExtremalRatio(np.full(5, 4.0), np.ones(5)), 6) == pytest.approx(1 - inside[0])


def test_far_tails():
    # Computed independently of this package.
    samples = [[1, 2, 4, 7], [1e6, 3e6, 4e6, 9e6, 2e7], [5, 6, 9]]
    for name, tail in ("marginal_lr", 7.2547713e-29), ("extremal_ratio", 3.5973680e-13):
        result = homogeneity_test(samples, "exponential2", "scale", statistic=name)
        assert result.pvalue == pytest.approx(tail, rel=1e-6, abs=0)
    # With one failure each, the first group's share of the total is uniform.
    for name in "lr", "score", "extremal_ratio", "ratio":
        result = homogeneity_test([[1e-30], [1]], "exponential", "scale", statistic=name)
        assert result.pvalue == pytest.approx(2e-30, rel=1e-9, abs=0)


def test_one_sided_ratios_are_f_tails():
    for side, tail in ("less", stats.f.cdf), ("greater", stats.f.sf):
        options = {"statistic": "ratio", "alternative": side}
        result = homogeneity_test(COMPONENTS, "exponential2", "scale", **options)
        assert result.pvalue == pytest.approx(tail(result.statistic, 22, 22))
        result = homogeneity_test(PAIR, "inverse_gaussian", "shape", **options)
        assert result.statistic == pytest.approx(result.estimates[0] / result.estimates[1])
        assert result.pvalue == pytest.approx(tail(result.statistic * (6 / 5) / (4 / 3), 5, 3))


def test_gamma_ratios_at_the_estimated_shape():
    shape = homogeneity_test(PAIR, "gamma", "shape", method="asymptotic").common
    law, options = stats.f(8 * shape, 12 * shape), {"method": "asymptotic"}
    result = homogeneity_test(PAIR, "gamma", "scale", statistic="ratio", **options)
    assert (result.pvalue, result.df) == (pytest.approx(2 * law.cdf(result.statistic)), None)
    result = homogeneity_test(PAIR, "gamma", "scale", statistic="extremal_ratio", **options)
    assert result.pvalue == pytest.approx(law.sf(result.statistic) + law.cdf(1 / result.statistic))


def test_pooled_reciprocals_are_f():
    result = homogeneity_test(PAIR, "inverse_gaussian", "mean", statistic="pooled_reciprocals")
    assert (result.method, result.pvalue) == (
        "exact",
        pytest.approx(stats.f.sf(result.statistic, 1, 8)),
    )


def test_pivotal_methods_against_their_recipes():
    rng, n, mean = np.random.default_rng(1), np.array([4, 6]), np.array([*map(np.mean, PAIR)])
    v = np.array([np.sum(1 / np.array(x) - 1 / np.mean(x)) for x in PAIR])
    weights = n * rng.chisquare(n - 1, (40_000, 2)) / v
    drawn = rng.wald(np.average(mean, weights=n * n / v), n * n / v, (40_000, 2))

    def between(x):
        return np.sum(weights / x, axis=1) - weights.sum(axis=1) ** 2 / np.sum(weights * x, axis=1)

    options = {"statistic": "reciprocals", "n_resamples": 40_000, "rng": 2}
    result = homogeneity_test(PAIR, "inverse_gaussian", "mean", method="generalized", **options)
    assert result.pvalue == pytest.approx(stats.chi2.sf(between(mean), 1).mean(), abs=0.004)
    result = homogeneity_test(PAIR, "inverse_gaussian", "mean", method="pivot_bootstrap", **options)
    assert result.pvalue == pytest.approx(np.mean(between(drawn) >= result.statistic), abs=0.01)


@pytest.mark.parametrize("test", [test for test in STATISTICS if test[:2] in EXACT], ids="-".join)
def test_exact_and_simulated_agree(test):
    family, parameter, name = test
    exact = homogeneity_test(PAIR, family, parameter, statistic=name)
    drawn = homogeneity_test(PAIR, family, parameter, statistic=name, method="monte_carlo", rng=1)
    assert exact.method == "exact"
    assert drawn.pvalue == pytest.approx(exact.pvalue, abs=0.03)
    # At the level of its own p-value, the statistic is on the edge of the region.
    region = critical_values(member(family), [4, 6], parameter, statistic=name, alpha=exact.pvalue)
    assert pytest.approx(exact.statistic, rel=1e-8) in region[:2]


@pytest.mark.parametrize("test", STATISTICS, ids="-".join)
def test_simulated_regions_have_their_level(test):
    family, parameter, name = test
    study, options = (member(family), [4, 6], parameter), {"statistic": name}
    region = critical_values(*study, alpha=0.2, n_resamples=3999, rng=1, **options)
    size = power(*study, critical_values=region, n_simulations=4000, rng=1 + len(name), **options)
    assert (size.value, size.level) == (pytest.approx(0.2, abs=0.035), 0.2)


@pytest.mark.parametrize(("family", "parameter"), ROWS)
def test_power_is_that_of_the_test_on_real_samples(family, parameter):
    first = member(family)
    changed = {**first.params, parameter: 2.5 * first.params[parameter]}
    laws, options = [first, lt.distribution(family, **changed)], {"method": "asymptotic"}
    schemes = [[0] * 5, [0] * 7 if "gam" in family or "gau" in family else [3, 0, 0, 2, 0, 0, 1]]
    times = [lt.simulate.sample(laws[i], schemes[i], size=150, rng=i) for i in range(2)]
    rejected = [
        homogeneity_test(
            [lt.Sample(x, removals=r) for x, r in zip(pair, schemes, strict=True)],
            family,
            parameter,
            **options,
        ).pvalue
        <= 0.2
        for pair in zip(*times, strict=True)
    ]
    found = power(laws, schemes, parameter, alpha=0.2, n_simulations=3000, rng=1, **options)
    assert found.value == pytest.approx(np.mean(rejected), abs=0.12)
    assert found.se == pytest.approx(math.sqrt(found.value * (1 - found.value) / 3000))


def test_power_of_the_f_test():
    laws = [lt.distribution("exponential", scale=x) for x in (1, 2)]
    found = power(laws, [4, [5, 0, 0]], "scale", statistic="ratio", alternative="less", rng=1)
    assert found.value == pytest.approx(
        stats.f.cdf(2 * stats.f.ppf(0.05, 8, 6), 8, 6), abs=4 * found.se
    )


@pytest.mark.parametrize(
    ("law", "parameter", "method"),
    [
        (lt.distribution("gamma", shape=0.005, scale=1), "scale", "auto"),
        (lt.distribution("gamma", shape=1e20, scale=1), "shape", "auto"),
        (lt.distribution("gamma", shape=1, scale=1), "shape", "scaled_chi2"),
        (lt.distribution("inverse_gaussian", mean=1, shape=10), "mean", "auto"),
        (lt.distribution("weibull", shape=3000, scale=1e200), "shape", "scaled_chi2"),
    ],
)
def test_size(law, parameter, method):
    draws = 9999 if law.family.name == "weibull" else 49
    options = {"method": method, "n_simulations": 1000, "n_resamples": draws, "rng": 1}
    assert power(law, [4, 4], parameter, alpha=0.2, **options).value == pytest.approx(
        0.2, abs=0.045
    )


def test_a_simulated_pvalue_is_never_zero():
    apart = [np.linspace(1, 2, 300), np.linspace(1e6, 2e6, 300)]
    assert homogeneity_test(apart, "weibull", "scale", n_resamples=99).pvalue == 0.01
    options = {"method": "scaled_chi2", "n_resamples": 99, "rng": 1}
    assert 0 < homogeneity_test(apart, "weibull", "scale", **options).pvalue < 1e-300


def test_workers_change_nothing():
    def results(workers):
        options, law = {"rng": 1, "workers": workers}, member("inverse_gaussian")
        return (
            homogeneity_test(PAIR, "weibull", "shape", n_resamples=30_000, **options).pvalue,
            critical_values(member("gamma"), [9, 9], "shape", n_resamples=15_000, **options),
            power(law, [4, 4], "mean", n_simulations=150, **options),
        )

    with ProcessPoolExecutor(1) as pool:
        assert results(pool) == results(1) == results(3)


def test_memory_does_not_grow_with_the_simulations():
    def peak(count):
        tracemalloc.start()
        power(member("weibull"), [9, 9], "scale", n_simulations=count, n_resamples=99, rng=1)
        result = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return result

    assert peak(150_000) < 1.05 * peak(15_000)
