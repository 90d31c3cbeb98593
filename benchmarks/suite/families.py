"""Distribution functions."""

import numpy as np

from .common import member


class Functions:
    params = (["weibull", "lognormal", "gamma", "inverse_gaussian"],)
    param_names = ("family",)

    def setup(self, family):
        self.law, self.p = member(family), np.linspace(1e-4, 1 - 1e-4, 10_000)
        self.times = self.law.ppf(self.p)

    def time_sf(self, family):
        self.law.sf(self.times)

    def time_ppf(self, family):
        self.law.ppf(self.p)
