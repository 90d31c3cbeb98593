"""Goodness of fit and plotting positions."""

from functools import partial

from suite.common import SCHEME, member

import lifetime as lt
from lifetime import gof

LIFE = member("weibull")


def on_sample(function, m, *args, **options):
    def make(k):
        removals = [1] * m * k
        sample = lt.Sample(lt.simulate.sample(LIFE, removals, rng=1), removals=removals)
        return partial(function, sample, *args, **options)

    return make


def ranks(m):
    return gof.rank_distribution([1] * m)


CASES = {
    "gof.spacings, weibull, m = 100 [2]": on_sample(gof.spacings, 100, "weibull"),
    "gof.spacings_test, exact, m = 400 [2]": on_sample(gof.spacings_test, 400),
    "gof.spacings_test, weibull, m = 25": on_sample(gof.spacings_test, 25, "weibull"),
    "gof.edf_test, m = 25": on_sample(gof.edf_test, 25, "weibull"),
    "gof.shapiro_wilk_test, m = 25": on_sample(gof.shapiro_wilk_test, 25, "weibull"),
    "gof.correlation_test, m = 25": on_sample(gof.correlation_test, 25, "weibull"),
    "gof.correlation_test, all ranks, m = 25 [2.5]": on_sample(
        gof.correlation_test, 25, "weibull", ranks="all"
    ),
    "gof.null_distribution, 100,000 draws": lambda k: partial(
        gof.null_distribution, "edf", SCHEME, n_resamples=100_000 * k
    ),
    "gof.power, 10,000 samples": lambda k: partial(
        gof.power, "spacings", LIFE, SCHEME, n_simulations=10_000 * k
    ),
    "gof.plotting_positions, m = 100,000": on_sample(gof.plotting_positions, 100_000),
    "gof.plotting_positions, median, m = 200 [2]": on_sample(
        gof.plotting_positions, 200, method="median"
    ),
    "gof.plotting_band, m = 200 [2]": on_sample(gof.plotting_band, 200),
    "gof.plotting_band, complete, m = 2,000": lambda k: partial(
        gof.plotting_band, lt.Scheme.complete(2000 * k)
    ),
    "gof.rank_distribution, marginals, m = 200 [2]": lambda k: lambda: ranks(200 * k).marginals,
    "gof.rank_distribution, count, m = 200 [3]": lambda k: lambda: ranks(200 * k).count,
    "gof.rank_distribution, rvs, m = 100": lambda k: partial(ranks(100 * k).rvs, 1000),
}
