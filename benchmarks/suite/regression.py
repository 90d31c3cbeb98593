"""Regression on field data with five covariates, and the limits of a small accelerated test."""

import numpy as np

import lifetime as lt


def field_data(n):
    """Return times, failure flags and covariates of n Weibull units, a third of them censored."""
    rng = np.random.default_rng(1)
    covariates = rng.normal(size=(n, 5))
    life = 100 * np.exp(covariates @ [0.5, -0.3, 0.2, 0.1, 0]) * rng.weibull(1.5, n)
    seen = rng.uniform(0, 300, n)
    return np.minimum(life, seen), life <= seen, covariates


def fit(times, failed, covariates):
    return lt.regression.fit(lt.Sample.right_censored(times, failed), covariates)


class Fitting:
    params = ([100_000, 1_000_000],)
    param_names = ("units",)

    def setup(self, n):
        self.data = field_data(n)

    def time_weibull(self, n):
        fit(*self.data)


class FieldLimits:
    def setup(self, n=100_000):
        self.fit = fit(*field_data(n))

    def time_b10(self, method="rstar"):
        self.fit.quantile(0.1, np.ones(5), method=method)


class AcceleratedTest:
    params = (["rstar", "corrected_score"],)
    param_names = ("method",)

    def setup(self, method):
        cells = [
            lt.Sample.type1([], 10, stop=8064),
            lt.Sample.type1([1764, 2772, 3444, 3542, 3780, 4860, 5196], 10, stop=5448),
            lt.Sample.type1([408, 408, 1344, 1344, 1440], 10, stop=1680),
            lt.Sample.type1([408, 408, 504, 504, 504], 10, stop=528),
        ]
        self.fit = lt.regression.fit(cells, lt.regression.arrhenius([150, 170, 190, 220]))
        self.use = lt.regression.arrhenius(130)
        self.time_b10(method)  # builds the tables

    def time_b10(self, method):
        self.fit.quantile(0.1, self.use, method=method)
