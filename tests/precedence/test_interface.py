"""The ways to pass data, the results, bad input, and the limits."""

import _thread
import copy
import pickle
import threading

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import lifetime as lt
from lifetime.precedence import (
    critical_values,
    null_distribution,
    power,
    precedence_test,
    sample_size,
)
from tests.precedence.obvious import ALTERNATIVES, STATISTICS

Sample, type2, complete = lt.Sample, lt.Scheme.type2, lt.Scheme.complete
X = np.array([2.57, 0.49, 0.64, 0.82, 0.93, 1.08, 1.99, 2.06, 2.15, 4.75])
Y = np.array([1.49, 1.34, 1.56, 2.1, 2.12, 3.83, 3.97, 5.13, 7.21, 8.71])
NORMAL = lt.distribution("normal", loc=0, scale=1)


@pytest.mark.parametrize(
    ("x", "y", "options"),
    [
        (X[:9], Sample.type2(Y[:6], 10), {"n1": 10}),
        (Sample(X), Sample.type2(Y[:8], 10), {"n1": 10, "r": 6}),
        (Sample.type1(X[:9], 10, stop=3.83), Sample.type1(Y[:7], 10, stop=4), {"r": 6}),
        (Sample.right_censored(X, X < 4), Sample.right_censored(Y, Y != 5.13), {"r": 6}),
        (X, Sample(np.sort(Y)[:7], removals=[0, 0, 0, 0, 0, 2, 1]), {"r": 6}),
        (pd.Series(X), pl.Series(Y), {"r": np.int8(6)}),
        (1e-300 * (X - 2), 1e-300 * (Y - 2), {"r": 6}),
    ],
)
def test_one_experiment_in_many_forms(x, y, options):
    assert repr(precedence_test(x, y, **options)) == repr(precedence_test(X, Y, r=6))


def test_rows_with_counts():
    x = Sample.right_censored([1, 3, 9], [1, 1, 0], counts=[4, 2, 3])
    found = precedence_test(x, Sample.right_censored([2, 4], [1, 1], counts=[2, 3]), r=3)
    assert (found.counts.tolist(), found.n1, found.scheme) == ([4, 0, 2], 9, type2(5, 3))


def test_r_shortens_a_progressive_scheme():
    y = Sample([1, 2, 3, 4, 5], removals=[3, 0, 1, 0, 2])
    assert precedence_test(X, y, r=3).scheme == lt.Scheme([3, 0, 5])


@pytest.mark.parametrize("statistic", STATISTICS)
def test_extreme_outcomes(statistic):
    y = Sample([3, 4, 5], removals=[1, 0, 4])
    assert precedence_test([], y, n1=6, statistic=statistic).pvalue == 1
    assert precedence_test([0] * 6, y, statistic=statistic, alternative="greater").pvalue == 1
    for alternative in ALTERNATIVES:
        found = precedence_test([7] * 9, [7] * 8, statistic=statistic, alternative=alternative)
        assert (found.pvalue, found.tied) == (1, True)


def test_splitting_a_tie_can_give_the_least_maximum():
    x, y = [1, 1, 2, 2, 2, 2, 3, 3, 3], Sample.type2([2, 4], 10)
    rules = "conservative", "x_first", "y_first"
    found = [precedence_test(x, y, n1=10, statistic="maximal", ties=ties) for ties in rules]
    assert [result.counts.tolist() for result in found] == [[5, 4], [6, 3], [2, 7]]


def test_probabilities_too_small_for_a_double_are_zero():
    x = np.arange(600)
    for statistic in "rank_sum_expected", "maximal":
        assert precedence_test(x, x + 600, statistic=statistic).pvalue == 0


@pytest.mark.parametrize("statistic", STATISTICS)
def test_few_failures_among_very_many_units(statistic):
    # At r = 1 every statistic gives the chance that the first three failures are all of X.
    n = 10**9
    found = precedence_test([1, 2, 3], Sample.type2([4], n), n1=n, statistic=statistic)
    assert found.pvalue == pytest.approx((n - 1) * (n - 2) / (2 * (2 * n - 1) * (2 * n - 2)), 1e-14)


def test_shapes():
    law = null_distribution(4, [1, 2])
    for function in law.pmf, law.cdf, law.sf:
        assert type(function(17.5)) is float
        assert function([[17.5, 3]] * 3).tolist() == [[function(17.5), function(3)]] * 3
        assert function([]).shape == (0,)
    assert law.sf([-np.inf, -1e308, 1e308, np.inf]).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("result", "array"),
    [
        (precedence_test(X, Y, r=6), "counts"),
        (null_distribution(4, [1, 2]), "support"),
        (null_distribution(4, [1, 2], method="edgeworth"), "support"),
        (sample_size(hazard_ratio=9, r=3), None),
    ],
)
def test_results_are_frozen_and_picklable(result, array):
    for twin in result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert repr(twin) == repr(result)
        assert not isinstance(twin, tuple)
        with pytest.raises(AttributeError, match="immutable"):
            twin.n1 = 3
        if array:
            assert getattr(twin, array).tolist() == getattr(result, array).tolist()
            assert not getattr(twin, array).flags.writeable


def test_a_long_statistic_prints_in_full():
    found = precedence_test([], Sample.type2([2], 10**6), n1=9999)
    assert repr(found).startswith(f"statistic  {9999 * 5000 + 9999 * 500_000 + 4999}.5\n")


BAD = {
    r"x\[1\] is nan": lambda: precedence_test([1, np.nan], Y),
    r"y\[0\] is inf": lambda: precedence_test(X, [np.inf]),
    "x must be one-dimensional": lambda: precedence_test([X], Y),
    "x is empty: give n1": lambda: precedence_test([], Y),
    "y is empty": lambda: precedence_test(X, []),
    "y has no failures": lambda: precedence_test(X, Sample.type1([], 5, stop=1), r=1),
    "n1 must be at least 1": lambda: precedence_test([], Y, n1=0),
    "n1=8 is less than the 10": lambda: precedence_test(X, Y, n1=8),
    "n1=11 contradicts": lambda: precedence_test(Sample(X), Y, n1=11),
    "r must be at least 1": lambda: precedence_test(X, Y, r=0),
    "r=11 exceeds": lambda: precedence_test(X, Y, r=11),
    "r must be given": lambda: precedence_test(X, Sample.type1(Y[:7], 10, stop=4)),
    "x has a unit censored at 2.57": lambda: precedence_test(Sample.type2(X[:5], 10), Y, r=6),
    "y has a unit censored at 1.56": lambda: precedence_test(
        X, Sample.right_censored(Y, Y != 1.56), r=3
    ),
    "x has late entry": lambda: precedence_test(Sample.right_censored([2], [1], entry=[1]), Y),
    "y has failures known only": lambda: precedence_test(X, Sample.intervals([1, 2], [1, 3]), r=1),
    "statistic='wilcoxon' is not": lambda: precedence_test(X, Y, statistic="wilcoxon"),
    "alternative='two_sided' is not": lambda: precedence_test(X, Y, alternative="two_sided"),
    "ties=None is not": lambda: precedence_test(X, Y, ties=None),
    "method='auto' is not": lambda: precedence_test(X, Y, method="auto"),
    "for statistic='maximal'; use 'exact'$": lambda: null_distribution(
        3, [1], statistic="maximal", method="edgeworth"
    ),
    "n1 must be a whole number": lambda: null_distribution(2.5, [1]),
    r"removals\[0\] is -1": lambda: null_distribution(2, [-1]),
    "k is nan": lambda: null_distribution(2, [1]).cdf(np.nan),
    "alpha must lie strictly": lambda: critical_values(3, [1], alpha=1),
    "rule='exact' is not": lambda: critical_values(3, [1], rule="exact"),
    "distribution; got none": lambda: power(3, [1]),
    "got hazard_ratio and cdf_power": lambda: power(3, [1], hazard_ratio=2, cdf_power=2),
    "hazard_ratio must be positive": lambda: power(3, [1], hazard_ratio=0),
    "cdf_power must be a finite": lambda: power(3, [1], cdf_power=np.inf),
    "shift=1.0 needs distribution": lambda: power(3, [1], cdf_power=2, shift=1),
    "one law or a pair": lambda: power(3, [1], distribution=[NORMAL] * 3),
    r"distribution\[1\] must come": lambda: power(3, [1], distribution=(NORMAL, stats.poisson(1))),
    "n_simulations must be at": lambda: power(3, [1], distribution=NORMAL, n_simulations=0),
    "1e.15 draws": lambda: power(3, [1], distribution=NORMAL, n_simulations=10**15),
    "workers must be": lambda: power(3, [1], hazard_ratio=2, workers=0),
    "power must lie strictly": lambda: sample_size(power=1, hazard_ratio=2, r=2),
    "cdf_power; got none": lambda: sample_size(r=2),
    "got r and fraction": lambda: sample_size(hazard_ratio=2, r=2, fraction=0.5),
    "fraction must be at most 1": lambda: sample_size(hazard_ratio=2, fraction=1.5),
    "scheme must be a function": lambda: sample_size(hazard_ratio=2, scheme=[1, 2]),
    "has 5 units and not 1": lambda: sample_size(hazard_ratio=2, scheme=lambda n: [1, 2]),
    "ratio=1e.300 with n1=1": lambda: sample_size(hazard_ratio=2, r=2, ratio=1e300),
    "max_n=40: the best was 0.": lambda: sample_size(hazard_ratio=1.5, r=2, max_n=40),
    "out of reach": lambda: sample_size(hazard_ratio=0.5, fraction=1),
    "met its limit": lambda: sample_size(hazard_ratio=2, r=10**9, max_n=10**15),
    "over the limit of 2..60": lambda: null_distribution(2**53, [2**40, 0]),
    "only values below 2..52": lambda: critical_values(10**9, [5]),
    "ask for cdf or sf": lambda: null_distribution(10, [10**12, 0]).support,
    "ask for cdf or sf at": lambda: null_distribution(10**12, [1], statistic="maximal").support,
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input(message):
    with pytest.raises(ValueError, match=message):
        BAD[message]()


@pytest.mark.parametrize(
    "call",
    [
        lambda: precedence_test(np.arange(2000), np.arange(2000) + 0.5),
        lambda: precedence_test(np.arange(10**5), np.arange(10**5) + 99, statistic="maximal"),
        lambda: null_distribution(3000, complete(3000)).cdf(9e6),
        lambda: null_distribution(10**15, [0, 9], statistic="precedence").sf(1e14),
        lambda: null_distribution(10**8, [0, 9], statistic="weighted_maximal").mean(),
        lambda: critical_values(3000, complete(3000)),
        lambda: critical_values(10, [10**14, 0, 0]),
        lambda: power(3000, complete(3000), distribution=NORMAL),
        lambda: power(900, [8] * 100, cdf_power=2, statistic="weighted", alternative="two-sided"),
        lambda: power(10, [10**12], cdf_power=2),
    ],
)
def test_too_much_work_is_refused(call):
    with pytest.raises(ValueError, match=r'over the limit.*method="edgeworth"'):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: null_distribution(10_000, type2(300, 40), statistic="weighted").cdf(1e6),
        lambda: null_distribution(10**7, [0] * 90, statistic="precedence").cdf(10**7 - 1),
        lambda: null_distribution(10**6, [0] * 2000, statistic="maximal").cdf(9000),
        lambda: power(2000, [99] * 20, cdf_power=2, statistic="maximal"),
        lambda: power(30, [10**8], cdf_power=2, rule="nearest"),
        lambda: power(10, [1] * 5, distribution=NORMAL, n_simulations=10**9),
    ],
)
def test_ctrl_c(call):
    # Uninterrupted, each of these would take ten seconds or more.
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    assert precedence_test([1], [2]).pvalue == 0.5
