"""Ranks, the correlation over all of them, and plotting positions, against enumeration."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime import gof
from tests.gof.published import FLUID

SCHEMES = st.lists(st.integers(0, 3), min_size=1, max_size=5)
METHODS = ["mean", "median", "benard", "kaplan_meier", "nelson_aalen"]


def enumerate_ranks(removals):
    """Return every vector of ranks and its chance, by the law of Thomas and Wilson."""
    scheme, paths = lt.Scheme(removals), {(0,): Fraction(1)}
    n = scheme.n
    for gone in (n - scheme.at_risk).tolist():
        paths = {
            (*path, r): chance
            * math.comb(n - r, gone - r + 1)
            / math.comb(n - path[-1], gone - path[-1])
            for path, chance in paths.items()
            for r in range(path[-1] + 1, gone + 2)
        }
    return np.array(list(paths))[:, 1:], np.array(list(paths.values()), float)


@settings(max_examples=25)
@given(SCHEMES)
def test_the_law_of_the_ranks(removals):
    vectors, chances = enumerate_ranks(removals)
    ranks, n = gof.rank_distribution(removals), lt.Scheme(removals).n
    assert ranks.count == len(vectors)
    assert_allclose(ranks.pmf(vectors), chances, 1e-13)
    assert_allclose(ranks.marginals, [np.bincount(x - 1, chances, n) for x in vectors.T], 1e-13)
    assert_allclose(ranks.mean(), chances @ vectors, 1e-13)
    assert_allclose(ranks.var(), chances @ (vectors - chances @ vectors) ** 2, 1e-12, 1e-25)


def test_impossible_ranks_have_no_chance():
    vectors = [[0, 2], [2, 3], [1, 1], [1, 4], [1, 2.5], [1, np.inf], [-np.inf, 2]]
    assert gof.rank_distribution([1, 1]).pmf(vectors).tolist() == [0] * 7


def test_many_ranks():
    ranks = pickle.loads(pickle.dumps(gof.rank_distribution([1] * 100)))
    assert ranks.count == math.comb(200, 100) // 101  # a Catalan number
    r = np.arange(1, 201)
    assert_allclose(ranks.marginals @ r, ranks.mean(), 1e-13)
    assert_allclose(ranks.marginals @ r**2 - ranks.mean() ** 2, ranks.var(), 1e-9)
    assert not ranks.marginals.flags.writeable


def test_drawn_ranks_follow_their_law():
    vectors, chances = enumerate_ranks([2, 0, 3, 1])
    ranks = gof.rank_distribution([2, 0, 3, 1])
    drawn = ranks.rvs(40_000, rng=1)
    counts = [np.all(drawn == x, axis=1).sum() for x in vectors]
    assert stats.chisquare(counts, 40_000 * chances).pvalue > 0.001
    assert np.array_equal(drawn, ranks.rvs(40_000, rng=1, workers=2))
    assert ranks.rvs(0).shape == (0, 4)


@pytest.mark.parametrize(
    "removals", [[0, 0, 4], [9, 0, 0], [3, 2, 2, 0], [1] * 7, [40, 0, 0], [1, 0, 0, 10**6]]
)
@pytest.mark.parametrize(
    ("family", "fixed", "law"),
    [
        ("extreme_value", None, stats.gumbel_l()),
        ("normal", None, stats.norm()),
        ("exponential", None, stats.expon()),
        ("weibull", {"shape": 0.1}, stats.weibull_min(0.1)),
        ("weibull", {"shape": 50}, stats.weibull_min(50)),
    ],
)
def test_correlation_over_all_ranks(removals, family, fixed, law):
    vectors, chances = enumerate_ranks(removals)
    sample = lt.Sample(FLUID.failures[: len(removals)], removals=removals)
    each = np.corrcoef(sample.failures, law.ppf(vectors / (sample.n + 1)))[0, 1:]
    result = gof.correlation_test(sample, family, fixed=fixed, ranks="all", n_resamples=1)
    assert_allclose(result.statistic, chances @ each, 1e-11)


def test_correlation_over_too_many_ranks_to_list():
    scheme = lt.Scheme([2] * 40)
    sample = lt.Sample(np.arange(40.0) ** 2, removals=scheme)
    scores = stats.norm.ppf(gof.rank_distribution(scheme).rvs(20_000, rng=1) / 121)
    each = stats.zscore(scores, axis=1) @ stats.zscore(sample.failures) / 40
    result = gof.correlation_test(sample, "normal", ranks="all", n_resamples=1)
    assert result.statistic == pytest.approx(each.mean(), abs=4 * stats.sem(each))


@settings(max_examples=15)
@given(SCHEMES, st.sampled_from([0.5, 0.95, 1 - 2.0**-30]))
def test_positions_and_bands_summarise_a_mixture_of_betas(removals, level):
    (vectors, chances), scheme = enumerate_ranks(removals), lt.Scheme(removals)
    law, n = stats.beta(vectors, scheme.n + 1 - vectors), scheme.n
    assert_allclose(gof.plotting_positions(scheme), chances @ vectors / (n + 1), 1e-13)
    benard = (chances @ vectors - 0.3) / (n + 0.4)
    assert_allclose(gof.plotting_positions(scheme, method="benard"), benard, 1e-13)
    assert_allclose(chances @ law.cdf(gof.plotting_positions(scheme, method="median")), 0.5, 1e-11)
    low, high = gof.plotting_band(scheme, confidence_level=level)
    assert_allclose(chances @ law.cdf(low), (1 - level) / 2, 1e-11)
    assert_allclose(chances @ law.sf(high), (1 - level) / 2, 1e-11, 1e-15)


def test_right_censoring_with_ties():
    # The 6, 5, 4 and 1 at risk: one unit left before them, and a failure precedes a censoring.
    rows = lt.Sample.right_censored(
        [5, 2, 3, 5, 7, 9, 4], [1, 0, 1, 0, 0, 1, 1], counts=[2, 1, 1, 1, 1, 1, 0]
    )
    scheme = lt.Scheme([0, 0, 2, 0])
    survival = np.array([1, 5 / 6, 4 / 6, 3 / 6, 0])
    mean = 1 - np.cumprod([6 / 7, 5 / 6, 4 / 5, 1 / 2])
    expected = {
        "mean": mean,
        "median": gof.plotting_positions(scheme, method="median"),
        "benard": (8 * mean - 0.3) / 7.4,
        "kaplan_meier": 1 - (survival[:-1] + survival[1:]) / 2,
        "nelson_aalen": 1 - np.exp(-np.cumsum([1 / 6, 1 / 5, 1 / 4, 1])),
    }
    for method, positions in expected.items():
        assert_allclose(gof.plotting_positions(rows, method=method), positions, 1e-14)
    assert_allclose(gof.plotting_band(rows), gof.plotting_band(scheme), 1e-14)


@pytest.mark.parametrize("method", METHODS)
def test_positions_depend_on_the_scheme_alone(method):
    def positions(sample):
        return gof.plotting_positions(sample, method=method).tolist()

    assert positions([5, 1, 1]) == positions(lt.Scheme.complete(3))
    assert positions(lt.Sample([1, 1, 2], removals=[2, 0, 1])) == positions(lt.Scheme([2, 0, 1]))
    assert positions(lt.Sample.type1([1, 2], 9, stop=5)) == positions(lt.Scheme.type2(9, 2))


def test_positions_among_very_many_units():
    # In this limit n F(x_i) has a gamma law of shape i.
    scheme, i = lt.Scheme([3, 0, 10**15]), np.arange(1, 4)
    expected = [i, stats.gamma.median(i), i - 0.3, i - 0.5, i]
    found = [gof.plotting_positions(scheme, method=x) * 1e15 for x in METHODS]
    assert_allclose(found, expected, 1e-11)


@pytest.mark.parametrize("first", [0, 3])
def test_bands_of_a_thousand_failures_among_very_many_units(first):
    scheme, law = lt.Scheme([first] + [0] * 1100 + [10**14]), stats.gamma(np.arange(1, 1103))
    assert_allclose(np.multiply(gof.plotting_band(scheme), 1e14), law.interval(0.95), 1e-9)


def test_bands_are_quantiles_of_the_laws_of_the_failures():
    scheme, law = lt.Scheme([2, 0, 40] * 20), lt.distribution("exponential", scale=1)
    band = gof.plotting_band(scheme, confidence_level=1 - 2.0**-30)
    for i in 1, 30, 59:
        failure = lt.order_statistics.distribution(law, scheme, i + 1)
        assert_allclose(band.low[i], law.cdf(failure.ppf(2.0**-31)), 1e-11)
        assert_allclose(band.high[i], law.cdf(failure.isf(2.0**-31)), 1e-11)
