"""Large designs, against closed forms in whole numbers and against each other."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate
from math import comb

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime._kernels import simd
from lifetime._kernels.chains import linear
from lifetime._kernels.chains.chain import Experiment
from lifetime.precedence import critical_values, null_distribution, power, precedence_test
from tests.precedence import obvious
from tests.precedence.obvious import ALTERNATIVES, LINEAR, STATISTICS

type2 = lt.Scheme.type2
units = st.integers(1, 40)
schemes = st.lists(st.integers(0, 12), min_size=1, max_size=10)


def all_moments(law):
    return [law.mean(), law.var(), law.skew(), law.kurtosis()]


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize(("n1", "n2", "r"), [(500, 500, 1), (300, 700, 90), (20, 10**9, 3)])
def test_precedence_is_hypergeometric(n1, n2, r):
    orders = [comb(c + r - 1, c) * comb(n1 - c + n2 - r, n1 - c) for c in range(n1 + 1)]
    at_least = [total / comb(n1 + n2, n1) for total in accumulate(orders[::-1])][::-1]
    law = null_distribution(n1, type2(n2, r), statistic="precedence")
    assert at_least[-1] < 1e-150
    for c in 1, n1 // 2, n1:
        assert law.sf(c - 1) == pytest.approx(at_least[c], rel=1e-12, abs=0)
    assert_allclose(law.sf(np.arange(-1, n1)), at_least, rtol=1e-12)


@pytest.mark.usefixtures("each_path")
@pytest.mark.parametrize(("n1", "n2", "r"), [(500, 500, 100), (500, 500, 500), (700, 9, 6)])
def test_maximal_by_inclusion_and_exclusion(n1, n2, r):
    def at_least(t):
        terms = range(1, min(r, n1 // t) + 1)
        orders = sum((-1) ** (k + 1) * comb(r, k) * comb(n1 + n2 - k * t, n2) for k in terms)
        return Fraction(orders, comb(n1 + n2, n2))

    thresholds = np.array([2, 3, 9, 33, 34, 100, 257, n1 - 1, n1])
    want = [at_least(t) for t in thresholds.tolist()]
    law = null_distribution(n1, type2(n2, r), statistic="maximal")
    assert_allclose(law.sf(thresholds - 1), [float(p) for p in want], rtol=1e-12)
    assert_allclose(law.cdf(thresholds - 1), [float(1 - p) for p in want], rtol=1e-12)


def wilcoxon_orders(n1, n2, most):
    """The orders with U = 0..most: the coefficients of the Gaussian binomial, in whole numbers."""
    orders = np.zeros(most + 1, object)
    orders[0] = 1
    for k in range(1, n1 + 1):
        orders[n2 + k :] = orders[n2 + k :] - orders[: max(0, most + 1 - n2 - k)]
        for start in range(k):
            orders[start::k] = np.cumsum(orders[start::k])
    return orders


@pytest.mark.usefixtures("each_path")
def test_both_wilcoxon_tails_down_to_1e_300():
    n, u = 501, np.array([0, 1, 7, 300])
    want = (np.cumsum(wilcoxon_orders(n, n, 300))[u] / comb(2 * n, n)).astype(float)
    law, least = null_distribution(n, lt.Scheme.complete(n)), n * (n + 1) // 2
    assert want[0] < 1e-300
    assert_allclose(law.cdf(least + u), want, rtol=1e-12)
    assert_allclose(law.sf(least + n * n - u - 1), want, rtol=1e-12)


@pytest.mark.usefixtures("each_path")
def test_whole_wilcoxon_law():
    n1, n2 = 131, 139
    orders = wilcoxon_orders(n1, n2, n1 * n2)
    pmf, cdf = (np.array([orders, np.cumsum(orders)]) / comb(n1 + n2, n1)).astype(float)
    law = null_distribution(n1, lt.Scheme.complete(n2))
    for u in 3000, 9104, 12_000:
        assert law.cdf(law.support[u]) == pytest.approx(cdf[u], rel=1e-13, abs=0)
    assert_allclose(law.pmf(law.support), pmf, rtol=1e-13)
    assert_allclose(law.cdf(law.support), cdf, rtol=1e-13)
    assert_allclose(law.sf(law.support - 1), cdf[::-1], rtol=1e-13)


def test_long_rows_under_a_progressive_scheme(select_path):
    n1, scheme = 100, lt.Scheme([50, 0, 35, 1, 39])
    pmf = obvious.weighted_pmf(n1, scheme.removals.tolist(), 1.25)
    options = {"statistic": "weighted", "alternative": "two-sided"}
    low, high, _ = critical_values(n1, scheme, **options)
    want = pmf[: int(low) + 1].sum() + pmf[int(high) :].sum()
    assert power(n1, scheme, cdf_power=1.25, **options).value == pytest.approx(want, rel=1e-13)
    # A window this wide has rows that the kernel cuts into slices, and loses mass at both ends.
    want = [np.cumsum(pmf)[4199:12_899], pmf[4200:12_900], np.cumsum(pmf[::-1])[::-1][4201:12_901]]
    experiment = Experiment(n1, scheme.at_risk, 1.25, cdf_power=True)
    for path in simd.available():
        select_path(path)
        assert_allclose(linear.splits(experiment, scheme.at_risk, 4200, 12_899), want, rtol=1e-13)


def test_weighted_maximal_with_short_and_long_runs(select_path):
    n1, removals = 90, [3, 0, 4, 1]
    law = null_distribution(n1, removals, statistic="weighted_maximal")

    def at_most(t):
        mass = {0: Fraction(1)}
        for b in obvious.at_risk(removals):
            ended = Counter()
            for start, chance in mass.items():
                for j in range(start, min(start + t // b, n1) + 1):
                    ended[j] += chance * b / (n1 - j + b)
                    chance *= Fraction(n1 - j, n1 - j + b)
            mass = ended
        return sum(mass.values())

    for t in 96, 264, 420, 840:
        below, through = at_most(t - 1), at_most(t)
        want = [float(p) for p in (through - below, through, 1 - through)]
        for path in simd.available():
            select_path(path)
            assert_allclose([law.pmf(t), law.cdf(t), law.sf(t)], want, rtol=1e-13)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("statistic", LINEAR[2:])
def test_complete_samples_give_mann_whitney(statistic, alternative):
    rng = np.random.default_rng(1)
    x, y = rng.normal(size=23), rng.normal(0.4, size=31)
    want = stats.mannwhitneyu(x, y, alternative=alternative, method="exact")
    found = precedence_test(x, y, statistic=statistic, alternative=alternative)
    assert found.statistic == want.statistic + 23 * 24 / 2
    assert found.pvalue == pytest.approx(want.pvalue, rel=1e-12)


@pytest.mark.parametrize(("n1", "n2", "r"), [(30, 50, 7), (10**7, 10**6, 10**4), (3, 10**12, 5)])
def test_type2_mean_and_variance(n1, n2, r):
    # T = sum of w m is a sum over n2 + 1 exchangeable gaps, most of which have no weight.
    weights = range(n2, n2 - r, -1)
    mean = Fraction(sum(weights), n2 + 1)
    var = Fraction(sum(w * w for w in weights), n2 + 1) - mean**2
    law = null_distribution(n1, type2(n2, r), statistic="weighted", method="edgeworth")
    want = float(n1 * mean), float(n1 * (n1 + n2 + 1) * var / (n2 + 2))
    assert_allclose([law.mean(), law.var()], want, rtol=1e-12)


def test_wilcoxon_shape_at_a_size_beyond_the_exact_law():
    n1, n2 = 30_000, 20_000
    law = null_distribution(n1, lt.Scheme.complete(n2))
    kurtosis = -1.2 * (n1**2 + n2**2 + n1 * n2 + n1 + n2) / (n1 * n2 * (n1 + n2 + 1))
    assert_allclose([law.skew(), law.kurtosis()], [0, kurtosis], rtol=0, atol=1e-12)


@given(units, schemes, st.sampled_from(STATISTICS))
@example(150, [1, 4] * 20, "weighted_maximal")
def test_moments_and_support_are_those_of_the_probabilities(n1, removals, statistic):
    law = null_distribution(n1, removals, statistic=statistic)
    pmf = law.pmf(law.support)
    assert pmf.min() > 0
    assert pmf.sum() == pytest.approx(1, rel=1e-13)
    assert_allclose(all_moments(law), obvious.moments(law.support, pmf), rtol=1e-10, atol=1e-10)


@given(
    units,
    schemes,
    st.sampled_from(STATISTICS),
    st.floats(-14, -0.01).map(lambda power: 10**power),
    st.sampled_from(["conservative", "nearest"]),
)
def test_critical_values_are_those_of_the_whole_law(n1, removals, statistic, alpha, rule):
    law = null_distribution(n1, removals, statistic=statistic)
    tails, want = [law.cdf(law.support), law.sf(law.support - 0.1)[::-1]], []
    for tail, values in zip(
        tails, [[*law.support, -np.inf], [*law.support[::-1], np.inf]], strict=True
    ):
        largest = np.count_nonzero(tail <= alpha / 2 * (1 + 1e-9)) - 1
        want.append(values[np.abs(tail - alpha / 2).argmin() if rule == "nearest" else largest])
    options = {"statistic": statistic, "alpha": alpha, "rule": rule, "alternative": "two-sided"}
    assert list(critical_values(n1, removals, **options)[:2]) == want


@given(units, schemes, st.sampled_from(STATISTICS), st.sampled_from(["hazard_ratio", "cdf_power"]))
def test_power_under_the_null_is_the_level(n1, removals, statistic, name):
    found = power(n1, removals, statistic=statistic, alternative="two-sided", **{name: 1})
    assert found.value == pytest.approx(found.level, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("removals", "same"),
    [([11], STATISTICS), ([2] * 4, LINEAR[1:]), ([3, 0, 1, 4], ["weighted", "rank_sum_maximal"])],
)
def test_statistics_that_are_one_test(removals, same):
    x, y = [0.2, 0.4, 0.5, 1.5, 2.5, 2.6, 3.5], np.arange(1, len(removals) + 1)
    sample = lt.Sample(y, removals=removals)
    pvalues = [precedence_test(x, sample, n1=9, statistic=s).pvalue for s in same]
    powers = [power(9, removals, statistic=s, cdf_power=2).value for s in same]
    assert_allclose(pvalues, pvalues[0], rtol=1e-14)
    assert_allclose(powers, powers[0], rtol=1e-14)


def test_the_two_lehmann_alternatives_mirror_each_other_in_complete_samples():
    # Reversing time turns a power of the cdf of X into a power of its survival function.
    scheme = lt.Scheme.complete(150)
    for ratio in 0.05, 1.4:
        forwards = power(120, scheme, cdf_power=ratio, alpha=1e-4).value
        backwards = power(120, scheme, hazard_ratio=1 / ratio, alpha=1e-4, alternative="greater")
        assert forwards == pytest.approx(backwards.value, rel=1e-12, abs=0)
