"""Comparing groups."""

from functools import partial

import numpy as np
from suite.common import field_data, member

import lifetime as lt


def homogeneity(groups, m, *args, **options):
    samples = [np.random.default_rng(i).weibull(1.5, m + i % 7) for i in range(groups)]
    return partial(lt.compare.homogeneity_test, samples, *args, **options)


def logrank(groups, n):
    columns = (np.split(column, groups) for column in field_data(n))
    return partial(lt.compare.logrank_test, list(map(lt.Sample.right_censored, *columns)))


CASES = {
    "homogeneity_test, weibull, m = 20": lambda k: homogeneity(3, 20 * k, "weibull", "shape"),
    "homogeneity_test, weibull, 3 groups": lambda k: homogeneity(3 * k, 20, "weibull", "shape"),
    "homogeneity_test, gamma, m = 20": lambda k: homogeneity(3, 20 * k, "gamma", "scale"),
    "homogeneity_test, exact, 30 groups": lambda k: homogeneity(30 * k, 20, "exponential", "scale"),
    "homogeneity_test, extremal_ratio, 30 groups": lambda k: homogeneity(
        30 * k, 20, "exponential", "scale", statistic="extremal_ratio"
    ),
    "homogeneity_test, inverse_gaussian, 3 groups [2]": lambda k: homogeneity(
        3 * k, 20, "inverse_gaussian", "mean"
    ),
    "compare.critical_values, 20,000 draws": lambda k: partial(
        lt.compare.critical_values, member("weibull"), [10, 10], "scale", n_resamples=20_000 * k
    ),
    "compare.power, gamma, 100 samples": lambda k: partial(
        lt.compare.power, member("gamma"), [10, 10], "scale", n_simulations=100 * k
    ),
    "logrank_test, 100,000 rows": lambda k: logrank(2, 100_000 * k),
    "logrank_test, 20 groups [2]": lambda k: logrank(20 * k, 10_000),
}
