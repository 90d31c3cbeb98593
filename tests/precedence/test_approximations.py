"""The normal and Edgeworth methods."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.precedence import null_distribution, precedence_test
from tests.precedence.obvious import LINEAR

each_method = pytest.mark.parametrize("method", ["asymptotic", "edgeworth"])


@each_method
@pytest.mark.parametrize(
    ("statistic", "removals", "step"),
    [
        ("weighted", [4, 4], 5),
        ("precedence", [4, 1, 3], 1),
        ("rank_sum_expected", [0, 0, 7], 0.5),
        ("rank_sum_expected", [1, 1, 1], 1.5),
    ],
)
def test_the_series_on_the_lattice(method, statistic, removals, step):
    law = null_distribution(10, removals, statistic=statistic, method=method)
    skew, kurtosis = (law.skew(), law.kurtosis()) if method == "edgeworth" else (0, 0)
    z = (law.support + step / 2 - law.mean()) / law.var() ** 0.5
    series = [0, 0, skew / 6, kurtosis / 24, 0, skew**2 / 72]
    term = stats.norm.pdf(z) * np.polynomial.hermite_e.hermeval(z, series)
    for t in law.support, law.support + 0.9 * step:
        assert_allclose(law.cdf(t), np.clip(stats.norm.cdf(z) - term, 0, 1), rtol=1e-11)
        assert_allclose(law.sf(t), np.clip(stats.norm.sf(z) + term, 0, 1), rtol=1e-11)
    assert law.cdf([-np.inf, -1e300, 1e300, np.inf]).tolist() == [0, 0, 1, 1]


@each_method
@pytest.mark.parametrize("statistic", LINEAR)
def test_pvalues_include_the_observed_value(method, statistic):
    x, y = [0.1, 0.2, 0.3, 1.5, 2.5], lt.Sample([1, 2, 3], removals=[3, 0, 4])
    law = null_distribution(8, y.scheme, statistic=statistic, method=method)
    less, greater, both = (
        precedence_test(x, y, n1=8, statistic=statistic, method=method, alternative=side)
        for side in ("less", "greater", "two-sided")
    )
    tails = [law.sf(less.statistic - 0.1), law.cdf(less.statistic)]
    assert [less.pvalue, greater.pvalue] == (tails[::-1] if "rank" in statistic else tails)
    assert (both.pvalue, both.method) == (2 * min(tails), method)


@pytest.mark.parametrize("statistic", LINEAR)
def test_approximate_pmf_lies_on_the_support(statistic):
    exact = null_distribution(6, [5, 0, 2], statistic=statistic)
    law = null_distribution(6, [5, 0, 2], statistic=statistic, method="asymptotic")
    assert law.support.tolist() == exact.support.tolist()
    assert_allclose(np.cumsum(law.pmf(law.support)), [*law.cdf(law.support[:-1]), 1], rtol=1e-13)
    assert not law.pmf(np.setdiff1d(np.arange(-2, 100, 0.25), law.support)).any()


def test_edgeworth_is_close_for_a_hundred_units():
    scheme = lt.Scheme([4] * 20)
    low, _, level = lt.precedence.critical_values(100, scheme)
    assert null_distribution(100, scheme, method="edgeworth").cdf(low) == pytest.approx(
        level, 0.005
    )


def test_the_normal_method_is_that_of_mann_whitney():
    rng = np.random.default_rng(2)
    x, y = rng.normal(size=40_000), rng.normal(0.02, size=30_000)
    want = stats.mannwhitneyu(x, y, alternative="less", method="asymptotic").pvalue
    assert precedence_test(x, y, method="asymptotic").pvalue == pytest.approx(want, rel=1e-10)
