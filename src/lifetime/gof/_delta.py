"""The spacings statistic to first order, as a ratio of two linear forms in the failures."""

import math
from collections.abc import Iterable

import numpy as np

from .._data import Scheme
from .._data.risk import hazards_at_means
from .._errors import ConvergenceError
from .._results import Floats
from ..families._distribution import Distribution
from ..families._foreign import ScipyLaw
from ._problem import Problem
from ._weights import spacing_weights


class FirstOrder:
    """One sample, with each failure replaced by its tangent at its mean position.

    For i <= j the covariance is then c_i s_i s_j, where s is the slope of the time in the
    cumulative hazard. So the variance of a linear form is a sum of m positive terms.
    """

    def __init__(
        self, scheme: Scheme, weights: Floats, located: bool, times: Floats, log_slopes: Floats
    ) -> None:
        g = scheme.at_risk.astype(np.float64)
        growth = 1 / (g * (g + 2))
        self._rises = growth * np.cumprod(1 + growth) / (1 + growth)  # of c
        self._weights = weights
        # T is the mean of these, weighted by the normalised spacings.
        self._places = np.arange(scheme.m - 1, -1, -1) / (scheme.m - located - 1)
        with np.errstate(all="ignore"):
            unit = np.abs(times).max()
            spacings = weights * np.diff(times / unit, prepend=0.0)
            self._slopes = np.exp(log_slopes - np.log(unit) - np.log(spacings.sum()))
            self.mean = float(np.sum(self._places * spacings) / spacings.sum())
            self.sd = self.spread(self.mean)
        if not 0 < self.sd < math.inf:
            raise ConvergenceError(
                "the distribution is too extreme for a first-order approximation: its quantiles "
                "overflow or cannot be told apart, or its density is 0 at one of them"
            )

    def spread(self, c: float) -> float:
        """Return the standard deviation of (T - c) times the sum of spacings, over that sum."""
        by_failure = -np.diff((self._places - c) * self._weights, append=0.0)
        tails = np.cumsum((by_failure * self._slopes)[::-1])[::-1]
        return math.sqrt(np.sum(self._rises * tails**2))


def _expand(
    problem: Problem, scheme: Scheme, law: Distribution | ScipyLaw, logged: bool, moments: str
) -> FirstOrder:
    hazards = hazards_at_means(scheme.at_risk)
    with np.errstate(all="ignore"):
        times = law._time_at(hazards.copy())
        log_slopes = -hazards - law._logpdf(times.copy())
        if logged:
            times = np.log(times)
            log_slopes -= times
    weights = spacing_weights(problem.model, scheme, moments)
    return FirstOrder(scheme, weights, problem.model.located, times, log_slopes)


def under(problem: Problem, law: Distribution | ScipyLaw) -> list[FirstOrder]:
    """Return the expansion of each sample when `law` gives the data."""
    first = hazards_at_means(np.array([max(scheme.n for scheme in problem.schemes)]))
    with np.errstate(all="ignore"):
        time = law._time_at(first)[0]
    problem.model.check_support(time, "distribution puts the first failure near")
    logged, moments = problem.model.logged, problem.options["moments"]
    return [_expand(problem, scheme, law, logged, moments) for scheme in problem.schemes]


def pooled_sd(samples: Iterable[FirstOrder], terms: list[int]) -> float:
    """Return the standard deviation of the weighted mean of the samples' statistics."""
    return math.hypot(*(k * x.sd for k, x in zip(terms, samples, strict=True))) / sum(terms)


def null_sd(problem: Problem) -> float:
    """Return the standard deviation of the normal approximation to the null law."""
    law = problem.model.law
    if problem.model.memoryless:
        return 1 / math.sqrt(12 * sum(problem.terms))
    samples = (_expand(problem, x, law, False, "approximate") for x in problem.schemes)
    return pooled_sd(samples, problem.terms)
