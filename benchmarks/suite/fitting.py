"""Fitting one sample and many."""

import numpy as np

import lifetime as lt
from lifetime._kernels import simd

from .common import FAMILIES, PATHS, SCHEME, VECTORISED, draw, field_data


class SmallSample:
    params = (FAMILIES,)
    param_names = ("family",)

    def setup(self, family):
        self.times = draw(family)

    def time_build_and_fit(self, family):
        lt.fit(lt.Sample(self.times, removals=SCHEME.removals), family)


class LongSample:
    params = (["right", "interval", "late_entry"], [10_000, 100_000])
    param_names = ("censoring", "rows")

    def setup(self, censoring, rows):
        times, failed = field_data(rows)
        if censoring == "interval":
            self.sample = lt.Sample.intervals(0.9 * times, np.where(failed, 1.1 * times, np.inf))
        else:
            entry = times.min() * np.linspace(0, 0.9, rows) if censoring == "late_entry" else None
            self.sample = lt.Sample.right_censored(times, failed, entry=entry)

    def time_fit(self, censoring, rows):
        lt.fit(self.sample, "weibull")


class FieldData:
    def setup(self):
        self.columns = field_data(1_000_000)

    def time_build_and_fit(self):
        lt.fit(lt.Sample.right_censored(*self.columns), "weibull")


class ThreeParameters:
    def setup(self):
        life = lt.distribution("weibull3", shape=2.5, scale=100, loc=50)
        self.times = lt.simulate.sample(life, SCHEME, size=1000, rng=1)
        self.fit = lt.fit(lt.Sample(self.times[0], removals=SCHEME), "weibull3")

    def time_fit_many(self):
        lt.fit_many(self.times, SCHEME, "weibull3")

    def time_limits_of_a_quantile(self):
        self.fit.quantile(0.1)


class FieldDecisions:
    def setup(self):
        self.sample = lt.Sample.right_censored(*field_data(10_000))

    def time_rank_families(self):
        lt.rank_families(self.sample)

    def time_weibayes(self):
        lt.weibayes(self.sample, 1.5)


class ManyInLanes:
    params = (VECTORISED, PATHS)
    param_names = ("family", "path")

    def setup(self, family, path):
        simd.select(path)
        self.times = draw(family, 200_000)

    def time_fit_many(self, family, path):
        lt.fit_many(self.times, SCHEME, family)


class ManyInThreads:
    params = ([1, 2],)
    param_names = ("workers",)

    def setup(self, workers):
        self.times = draw("weibull", 200_000)

    def time_fit_many(self, workers):
        lt.fit_many(self.times, SCHEME, "weibull", workers=workers)


class Many:
    params = ([family for family in FAMILIES if family not in VECTORISED],)
    param_names = ("family",)

    def setup(self, family):
        self.times = draw(family, 2000)

    def time_fit_many(self, family):
        lt.fit_many(self.times, SCHEME, family)


class Estimators:
    params = (["em", "amle", "blue"],)
    param_names = ("method",)

    def setup(self, method):
        self.sample = lt.Sample(draw("weibull"), removals=SCHEME)

    def time_fit(self, method):
        lt.fit(self.sample, "weibull", method=method)


class Jackknife:
    params = (["weibull", "birnbaum_saunders"], [1000, 10_000, 100_000])
    param_names = ("family", "n")

    def setup(self, family, n):
        self.times = field_data(n)[0]

    def time_fit(self, family, n):
        lt.fit(self.times, family, bias_correction="jackknife")


class Yardstick:
    """One pass of np.exp over the array of ManyInLanes, to compare machines by."""

    def setup(self):
        self.times = draw("weibull", 200_000) / 100
        self.buffer = np.exp(self.times)

    def time_exp_pass(self):
        np.exp(self.times, out=self.buffer)
