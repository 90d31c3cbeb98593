"""Strategies for progressive life tests, shared by the tests of hypotheses and of prediction."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import lifetime as lt

QUICK = settings(max_examples=10)
UNITS = st.sampled_from([1e-150, 1e-6, 3.7, 3600.0, 1e150])
SEEDS = st.integers(0, 2**32)
SIDES = st.sampled_from(["two-sided", "less", "greater"])


@st.composite
def progressive(draw, most_removed=3):
    """Draw a sample of 4 to 8 distinct failures."""
    removals = draw(st.lists(st.integers(0, most_removed), min_size=4, max_size=8))
    gaps = np.random.default_rng(draw(SEEDS)).exponential(size=len(removals))
    return lt.Sample(np.cumsum(0.01 + gaps), removals=removals)


def rescaled(sample, unit):
    return lt.Sample(sample.failures * unit, removals=sample.scheme.removals)


def forms(times, seed):
    """Return one complete sample, with two ties added, in each way that it can be given."""
    counts = np.ones(len(times), int)
    counts[1:3] = 2
    repeated, order = np.repeat(times, counts), np.random.default_rng(seed).permutation
    rows = order(len(times))
    return [
        order(repeated),
        lt.Sample(repeated, removals=[0] * len(repeated)),
        lt.Sample.type2(order(repeated), len(repeated)),
        lt.Sample.right_censored(times[rows], [True] * len(times), counts=counts[rows]),
    ]
