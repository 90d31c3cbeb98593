"""Scales and shapes of complete gamma samples."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from .._data import Sample
from .._kernels.compare import pooled
from .._results import Floats
from ..families._distribution import Frame
from ..families._member import Member
from . import _laws
from ._groups import Design, Layout, log_frame, standardize
from ._model import (
    Experiments,
    Statistic,
    Truth,
    bartlett_factor,
    dot,
    extremal_ratio,
    parameters,
    pool,
    ratio,
    require_spread,
)

_NORMAL_SHAPE = 1e15  # above this a gamma variable has more rounding than skewness


class _Fit(NamedTuple):
    shape: Floats
    loglik: Floats  # of one unit
    information: Floats


def _fit(gaps: Floats) -> _Fit:
    return _Fit(*pooled.gamma_shapes(gaps.ravel()).reshape(3, *gaps.shape))


def _log_gammas(shapes: Floats, size: tuple[int, int], rng: "np.random.Generator") -> Floats:
    """Draw the logs of gamma variables of mean 1, which at small shapes would underflow."""
    if shapes.min() < 0.1:
        logs = np.log(rng.standard_gamma(shapes + 1, size) / shapes)
        logs -= rng.standard_exponential(size) / shapes
    else:
        logs = np.log(rng.standard_gamma(shapes, size) / shapes)
    if shapes.max() > _NORMAL_SHAPE:
        return np.where(shapes > _NORMAL_SHAPE, rng.standard_normal(size) / np.sqrt(shapes), logs)
    return logs


class _Groups(Experiments):
    """The log of each group's mean, and its gap to the mean of the logs."""

    pivotal = False
    takes_censoring = False

    def __init__(
        self, design: Design, y: Floats, layout: Layout, offsets: Floats, frame: Frame | None = None
    ) -> None:
        means, self.gaps = pooled.log_means(y, layout.units, layout.starts)
        self.design, self.means, self.frame = design, means + offsets, frame or log_frame(1.0)
        self.total = design.n.sum()
        self.gap = dot(self.gaps, design.n) / self.total

    @classmethod
    def observe(cls, design: Design, samples: Sequence[Sample]) -> Self:
        y, layout, offsets, frame = standardize(samples, True)
        return cls(design, y[None], layout, offsets, frame)

    @classmethod
    def truth(cls, design: Design, laws: Sequence[Member]) -> Truth:
        both = parameters(laws, "shape", "scale")
        require_spread(1 / (both[0] * design.n), laws)
        log_means = sum(log_frame(x[0, 0]).standardize(x) for x in both)
        return np.array([both[0], log_means])

    @classmethod
    def draw(cls, design: Design, truth: Truth, rows: int, rng: "np.random.Generator") -> Self:
        layout = design.layout
        # One shape for all is drawn faster than an array of equal ones.
        shapes = layout.spread(truth[0]) if np.ptp(truth[0]) else np.asarray(truth.flat[0])
        y = _log_gammas(shapes, (rows, len(layout.units)), rng)
        return cls(design, y, layout, truth[1])

    @cached_property
    def parallel(self) -> _Fit:
        """The fit with one shape, and a scale for each group."""
        return _fit(self.gap)

    def _alike(self, shapes: Floats) -> Truth:
        return np.array([np.outer(shapes, np.ones(self.design.k)), np.zeros_like(self.gaps)])


def _ratio_law(design: Design, shapes: Floats) -> _laws.NullLaw:
    return _laws.Ratio(design.n[:, None] * shapes, design.n)


def _extremal_law(design: Design, shapes: Floats) -> _laws.NullLaw:
    return _laws.ExtremalRatio(design.n, design.n, shapes)


class Scales(_Groups):
    """Gamma scales, given a common shape."""

    shares = "shape"

    @cached_property
    def between(self) -> tuple[Floats, Floats]:
        """The log of the grand mean, and its gap to the logs of the groups' means."""
        return pool(self.means, self.design.n)

    @cached_property
    def merged(self) -> _Fit:
        """The fit of all groups as one."""
        return _fit(self.gap + self.between[1])

    def null(self) -> Truth:
        """Return the shape of the merged groups."""
        return self._alike(self.merged.shape)

    def log_estimates(self) -> Floats:
        """Return the logs of the means, which the common shape divides alike."""
        return self.means

    def report(self) -> tuple[Floats, float]:
        """Return the estimates by group, and the common one."""
        estimates = self.frame.restore(self.means[0] - np.log(self.parallel.shape))
        return estimates, self.frame.restore(self.between[0] - np.log(self.merged.shape))[0]

    def lr(self) -> Floats:
        """Return the likelihood-ratio statistic."""
        return np.asarray(2 * self.total * (self.parallel.loglik - self.merged.loglik))

    def fixed_shape_lr(self) -> Floats:
        """Return the ratio for a shape that is known to equal its estimate."""
        return np.asarray(2 * self.total * self.parallel.shape * self.between[1])

    def corrected_lr(self) -> Floats:
        """Return that ratio with Bartlett's correction."""
        return self.fixed_shape_lr() / bartlett_factor(self.design.n, self.parallel.shape)

    def score(self) -> Floats:
        """Return the score statistic."""
        excess = np.expm1(self.means - self.between[0][:, None])
        return self.merged.shape * dot(excess**2, self.design.n)

    statistics: ClassVar[Mapping[str, Statistic]] = {
        "lr": Statistic(lr),
        "fixed_shape_lr": Statistic(fixed_shape_lr),
        "bartlett": Statistic(corrected_lr),
        "score": Statistic(score),
        "extremal_ratio": Statistic(
            extremal_ratio,
            lambda data: _extremal_law(data.design, data.parallel.shape),
            given=lambda design, truth: _extremal_law(design, truth[0, :, 0]),
        ),
        "ratio": Statistic(
            ratio,
            lambda data: _ratio_law(data.design, data.parallel.shape),
            given=lambda design, truth: _ratio_law(design, truth[0, :, 0]),
            sided=True,
        ),
    }


class Shapes(_Groups):
    """Gamma shapes, whatever the scales."""

    own_spread = True

    def null(self) -> Truth:
        """Return the common shape."""
        return self._alike(self.parallel.shape)

    def report(self) -> tuple[Floats, float]:
        """Return the estimates by group, and the common one."""
        return _fit(self.gaps).shape[0], self.parallel.shape[0]

    def lr(self) -> Floats:
        """Return the likelihood-ratio statistic."""
        return 2 * dot(_fit(self.gaps).loglik - self.parallel.loglik[:, None], self.design.n)

    def score(self) -> Floats:
        """Return the score statistic."""
        squares = dot((self.gaps - self.gap[:, None]) ** 2, self.design.n)
        return squares / self.parallel.information

    statistics: ClassVar[Mapping[str, Statistic]] = {"lr": Statistic(lr), "score": Statistic(score)}
