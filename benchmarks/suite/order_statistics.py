"""Moments and laws of progressive failure times."""

import lifetime as lt

from .common import member


class Means:
    params = (["weibull", "gamma"], [500, 5000])
    param_names = ("family", "n")

    def time_mean(self, family, n):
        lt.order_statistics.mean(member(family), [1] * (n // 2))


class Covariances:
    params = (["weibull", "lognormal", "gamma"], [50, 500])
    param_names = ("family", "m")

    def time_cov(self, family, m):
        lt.order_statistics.cov(member(family), [1] * m)


class Duration:
    params = (["fixed", "stagewise", "equally_likely", "binomial"], [50, 500])
    param_names = ("law", "n")

    def setup(self, law, n):
        if law == "fixed":
            self.scheme = [1] * (n // 2)
        else:
            self.scheme = lt.RandomScheme(n, n // 2, law=law, p=0.01 if law == "binomial" else None)

    def time_mean_and_percentile(self, law, n):
        duration = lt.order_statistics.distribution("weibull", self.scheme, -1)
        duration.mean()
        duration.ppf(0.95)
