"""Exact pivots."""

from functools import partial

from suite.common import SCHEME, member

import lifetime as lt
from lifetime import pivotal

LIFE = member("burr12")


def on_sample(function, *args, **options):
    def make(k):
        removals = [1] * 10_000 * k
        sample = lt.Sample(lt.simulate.sample(LIFE, removals, rng=1), removals=removals)
        return partial(function, sample, *args, **options)

    return make


CASES = {
    "shape_test, m = 10,000": on_sample(pivotal.shape_test, "burr12", 2),
    "shape_interval, m = 10,000": on_sample(pivotal.shape_interval, "burr12"),
    "scale_test, m = 10,000": on_sample(pivotal.scale_test, "half_normal", 1),
    "scale_interval, m = 10,000": on_sample(pivotal.scale_interval, "gamma", fixed={"shape": 2}),
    "shape_power, 10,000 samples": lambda k: partial(
        pivotal.shape_power, LIFE, SCHEME, 1.5, n_simulations=10_000 * k
    ),
    "removal_probability, 1,000 schemes": lambda k: partial(
        pivotal.removal_probability, [SCHEME] * 1000 * k
    ),
}
