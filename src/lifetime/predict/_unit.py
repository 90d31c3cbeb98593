"""The life of a withdrawn unit under a given law.

Its rise is the cumulative hazard that it gathers after the withdrawal. Among r units the rises are
the order statistics of r standard exponentials, whatever the law.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .._pivots import order_kernel
from .._results import Floats
from ..families._distribution import Distribution
from ..order_statistics._moments import finite_ranks
from ..order_statistics._quadrature import Grid, rank_means

MAX_ORDER_OF_MEAN = 10**9  # the nodes of the quadrature grow as its square root
STENCIL = np.array([-2.0, -1.0, 1.0, 2.0])


class Unit(NamedTuple):
    """The `order`-th to fail of the `group` units withdrawn at failure `stage`, at `time`."""

    stage: int
    time: float
    order: int
    group: int

    @property
    def rest(self) -> int:
        """The withdrawn units that live at least as long as this one."""
        return self.group - self.order + 1

    @property
    def pivotal_rise(self) -> float:
        """The rise at which the chance of surviving it equals its mean."""
        return math.log1p(self.order / self.rest)

    def rise_quantiles(self, zetas: Floats) -> Floats:
        """Return the quantiles of the rise at the probabilities Phi(zeta)."""
        return order_kernel.quantiles(self.order, self.rest, zetas)

    def rise(self, law: Distribution, y: Floats) -> Floats:
        """Return the rise up to each time: 0 until the withdrawal."""
        reached, before = law.cumulative_hazard(y), law.cumulative_hazard(self.time)
        if before == math.inf:
            return np.where(y > self.time, math.inf, 0.0)
        return np.where(y > self.time, np.maximum(reached - before, 0), 0.0)

    def cdf(self, law: Distribution, y: Floats) -> Floats:
        """Return the chance that the life is over by each time."""
        rises = self.rise(law, y).ravel()
        return order_kernel.tails(self.order, self.rest, rises, False).reshape(y.shape)

    def time_at(self, law: Distribution, rises: Floats) -> Floats:
        """Return the times at which the rises are reached."""
        cumulative = law.cumulative_hazard(self.time) + rises
        times = np.where(rises < math.inf, self.time, math.inf)
        inside = (rises > 0) & (cumulative < math.inf)
        times[inside] = np.maximum(law._answer(law._time_at, cumulative[inside]), self.time)
        return times

    def quantiles(self, law: Distribution, zetas: Floats) -> Floats:
        """Return the quantiles of the life at the probabilities Phi(zeta)."""
        return self.time_at(law, self.rise_quantiles(zetas))

    def linear_quantiles(self, law: Distribution, zetas: Floats) -> Floats:
        """Return the quantiles, with the rise replaced by its tangent at `pivotal_rise`."""
        centre = self.time_at(law, np.array([self.pivotal_rise]))
        gaps = self.rise_quantiles(zetas) - self.pivotal_rise
        if centre[0] == math.inf:  # so far out that the tangent is flat
            return np.where(gaps < 0, self.time, math.inf)
        with np.errstate(all="ignore"):
            times: Floats = centre + gaps / law.hazard(centre)
        return np.fmax(times, self.time)

    def log_density(self, law: Distribution, y: Floats) -> Floats:
        """Return the log of the density from the withdrawal on, but for a constant."""
        rise = self.rise(law, y)
        with np.errstate(all="ignore"):
            earlier: Floats = special.xlogy(self.order - 1, -np.expm1(-rise))
            return law._log_hazard(y.copy()) + earlier - self.rest * rise

    def slope(self, law: Distribution, y: float) -> float:
        """Return the derivative of `log_density`."""
        with np.errstate(all="ignore"):
            hazard = np.float64(law.hazard(y))
            # A law does not give the slope of its hazard. A step that is a power of two is added
            # without rounding, so the differences keep their digits at a far location.
            length = np.fmin(law.cumulative_hazard(y) / hazard, y - law._support()[0])
            step = 2 ** np.floor(np.log2(np.fmax(1e-3 * length, np.spacing(abs(y)))))
            bend = differentiate(law._log_hazard(y + step * STENCIL)) / step
            earlier = self.order - 1
            pull = earlier / np.expm1(self.rise(law, np.array(y))) if earlier else 0.0
            return float(bend + hazard * (pull - self.rest))

    def mean(self, law: Distribution) -> float:
        """Return the mean life, or inf if it has none."""
        if self.order not in finite_ranks(law, self.group, 1):
            return math.inf
        if self.order > MAX_ORDER_OF_MEAN:
            raise ValueError(
                f"order={self.order} is over the limit of {MAX_ORDER_OF_MEAN} for a mean: use the "
                "median"
            )
        before, frame = law.cumulative_hazard(self.time), law._frame()
        if before == math.inf:
            return self.time

        def integrand(rises: Floats) -> tuple[Floats, Floats]:
            y, ones = law._standard_at(before + rises), np.ones((len(rises), 1))
            if frame.logged:
                return y + math.log(frame.origin), ones
            return np.zeros_like(y), np.column_stack([y, ones])  # the ones set the tolerance

        grid = Grid.covering(self.group, self.order)
        mean = float(rank_means(grid, self.order, self.order, integrand).plain()[0, 0])
        life = frame.shift + mean if frame.logged else frame.origin + frame.unit * mean
        return max(life, self.time)


def differentiate(values: Floats) -> float:
    """Return the derivative at 0 of a function, given its values on `STENCIL`."""
    return float(8 * (values[2] - values[1]) - (values[3] - values[0])) / 12
