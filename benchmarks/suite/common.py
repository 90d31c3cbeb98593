"""The data that the benchmarks share."""

import numpy as np

import lifetime as lt
from lifetime._kernels import simd

MEMBERS = {
    "weibull": {"shape": 1.5, "scale": 100},
    "lognormal": {"mu": 4, "sigma": 0.8},
    "loglogistic": {"shape": 2, "scale": 100},
    "exponential": {"scale": 100},
    "exponential2": {"loc": 10, "scale": 100},
    "half_normal": {"scale": 100},
    "gamma": {"shape": 2, "scale": 50},
    "birnbaum_saunders": {"alpha": 0.5, "beta": 100},
    "burr12": {"c": 2, "k": 3},
    "inverse_gaussian": {"mean": 100, "shape": 400},
    "lindley": {"rate": 0.5},
    "weibull3": {"shape": 2.5, "scale": 100, "loc": 50},
    "extreme_value": {"loc": 100, "scale": 15},
    "normal": {"loc": 100, "scale": 15},
    "logistic": {"loc": 100, "scale": 10},
}
FAMILIES = list(MEMBERS)[:-4]  # the last three share the kernels of the first; weibull3 is slow
VECTORISED = [*FAMILIES[:3], "birnbaum_saunders"]
PATHS = list(simd.available())
SCHEME = lt.Scheme([1] * 25)


def member(family):
    return lt.distribution(family, **MEMBERS[family])


def draw(family, size=None):
    return lt.simulate.sample(member(family), SCHEME, size=size, rng=1)


def field_data(n):
    """Return times and failure flags of n Weibull units under random censoring."""
    rng = np.random.default_rng(1)
    life, seen = 100 * rng.weibull(1.5, n), rng.uniform(0, 250, n)
    return np.minimum(life, seen), life <= seen
