"""Locations and scales of extreme value groups, and so scales and shapes of Weibull ones."""

import functools
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple, Self, cast

import numpy as np

from .. import _parallel, _sampler
from .._data import Sample, Scheme
from .._kernels.compare import pooled
from .._results import Counts, Floats
from ..families._distribution import Frame
from ..families._extreme_value import extreme_value
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from ._groups import Design, Layout, log_frame, standardize
from ._model import (
    Experiments,
    Statistic,
    Truth,
    bartlett,
    bartlett_factor,
    dot,
    extremal_ratio,
    ratio,
)

_STANDARD = Member(extreme_value, (0.0, 1.0))
_STEP = 0.25


@functools.lru_cache(maxsize=64)
def _censored_information(scheme: Scheme) -> tuple[float, float]:
    """Return c and K in O(m), for any number of units.

    With Z a failure picked at random, U = log Exp(1) - Z has a density of positive terms in the
    numbers at risk. Its mean and variance give those of Z.
    """
    u = np.arange(-45 - math.log(scheme.m), 45 + math.log(scheme.n), _STEP)
    rises = np.exp(u)
    survival, hazard, density = np.ones(len(u)), np.zeros(len(u)), np.zeros(len(u))
    for rows in _parallel.chunks(scheme.m, len(u)):
        at_risk = scheme.at_risk[rows, None]
        survivals = survival * np.cumprod(at_risk / (at_risk + rises), axis=0)
        hazards = hazard + np.cumsum(rises / (at_risk + rises), axis=0)
        density += np.sum(survivals * hazards, axis=0)
        survival, hazard = survivals[-1], hazards[-1]
    mean = np.average(u, weights=density)
    variance = np.average((u - mean) ** 2, weights=density)
    return float(1 - np.euler_gamma - mean), float(scheme.m * (variance - math.pi**2 / 6))


def information(design: Design) -> Floats:
    """Return two rows: c, the mean of 1 + Z over a group's failures, and K, its sum of squares.

    In a standard group the information in (loc, scale) is [[m, mc], [mc, K + m c**2]].
    """
    return np.transpose(
        [
            _censored_information(plan.scheme)
            if plan.scheme and plan.m < plan.n
            else (1 - np.euler_gamma, plan.n * math.pi**2 / 6)
            for plan in design.plans
        ]
    )


class _Fit(NamedTuple):
    scale: Floats
    loc: Floats
    loglik: Floats


class _Groups(Experiments):
    """Values y, each measured from its group's offset."""

    def __init__(
        self, design: Design, y: Floats, layout: Layout, offsets: Floats, frame: Frame | None = None
    ) -> None:
        self.design, self.y, self.layout, self.offsets = design, y, layout, offsets
        self.frame = frame or log_frame(1.0)

    @classmethod
    def observe(cls, design: Design, samples: Sequence[Sample]) -> Self:
        y, layout, offsets, frame = standardize(samples, design.family._positive_times)
        return cls(design, y[None], layout, offsets[None], frame)

    @classmethod
    def truth(cls, design: Design, laws: Sequence[Member]) -> Truth:
        family = cast(LocationScaleFamily, design.family)
        loc, scale = family._mu_sigma(np.transpose([law._values for law in laws]))
        return np.array([[(loc - loc[0]) / scale[0]], [scale / scale[0]]])

    @classmethod
    def draw(cls, design: Design, truth: Truth, rows: int, rng: "np.random.Generator") -> Self:
        (loc, scale), starts = truth, design.layout.starts
        y = np.empty((rows, starts[-1]))
        for scheme, start, stop in zip(design.schemes, starts[:-1], starts[1:], strict=True):
            y[:, start:stop] = _sampler.draw(_STANDARD, scheme.removals[None], rows, rng)
        if np.any(scale != 1):
            y *= design.layout.spread(scale)
        return cls(design, y, design.layout, loc)

    def null(self) -> Truth:
        return np.array([np.zeros_like(self.offsets), np.ones_like(self.offsets)])

    def _fit(self, y: Floats, starts: Counts, marginal: bool = False) -> _Fit:
        failures, units, _ = self.layout
        return _Fit(*pooled.extreme_value_scale(y, failures, units, starts, marginal))

    @cached_property
    def parallel(self) -> _Fit:
        """The fit with one scale, and a location for each group."""
        return self._fit(self.y, self.layout.starts)

    def _separate(self, marginal: bool = False) -> _Fit:
        starts = self.layout.starts
        fits = [self._fit(self.y, starts[i : i + 2], marginal) for i in range(self.design.k)]
        return _Fit(*map(np.column_stack, zip(*fits, strict=True)))


class Locations(_Groups):
    """Extreme value locations, given a common scale."""

    shares: ClassVar[str] = "scale"

    @cached_property
    def x(self) -> Floats:
        """The values from one origin."""
        return self.y + self.layout.spread(self.offsets) if self.offsets.any() else self.y

    @cached_property
    def merged(self) -> _Fit:
        """The fit of all groups as one."""
        return self._fit(self.x, self.layout.starts[[0, -1]])

    def log_estimates(self) -> Floats:
        """Return the locations, which are the logs of the Weibull scales."""
        return self.parallel.loc + self.offsets

    def report(self) -> tuple[Floats, float]:
        """Return the estimates by group, and the common one."""
        return self.frame.restore(self.log_estimates()[0]), self.frame.restore(self.merged.loc[0])[
            0
        ]

    def lr(self) -> Floats:
        """Return the likelihood-ratio statistic."""
        return 2 * (self.parallel.loglik - self.merged.loglik)

    def score(self) -> Floats:
        """Return the score statistic, with the expected information."""
        scale, loc, _ = self.merged
        m, (c, squares) = self.design.m, information(self.design)
        excess = self.layout.sums(self.layout.units * np.exp((self.x - loc) / scale[:, None])) - m
        return np.asarray(dot(excess**2, 1 / m) + dot(excess, c) ** 2 / squares.sum())

    def shape_ratio(self) -> Floats:
        """Return the scale of the merged groups over that within them."""
        return self.merged.scale / self.parallel.scale

    statistics: ClassVar[Mapping[str, Statistic]] = {
        "lr": Statistic(lr),
        "score": Statistic(score),
        "shape_ratio": Statistic(shape_ratio, None),
    }


class WeibullScales(Locations):
    """The exponentials of the locations."""

    shares = "shape"


class Scales(_Groups):
    """Extreme value scales, whatever the locations."""

    own_spread = True
    power: ClassVar[int] = 1  # the parameter is the scale to this power

    @cached_property
    def separate(self) -> _Fit:
        """The fits of each group by itself."""
        return self._separate()

    def log_estimates(self) -> Floats:
        """Return the logs of the estimates by group."""
        return self.power * np.log(self.separate.scale)

    def report(self) -> tuple[Floats, float]:
        """Return the estimates by group, and the common one."""
        unit, power = self.frame.unit, self.power
        return (unit * self.separate.scale[0]) ** power, (unit * self.parallel.scale[0]) ** power

    def lr(self) -> Floats:
        """Return the likelihood-ratio statistic."""
        return np.asarray(2 * (self.separate.loglik.sum(axis=1) - self.parallel.loglik))

    def marginal_lr(self) -> Floats:
        """Return the ratio from the likelihood with the locations integrated out."""
        parallel = self._fit(self.y, self.layout.starts, True)
        return np.asarray(2 * (self._separate(True).loglik.sum(axis=1) - parallel.loglik))

    def corrected_lr(self) -> Floats:
        """Return Bartlett's statistic, taking (h + 2) times an estimate for chi-square on h."""
        half = information(self.design)[1] - 2
        logs = np.log(self.separate.scale) + np.log1p(1 / half)
        return bartlett(logs, half) / bartlett_factor(half)

    def score(self) -> Floats:
        """Return the score statistic, with the expected information."""
        scale, loc, _ = self.parallel
        z = (self.y - self.layout.spread(loc)) / scale[:, None]
        slopes = self.layout.sums(z * (self.layout.units * np.exp(z) - self.layout.failures))
        return dot((slopes - self.design.m) ** 2, 1 / information(self.design)[1])

    statistics: ClassVar[Mapping[str, Statistic]] = {
        "marginal_lr": Statistic(marginal_lr),
        "lr": Statistic(lr),
        "bartlett": Statistic(corrected_lr),
        "score": Statistic(score),
        "extremal_ratio": Statistic(extremal_ratio, None),
        "ratio": Statistic(ratio, None, sided=True),
    }


class WeibullShapes(Scales):
    """The reciprocals of the scales."""

    power = -1
