"""A change of unit, of row order or to repeated rows leaves the curves of a picture as they are."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lifetime as lt
from tests.plot.drawn import axes

# For each picture: its options, and the powers of the unit on its two axes.
PICTURES = {
    "probability": ({"method": "wald"}, (1, 0)),
    "survival": ({"family": "lognormal", "method": "wald"}, (1, 0)),
    "hazard": ({"family": "weibull"}, (1, -1)),
    "likelihood": ({"confidence_level": 0.5}, (0, 1)),
    "timeline": ({}, (1, 0)),
}


def curves(name, sample):
    ax = getattr(lt.plot, name)(sample, ax=axes(), **PICTURES[name][0])
    return np.concatenate([line.get_xydata() for line in ax.lines])


@pytest.mark.parametrize("name", PICTURES)
@settings(max_examples=4)
@given(seed=st.integers(0, 2**32), power=st.integers(-60, 60))
def test_unit_order_and_counts(name, seed, power):
    rng, unit = np.random.default_rng(seed), 2.0**power
    times, failed, counts = rng.weibull(2, 7), np.arange(7) < 5, rng.integers(1, 4, 7)
    rows = rng.permutation(np.repeat(np.arange(7), counts))
    first = curves(name, lt.Sample.right_censored(times, failed, counts=counts))
    second = curves(name, lt.Sample.right_censored(unit * times[rows], failed[rows]))
    np.testing.assert_allclose(second / unit ** np.array(PICTURES[name][1]), first, rtol=1e-6)


@pytest.mark.parametrize("name", PICTURES)
def test_no_removals_equal_the_complete_sample(name):
    times = [1.0, 2.5, 3.0, 7.0]
    complete = curves(name, lt.Sample(times[::-1]))
    np.testing.assert_allclose(curves(name, lt.Sample(times, removals=[0] * 4)), complete, 1e-9)
