"""Null laws that need no simulation. Most concern independent variables Gamma(a_i)/w_i."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import special

from .. import _monte_carlo, _parallel
from .._errors import ConvergenceError
from .._kernels import roots
from .._kernels.compare import extremal
from .._results import CriticalValues, Floats

MAX_TERMS = 10**8  # in the integral for one extremal ratio


class NullLaw(ABC):
    """The law of a statistic that is never negative."""

    df: float | None = None
    spread = 1.0  # roughly, of the log of the statistic

    @abstractmethod
    def sf(self, t: Floats) -> Floats:
        """Return P(T >= t)."""

    def pvalues(self, t: Floats, alternative: str, experiments: Any) -> Floats:
        """Return the p-values of experiments that have the statistics t."""
        return self.sf(t)

    def isf(self, alpha: float) -> float:
        """Return the upper alpha point."""

        def excess(x: float) -> float:
            tail = self.sf(np.array([math.exp(x * self.spread)]))[0]
            return math.log(alpha) - math.log(tail) if tail > 0 else math.inf

        if not alpha:  # half of the smallest double
            return math.inf
        limit = 709 / self.spread
        root = roots.solve(excess, min(1.0, limit), 1.0, -limit, limit)
        if math.isnan(root):
            raise ConvergenceError(f"the critical value for alpha={alpha} was not found")
        return math.exp(root * self.spread)

    def region(self, alpha: float, alternative: str) -> CriticalValues:
        """Return the values that have a p-value of at most alpha."""
        return CriticalValues(-math.inf, self.isf(alpha), alpha)


class ChiSquare(NullLaw):
    """`scale` times a chi-square variable."""

    df: float

    def __init__(self, df: float, scale: float = 1.0) -> None:
        self.df, self.scale = float(df), scale

    def sf(self, t: Floats) -> Floats:
        """Return P(T >= t)."""
        return np.asarray(special.chdtrc(self.df, t / self.scale))

    def isf(self, alpha: float) -> float:
        """Return the upper alpha point."""
        return float(self.scale * special.chdtri(self.df, alpha))


def _log_spread(a: Any) -> float:
    least = float(np.min(a))
    return math.sqrt(1 + least) / least


class Ratio(NullLaw):
    """The first of two variables over the second. The shapes may differ by experiment."""

    def __init__(self, a: Floats, w: Floats) -> None:
        self.a, self.w, self.spread = a, w, _log_spread(a)

    def sf(self, t: Floats) -> Floats:
        """Return P(T >= t)."""
        (first, second), odds = self.a, t * (self.w[0] / self.w[1])
        with np.errstate(all="ignore"):
            # The incomplete beta function loses digits at huge shapes, where log T is normal but
            # for a little skewness.
            huge = np.minimum(first, second) > 1e9
            sd, tilt = np.sqrt(1 / first + 1 / second), 1 / second - 1 / first
            z = np.clip((np.log(odds * (second / first)) - tilt / 2) / sd, -50, 50)
            normal = special.ndtr(tilt / sd * (z * z - 1) / 6 - z)
            first, second = np.where(huge, 1.0, first), np.where(huge, 1.0, second)
            # Each form takes the argument that is far from 1.
            beta = np.where(
                odds > 1,
                special.betainc(second, first, 1 / (1 + odds)),
                special.betaincc(first, second, odds / (1 + odds)),
            )
        return np.where(huge, normal, beta)

    def reciprocal(self) -> "Ratio":
        """Return the law of the second variable over the first."""
        return Ratio(self.a[::-1], self.w[::-1])

    def pvalues(self, t: Floats, alternative: str, experiments: Any) -> Floats:
        """Return the p-values of experiments that have the statistics t."""
        return _monte_carlo.from_tails(self.reciprocal().sf(1 / t), self.sf(t), alternative)

    def region(self, alpha: float, alternative: str) -> CriticalValues:
        """Return the values that have a p-value of at most alpha."""
        tail = alpha / 2 if alternative == "two-sided" else alpha
        low = -math.inf
        if alternative != "greater":
            inverse = self.reciprocal().isf(tail)
            low = 1 / inverse if inverse else math.inf
        return CriticalValues(low, math.inf if alternative == "less" else self.isf(tail), alpha)


def _distinct(a: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the distinct pairs of a and w, and the copies of each."""
    pairs, copies = np.unique(a + 1j * w, return_counts=True)
    return pairs.real.copy(), pairs.imag.copy(), copies.astype(float)


class ExtremalRatio(NullLaw):
    """The largest variable over the smallest, with a and w times a factor for each experiment."""

    def __init__(self, a: Floats, w: Floats, factors: Floats | float = 1.0) -> None:
        self.groups, self.factors = _distinct(a, w), factors
        self.spread = _log_spread(a.min() * factors)

    def sf(self, t: Floats) -> Floats:
        """Return P(T >= t)."""
        tails = extremal.upper_tails(*self.groups, self.factors * np.ones(len(t)), t, MAX_TERMS)
        if np.isnan(tails).any():
            raise ValueError(
                f"the law of 'extremal_ratio' would take more than {MAX_TERMS:.0e} terms for "
                "groups whose precisions are so extreme or so unequal; use another statistic, or "
                "method='monte_carlo'"
            )
        return tails


class TwoGroupScore(NullLaw):
    """The score statistic, a multiple of the squared deviation of a beta variable from its mean."""

    def __init__(self, a: Floats) -> None:
        self.a, self.means = a, a / a.sum()

    def _below(self, shares: Floats) -> Floats:
        """Return the chance that either group has less than its share (rows, 2) of the total."""
        with np.errstate(divide="ignore"):
            odds = 1 / np.maximum(shares, 0) - 1
        law = Ratio(self.a, np.ones(2))
        return np.minimum(law.reciprocal().sf(odds[:, 0]) + law.sf(odds[:, 1]), 1)

    def sf(self, t: Floats) -> Floats:
        """Return P(T >= t)."""
        return self._below(self.means - np.sqrt(t * self.means.prod() / self.a.sum())[:, None])

    def pvalues(self, t: Floats, alternative: str, experiments: Any) -> Floats:
        """Return the p-values from the shares, since far out t has lost their digits."""
        shares = experiments.shares_of_total()
        mirrored = (self.means - self.means[::-1]) + shares[:, ::-1]
        return self._below(np.minimum(shares, mirrored))


def _stirling_rest(z: Any) -> Any:
    """Return log Gamma(z) - z log z + z, up to a constant, away from the negative axis."""
    q, log = 1 / (z * z), np.log(z)
    rest = (1 / 12 - q * (1 / 360 - q * (1 / 1260 - q * (1 / 1680 - q / 1188)))) / z - log / 2
    near = np.abs(z) < 20
    rest[near] = special.loggamma(z[near]) - z[near] * (log[near] - 1) - math.log(2 * math.pi) / 2
    return rest


class Bartlett(NullLaw):
    """Bartlett's statistic with weights w, over a constant.

    Its moment generating function is a product of gamma functions, inverted along a ray from the
    saddle point, where the integrand neither oscillates nor cancels.
    """

    STEP = 0.05
    DIRECTION = np.exp(1j * np.radians(70))

    def __init__(self, a: Floats, w: Floats, divisor: float = 1.0) -> None:
        self.a, self.w, self.copies = _distinct(a, w)
        self.totals, self.k, self.divisor = (a.sum(), w.sum()), len(a), divisor
        self.tilts = np.sum(w - a) - (self.w - self.a) * (w.sum() / self.w)
        self.pole = float(np.min(a / w)) / 2
        self.at_zero = self._log_transform(np.zeros(1))[0]

    def _log_transform(self, s: Any) -> Any:
        """Return log E exp(sT) plus a constant, with Stirling's large terms cancelled on paper."""
        total = self.totals[0] - 2 * s * self.totals[1]
        result = -_stirling_rest(total)
        for rows in _parallel.chunks(len(self.a), len(s)):
            z = self.a[rows, None] - 2 * s * self.w[rows, None]
            terms = _stirling_rest(z)
            if self.tilts.any():
                terms += z * special.log1p(self.tilts[rows, None] / total)
            result += np.sum(self.copies[rows, None] * terms, axis=0)
        return result

    def _saddle(self, t: float, upper: bool) -> tuple[float, float]:
        """Return the saddle point for one tail, and the width of the integrand there."""

        def height(s: Floats) -> Any:
            return self._log_transform(s) - s * t - np.log(np.abs(s))

        centre, reach = 0.0, 24.0 if upper else 120.0
        while reach > 0.1 / math.sqrt(self.k):
            grid = centre + reach * np.linspace(-1, 1, 65)
            points = self.pole * special.expit(grid) if upper else -np.exp(grid)
            best = height(points).argmin()
            centre, reach, s = grid[best], reach / 32, points[best]
        step = 0.01 * min(abs(s), self.pole - s)
        bend = height(s + step * np.array([-1.0, 0.0, 1.0])) @ [1, -2, 1]
        return s, step / math.sqrt(bend)

    def _tail(self, t: float) -> float:
        if t < 1e-40:
            return 1.0
        halfway = np.array([self.pole / 2])
        if self._log_transform(halfway) - self.at_zero - halfway * t < -750:
            return 0.0  # by Chernoff's bound
        upper = t > self.k - 1
        start, width = self._saddle(t, upper)
        end = math.log(200 * max(1, 1 / (t * width)))
        ray = width * self.DIRECTION * np.exp(self.STEP * np.arange(-640, end / self.STEP))
        s = start + ray
        terms = np.exp(self._log_transform(s) - self.at_zero - s * t) * ray / s
        # A ray that starts left of the pole at 0 gives minus the lower tail.
        return min(1.0, max(0.0, self.STEP / math.pi * float(terms.imag.sum()) + (not upper)))

    def sf(self, t: Floats) -> Floats:
        """Return P(T >= t)."""
        with np.errstate(all="ignore"):
            return np.array([self._tail(x * self.divisor) for x in t.tolist()])
