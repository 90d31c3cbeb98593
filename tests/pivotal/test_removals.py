"""The chance of removal."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lifetime as lt
from lifetime.pivotal import removal_probability


def test_by_hand():
    # 10, 7, 6 and 4 spare units face the first four failures, and 6 of them leave.
    value, se, _, _ = removal_probability([3, 1, 2, 0, 4])
    assert_allclose([value, se], [6 / 27, math.sqrt(6 * 21 / 27**3)])


@given(st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=5), min_size=1, max_size=3))
def test_limits_follow_the_likelihood_of_the_schemes(rows):
    assume(any(sum(row) and len(row) > 1 for row in rows))
    schemes = [lt.Scheme(row) for row in rows]
    value, _, low, high = found = removal_probability(rows, confidence_level=0.9)
    assert found == removal_probability(schemes, confidence_level=0.9)

    def loglik(p):
        return sum(lt.RandomScheme(s.n, s.m, law="binomial", p=p).logpmf(s) for s in schemes)

    assert 0 <= low <= value <= high <= 1
    for limit in {low, high} - {value}:
        assert_allclose(2 * (loglik(value) - loglik(limit)), stats.chi2.ppf(0.9, 1), rtol=1e-8)


def test_boundaries():
    assert removal_probability([0, 0, 5])[:3] == (0, 0, 0)
    value, se, _, high = removal_probability([5, 0, 0])
    assert (value, se, high) == (1, 0, 1)


def test_rows_of_an_array_are_pooled():
    rows = lt.RandomScheme(30, 6, law="binomial", p=0.2).rvs(500, rng=1)
    found = removal_probability(rows)
    assert found == removal_probability(list(rows))
    assert abs(found.value - 0.2) < 3 * found.se


def test_many_trials_give_wald_limits():
    value, se, low, high = removal_probability([10**11, 3 * 10**11])
    assert_allclose(np.subtract([low, high], value) / se, stats.norm.ppf([0.025, 0.975]), 1e-3)


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        ([0, 0, 0], "says nothing"),
        ([7], "says nothing"),
        ([], "empty"),
        ([[1, 2], [1, -2]], "whole number"),
        ([2**50] * 7, "over the limit"),
        (lt.RandomScheme(9, 3), "is random"),
    ],
)
def test_refusals(scheme, message):
    with pytest.raises(ValueError, match=message):
        removal_probability(scheme)
