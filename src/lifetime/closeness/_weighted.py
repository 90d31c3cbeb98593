"""Weighted laws."""

import math

import numpy as np
from numpy.polynomial import laguerre
from scipy import special

from .. import _checks
from .._errors import ConvergenceError
from .._results import Floats
from ..families._distribution import Distribution
from ..families._registry import DistributionLike
from ._logits import as_law, log_hazard_ratio
from ._table import Table
from ._tilted import Tilted
from ._weight import Weight, WeightFunction

MAX_EXPONENT = 1e6
FAR = -750.0  # a tail whose log is below this is integrated afresh, and not read from the table
DEPTH = 830
_FAR_NODES, _FAR_WEIGHTS = laguerre.laggauss(12)


class Weighted(Tilted):
    """The law with density weight(x) F**cdf S**sf (-log F)**log_cdf (-log S)**log_sf f(x)."""

    _exponents: dict[str, float]
    _weight: Weight | None
    _table: Table

    def __init__(
        self, parent: Distribution, function: WeightFunction | None, exponents: dict[str, float]
    ) -> None:
        weight = None if function is None else Weight(function, parent)
        rates = [1 + exponents[a] + exponents[b] for a, b in [("cdf", "log_sf"), ("sf", "log_cdf")]]
        slopes = weight.slopes if weight else (0.0, 0.0)
        terms = [f"{name}={value:.6g}" for name, value in exponents.items() if value]
        terms = ["a function"] * bool(weight) + terms
        self.__dict__.update(
            _parent=parent,
            _weight=weight,
            _exponents=exponents,
            _rates=(rates[0] - slopes[0], rates[1] - slopes[1]),
            _log_power=exponents["log_cdf"],
            _label=f"law of {parent} weighted by {', '.join(terms) or '1'}",
        )
        self.__dict__.update(_table=self._normalise())

    def _normalise(self) -> Table:
        sides = [("lower", "cdf + log_sf"), ("upper", "sf + log_cdf")]
        for rate, (side, total) in zip(self._rates, sides, strict=True):
            if rate < 1e-9:
                cause = f"{total} is {rate - 1:.12g}, and must exceed -1 (by 1e-9)"
                raise ValueError(
                    f"the weight cannot be normalised, since its integral over the {side} tail of "
                    f"{self._parent} is infinite" + ("" if self._weight else f": {cause}")
                )
        try:
            table = Table(self._log_kernel, DEPTH)
        except ConvergenceError:
            raise ValueError("the weight cannot be normalised: it is too rough") from None
        if not math.isfinite(table.log_total) or table.doubt > 1e-7:
            raise ValueError(
                f"the weight cannot be normalised under {self._parent}: it has a pole, or its "
                "integral is infinite or nearly so"
            )
        for upper, end in enumerate(self._weight.ends if self._weight else ()):
            at = np.array([end.logit])
            near = self._log_kernel(at) - table.log_total
            if end.guessed and max(near[0], table.log_share(at, bool(upper))[0]) > math.log(1e-9):
                raise ValueError(
                    f"the weight cannot be normalised under {self._parent}: it is not finite, or "
                    f"underflows, in a part of the {sides[upper][0]} tail that matters"
                )
        return table

    def _log_kernel(self, z: Floats, x: Floats | None = None) -> Floats:
        """Return the log density before normalising, in terms that do not cancel in a tail."""
        cdf, sf, log_cdf, log_sf = self._exponents.values()
        logs: Floats = (1 + cdf + log_sf) * special.log_expit(z)
        logs += (1 + sf + log_cdf) * special.log_expit(-z)
        if log_sf:
            logs += log_sf * log_hazard_ratio(z)
        if log_cdf:
            logs += log_cdf * log_hazard_ratio(-z)
        return logs + self._weight.logs(z, x) if self._weight else logs

    def _log_density(self, z: Floats, x: Floats | None = None) -> Floats:
        return self._log_kernel(z, x) - self._table.log_total

    def _log_far_rate(self, z: Floats, upper: bool) -> Floats:
        """Return the log of the density over a far tail, which is close to exponential."""
        outwards = 1 if upper else -1
        here, step = self._log_kernel(z), 1e-5 * np.maximum(np.abs(z), 1)
        back, on = self._log_kernel(z - outwards * step), self._log_kernel(z + outwards * step)
        fall = (back - on) / 2
        slope, falls = fall / step, (fall > 0) & (fall < math.inf)
        rate = np.where(falls, np.log(slope) - (back + on - 2 * here) / fall / fall, math.inf)
        # That is the start of a series, which is best where the logs are too large for quadrature.
        near = falls & (self._table.log_total - here < 1e6)
        if near.any():
            nodes = z[near, None] + outwards * _FAR_NODES / slope[near, None]
            bend = self._log_kernel(nodes) - here[near, None] + _FAR_NODES
            rate[near] = np.log(slope[near]) - special.logsumexp(bend, axis=1, b=_FAR_WEIGHTS)
        return rate

    def _log_small_tail(self, z: Floats, upper: bool) -> Floats:
        logs = self._table.log_share(z, upper)
        far = logs < FAR
        if far.any():
            logs[far] = self._log_density(z[far]) - self._log_far_rate(z[far], upper)
        return logs

    def _log_tail(self, z: Floats, upper: bool) -> Floats:
        logs = self._log_small_tail(z, upper)
        large = logs > -0.1
        logs[large] = np.log1p(-np.exp(self._table.log_share(z[large], not upper)))
        return logs

    def _log_rate(self, z: Floats, x: Floats) -> Floats:
        log_sf = self._table.log_share(z, True)
        rate, far = self._log_density(z, x) - log_sf, log_sf < FAR
        if far.any():
            rate[far] = self._log_far_rate(z[far], True)
        return rate

    def _logit_at(self, cumulative: Floats) -> Floats:
        z, late = np.empty(len(cumulative)), cumulative > math.log(2)
        z[~late] = self._table.logit_at(np.log(-np.expm1(-cumulative[~late])), False)
        z[late] = self._table.logit_at(np.maximum(-cumulative[late], FAR), True)
        far = cumulative > -FAR
        for _ in range(30 * far.any()):  # Newton's method on a nearly straight log tail
            rate = self._log_far_rate(z[far], True)
            step = (self._log_density(z[far]) - rate + cumulative[far]) * np.exp(-rate)
            z[far] += np.where(np.isfinite(step), step, 0)
            far[far] = np.abs(step) > 1e-10 * np.abs(z[far])
            if not far.any():
                break
        return z

    def _support(self) -> tuple[float, float]:
        start, stop = self._parent._support()
        low, high = (end.time for end in self._weight.ends) if self._weight else (None, None)
        return start if low is None else float(low), stop if high is None else float(high)


def weighted(
    distribution: DistributionLike,
    weight: WeightFunction | None = None,
    *,
    cdf: float = 0,
    sf: float = 0,
    log_cdf: float = 0,
    log_sf: float = 0,
) -> Distribution:
    """Return the law of lifetimes that are seen with a chance proportional to a weight.

    With F, S and f the cdf, reliability and density of `distribution`, the new density is
    proportional to ``weight(x) F**cdf S**sf (-log F)**log_cdf (-log S)**log_sf f(x)``.

    Parameters
    ----------
    distribution : Distribution or str
        The law before weighting.
    weight : callable, optional
        A vectorised function of the time, never negative, which need not be normalised and may
        jump. ``lambda x: x`` gives length bias, and ``lambda x: x > 5`` truncation.
    cdf, sf, log_cdf, log_sf : float, default 0
        Exponents, at most a million in size. Without a `weight`, ``cdf + log_sf`` and
        ``sf + log_cdf`` must each exceed -1.

    Returns
    -------
    Distribution
        With every method. Its `family` and `params` are None. It can be pickled if `weight` can.

    Raises
    ------
    ValueError
        If the weight is negative somewhere, or its integral is zero or infinite.

    See Also
    --------
    record, pitman

    Notes
    -----
    The law is normalised once, on adaptive panels in log(F/S), and each tail is summed from its own
    end. A window of the weight that holds under 1% of `distribution` can be missed. Where the
    weight over- or underflows far out, a power or an exponential of the time is continued exactly;
    any other is refused if that part holds more than 1e-9, and is only roughly right within it.

    Examples
    --------
    The units found in service at an inspection are a length-biased sample.

    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> found = lt.closeness.weighted(life, lambda x: x)
    >>> round(life.mean(), 2), round(found.mean(), 2)
    (88.62, 112.84)
    """
    parent = as_law(distribution, "distribution")
    given = {"cdf": cdf, "sf": sf, "log_cdf": log_cdf, "log_sf": log_sf}
    exponents = {name: _checks.real(value, name) for name, value in given.items()}
    for name, value in exponents.items():
        if abs(value) > MAX_EXPONENT:
            raise ValueError(f"{name} must be at most {MAX_EXPONENT:g} in size, got {value:g}")
    with np.errstate(all="ignore"):
        return Weighted(parent, weight, exponents)
