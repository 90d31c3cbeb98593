"""The grey model: the search over orders, and its result."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._errors import NoEstimateError, warn
from .._results import Floats, Frozen, format_fields, format_table, read_only
from ._accumulation import ACCUMULATIONS, check_work
from ._equation import FORCINGS, fit, solve
from ._scores import mean_error, percentage_errors, readings

BLOCK_VALUES = 2**15
FIT_WORK = 50  # the cost of a reading at one order, in multiplications of a convolution


class OrderSearch(Frozen):
    """Every order that was tried, with its fitting error.

    Attributes
    ----------
    orders : ndarray
        The candidates, as given.
    mape : ndarray
        The mean error over the fitted readings, in per cent; inf where the fit overflows.

    Examples
    --------
    >>> import lifetime as lt
    >>> search = lt.forecast.grey([13.2, 18.8, 26.5, 36.0, 42.3, 51.0], order=[0.2, 1]).search
    >>> search.orders, search.mape.round(1)
    (array([0.2, 1. ]), array([1.1, 1.6]))
    """

    orders: Floats
    mape: Floats

    def __init__(self, orders: Floats, mape: Floats) -> None:
        self.__setstate__({"orders": orders, "mape": mape})

    def __repr__(self) -> str:
        return format_fields(self)


class _Curve(NamedTuple):
    """A fitted equation, for readings in units of 2**`exponent`."""

    first: float
    params: tuple[float, ...]
    order: float
    accumulation: str
    forcing: str
    exponent: int

    def values(self, length: int, known: int, name: str) -> Floats:
        """Return the model values, and warn of a negative one after the first `known`."""
        params, orders = np.array([self.params]), np.array([self.order])
        check_work(length, orders, self.accumulation, name, FIT_WORK)
        with np.errstate(all="ignore"):
            scaled = solve(self.first, params, orders, length, self.accumulation, self.forcing)
            values: Floats = np.ldexp(scaled[0], self.exponent)
        if not np.isfinite(values).all():
            position = np.isfinite(values).argmin() + 1
            raise ValueError(f"{name} reaches too far: the model overflows at reading {position}")
        if np.any(values[known:] < 0):
            position = known + np.argmax(values[known:] < 0)
            warn(
                f"the forecast of reading {position + 1} is negative ({values[position]:.6g}): "
                "the model does not hold that far"
            )
        return values


class GreyModel(Frozen):
    """A fitted grey model. It has no error model, and so no standard errors or intervals.

    Attributes
    ----------
    order : float
        The order that was kept.
    params : dict
        "a", "b" and, unless the forcing is constant, "c".
    fitted, errors : ndarray
        The model's value and its absolute percentage error at every reading, held out or not. The
        error at a reading of zero is NaN, and no mean counts it.
    mape, mape_holdout, mape_total : float
        The mean error in per cent over the fitted readings, the held-out ones (NaN if there are
        none) and all. The first reading counts, though its error is always 0.
    search : OrderSearch
        Every order tried.

    Examples
    --------
    >>> import lifetime as lt
    >>> model = lt.forecast.grey([13.21, 18.82, 26.45, 36.04, 42.34, 51.0, 59.12])
    >>> model.order, round(model.params["a"], 5), round(model.mape, 4)
    (0.14, -0.01362, 0.9843)
    """

    order: float
    fitted: Floats
    errors: Floats
    mape: float
    mape_holdout: float
    mape_total: float
    search: OrderSearch
    _holdout: int
    _curve: _Curve

    def __init__(
        self, curve: _Curve, series: Floats, fitted: Floats, holdout: int, search: OrderSearch
    ) -> None:
        used = len(series) - holdout
        self.__dict__.update(
            order=curve.order,
            fitted=read_only(fitted),
            errors=read_only(percentage_errors(series, fitted)),
            mape=float(mean_error(series[:used], fitted[:used])),
            mape_holdout=float(mean_error(series[used:], fitted[used:])),
            mape_total=float(mean_error(series, fitted)),
            search=search,
            _holdout=holdout,
            _curve=curve,
        )

    @property
    def params(self) -> dict[str, float]:
        """The coefficients of dy/dt + a y = b + c phi(t)."""
        a, *others = self._curve.params
        with np.errstate(over="ignore", under="ignore"):
            values = [a, *np.ldexp(others, self._curve.exponent).tolist()]
        return dict(zip("abc", values, strict=False))

    def predict(self, steps: int) -> Floats:
        """Return the next values after the whole series, held-out readings included.

        The model is not refitted. A negative value is returned as it is, with a `LifetimeWarning`.

        Parameters
        ----------
        steps : int
            How many values.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.forecast.grey([5, 5, 5, 5], order=1, forcing="constant").predict(2).round(6)
        array([5., 5.])
        """
        n, steps = len(self.fitted), _checks.integer(steps, "steps", 0)
        return self._curve.values(n + steps, n, f"steps={steps}")[n:]

    def __repr__(self) -> str:
        rows: list[tuple[str, float]] = [("order", self.order), *self.params.items()]
        rows.append((f"error over {len(self.fitted) - self._holdout} fitted, %", self.mape))
        if self._holdout:
            rows.append((f"error over {self._holdout} held out, %", self.mape_holdout))
        curve = self._curve
        title = f"Grey model, {curve.accumulation} accumulation, {curve.forcing} forcing"
        return f"{title}\n{format_table(rows)}"


def _orders(order: ArrayLike | None) -> Floats:
    if order is None:
        return np.arange(1, 101) / 100
    given = _checks.floats(order, "order")
    _checks.require(
        (given > 0) & (given < math.inf), "order", given, "it must be finite and above 0"
    )
    return readings(np.atleast_1d(given), "order")


def _fitted_part(series: Floats, holdout: int, forcing: str) -> Floats:
    _checks.require(series >= 0, "series", series, "a reading cannot be negative")
    used, least = series[: max(len(series) - holdout, 0)], 5 if FORCINGS[forcing] else 4
    if len(used) < least:
        held = f", of which holdout={holdout} leaves {len(used)}" if holdout else ""
        raise ValueError(
            f"series is too short: it has {len(series)} readings{held}, and forcing={forcing!r} "
            f"needs at least {least} to fit"
        )
    if not used.any():
        raise ValueError("series cannot be fitted: every reading to be fitted is zero")
    return used


def grey(
    series: ArrayLike,
    *,
    order: ArrayLike | None = None,
    accumulation: str = "conformable",
    forcing: str = "decay",
    holdout: int = 0,
) -> GreyModel:
    """Fit a fractional grey model to a short series, to extrapolate it.

    The series is accumulated to y, the equation ``dy/dt + a y = b + c phi(t)`` is fitted by least
    squares, and its solution is differenced back. There is no error model: judge the result by
    `mape_holdout`.

    Parameters
    ----------
    series : array_like
        Equally spaced readings, none negative. At least 5 must be fitted, or 4 with constant
        forcing.
    order : float or array_like, optional
        The order of accumulation, or candidates for it. The one with the least fitting error is
        kept, and the smallest on a tie. By default 0.01, 0.02, ..., 1.
    accumulation : {"conformable", "binomial"}
        As in `accumulate`.
    forcing : {"decay", "constant", "linear", "growth"}
        The term phi(t): exp(-t), none, t, or exp(order t).
    holdout : int, default 0
        How many final readings to keep out of both the fit and the search.

    Returns
    -------
    GreyModel

    Raises
    ------
    NoEstimateError
        If the fit overflows at every order.

    Notes
    -----
    The defaults give the ECFGM(1,1) model, and ``order=1, forcing="constant"`` the classical
    GM(1,1). Where the coefficients are not determined, those of least norm are taken, with each
    column of the regression scaled to a largest value of 1.

    References
    ----------
    U. Erdinc, H. Bilgil and Z. Ozturk (2024), "A novel fractional forecasting model for time
    dependent real world cases".

    Examples
    --------
    >>> import lifetime as lt
    >>> wear = [3 * k**0.5 for k in range(1, 9)]
    >>> model = lt.forecast.grey(wear, holdout=2)
    >>> model.order, model.predict(2).round(2)
    (0.5, array([9.  , 9.49]))
    """
    values, orders = readings(series, "series"), _orders(order)
    _checks.option(accumulation, "accumulation", ACCUMULATIONS)
    _checks.option(forcing, "forcing", FORCINGS)
    holdout = _checks.integer(holdout, "holdout", 0)
    used = _fitted_part(values, holdout, forcing)
    check_work(len(used), orders, accumulation, "series", FIT_WORK)

    exponent, count = math.frexp(used.max())[1], max(BLOCK_VALUES // len(used), 1)
    params, errors = [], []
    with np.errstate(all="ignore"):
        x = np.ldexp(used, -exponent)
        for block in np.split(orders, range(count, len(orders), count)):
            params.append(fit(x, block, accumulation, forcing))
            model = solve(x[0], params[-1], block, len(x), accumulation, forcing)
            errors.append(np.where(np.isfinite(model).all(axis=1), mean_error(x, model), math.inf))
    search = OrderSearch(orders, np.concatenate(errors))
    best = np.lexsort((orders, search.mape))[0]
    if search.mape[best] == math.inf:
        raise NoEstimateError(
            f"no grey model exists: with forcing={forcing!r} the fit overflows at every order tried"
        )
    kept = tuple(np.concatenate(params)[best].tolist())
    curve = _Curve(float(x[0]), kept, float(orders[best]), accumulation, forcing, exponent)
    fitted = curve.values(len(values), len(used), f"holdout={holdout}" if holdout else "series")
    return GreyModel(curve, values, fitted, holdout, search)
