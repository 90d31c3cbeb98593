"""Exact pivots, and prediction for withdrawn units."""

import lifetime as lt

from .common import member


def progressive(family, m):
    scheme = lt.Scheme([0] * (m - 1) + [5])
    return lt.Sample(lt.simulate.sample(member(family), scheme, rng=1), removals=scheme)


class Shape:
    params = (["weibull", "burr12"], [8, 10_000])
    param_names = ("family", "m")

    def setup(self, family, m):
        self.sample = progressive(family, m)

    def time_test(self, family, m):
        lt.pivotal.shape_test(self.sample, family, 2)

    def time_interval(self, family, m):
        lt.pivotal.shape_interval(self.sample, family)

    def time_power(self, family, m):
        scheme = lt.RandomScheme(2 * m, m)
        lt.pivotal.shape_power(member(family), scheme, 1, n_simulations=80_000 // m, rng=1)


class Scale:
    params = (["exact", "linear"], [8, 10_000])
    param_names = ("method", "m")

    def setup(self, method, m):
        self.sample = progressive("half_normal", m)

    def time_interval(self, method, m):
        lt.pivotal.scale_interval(self.sample, "half_normal", method=method)


class Prediction:
    params = (["half_normal", "weibull", "lognormal", "gamma"],)
    param_names = ("family",)

    def setup(self, family):
        self.prediction = lt.predict.withdrawn(progressive(family, 8), family, stage=8, order=3)

    def time_default_interval(self, family):
        self.prediction.interval(rng=1)

    def time_wald_interval(self, family):
        self.prediction.interval(method="wald")

    def time_mean(self, family):
        self.prediction.point(method="mean")

    def time_mode(self, family):
        self.prediction.point(method="mode")
