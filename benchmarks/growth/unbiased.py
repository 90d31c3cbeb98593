"""Unbiased estimates, and stress against strength."""

from functools import partial

import numpy as np
from suite.common import member

import lifetime as lt

LIFE = member("lindley")


def times(n):
    return lt.simulate.sample(LIFE, lt.Scheme.complete(n), rng=1)


def fitted(n):
    return lt.unbiased.fit(times(n), "lindley")


CASES = {
    "unbiased.fit, n = 5,000 [1.5]": lambda k: partial(lt.unbiased.fit, times(5000 * k), "lindley"),
    **{
        f"UnbiasedFit.{name}, 10,000 times": lambda k, name=name: partial(
            getattr(fitted(50), name), np.linspace(0, 10, 10_000 * k)
        )
        for name in ("pdf", "cdf", "reliability")
    },
    "unbiased.accuracy, n = 500 [1.5]": lambda k: partial(
        lt.unbiased.accuracy, LIFE, 500 * k, at=2, method="unbiased"
    ),
    "unbiased.accuracy, stress and strength, n = 20": lambda k: partial(
        lt.unbiased.accuracy,
        [LIFE] * 2,
        [20 * k] * 2,
        quantity="stress_strength",
        method="unbiased",
    ),
    "stress_strength, unbiased, n = 500": lambda k: partial(
        lt.stress_strength, fitted(500 * k), fitted(400 * k)
    ),
    "stress_strength, two fits, n = 500": lambda k: partial(
        lt.stress_strength, lt.fit(times(500 * k), "gamma"), lt.fit(times(400 * k), "weibull")
    ),
}
