"""What must hold for the unbiased estimates from any sample."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lifetime as lt

TIMES = st.lists(st.integers(1, 50).map(lambda x: x / 10), min_size=3, max_size=8)
FAMILIES = st.sampled_from(
    ["exponential", "lindley", lt.families.polynomial_exponential([1, 0, 2])]
)
AT = [0.05, 1.0, 3.0]


def figures(sample, family, unit=1.0):
    fit, at = lt.unbiased.fit(sample, family), unit * np.array(AT)
    stress = lt.unbiased.fit(unit * np.array([0.3, 0.8, 1.1, 2.0]), family)
    value, se = fit.reliability(at)[:2]
    return [
        *fit.pdf(at) * unit,
        *fit.cdf(at),
        *value,
        *se**2,
        lt.stress_strength(stress, fit).value,
    ]


@settings(max_examples=6)
@given(TIMES, FAMILIES)
def test_every_way_to_write_a_complete_sample(times, family):
    distinct, counts = np.unique(times, return_counts=True)
    expected = figures(times, family)
    for sample in (
        times[::-1],
        lt.Sample(sorted(times), removals=[0] * len(times)),
        lt.Sample.right_censored(distinct, [True] * len(distinct), counts=counts),
    ):
        assert_allclose(figures(sample, family), expected, rtol=1e-10, atol=1e-14)


@settings(max_examples=6)
@given(TIMES, st.integers(-900, 900).map(lambda power: 2.0**power))
def test_a_change_of_unit(times, unit):
    # Of these families only the exponential is closed under it.
    found = figures(unit * np.array(times), "exponential", unit)
    assert_allclose(found, figures(times, "exponential"), rtol=1e-10, atol=1e-14)


def test_every_vector_path(each_path, select_path):
    def results():
        law = lt.distribution("lindley", rate=1)
        error = lt.unbiased.accuracy(law, 40, at=1, method="unbiased").mse
        return [*figures(np.linspace(0.1, 4, 40), "lindley"), error]

    found = results()
    select_path("baseline")
    assert_allclose(found, results(), rtol=1e-9)
