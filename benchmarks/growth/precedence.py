"""Precedence tests. An exact law takes n1 times r times the range of the score."""

from functools import partial

import numpy as np

import lifetime as lt


def compare(n, **options):
    x, y = np.random.default_rng(1).exponential(size=(2, n))
    return partial(lt.precedence.precedence_test, x, y, **options)


def whole_law(n):
    law = lt.precedence.null_distribution(n, [4] * (n // 5))
    return law.pmf(law.support)


def moments(n, statistic):
    return lt.precedence.null_distribution(n, [4] * (n // 5), statistic=statistic).var()


def planned(function, n, **options):
    return partial(function, n, [4] * (n // 5), **options)


LIFE = lt.distribution("weibull", shape=2, scale=1)
CASES = {
    "precedence_test, n = 40, complete [4]": lambda k: compare(40 * k),
    "precedence_test, n = 1,000, r = 10": lambda k: compare(1000 * k, r=10),
    "precedence_test, maximal, n = 200 [2]": lambda k: compare(200 * k, statistic="maximal"),
    "precedence_test, edgeworth, n = 10,000": lambda k: compare(10_000 * k, method="edgeworth"),
    "precedence.null_distribution, pmf, n = 20 [4]": lambda k: partial(whole_law, 20 * k),
    "precedence.null_distribution, var, n = 10,000": lambda k: partial(
        moments, 10_000 * k, "weighted"
    ),
    "precedence.critical_values, n = 30 [4]": lambda k: planned(
        lt.precedence.critical_values, 30 * k
    ),
    "precedence.power, n = 30 [4]": lambda k: planned(lt.precedence.power, 30 * k, hazard_ratio=2),
    "precedence.power, 10,000 samples": lambda k: planned(
        lt.precedence.power, 30, distribution=LIFE, shift=0.3, n_simulations=10_000 * k
    ),
    "precedence.sample_size, n of about 20 [5]": lambda k: partial(
        lt.precedence.sample_size, hazard_ratio=3 ** (k**-0.5), fraction=0.5
    ),
}
