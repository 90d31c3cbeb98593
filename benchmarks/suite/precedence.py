"""Exact precedence tests: how the cost grows with the units n and the failures r."""

import numpy as np

import lifetime as lt
from lifetime import precedence
from lifetime._kernels import simd

from .common import PATHS, member


def scheme_of(n, r, removals):
    """Return the scheme with all removals at the end ("type2"), or "spread" evenly."""
    if removals == "type2":
        return lt.Scheme.type2(n, r)
    return lt.Scheme(np.diff(np.arange(r + 1) * (n - r) // r))


def borderline(scheme, statistic):
    """Return failures of X, among as many units as Y has, and a sample of Y: p is near 0.05."""
    n = scheme.n
    y = lt.Sample(np.cumsum(1 / scheme.at_risk), removals=scheme)
    if statistic in ("maximal", "weighted_maximal"):
        high = precedence.critical_values(n, scheme, statistic=statistic).high
        return np.zeros(int(high if statistic == "maximal" else high // n)), y
    quantiles = -np.log1p(-(np.arange(n) + 0.5) / n)
    low, high = 1, 4  # hazard ratios
    for _ in range(12):
        x = quantiles / (middle := (low + high) / 2)
        test = precedence.precedence_test(x, y, statistic=statistic, method="edgeworth")
        low, high = (middle, high) if test.pvalue > 0.05 else (low, middle)
    return x, y


def whole_law(scheme, statistic):
    law = precedence.null_distribution(scheme.n, scheme, statistic=statistic)
    return law.pmf(law.support)


class PValue:
    params = ([100, 400], [10, 30, 90], ["rank_sum_expected", "weighted_maximal"])
    param_names = ("n", "r", "statistic")

    def setup(self, n, r, statistic):
        self.samples = borderline(scheme_of(n, r, "spread"), statistic)

    def time_pvalue(self, n, r, statistic):
        precedence.precedence_test(*self.samples, n1=n, statistic=statistic)


class CompleteSamples:
    params = ([100, 200], PATHS)
    param_names = ("n", "path")

    def setup(self, n, path):
        simd.select(path)
        self.samples = borderline(lt.Scheme.complete(n), "rank_sum_expected")

    def time_pvalue(self, n, path):
        precedence.precedence_test(*self.samples)


class Laws:
    params = ([(100, 20), (200, 40)], ["rank_sum_expected", "weighted_maximal"])
    param_names = ("n, r", "statistic")

    def setup(self, sizes, statistic):
        self.scheme = scheme_of(*sizes, "spread")

    def time_whole_law(self, sizes, statistic):
        whole_law(self.scheme, statistic)

    def time_critical_values(self, sizes, statistic):
        precedence.critical_values(self.scheme.n, self.scheme, statistic=statistic)


class Planning:
    params = (["hazard_ratio", "cdf_power", "distribution"],)
    param_names = ("alternative",)

    def setup(self, alternative):
        self.options = {alternative: member("weibull") if alternative == "distribution" else 1.5}

    def time_power(self, alternative):
        precedence.power(100, scheme_of(100, 20, "spread"), rng=1, **self.options)


def time_sample_size():
    precedence.sample_size(hazard_ratio=2, fraction=0.5)


def peakmem_pvalue():
    precedence.precedence_test(*borderline(scheme_of(500, 100, "spread"), "rank_sum_expected"))
