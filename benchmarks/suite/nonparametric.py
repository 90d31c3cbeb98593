"""Estimates without a model."""

import numpy as np

import lifetime as lt

from .common import field_data


def inspections(design, n):
    """Return the ends of the intervals that hold the lives of n Weibull units."""
    rng = np.random.default_rng(1)
    life = 1000 * rng.weibull(1.5, n)
    if design == "one_visit":
        seen = rng.uniform(0, 2500, n)
        return np.where(life > seen, seen, 0), np.where(life > seen, np.inf, seen)
    low, high = np.maximum(life - rng.uniform(0, 150, n), 0), life + rng.uniform(0, 150, n)
    return (np.floor(low), np.ceil(high)) if design == "whole_days" else (low, high)


class KaplanMeier:
    def setup(self):
        self.columns = field_data(1_000_000)

    def time_build_and_estimate(self):
        lt.nonparametric.kaplan_meier(lt.Sample.right_censored(*self.columns))


class Turnbull:
    params = (["one_visit", "whole_days"],)
    param_names = ("design",)

    def setup(self, design):
        self.sample = lt.Sample.intervals(*inspections(design, 100_000))

    def time_estimate(self, design):
        lt.nonparametric.turnbull(self.sample)
