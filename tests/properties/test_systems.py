"""What must hold for any system, and for the fit to any of its samples."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt

SIGNATURE = [0.25, 0.25, 0.5, 0]
SYSTEM = lt.systems.distribution(lt.distribution("weibull", shape=2, scale=3), SIGNATURE)
ESTIMATORS = [
    {},
    {"method": "divergence"},
    {"method": "divergence", "target": "component", "covariance": "information"},
    {"method": "divergence", "target": "kernel", "covariance": "information"},
]


def figures(sample, family, options):
    fit = lt.systems.fit(sample, SIGNATURE, family, **options)
    return [*fit.params.values(), *fit.cov.flat, *fit.quantile(0.1), *fit.reliability(2)]


def times(seed):
    return lt.simulate.sample(SYSTEM, lt.Scheme.complete(30), rng=seed)


@settings(max_examples=15)
@given(
    st.lists(st.sets(st.integers(0, 29), min_size=1, max_size=4), min_size=1, max_size=8),
    st.randoms(),
)
def test_labels_and_the_order_of_sets_change_nothing(cuts, random):
    labels = random.sample(range(100), 30)
    renamed = [[labels[i] for i in cut] for cut in cuts[::-1] + cuts[:1]]
    assert_array_equal(lt.systems.signature(cuts=renamed), lt.systems.signature(cuts=cuts))


@pytest.mark.parametrize("options", ESTIMATORS)
@settings(max_examples=3)
@given(st.integers(0, 1000), st.sampled_from(["weibull", "lognormal"]))
def test_row_order_and_a_scheme_without_removals(options, seed, family):
    lives = times(seed)
    expected = figures(lives, family, options)
    for sample in (
        np.random.default_rng(seed).permutation(lives),
        lt.Sample(lives, removals=[0] * 30),
    ):
        assert_allclose(figures(sample, family, options), expected, rtol=1e-8)


@pytest.mark.parametrize("options", ESTIMATORS)
def test_every_vector_path(options, each_path, select_path):
    found = figures(times(1), "weibull", options)
    select_path("baseline")
    assert_allclose(found, figures(times(1), "weibull", options), rtol=1e-8)
