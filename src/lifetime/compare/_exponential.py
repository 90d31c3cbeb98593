"""Exponential scales, whose tests rest on independent sums S_i ~ theta_i Gamma(a_i).

The estimate of theta_i is S_i/w_i. Neither a nor w depends on when units were withdrawn.
"""

from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np
from scipy import special

from .._data import Sample
from .._results import Floats
from ..families._distribution import Frame
from ..families._member import Member
from . import _laws
from ._groups import Design, columns, log_frame
from ._model import (
    Experiments,
    Statistic,
    Truth,
    bartlett,
    bartlett_factor,
    dot,
    extremal_ratio,
    parameters,
    pool,
    ratio,
)


class GammaSums(Experiments):
    """The estimates of theta, as logs in a frame."""

    lost: ClassVar[int] = 0  # failures of each group that go to estimate another parameter
    worth: ClassVar[float] = 1.0  # of a failure, in gamma shape
    power: ClassVar[int] = 1  # the parameter is theta to this power
    parameter: ClassVar[str] = "scale"

    def __init__(self, design: Design, logs: Floats, frame: Frame | None = None) -> None:
        self.design, self.logs, self.frame = design, logs, frame or log_frame(1.0)
        self.a, self.w = self.shapes(design)

    @classmethod
    def shapes(cls, design: Design) -> tuple[Floats, Floats]:
        """Return a and w."""
        return (design.m - cls.lost) * cls.worth, design.m * cls.worth

    @classmethod
    def observe(cls, design: Design, samples: Sequence[Sample]) -> Self:
        """Return the one experiment that these samples are."""
        times, layout = columns(samples, design.family._positive_times)
        starts = layout.starts[:-1]
        if cls.lost:
            firsts = np.minimum.reduceat(np.where(layout.failures > 0, times, np.inf), starts)
            times = np.maximum(times - layout.spread(firsts), 0)
        tops = np.maximum.reduceat(times, starts)
        exposures = layout.sums(layout.units * (times / layout.spread(tops)))
        frame = log_frame(tops[0])
        return cls(design, (frame.standardize(tops) + np.log(exposures / design.m))[None], frame)

    @classmethod
    def truth(cls, design: Design, laws: Sequence[Member]) -> Truth:
        """Return the logs of theta."""
        values = parameters(laws, cls.parameter)
        return cls.power * log_frame(values.flat[0]).standardize(values)

    @classmethod
    def draw(cls, design: Design, truth: Truth, rows: int, rng: "np.random.Generator") -> Self:
        """Simulate the sums, at a cost that does not depend on the sizes."""
        a, w = cls.shapes(design)
        return cls(design, truth[0] + np.log(rng.standard_gamma(a, (rows, design.k)) / w))

    @classmethod
    def width(cls, design: Design) -> int:
        """Return the work in one simulated experiment, in values."""
        return design.k

    def null(self) -> Truth:
        """Return equal values of theta."""
        return np.zeros((1, *self.logs.shape))

    def log_estimates(self) -> Floats:
        """Return the logs of the estimates by group."""
        return self.power * self.logs

    def report(self) -> tuple[Floats, float]:
        """Return the estimates by group, and the common one."""
        common = self.frame.restore(self.power * pool(self.logs, self.w)[0])
        return self.frame.restore(self.log_estimates()[0]), common[0]

    def shares_of_total(self) -> Floats:
        """Return each sum over the total."""
        return np.asarray(special.softmax(self.logs + np.log(self.w), axis=1))

    def lr(self) -> Floats:
        """Return the likelihood-ratio statistic."""
        return bartlett(self.logs, self.w)

    def marginal_lr(self) -> Floats:
        """Return the ratio from the likelihood of the sums alone."""
        return bartlett(self.logs + np.log(self.w / self.a), self.a)

    def corrected_lr(self) -> Floats:
        """Return the marginal ratio with Bartlett's correction."""
        return self.marginal_lr() / bartlett_factor(self.a)

    def score(self) -> Floats:
        """Return the score statistic."""
        return dot((self.shares_of_total() * (self.a.sum() / self.a) - 1) ** 2, self.a)


def statistics(kind: type[GammaSums], default: str) -> dict[str, Statistic]:
    """Return the table of statistics for one kind of sums."""

    def marginal_law(design: Design, corrected: bool = False) -> _laws.NullLaw:
        a, _ = kind.shapes(design)
        return _laws.Bartlett(a, a, float(bartlett_factor(a)) if corrected else 1.0)

    def score_law(design: Design) -> _laws.NullLaw | None:
        return _laws.TwoGroupScore(kind.shapes(design)[0]) if design.k == 2 else None

    def ratio_law(design: Design) -> _laws.NullLaw:
        a, w = kind.shapes(design)
        return _laws.Ratio(a[:: kind.power], w[:: kind.power])

    table = {
        "lr": Statistic(kind.lr, exact=lambda design: _laws.Bartlett(*kind.shapes(design))),
        "marginal_lr": Statistic(kind.marginal_lr, exact=marginal_law),
        "bartlett": Statistic(kind.corrected_lr, exact=lambda design: marginal_law(design, True)),
        "score": Statistic(kind.score, exact=score_law),
        "extremal_ratio": Statistic(
            extremal_ratio, None, lambda design: _laws.ExtremalRatio(*kind.shapes(design))
        ),
        "ratio": Statistic(ratio, None, ratio_law, sided=True),
    }
    return {default: table[default], **table}


class ExponentialScales(GammaSums):
    """The sum is the total time on test."""


class ThresholdScales(GammaSums):
    """The sum is the time on test after the group's first failure."""

    lost = 1
    own_spread = True


ExponentialScales.statistics = statistics(ExponentialScales, "lr")
ThresholdScales.statistics = statistics(ThresholdScales, "marginal_lr")
