"""Tests of whether groups differ."""

import numpy as np

import lifetime as lt

from .common import member

SIZES = [3, 5, 11, 15, 19, 15, 8]  # of the insulating fluid data


def groups(family):
    return [lt.simulate.sample(member(family), [0] * n, rng=i) for i, n in enumerate(SIZES)]


class Homogeneity:
    params = (
        [
            "weibull scale",
            "weibull shape",
            "exponential2 scale",
            "gamma scale",
            "inverse_gaussian mean",
        ],
    )
    param_names = ("test",)

    def setup(self, test):
        self.family, self.parameter = test.split()
        self.samples = groups(self.family)

    def time_default(self, test):
        lt.compare.homogeneity_test(self.samples, self.family, self.parameter, rng=1)


class Power:
    params = ([10_000, 200_000],)
    param_names = ("n_simulations",)

    def peakmem_weibull(self, count):
        lt.compare.power(member("weibull"), [5, 5], "scale", n_simulations=count, rng=1)


class BootstrapPower:
    def time_inverse_gaussian(self):
        law = member("inverse_gaussian")
        lt.compare.power(law, [8, 8, 8], "mean", n_simulations=200, rng=1)


class Logrank:
    def setup(self):
        rng = np.random.default_rng(1)
        self.samples = [
            lt.Sample.right_censored(rng.exponential(size=25_000), rng.random(25_000) < 0.7)
            for _ in range(4)
        ]

    def time_four_groups(self):
        lt.compare.logrank_test(self.samples)
