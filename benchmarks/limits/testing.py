"""Tests and prediction."""

from functools import partial

import numpy as np
from growth.compare import homogeneity
from growth.fitting import complete, progressive
from growth.predict import predict
from limits.fitting import LIFE, drawn, reaching
from suite.common import member

import lifetime as lt
from lifetime import compare, gof, precedence

TEN = [1] * 10


def centre(n):
    law = precedence.null_distribution(n, [0] * n)
    return partial(law.cdf, law.mean())


def support(n):
    return lambda: precedence.null_distribution(n, [n, n // 2, 0]).support


def only_from(least):
    return lambda n: lt.Scheme.type2(n, 5) if n >= least else None


def ranks(rank, m):
    return gof.rank_distribution(reaching(rank, m))


def shapes(sizes, count):
    schemes = [lt.Scheme.complete(m) for m in sizes]
    return partial(compare.critical_values, LIFE, schemes, "shape", n_resamples=count, rng=1)


def extremal(m):
    groups = [lt.Sample.right_censored([2], [True], counts=[m]), [1]]
    return partial(
        compare.homogeneity_test, groups, "exponential", "scale", statistic="extremal_ratio"
    )


def logrank(groups, times):
    return partial(compare.logrank_test, np.array_split(np.arange(1.0, times + 1), groups))


def calibrated(m, count):
    return partial(predict("weibull", m)().interval, method="calibrated", n_resamples=count, rng=1)


CASES = {
    "precedence, 1e11 steps": lambda over: centre(1199 + over),
    "precedence, 2 GiB": lambda over: support(7721 + over),
    "precedence.sample_size, 20,000 sizes": lambda over: partial(
        precedence.sample_size, hazard_ratio=50, scheme=only_from(20_000 + over), max_n=10**6
    ),
    "precedence.sample_size, 1e12 steps [late]": lambda over: partial(
        precedence.sample_size, hazard_ratio=1.01 if over else 1.2, fraction=1, max_n=10**6
    ),
    "precedence.power, 1e10 failures": lambda over: partial(
        precedence.power, 20, TEN, distribution=LIFE, shift=10, n_simulations=10**9 + over
    ),
    "pivotal.shape_power, 1e10 failures": lambda over: partial(
        lt.pivotal.shape_power, member("burr12"), TEN, 1.5, n_simulations=10**9 + over
    ),
    "gof.spacings, exact moments, 50,000 ranks": lambda over: partial(
        gof.spacings, drawn(reaching(50_000 + over, 25_000)), "weibull"
    ),
    "gof.correlation_test, all of 50,000 ranks": lambda over: partial(
        gof.correlation_test, drawn(reaching(50_000 + over, 10)), "weibull", ranks="all"
    ),
    "gof.correlation_test, all ranks, 1e10 steps": lambda over: partial(
        gof.correlation_test, progressive(2653 + over), "weibull", ranks="all"
    ),
    "gof.plotting_positions, median, 1e6 ranks": lambda over: partial(
        gof.plotting_positions, drawn(reaching(10**6 + over, 10)), method="median"
    ),
    "gof.plotting_band, 5e7 failures times ranks": lambda over: partial(
        gof.plotting_band, reaching(10_000 + over, 5000)
    ),
    "gof.rank_distribution, marginals, 50 by 1e6 ranks": lambda over: (
        lambda: ranks(10**6 + over, 50).marginals
    ),
    "gof.rank_distribution, count, 5,000 by 10,000 ranks": lambda over: (
        lambda: ranks(14_999 + over, 5000).count
    ),
    "gof.rank_distribution, pmf, 1e6 removals": lambda over: partial(
        ranks(10**6 + 10 + over, 10).pmf, np.arange(1, 11)
    ),
    "gof.rank_distribution, rvs, 1e10 steps": lambda over: partial(
        ranks(10**6, 10).rvs, 10_000 + over
    ),
    "gof.edf_test, 1e7 resamples": lambda over: partial(
        gof.edf_test, progressive(5), "weibull", n_resamples=10**7 + over
    ),
    "gof.edf_test, 1e10 failures": lambda over: partial(
        gof.edf_test, complete(10_000), "weibull", n_resamples=10**6 + over
    ),
    "Prediction.interval, calibrated, 1e7 resamples": lambda over: calibrated(5, 10**7 + over),
    "Prediction.interval, calibrated, 1e10 failures": lambda over: calibrated(10**4, 10**6 + over),
    "compare.critical_values, 1e11 values": lambda over: shapes([5000] * 2, 10**7 + over),
    "compare.critical_values, 1e7 in an experiment": lambda over: shapes(
        [5 * 10**6, 5 * 10**6 + over], 99
    ),
    "compare.power, 1e8 null draws": lambda over: partial(
        compare.power,
        member("exponential"),
        [10, 10],
        "scale",
        method="monte_carlo",
        n_resamples=10**8 + over,
    ),
    "compare, extremal_ratio, 1e8 terms": lambda over: extremal((20 if over else 15) * 10**10),
    "compare, inverse Gaussian means, 5,000 groups": lambda over: homogeneity(
        5000 + over, 5, "inverse_gaussian", "mean", method="asymptotic"
    ),
    "compare.logrank_test, 2,000 groups": lambda over: logrank(2000 + over, 10_000),
    "compare.logrank_test, 2e8 groups times failure times": lambda over: logrank(
        2000, 100_000 + over
    ),
    "Prediction.interval, exact, order 1e7": lambda over: partial(
        predict("weibull", order=10**7 + over)().interval, method="exact"
    ),
    "Prediction.interval, exact, a tail of 1e-10": lambda over: partial(
        predict("weibull")().interval,
        method="exact",
        confidence_level=1 - (1.99e-10 if over else 2.01e-10),
    ),
    "Prediction.point, mean, order 1e9": lambda over: partial(
        predict("weibull", order=10**9 + over)().point, method="mean"
    ),
}
