"""Means and shapes of complete inverse Gaussian samples.

A group is reduced to its mean and its spread, the estimate of mean/shape, which has no unit.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from .._data import Sample
from .._kernels.compare import pooled
from .._results import Floats
from ..families._member import Member
from . import _exponential, _laws
from ._groups import Design, log_frame, standardize
from ._model import (
    Experiments,
    Outcome,
    Resampling,
    Statistic,
    Test,
    Truth,
    defined,
    dot,
    parameters,
    require_spread,
)
from ._resampling import count_tails, from_tails, never_zero

MAX_GROUPS = 5000  # the restricted fit takes time in their square


def _summarize(design: Design, samples: Sequence[Sample]) -> tuple[Floats, Floats]:
    """Return the means and the spreads."""
    y, layout, _, _ = standardize(samples, True)
    logs = pooled.log_means(y[None], layout.units, layout.starts)[0][0]
    spreads = layout.sums(layout.units * (2 * np.sinh((y - layout.spread(logs)) / 2)) ** 2)
    tops = np.array([sample.low[sample.counts > 0].max() for sample in samples])
    return tops * np.exp(logs), spreads / design.n


def _relative_means(variances: Floats, size: tuple[int, int], rng: "np.random.Generator") -> Floats:
    """Draw inverse Gaussian variables of mean 1: one of two roots, neither by a subtraction."""
    half: Floats = variances * rng.standard_normal(size) ** 2 / 2
    root: Floats = 1 + half + np.sqrt(half) * np.sqrt(half + 2)
    return np.where(rng.random(size) * (1 + root) < 1, root, 1 / root)


def _centred(means: Floats, precisions: Floats) -> Floats:
    """Return the means over their weighted mean; a precision is a weight over its mean."""
    means = means / means.max(axis=1, keepdims=True)
    weights = precisions / precisions.max(axis=1, keepdims=True) * means
    return np.asarray(means * (weights.sum(axis=1) / np.sum(weights * means, axis=1))[:, None])


def _between(means: Floats, precisions: Floats) -> Floats:
    """Return the weighted sum of reciprocals between the groups, as a sum of squares."""
    return np.asarray(np.sum(precisions * (_centred(means, precisions) - 1) ** 2, axis=1))


def _pivot_precisions(test: Test, spreads: Floats, rows: int, rng: "np.random.Generator") -> Floats:
    return rng.chisquare(test.design.n - 1, (rows, test.design.k)) / spreads


def _generalized(test: Test, source: Truth, rows: int, rng: "np.random.Generator") -> Floats:
    means, spreads = source
    between = defined(_between(means, _pivot_precisions(test, spreads, rows, rng)))
    return _laws.ChiSquare(test.design.k - 1).sf(between)


def _pivot_bootstrap(test: Test, source: Truth, rows: int, rng: "np.random.Generator") -> Floats:
    means, spreads = source
    precisions = test.design.n / spreads
    observed = _centred(means, precisions)
    drawn = _relative_means(1 / (precisions * observed), (rows, test.design.k), rng)
    return defined(_between(drawn, _pivot_precisions(test, spreads, rows, rng) * observed / drawn))


def _pooled_law(design: Design) -> _laws.NullLaw:
    halves = np.array([design.k - 1, design.n.sum() - design.k]) / 2
    return _laws.Ratio(halves, halves)


class Means(Experiments):
    """Inverse Gaussian means, whatever the shapes."""

    pivotal = False
    takes_censoring = False
    own_spread = True

    def __init__(self, design: Design, means: Floats, spreads: Floats) -> None:
        if design.k > MAX_GROUPS:
            raise ValueError(
                f"{design.k} groups are over the limit of {MAX_GROUPS} for inverse Gaussian means"
            )
        self.design, self.means, self.spreads = design, means, spreads

    @classmethod
    def observe(cls, design: Design, samples: Sequence[Sample]) -> Self:
        """Return the one experiment that these samples are."""
        means, spreads = _summarize(design, samples)
        return cls(design, means[None], spreads[None])

    @classmethod
    def truth(cls, design: Design, laws: Sequence[Member]) -> Truth:
        """Return the means, and the relative variances of their estimates."""
        mean, shape = parameters(laws, "mean", "shape")
        variances = mean / shape / design.n
        require_spread(variances, laws)
        return np.array([mean, variances])

    @classmethod
    def draw(cls, design: Design, truth: Truth, rows: int, rng: "np.random.Generator") -> Self:
        """Simulate the means and spreads, at a cost that does not depend on the sizes."""
        (mean, variance), size = truth, (rows, design.k)
        relative = _relative_means(variance, size, rng)
        return cls(design, mean * relative, rng.chisquare(design.n - 1, size) * variance * relative)

    @classmethod
    def width(cls, design: Design) -> int:
        """Return the work in one simulated experiment: k descents over k groups."""
        return design.k**2

    @cached_property
    def restricted(self) -> tuple[Floats, Floats]:
        """The common mean at the highest peak of the likelihood, and the statistic there."""
        return pooled.inverse_gaussian_mean(self.means, self.spreads, self.design.n)

    @cached_property
    def relative(self) -> Floats:
        """The means over the common one."""
        return self.means / self.restricted[0][:, None]

    @cached_property
    def precisions(self) -> Floats:
        """The size of each group times its shape under the null hypothesis, over its mean."""
        return np.asarray(self.design.n / (self.spreads + (self.relative - 1) ** 2))

    def null(self) -> Truth:
        """Return the restricted fit."""
        return np.array([self.means / self.relative, 1 / (self.precisions * self.relative)])

    def summaries(self) -> Truth:
        """Return what the two pivotal methods hold fixed."""
        return np.array([self.means, self.spreads])

    def report(self) -> tuple[Floats, float]:
        """Return the estimates by group, and the common one."""
        return self.means[0], self.restricted[0][0]

    def lr(self) -> Floats:
        """Return the likelihood-ratio statistic."""
        return self.restricted[1]

    def score(self) -> Floats:
        """Return the score statistic."""
        return np.asarray(
            np.sum(self.precisions * (self.relative - 1) ** 2 * self.relative, axis=1)
        )

    def wald(self) -> Floats:
        """Return the Wald statistic."""
        return dot((1 - 1 / self.relative) ** 2 / self.spreads, self.design.n)

    def reciprocals(self) -> Floats:
        """Return the sum of reciprocals between groups, weighted by the restricted shapes."""
        return _between(self.means, self.precisions)

    def between_reciprocals(self) -> Floats:
        """Return that sum without the shapes. Its unit is the reciprocal of a time."""
        return _between(self.means, self.design.n / self.means)

    def pooled_reciprocals(self) -> Floats:
        """Return the F ratio of the analysis of reciprocals."""
        n, k = self.design.n, self.design.k
        within = dot(self.spreads / self.means, n) / (n.sum() - k)
        return np.asarray(self.between_reciprocals() / (k - 1) / within)

    statistics: ClassVar[Mapping[str, Statistic]] = {
        "lr": Statistic(lr),
        "score": Statistic(score),
        "wald": Statistic(wald),
        "reciprocals": Statistic(
            reciprocals,
            own_methods={
                "generalized": Resampling(
                    summaries,
                    _generalized,
                    lambda tails, _: tails.sum(axis=1),
                    lambda sums, draws, *_: Outcome(never_zero(sums / draws)),
                ),
                "pivot_bootstrap": Resampling(summaries, _pivot_bootstrap, count_tails, from_tails),
            },
        ),
        "between_reciprocals": Statistic(between_reciprocals, None),
        "pooled_reciprocals": Statistic(pooled_reciprocals, None, _pooled_law),
    }


class Shapes(_exponential.GammaSums):
    """Inverse Gaussian shapes: the sum of 1/x - 1/mean is chi-square on n - 1, over the shape."""

    takes_censoring = False
    own_spread = True
    lost, worth, power, parameter = 1, 0.5, -1, "shape"

    @classmethod
    def observe(cls, design: Design, samples: Sequence[Sample]) -> Self:
        """Return the one experiment that these samples are."""
        means, spreads = _summarize(design, samples)
        frame = log_frame(means[0])
        return cls(design, (np.log(spreads) - frame.standardize(means))[None], frame)


Shapes.statistics = _exponential.statistics(Shapes, "marginal_lr")
