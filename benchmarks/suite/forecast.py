"""Grey models."""

import numpy as np

import lifetime as lt


class Search:
    params = ([100, 20_000],)
    param_names = ("orders",)

    def setup(self, orders):
        noise = np.random.default_rng(1).lognormal(0, 0.03, 9)
        self.series = np.arange(1, 10) ** 1.2 * noise
        self.orders = np.arange(1, orders + 1) * 2 / orders

    def time_grey(self, orders):
        lt.forecast.grey(self.series, order=self.orders)
