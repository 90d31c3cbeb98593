"""What must hold for the closeness of any times."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lifetime as lt
from lifetime import closeness

FAMILIES = st.sampled_from(["weibull", "gamma", "loglogistic"])
TARGETS = st.floats(0.2, 3)


@settings(max_examples=3)
@given(
    FAMILIES, TARGETS, st.integers(-100, 100), st.lists(st.integers(0, 3), min_size=1, max_size=4)
)
def test_a_change_of_unit(family, target, power, scheme):
    def chances(unit):
        law, at = lt.distribution(family, shape=3, scale=unit), target * unit
        record, biased = closeness.record(law, 2), closeness.weighted(law, lambda x: x, sf=1)
        return [
            record.sf(at),
            biased.sf(at),
            closeness.pitman(record, law, at),
            closeness.joint(law, lambda u, v: u + 2 * v, at),
            *closeness.within_sample(law, scheme, at).pairwise.flat,
            *closeness.within_records(law, 3, at, lower=True).closest,
        ]

    assert_allclose(chances(10.0**power), chances(1), atol=1e-8)


@settings(max_examples=6)
@given(FAMILIES, FAMILIES, TARGETS)
def test_swapping_two_times_gives_the_complement(one, other, target):
    first, second = lt.distribution(one, shape=3, scale=1), lt.distribution(other, shape=2, scale=2)
    both = closeness.pitman(first, second, target), closeness.pitman(second, first, target)
    assert_allclose(sum(both), 1, atol=1e-9)


@settings(max_examples=6)
@given(FAMILIES, TARGETS, st.integers(2, 8), st.integers(1, 8))
def test_a_type_ii_test_is_the_start_of_a_complete_one(family, target, m, spare):
    law = lt.distribution(family, shape=3, scale=1)
    whole = closeness.within_sample(law, np.zeros(m + spare, int), target)
    start = closeness.within_sample(law, lt.Scheme.type2(m + spare, m), target)
    assert_allclose(start.pairwise, whole.pairwise[:m, :m], atol=1e-9)
