"""Fractional sums and differences, of one row of readings for each order."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._results import Floats
from ._scores import readings

MAX_PASSES = 16  # more whole sums than this are taken in one convolution
MAX_WORK = 2e9  # multiplications


def _binomial(rows: Floats, orders: Floats, inverse: bool) -> Floats:
    n = rows.shape[1]
    lags = np.arange(1, n)
    coefficients = np.ones(rows.shape)
    coefficients[:, 1:] = (lags - 1 + (-orders if inverse else orders)[:, None]) / lags
    padded = np.hstack([np.zeros((len(rows), n - 1)), rows])
    earlier = sliding_window_view(padded, n, axis=1)
    by_lag = np.ascontiguousarray(np.cumprod(coefficients, axis=1)[:, ::-1])
    result = np.empty(rows.shape)
    for part in _parallel.chunks(n, rows.size):  # in pieces, to let Ctrl-C through
        result[:, part] = np.einsum("okj,oj->ok", earlier[:, part], by_lag)
    return result


def _conformable(rows: Floats, orders: Floats, inverse: bool) -> Floats:
    whole = np.ceil(orders)
    factors = np.arange(1.0, rows.shape[1] + 1) ** (whole - orders)[:, None]
    result = rows.copy() if inverse else rows / factors
    many = whole > MAX_PASSES
    if many.any():
        result[many] = _binomial(result[many], whole[many], inverse)
    for done in range(int(whole.max(where=~many, initial=0))):
        due = (whole > done) & ~many
        result[due] = np.diff(result[due], prepend=0) if inverse else result[due].cumsum(axis=1)
    return result * factors if inverse else result


ACCUMULATIONS: dict[str, Callable[[Floats, Floats, bool], Floats]] = {
    "conformable": _conformable,
    "binomial": _binomial,
}


def check_work(length: int, orders: Floats, accumulation: str, name: str, each: int = 0) -> None:
    """Refuse a job that would take too long; `each` is the further cost of a value."""
    convolved = np.count_nonzero((orders > MAX_PASSES) | (accumulation == "binomial"))
    work = float(length) * (length * int(convolved) + each * len(orders))
    if work > MAX_WORK:
        raise ValueError(
            f"{name} needs {work:.2g} steps for {length} values at {len(orders)} order(s), over "
            f"the limit of {MAX_WORK:.2g}: use fewer values or orders"
        )


def _transform(series: ArrayLike, order: float, accumulation: str, inverse: bool) -> Floats:
    values, orders = readings(series, "series"), np.array([_checks.positive(order, "order")])
    transform = ACCUMULATIONS[_checks.option(accumulation, "accumulation", ACCUMULATIONS)]
    check_work(len(values), orders, accumulation, "series")
    with np.errstate(all="ignore"):
        result: Floats = transform(values[None], orders, inverse)[0]
    if not np.isfinite(result).all():
        raise ValueError(f"series overflows at order={_checks.show(order)}")
    return result


def accumulate(series: ArrayLike, order: float, *, accumulation: str = "conformable") -> Floats:
    """Return the cumulative sum of a series, of any positive order.

    Parameters
    ----------
    series : array_like
        Finite values x(1), ..., x(n).
    order : float
        The order r. At 1 both kinds give the ordinary cumulative sum.
    accumulation : {"conformable", "binomial"}
        Conformable divides x(k) by ``k**(q - r)`` and takes q cumulative sums, where q is r rounded
        up. Binomial sums ``C(k - i + r - 1, k - i) x(i)`` over i up to k.

    Returns
    -------
    ndarray of shape (n,)

    See Also
    --------
    difference : The inverse.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.forecast.accumulate([8, 8, 8], 0.5, accumulation="binomial")
    array([ 8., 12., 15.])
    """
    return _transform(series, order, accumulation, False)


def difference(series: ArrayLike, order: float, *, accumulation: str = "conformable") -> Floats:
    """Return the differences of a series, of any positive order: the inverse of `accumulate`.

    Parameters
    ----------
    series : array_like
        Finite values. Those before the first count as 0.
    order : float
        The order.
    accumulation : {"conformable", "binomial"}
        As in `accumulate`.

    Returns
    -------
    ndarray of shape (n,)

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.forecast.difference([8, 12, 15], 0.5, accumulation="binomial")
    array([8., 8., 8.])
    """
    return _transform(series, order, accumulation, True)
