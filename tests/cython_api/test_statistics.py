"""Precedence and spacings statistics through the C interface."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import cython_api as api
from tests.cython_api import calls
from tests.cython_api.calls import assert_refused
from tests.precedence import obvious
from tests.textbook import FLUID

each_statistic = pytest.mark.parametrize("statistic", obvious.STATISTICS)


@each_statistic
@pytest.mark.parametrize(("n1", "removals"), [(4, (2, 0, 1)), (3, (1, 1, 1)), (1, (0,))])
def test_against_enumeration(statistic, n1, removals):
    for counts in obvious.counts_law(n1, removals):
        expected = obvious.value(statistic, n1, removals, counts)
        assert calls.precedence_statistic(statistic, n1, counts, removals) == (0, expected)

    law = obvious.law_of(statistic, n1, removals)
    for value in [-np.inf, *np.arange(float(min(law)) - 1, float(max(law)) + 1.1, 0.25), np.inf]:
        status, *tails = calls.precedence_pvalue(statistic, n1, removals, value)
        expected = [float(obvious.one_tail(law, statistic, x, value)) for x in ("less", "greater")]
        assert status == api.SUCCESS
        assert_allclose(tails, expected, rtol=1e-14)


@each_statistic
@pytest.mark.parametrize(("n1", "removals"), [(60, [2] * 20), (5, [0] * 600)])
def test_the_pvalue_is_that_of_python(statistic, n1, removals):
    life = lt.distribution("exponential", scale=1)
    x = lt.simulate.sample(life, [0] * n1, rng=1) / 2
    y = lt.Sample(lt.simulate.sample(life, removals, rng=2), removals=removals)
    less, greater = (
        lt.precedence.precedence_test(x, y, statistic=statistic, alternative=side)
        for side in ("less", "greater")
    )
    assert calls.precedence_statistic(statistic, n1, less.counts, removals) == (0, less.statistic)
    found = calls.precedence_pvalue(statistic, n1, removals, less.statistic)
    assert found == (api.SUCCESS, less.pvalue, greater.pvalue)


def test_a_complete_sample_needs_no_removals_and_a_tail_may_be_null():
    greater = np.empty(1)
    assert calls.precedence_statistic("rank_sum_expected", 3, [0, 0, 0], None) == (0, 15)
    assert (
        calls.call("precedence_pvalue", api.RANK_SUM_EXPECTED, 3, 3, None, 15, None, greater) == 0
    )
    assert_allclose(greater, 1 / 20, rtol=1e-15)


@pytest.mark.parametrize(
    ("statistic", "n1", "removals"),
    [("weibull", 3, [1]), ("maximal", 0, [1]), ("maximal", 3, []), ("maximal", 3, [-1])],
)
def test_bad_designs(statistic, n1, removals):
    counts = [0] * len(removals)
    assert_refused(calls.precedence_statistic(statistic, n1, counts, removals), api.BAD_INPUT)
    assert_refused(calls.precedence_pvalue(statistic, n1, removals, 0), api.BAD_INPUT)


@pytest.mark.parametrize("counts", [[2, 2], [-1, 2], [2**63 - 1, 2**63 - 1], None])
def test_bad_counts(counts):
    found = calls.results("precedence_statistic", [api.PRECEDENCE, 3, 2, counts, None], ())
    assert_refused(found, api.BAD_INPUT)


def test_a_missing_value():
    assert_refused(calls.precedence_pvalue("weighted", 3, [1], np.nan), api.BAD_INPUT)


def test_work_is_counted_first():
    found = calls.precedence_pvalue("rank_sum_expected", 5000, [0] * 5000, 25e6)
    assert_refused(found, api.TOO_LARGE)
    assert_refused(calls.precedence_pvalue("maximal", 10**12, [0] * 9, 10**11), api.TOO_LARGE)
    assert_refused(calls.precedence_statistic("weighted", 2**40, [1], [2**40]), api.TOO_LARGE)


@pytest.mark.parametrize("family", ["exponential", "exponential2"])
def test_spacings_of_the_exponentials(family):
    found = calls.spacings_statistic(FLUID.failures, FLUID.scheme.at_risk, family == "exponential2")
    assert found == (api.SUCCESS, lt.gof.spacings_test(FLUID, family).statistic)


def test_spacings_of_a_family_in_log_times():
    weights = 1 / np.diff(lt.order_statistics.mean("extreme_value", FLUID.scheme), prepend=np.nan)
    expected = lt.gof.spacings_test(FLUID, "weibull", n_resamples=9).statistic
    for true in (1, -7):  # as in C, anything but 0
        found = calls.spacings_statistic(np.log(FLUID.failures), weights, true)
        assert_allclose(found, (api.SUCCESS, expected), rtol=1e-13)


@pytest.mark.parametrize(
    ("times", "weights", "located", "status"),
    [
        ([1], [1], False, api.BAD_INPUT),
        ([1, 2], [2, 1], True, api.BAD_INPUT),
        ([1, 3, 2], [3, 2, 1], False, api.BAD_INPUT),
        ([1, 3, 2], [3, 2, -1], False, api.BAD_INPUT),
        ([-1, 2, 3], [3, 2, 1], False, api.BAD_INPUT),
        ([1, np.nan, 3], [3, 2, 1], False, api.BAD_INPUT),
        ([-np.inf, 2, 3], [3, 2, 1], True, api.BAD_INPUT),
        ([1, 2, 3], [3, np.inf, 1], False, api.BAD_INPUT),
        ([1, 2, 3], [3, np.nan, 1], False, api.BAD_INPUT),
        ([1, 2, 3], None, False, api.BAD_INPUT),
        ([2, 2, 2], [3, 2, 1], True, api.NO_ESTIMATE),
        ([0, 0, 0], [3, 2, 1], False, api.NO_ESTIMATE),
        ([1, 2, 3], [1e308] * 3, False, api.NUMERICAL_ERROR),
    ],
)
def test_spacings_refusals(times, weights, located, status):
    assert_refused(calls.spacings_statistic(times, weights, located), status)
