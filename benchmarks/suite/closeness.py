"""Weighted laws and Pitman closeness."""

import numpy as np

import lifetime as lt

LIFE = lt.distribution("weibull", shape=2, scale=100)
B10 = LIFE.ppf(0.1)


class Weighted:
    def setup(self):
        self.law, self.p = lt.closeness.weighted(LIFE, np.abs), np.linspace(0, 1, 10_000)

    def time_normalise(self):
        lt.closeness.weighted(LIFE, np.abs)

    def time_quantiles(self):
        self.law.ppf(self.p)


class Pairs:
    def setup(self):
        self.record = lt.closeness.record(LIFE, 2, lower=True)

    def time_fixed_target(self):
        lt.closeness.pitman(self.record, LIFE, B10)

    def time_random_target(self):
        lt.closeness.pitman(self.record, LIFE, LIFE)

    def time_joint(self):
        lt.closeness.joint(LIFE, np.less, B10)


class Within:
    def time_closest_of_1000(self):
        lt.closeness.within_sample(LIFE, [4] * 1000, B10)

    def time_pairwise_of_200(self):
        return lt.closeness.within_sample(LIFE, [4] * 200, B10).pairwise
