"""What records and weighted laws share: a parent, and a law for the parent's logit."""

import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from .._errors import ConvergenceError
from .._results import Floats
from ..families._derived import Derived
from ..families._moments import whole_order
from ._logits import logit_of, standard_at, time_at
from ._table import Table

MOMENT_DEPTH = 70


class Tilted(Derived):
    """The parent's time at a random logit z.

    The density of z falls as exp(-rate |z|) in each tail, with the two `_rates`. In the lower tail
    it has a further factor |z|**`_log_power`.
    """

    _rates: tuple[float, float]
    _log_power: float

    @abstractmethod
    def _log_density(self, z: Floats, x: Floats | None = None) -> Floats:
        """Return the log density of finite logits; `x` are their times, where already known."""

    @abstractmethod
    def _log_tail(self, z: Floats, upper: bool) -> Floats: ...

    @abstractmethod
    def _log_rate(self, z: Floats, x: Floats) -> Floats:
        """Return the log hazard of finite logits."""

    @abstractmethod
    def _logit_at(self, cumulative: Floats) -> Floats: ...

    def _tail(self, x: Floats, upper: bool) -> Floats:
        z = logit_of(self._parent, x)
        result, inside = np.where((z > 0) == upper, -math.inf, 0.0), ~np.isinf(z)
        result[inside] = self._log_tail(z[inside], upper)
        return result

    def _logcdf(self, x: Floats) -> Floats:
        return self._tail(x, False)

    def _logsf(self, x: Floats) -> Floats:
        return self._tail(x, True)

    def _per_time(self, per_logit: Callable[[Floats, Floats], Floats], x: Floats) -> Floats:
        """Return a log density or hazard in time, where dz/dx is the parent's hazard over F."""
        start, power = self._parent._support()[0], self._tail_powers()[0]
        at_start = (x == start) & math.isfinite(start)
        x[at_start] = np.nextafter(start, math.inf) if start else 1e-300
        z = np.minimum(logit_of(self._parent, x), 1e290)
        result, inside = np.full(len(x), -math.inf), z != -math.inf
        result[inside] = per_logit(z[inside], x[inside]) - special.log_expit(z[inside])
        inside = np.isfinite(result)
        result[inside] += self._parent._log_hazard(x[inside])
        if growth := 1 - power or self._log_power:
            result[at_start] = math.copysign(math.inf, growth)
        return result

    def _logpdf(self, x: Floats) -> Floats:
        gone = self._parent._logsf(x.copy()) == -math.inf
        return np.where(gone, -math.inf, self._per_time(self._log_density, x))

    def _log_hazard(self, x: Floats) -> Floats:
        return self._per_time(self._log_rate, x)

    def _time_at(self, cumulative: Floats) -> Floats:
        return time_at(self._parent, self._logit_at(cumulative))

    def _standard_at(self, cumulative: Floats) -> Floats:
        return standard_at(self._parent, self._logit_at(cumulative))

    def _tail_powers(self) -> tuple[float, float]:
        # Rounded, since a power that equals 1, or the order of a moment, must be seen to.
        powers = zip(self._parent._tail_powers(), self._rates, strict=True)
        first, last = (float(f"{power * rate:.11g}") for power, rate in powers)
        return first, last

    def _log_mean_exp(self, log_function: Callable[[Floats], Floats]) -> float:
        def integrand(z: Floats) -> Floats:
            logs = self._log_density(z)
            alive = logs > -math.inf
            logs[alive] += log_function(standard_at(self._parent, z[alive]))
            return logs

        table = Table(integrand, MOMENT_DEPTH)
        if table.doubt > 1e-7:
            raise ConvergenceError(f"{self} is too extreme for this moment to be computed")
        return table.log_total

    def _signed_mean(self, function: Callable[[Floats], Floats], order: float) -> float:
        """Return the mean of a whole power of a function of y, which may change sign."""
        plus = self._log_mean_exp(lambda y: order * np.log(np.maximum(function(y), 0)))
        minus = self._log_mean_exp(lambda y: order * np.log(np.maximum(-function(y), 0)))
        top = max(plus, minus)
        if math.isinf(top):
            return math.exp(top)
        rest = math.exp(plus - top) + (-1) ** order * math.exp(minus - top)
        return float(np.sign(rest) * np.exp(top + np.log(abs(rest))))

    def _moment(self, order: float) -> float:
        frame = self._frame()
        if frame.shift or not frame.logged:
            whole_order(order)
        if abs(order) >= self._tail_powers()[order > 0]:
            return math.inf
        if frame.logged and not frame.shift:
            return float(np.exp(self._log_mean_exp(lambda y: order * (y + math.log(frame.origin)))))
        return self._signed_mean(frame.restore, order)

    def _has_variance(self) -> bool:
        return self._tail_powers()[1] > 2

    def _mean_of_y(self) -> float:
        return self._signed_mean(lambda y: y, 1)
