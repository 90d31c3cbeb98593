"""Lifetime distributions."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._errors import ConvergenceError
from .._results import Floats, Frozen
from ._base import Family


class Frame(NamedTuple):
    """How a law writes its times: shift + origin exp(y) if logged, else origin + unit y.

    Computing in y keeps the digits that a far location or a huge scale would take.
    """

    logged: bool
    origin: float
    unit: float
    shift: float

    def stretch(self, y: Floats) -> Floats:
        """Return the derivative of the time in y."""
        if not self.logged:
            return np.full_like(y, self.unit)
        half = np.exp(y / 2)
        return self.origin * half * half

    def standardize(self, t: Floats) -> Floats:
        """Return the y of times, which is -inf before the start of a logged frame."""
        with np.errstate(all="ignore"):
            if not self.logged:
                return (t - self.origin) / self.unit
            t = np.maximum(t - self.shift, 0)
            near = np.log1p((t - self.origin) / self.origin)
            return np.where(np.abs(near) < 0.5, near, np.log(t) - math.log(self.origin))

    def restore(self, y: Floats) -> Floats:
        """Return the times."""
        return self.shift + self.stretch(y) if self.logged else self.origin + self.unit * y


class Distribution(Frozen, ABC):
    """The law of a lifetime. `distribution` makes one, and a fit holds one.

    The functions of a time or a probability take a number or an array of any shape. Each tail is
    computed by itself, so both keep their relative accuracy however small they are.

    Attributes
    ----------
    family : object or None
        The family, from `lifetime.families`.
    params : dict or None
        The parameters, in the family's order.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> life.sf([50, 100]).round(4)
    array([0.7788, 0.3679])
    """

    family: Family | None = None

    @property
    def params(self) -> dict[str, float] | None:
        """The parameters, in the family's order."""
        return None

    # A law defines these on a flat array, which it may overwrite.

    @abstractmethod
    def _logpdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _logcdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _logsf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _log_hazard(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _time_at(self, cumulative: Floats) -> Floats:
        """Return the times at which positive finite cumulative hazards are reached."""

    @abstractmethod
    def _standard_at(self, cumulative: Floats) -> Floats:
        """Return the same as `_time_at`, but as the y of `_frame`."""

    @abstractmethod
    def _frame(self) -> Frame: ...

    @abstractmethod
    def _tail_powers(self) -> tuple[float, float]:
        """Return a and b, where cdf ~ t**a at the start and sf ~ t**-b; inf for a lighter tail."""

    @abstractmethod
    def _support(self) -> tuple[float, float]: ...

    @abstractmethod
    def _moment(self, order: float) -> float: ...

    @abstractmethod
    def _std(self) -> float: ...

    def _answer(self, function: Callable[[Floats], Floats], array: Floats) -> float | Floats:
        with np.errstate(all="ignore"):
            result = function(array.ravel()).reshape(array.shape)
        if np.isnan(result).any():
            raise ConvergenceError(f"the parameters of {self} are too extreme to compute with")
        return result if result.ndim else float(result)

    def _of_time(self, function: Callable[[Floats], Floats], x: ArrayLike) -> float | Floats:
        return self._answer(function, _checks.floats(x, "x"))

    def _of_probability(self, log_sf: Callable[[Floats], Floats], p: ArrayLike) -> float | Floats:
        array = _checks.floats(p, "p")
        _checks.require((array >= 0) & (array <= 1), "p", array, "it must lie from 0 to 1")

        def invert(flat: Floats) -> Floats:
            cumulative = -log_sf(flat)
            inside = (cumulative > 0) & (cumulative < math.inf)
            times = np.where(cumulative == 0, *self._support())
            times[inside] = self._time_at(cumulative[inside])
            return times

        return self._answer(invert, array)

    def _number(self, function: Callable[[], float]) -> float:
        return float(self._answer(lambda _: np.array(function()), np.zeros(())))

    def pdf(self, x: ArrayLike) -> Any:
        """Return the density at `x`.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).pdf(100), 6)
        0.007358
        """
        return self._of_time(lambda t: np.exp(self._logpdf(t)), x)

    def logpdf(self, x: ArrayLike) -> Any:
        """Return the log of the density at `x`.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).logpdf(10_000), 2)
        -9999.31
        """
        return self._of_time(self._logpdf, x)

    def cdf(self, x: ArrayLike) -> Any:
        """Return P(T <= x).

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).cdf(10), 6)
        0.00995
        """
        return self._of_time(lambda t: np.exp(self._logcdf(t)), x)

    def sf(self, x: ArrayLike) -> Any:
        """Return P(T > x), the reliability.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).sf(100), 6)
        0.367879
        """
        return self._of_time(lambda t: np.exp(self._logsf(t)), x)

    def logsf(self, x: ArrayLike) -> Any:
        """Return log P(T > x).

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).logsf(10_000), 6)
        -10000.0
        """
        return self._of_time(self._logsf, x)

    def hazard(self, x: ArrayLike) -> Any:
        """Return the hazard rate at `x`: the density over the reliability.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).hazard(10_000), 6)
        2.0
        """
        return self._of_time(lambda t: np.exp(self._log_hazard(t)), x)

    def cumulative_hazard(self, x: ArrayLike) -> Any:
        """Return -log P(T > x).

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).cumulative_hazard(300), 6)
        9.0
        """
        return self._of_time(lambda t: 0.0 - self._logsf(t), x)

    def ppf(self, p: ArrayLike) -> Any:
        """Return the time by which the fraction `p` has failed.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).ppf(0.1), 4)
        32.4593
        """
        return self._of_probability(lambda q: np.log1p(-q), p)

    def isf(self, p: ArrayLike) -> Any:
        """Return the time that the fraction `p` outlives.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).isf(1e-300), 2)
        2628.26
        """
        return self._of_probability(np.log, p)

    def moment(self, order: float) -> float:
        """Return E T**order, or inf if it does not exist.

        Parameters
        ----------
        order : float
            Any real number for a positive family; otherwise a whole number from 0 to 100.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.distribution("loglogistic", shape=2, scale=100).moment(2)
        inf
        """
        order = _checks.real(order, "order")
        return self._number(lambda: self._moment(order)) if order else 1.0

    def mean(self) -> float:
        """Return the mean life, or inf if it does not exist.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).mean(), 4)
        88.6227
        """
        return self.moment(1)

    def std(self) -> float:
        """Return the standard deviation, or inf if it does not exist.

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.distribution("weibull", shape=2, scale=100).std(), 4)
        46.3251
        """
        return self._number(self._std)

    def var(self) -> float:
        """Return the variance, or inf if it does not exist.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.distribution("gamma", shape=4, scale=10).var()
        400.0
        """
        std = self.std()
        return std * std

    @abstractmethod
    def to_scipy(self) -> Any:
        """Return the same law as a frozen distribution of `scipy.stats`.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.distribution("weibull", shape=2, scale=100).to_scipy().dist.name
        'weibull_min'
        """
