"""What must hold for the forecast of any series."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lifetime import forecast

RISES = st.lists(st.floats(0.5, 1), min_size=6, max_size=12)
UNITS = st.integers(-200, 200).map(lambda power: 10.0**power)


@pytest.mark.parametrize("accumulation", ["conformable", "binomial"])
@settings(max_examples=15)
@given(RISES, UNITS, st.floats(0.1, 3))
def test_sums_and_errors_follow_the_unit(accumulation, rises, unit, order):
    series = np.cumsum(rises)
    for transform in forecast.accumulate, forecast.difference:
        plain, scaled = (transform(x * series, order, accumulation=accumulation) for x in (1, unit))
        assert_allclose(scaled / unit, plain, rtol=1e-12, atol=1e-12)
    turned = unit * series[::-1], unit * np.array(rises[::-1])
    assert_allclose(forecast.mape(*turned), forecast.mape(series, rises), rtol=1e-12)


@settings(max_examples=15)
@given(RISES, st.permutations([0.2, 0.5, 0.7, 0.9]))
def test_the_order_of_the_candidates_changes_nothing(rises, orders):
    found, expected = (forecast.grey(np.cumsum(rises), order=x) for x in (orders, sorted(orders)))
    assert found.order == expected.order
    assert_allclose(found.fitted, expected.fitted, rtol=1e-12)
