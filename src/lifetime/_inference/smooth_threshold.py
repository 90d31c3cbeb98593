"""Likelihood-ratio limits in a family with a threshold that was estimated at a smooth peak.

The confidence region is the part of {log-likelihood >= cut} that is joined to the peak. It is a
stack of sections, one for each threshold at which the profile is above the cut. A section is a
likelihood-ratio region of the regular family, so a limit is the most extreme of the limits that
the regular kernel finds in the sections.

The region can be joined to the spike of the likelihood at the first failure, where every value of
every target has an infinite likelihood. It is then ended at the lowest point of the pass between
the two, and the threshold and the shape, which lead into the spike, have no limit on that side.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from .._errors import ConvergenceError
from .._kernels import fitting
from .._kernels.limits import TargetKind
from .._results import Floats
from ..families._base import SmoothThresholdFamily
from ..families._member import Member
from . import likelihood
from .targets import Model, Target


class _End(NamedTuple):
    s: float  # the log of the gap from the threshold to the first failure, in the profile's unit
    closed: bool  # whether the profile falls to the cut there


class _Region:
    """The region in which the signed root of the likelihood ratio is within zeta."""

    def __init__(self, model: Model) -> None:
        sample, family, self.fixed = model[:3]
        assert isinstance(family, SmoothThresholdFamily)
        self.parent = family._parent
        self.profile, found = family._peak(sample, self.fixed)
        (self.first, self.unit), self.peak = self.profile.frame, self.profile.position
        # Each height is searched from the last, so a repeat could differ and spoil a bracket.
        self.height = functools.cache(self.profile.at)
        self.top = self.height(self.peak)
        self.se = math.hypot(*(x / self.unit for x in found.root[-1])) / math.exp(self.peak)  # of s
        rows = sample.counts > 0
        self.x, self.counts = self.standardize(sample.low[rows]), sample.counts[rows]
        self.failed = sample.high[rows] < math.inf
        self.known = {
            name: value / self.unit if name == "scale" else value
            for name, value in self.fixed.items()
        }

    def standardize(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return (t / 2 - self.first / 2) / self.unit * 2

    def room(self, s: float, zeta: float) -> float:
        """Return the square of the deviate that is left for the section at s."""
        return zeta * zeta - 2 * max(self.top - self.height(s), 0)

    def end(self, zeta: float, side: int) -> _End:
        """Walk from the peak until the profile falls to the cut, or has nowhere left to go."""
        profile, s, step = self.profile, self.peak, abs(zeta) * self.se / 2
        last = profile.reach[side > 0]
        path, rooms = [s], [zeta * zeta]
        while side * (last - s) > 0:
            step = min(max(2 * step, 1e-15), profile.stride(s))
            s = min(s + step, last) if side > 0 else max(s - step, last)
            rooms.append(self.room(s, zeta))
            path.append(s)
            if rooms[-1] < 0:
                if self.room(path[-2], zeta) <= 0:  # the cut is within the rounding of the top
                    return _End(path[-2], True)
                return _End(optimize.brentq(self.room, path[-2], s, (zeta,), xtol=1e-15), True)
        lowest = int(np.argmin(rooms))
        if side > 0 or lowest == len(path) - 1:
            return _End(last, False)
        around = path[lowest + 1], path[max(lowest - 1, 0)]
        found = optimize.minimize_scalar(
            self.room, bounds=around, args=(zeta,), options={"xatol": 1e-9}
        )
        if found.fun < 0 < self.room(around[1], zeta):  # a narrow dip below the cut
            return _End(optimize.brentq(self.room, found.x, around[1], (zeta,), xtol=1e-15), True)
        return _End(found.x, False)

    def section(self, s: float, zeta: float, kind: TargetKind, at: Floats) -> Floats:
        """Return the limits in the section at s. All times are standardised."""
        gap, result = math.exp(s), np.empty(len(at))
        open_ = np.ones(len(at), bool)
        if kind == TargetKind.RELIABILITY:
            at = at + gap
            open_, result[:] = (at > 0) & (at < math.inf), at <= 0
        found = np.empty((1, np.count_nonzero(open_)))
        if len(self.known) == len(self.parent.parameters):
            law = Member(self.parent, tuple(self.known.values()))
            found[0] = (law.ppf if kind == TargetKind.QUANTILE else law.sf)(at[open_])
        else:
            low = np.maximum(self.x + gap, 0)
            high = np.where(self.failed, low, math.inf)
            left = math.copysign(math.sqrt(max(self.room(s, zeta), 0)), zeta)
            fitting.SampleLikelihood(self.parent._law, (low, high, self.counts, None, None)).limits(
                *likelihood.known(self.parent, self.known), kind, at[open_], np.array([left]), found
            )
        if np.isnan(found).any():
            raise ConvergenceError("the profile likelihood could not be computed out to its limit")
        result[open_] = found[0] - (gap if kind == TargetKind.QUANTILE else 0)
        return result

    def extremes(self, zeta: float, near: _End, far: _End, kind: TargetKind, at: Floats) -> Floats:
        """Return the most extreme limits over the sections."""
        sign = math.copysign(1, zeta)
        start, stop = math.asinh(near.s - self.peak), math.asinh(far.s - self.peak)

        def depths(angle: float, at: Floats) -> Floats:
            # A section opens as the square root of the distance from an end, so as the angle.
            s = self.peak + math.sinh(start + (stop - start) * math.sin(angle) ** 2)
            return -sign * self.section(s, zeta, kind, at)

        # A survey picks the stretch to search.
        angles = np.linspace(0, math.pi / 2, 7 + int(4 * (stop - start)))
        table = np.array([depths(angle, at) for angle in angles])
        least: Floats = table.min(axis=0)
        for j, best in enumerate(table.argmin(axis=0)):
            beside = [max(best - 1, 0), min(best + 1, len(angles) - 1)]
            if math.isfinite(least[j]) and table[beside, j].max() > least[j]:
                with np.errstate(all="ignore"):
                    found = optimize.minimize_scalar(
                        lambda angle, one: depths(angle, one)[0],
                        bounds=(angles[beside[0]], angles[beside[1]]),
                        args=(at[j : j + 1],),
                        options={"xatol": 1e-6},
                    )
                least[j] = min(least[j], found.fun)
        return -sign * least

    def limits(self, target: Target, zeta: float) -> Floats:
        """Return the limits of a target for one normal deviate."""
        kind, upper = target.kind, zeta > 0
        if target.label == "loc":
            end = self.end(zeta, -1 if upper else 1)
            gap = math.exp(end.s) if end.closed else 0 if upper else math.inf
            return np.array([self.first - self.unit * gap])
        near, far = self.end(zeta, -1), self.end(zeta, 1)
        if kind == TargetKind.RELIABILITY:
            return self.extremes(zeta, near, far, kind, self.standardize(target.at))
        if kind == TargetKind.QUANTILE:
            return self.first + self.unit * self.extremes(zeta, near, far, kind, target.at)
        if upper and not far.closed:
            return np.array([math.inf])
        if target.label == "shape" and not upper and not near.closed:
            return np.zeros(1)
        unit = self.unit if target.label == "scale" else 1
        return unit * self.extremes(zeta, near, far, kind, target.at)


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    region = _Region(model)
    with np.errstate(over="ignore"):
        return np.array([region.limits(target, z) if z else target.value for z in zetas.tolist()])
