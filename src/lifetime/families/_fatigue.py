"""The estimators and pivots of the Birnbaum-Saunders family (Ng 2002, ch. 11-12)."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy import special

from .._data import Sample, Scheme
from .._results import Floats
from ._base import Estimates, Family


def _modified_moment_root(n: int, params: Floats) -> Floats:
    alpha = params[0]
    root = np.zeros((len(alpha), 2, 2))
    root[:, 0, 0] = np.sqrt(0.5 / n)
    root[:, 1, 1] = alpha * np.sqrt((1 + 0.75 * alpha**2) / n) / (1 + alpha**2 / 2)
    return root


def _moment_root(n: int, params: Floats) -> Floats:
    """Return the delta method on the logs of the mean and the variance."""
    square = params[0] ** 2
    cv = np.sqrt(square * (1 + 1.25 * square)) / (1 + square / 2)
    skew = 4 * params[0] * (11 * square + 6) / (5 * square + 4) ** 1.5
    kurtosis = 3 + 6 * square * (93 * square + 40) / (5 * square + 4) ** 2
    log_mean = np.array([cv, np.zeros_like(cv)])
    log_variance = np.array([skew, np.sqrt(kurtosis - 1 - skew**2)])
    slope = (2 + 4 * square) / ((1 + 1.25 * square) * (1 + square / 2))  # of log cv**2 in log alpha
    log_alpha = (log_variance - 2 * log_mean) / slope
    log_beta = log_mean - square / (1 + square / 2) * log_alpha
    root: Floats = np.array([log_alpha, log_beta]).transpose(2, 0, 1) / np.sqrt(n)
    return root


class FatigueFamily(Family):
    """The family's part in its estimators. The compiled sweeps are in its own module."""

    _moment_sweep: ClassVar[Any]

    def _moments(self, times: Floats) -> Estimates:
        """Match the mean and the variance, which needs a squared variation below 5."""
        ratios = times / times[:, -1:]
        mean = ratios.mean(axis=1)
        v = ratios.var(axis=1) / mean**2
        v = np.where((v > 0) & (v < 5), v, np.nan)
        square = 2 * v * (1 + 3 / (1 + np.sqrt(1 + 3 * v))) / (5 - v)
        params = np.array([np.sqrt(square), mean * times[:, -1] / (1 + square / 2)])
        return Estimates(params, partial(_moment_root, times.shape[1]))

    def _with_modified_moment_errors(self, params: Floats, n: int, m: int) -> Estimates:
        return Estimates(params, partial(_modified_moment_root, n) if m == n else None)

    def _less_bias(self, params: Floats, scheme: Scheme, fixed: Mapping[str, float]) -> Floats:
        """Return Ng's correction, whose constant 2.5 he fitted to Type-II samples."""
        n, m = scheme.n, scheme.m
        factor = 1 - (1 + 2.5 * (1 - m / n)) / n
        if fixed or factor <= 0:
            cause = "both parameters free" if fixed else f"more than {m} failures of {n} units"
            raise ValueError(f"bias_correction='formula' needs {cause}")
        alpha = params[0] / factor
        return np.array([alpha, params[1] / (1 + alpha**2 / (4 * n)) if m == n else params[1]])


class Laws(NamedTuple):
    """Members, or their limits, with cdf Phi(a sqrt(t/unit) - b sqrt(unit/t))."""

    a: Floats
    b: Floats
    unit: float

    def parameters(self) -> tuple[Floats, Floats]:
        """Return alpha and beta."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / np.sqrt(self.a * self.b), self.unit * (self.b / self.a)

    def quantile(self, p: float) -> Floats:
        """Return the time by which the fraction p fails."""
        z = special.ndtri(p)
        if z == 0:
            return self.parameters()[1]
        with np.errstate(divide="ignore", over="ignore"):
            far = abs(z) + np.sqrt(z * z + 4 * self.a * self.b)
            time: Floats = self.unit * (far / (2 * self.a) if z > 0 else 2 * self.b / far) ** 2
        return time

    def reliability(self, t: float) -> Floats:
        """Return the chance of outliving t."""
        if not 0 < t < np.inf:
            return np.full_like(self.a, t <= 0)
        root = np.sqrt(t) / np.sqrt(self.unit)
        chance: Floats = special.ndtr(self.b / root - self.a * root)
        return chance


class FatiguePivot:
    """At the true beta, sqrt(t/beta) - sqrt(beta/t) is alpha times a standard normal sample.

    So over the failures its mean over its standard deviation is free of alpha, and falls in beta.
    """

    def __init__(self, sample: Sample) -> None:
        failed = (sample.low == sample.high) & (sample.counts > 0)
        times, counts = sample.low[failed], sample.counts[failed]
        if sample.m < 2 or np.ptp(times) == 0:
            raise ValueError("this interval needs two distinct failure times; use method='lr'")
        self.unit = float(np.exp(np.average(np.log(times), weights=counts)))
        root = np.sqrt(times) / np.sqrt(self.unit)
        self.means = np.average([root, 1 / root], axis=1, weights=counts)
        self.cov = np.cov([root, 1 / root], fweights=counts)

    def median(self, ratio: Floats) -> Floats:
        """Return the beta, from 0 to inf, at which the pivot has these values."""
        (a, b), ((c, d), (_, e)), square = self.means, self.cov, ratio**2
        with np.errstate(all="ignore"):
            radicand = a * a * e + b * b * c - 2 * a * b * d - square * (c * e - d * d)
            middle = a * b - square * d + np.abs(ratio) * np.sqrt(np.maximum(radicand, 0))
            low, high = np.maximum(a * a - square * c, 0), np.maximum(b * b - square * e, 0)
            beta: Floats = self.unit * np.where(ratio > 0, low / middle, middle / high)
        return beta

    def laws(self, mean: Floats, sd: Floats) -> Laws:
        """Return the members under which the failures have this normal mean and sd."""
        beta = self.median(mean / sd) / self.unit
        with np.errstate(divide="ignore"):
            direction = np.array([np.minimum(1 / beta, 1), -np.minimum(beta, 1)])
        a, b = np.abs(direction) * sd / np.sqrt(np.sum(direction * (self.cov @ direction), axis=0))
        return Laws(a, b, self.unit)
