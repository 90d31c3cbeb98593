"""Goodness-of-fit tests, their power, and probability plots."""

import lifetime as lt

from .common import SCHEME, draw, member

TESTS = ["spacings", "edf", "shapiro_wilk", "correlation"]


class DefaultTest:
    params = (TESTS,)
    param_names = ("test",)

    def setup(self, test):
        self.sample = lt.Sample(draw("weibull"), removals=SCHEME)
        self.test = getattr(lt.gof, f"{test}_test")

    def time_weibull(self, test):
        self.test(self.sample, "weibull", rng=1)


class ExactLaw:
    params = ([25, 5000, 100_000],)
    param_names = ("m",)

    def setup(self, m):
        self.sample = lt.Sample(lt.simulate.sample(member("exponential"), [0] * m, rng=1))

    def time_test(self, m):
        lt.gof.spacings_test(self.sample)


class Power:
    def time_edf(self):
        lt.gof.power("edf", member("gamma"), SCHEME, "weibull", rng=1)

    def peakmem_spacings(self):
        lt.gof.power("spacings", member("weibull"), SCHEME, n_simulations=400_000, rng=1)


class Ranks:
    def setup(self):
        self.scheme, self.shape = lt.Scheme([1] * 100), 2.0

    def time_correlation_over_all_ranks(self):
        self.shape += 1e-9  # a new model, so that the weights are not remembered
        options = {"fixed": {"shape": self.shape}, "ranks": "all", "n_resamples": 1}
        lt.gof.null_distribution("correlation", self.scheme, "weibull", **options)

    def time_band(self):
        lt.gof.plotting_band(self.scheme)
