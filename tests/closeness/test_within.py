"""Closeness among the failures of a test and the records of a sequence."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lifetime as lt
from lifetime.closeness import weighted, within_records, within_sample

UNIT = lt.distribution("exponential", scale=1)
WEIBULL = lt.distribution("weibull", shape=2, scale=100)


def by_definition(law, removals, target, i, j):
    """Integrate over failure i the chance that the rest of the test passes its mirror image."""
    earlier = lt.order_statistics.distribution(law, removals, i + 1)
    step = lt.order_statistics.distribution(UNIT, removals[i + 1 :], j - i)

    def passes(x):
        return earlier.pdf(x) * step.sf(law.logsf(x) - law.logsf(2 * target - x))

    edges = np.linspace(min(earlier.ppf(1e-13), target), target, 9)
    parts = [integrate.fixed_quad(passes, *edges[k : k + 2], n=30)[0] for k in range(8)]
    return earlier.sf(target) + sum(parts)


def test_every_pair_of_a_small_test():
    removals = [0, 0, 3, 0, 3, 0, 0, 5]
    got = within_sample(WEIBULL, removals, 60).pairwise
    for i, j in zip(*np.triu_indices(8, 1), strict=True):
        assert got[i, j] == pytest.approx(by_definition(WEIBULL, removals, 60, i, j), abs=1e-10)


def test_a_thousand_failures():
    removals, target = [4] * 1000, WEIBULL.ppf(0.1)
    closest = within_sample(WEIBULL, removals, target).closest
    for i in (370, 409, 450):
        want = by_definition(WEIBULL, removals, target, i, i + 1)
        assert closest[: i + 1].sum() == pytest.approx(want, abs=1e-9)


def test_distant_pairs_of_a_large_test():
    removals = [0, 5, 1] * 70
    got = within_sample(WEIBULL, removals, 45).pairwise
    for i, j in [(20, 170), (60, 130), (95, 104)]:
        assert got[i, j] == pytest.approx(by_definition(WEIBULL, removals, 45, i, j), abs=1e-9)


@pytest.mark.parametrize("n", [2, 5, 200])
def test_the_median_of_a_symmetric_law_gives_binomial_chances(n):
    result, i = within_sample("logistic", lt.Scheme.complete(n), 0), np.arange(n)
    assert_allclose(result.closest, stats.binom.pmf(i, n - 1, 0.5), atol=1e-11)
    want = stats.binom.cdf(i[:, None], n - abs(i - i[:, None]), 0.5)
    assert_allclose(np.triu(result.pairwise, 1), np.triu(want, 1), atol=1e-11)


def test_a_parent_with_a_gap_against_simulation():
    law, removals = weighted(UNIT, lambda x: (x < 1) | ((x > 2) & (x < 3))), [1, 0, 2, 0]
    distance = abs(lt.simulate.sample(law, removals, size=20_000, rng=1) - 1.4)
    seen = np.mean(distance[:, :, None] < distance[:, None], axis=0)
    assert_allclose(within_sample(law, removals, 1.4).pairwise, seen, atol=0.012)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 30), min_size=1, max_size=12), st.floats(0.2, 9), st.floats(-1, 3))
def test_identities(removals, shape, target):
    result, tiny = (
        within_sample(lt.distribution("weibull", shape=shape, scale=unit), removals, target * unit)
        for unit in (1, 1e-150)
    )
    assert result.closest.min() >= 0
    assert result.closest.sum() == pytest.approx(1, abs=1e-14)
    assert_allclose(result.closest, tiny.closest, atol=1e-9)
    assert_allclose(result.pairwise + result.pairwise.T, 1 - np.eye(len(removals)), atol=1e-15)
    assert_allclose(result.pairwise.diagonal(1), result.closest.cumsum()[:-1], atol=1e-10)


def test_records_of_an_exponential_law():
    # The first beats the second with chance 2 S - S**2, where S is the reliability at the target.
    assert within_records(UNIT, 3, math.log(10)).pairwise[0, 1] == pytest.approx(0.19, abs=1e-12)
    # They are also the first failures among very many units.
    failures = within_sample(UNIT, [0] * 149 + [10**13], 140e-13)
    assert_allclose(within_records(UNIT, 150, 70, k=2).pairwise, failures.pairwise, atol=1e-9)


def test_lower_records():
    got = within_records(WEIBULL, 4, 60, k=2, lower=True).closest
    assert_allclose(got, [0.1454049, 0.2707480, 0.2625773, 0.3212697], atol=1e-7)
    lower, upper = within_records("normal", 999, -43, lower=True), within_records("normal", 999, 43)
    assert_allclose(lower.closest, upper.closest, atol=1e-10)


@pytest.mark.parametrize(("target", "winner"), [(-1, 0), (0, 0), (1e308, 2)])
def test_targets_outside_the_law(target, winner):
    want = np.eye(3)[winner]
    assert_allclose(within_sample(UNIT, [1, 1, 1], target).closest, want, atol=1e-12)
    assert_allclose(within_records(UNIT, 3, target, lower=True).closest, want[::-1], atol=1e-12)


def test_the_result_is_frozen_and_needs_no_law_to_be_pickled():
    result = within_sample(weighted(UNIT, lambda x: x), [0] * 12, 1)
    copy = pickle.loads(pickle.dumps(result))
    assert_allclose(copy.pairwise, result.pairwise)
    assert not (copy.closest.flags.writeable | copy.pairwise.flags.writeable)
    assert repr(copy).startswith("Closeness to 1: the likeliest 10 of 12")
    with pytest.raises(AttributeError, match="immutable"):
        result.pairwise = None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: within_sample(UNIT, [1, 1], math.nan), "target must be a finite"),
        (lambda: within_sample(UNIT, [10**9, 0], 1), "over the limit"),
        (lambda: within_sample(UNIT, [10_000, 0], 1).pairwise, "for pairwise"),
        (lambda: within_sample(UNIT, lt.RandomScheme(5, 2), 1), "fixed scheme"),
        (lambda: within_records(UNIT, 0, 1), "count must be at least 1"),
        (lambda: within_records(UNIT, 2, 1, k=0), "k must be at least 1"),
        (lambda: within_records(UNIT, 2001, 1).pairwise, "for pairwise"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
