"""The null law of a statistic, by each method. The functions take flat arrays."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from .. import _checks, _monte_carlo, _parallel
from .._inference.replicates import MAX_RESAMPLES
from .._kernels.gof import null as kernels
from .._results import CriticalValues, Floats, read_only
from . import _delta, _draws
from ._problem import Problem


class Symmetric(ABC):
    """A continuous law that is symmetric about 1/2."""

    mean = 0.5
    var: float

    @abstractmethod
    def cdf(self, t: Floats) -> Floats: ...

    @abstractmethod
    def ppf(self, p: Floats) -> Floats: ...

    def sf(self, t: Floats) -> Floats:
        return self.cdf(1 - t)

    def critical_values(self, alpha: float, alternative: str) -> CriticalValues:
        edge = float(self.ppf(np.array([alpha / 2 if alternative == "two-sided" else alpha]))[0])
        low = -math.inf if alternative == "greater" else edge
        return CriticalValues(low, math.inf if alternative == "less" else 1 - edge, alpha)


class UniformMean(Symmetric):
    """The exact law in the exponential families: that of a mean of independent uniforms."""

    def __init__(self, problem: Problem) -> None:
        self.count = sum(problem.terms)
        self.var = 1 / (12 * self.count)

    def _apply(self, x: Floats, inverse: bool) -> Floats:
        result = x.copy()
        kernels.uniform_mean(self.count, result, inverse)
        return result

    def cdf(self, t: Floats) -> Floats:
        return self._apply(t, False)

    def ppf(self, p: Floats) -> Floats:
        return self._apply(p, True)


class Normal(Symmetric):
    """The large-sample law."""

    def __init__(self, problem: Problem) -> None:
        self.sd = _delta.null_sd(problem)
        self.var = self.sd**2

    def cdf(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return special.ndtr((t - 0.5) / self.sd)

    def ppf(self, p: Floats) -> Floats:
        return 0.5 + self.sd * special.ndtri(p)


class Simulated:
    """The law of the draws, which are all kept."""

    def __init__(self, problem: Problem, plan: _parallel.Simulation) -> None:
        problem.check_draws(plan.size, "n_resamples")
        draws = _parallel.stack(_draws.under_null(problem).repeat(plan), np.empty(plan.size))
        draws.sort()
        self.draws, self.mean = read_only(draws), float(draws.mean())
        self.var = float(draws.var()) if self.mean < math.inf else math.inf

    def cdf(self, t: Floats) -> Floats:
        return np.searchsorted(self.draws, t, "right") / len(self.draws)

    def sf(self, t: Floats) -> Floats:
        return (len(self.draws) - np.searchsorted(self.draws, t, "right")) / len(self.draws)

    def ppf(self, p: Floats) -> Floats:
        ranks = np.ceil(np.round(p * len(self.draws), 6)).astype(np.intp)
        return np.take(self.draws, np.maximum(ranks, 1) - 1)

    def critical_values(self, alpha: float, alternative: str) -> CriticalValues:
        return _monte_carlo.critical_values(self.draws, alpha, alternative)


FORMULAS: dict[str, type[UniformMean | Normal]] = {"exact": UniformMean, "asymptotic": Normal}


def check_plan(
    n_resamples: object, rng: _parallel.Seed, workers: object, progress: bool = False
) -> _parallel.Simulation:
    """Return the options for simulating a null law, which are checked even if it is not."""
    _parallel.check_simulation(rng, workers, progress)
    size = _checks.integer(n_resamples, "n_resamples", 1, MAX_RESAMPLES)
    return _parallel.Simulation(size, rng, _parallel.check_workers(workers), progress)


def null_law(problem: Problem, method: str, plan: _parallel.Simulation) -> Symmetric | Simulated:
    """Return the law by a method that applies."""
    return FORMULAS[method](problem) if method in FORMULAS else Simulated(problem, plan)
