"""Readings, and the percentage errors of values that stand for them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._results import Floats


def readings(values: ArrayLike, name: str) -> Floats:
    """Return a new one-dimensional array of finite doubles, with at least one."""
    array = _checks.floats(values, name)
    _checks.require_ndim(array, name, 1)
    _checks.require(np.isfinite(array), name, array, "a value must be finite")
    if not len(array):
        raise ValueError(f"{name} is empty")
    return array


def percentage_errors(actual: Floats, predicted: Floats) -> Floats:
    """Return the absolute errors in per cent, with NaN for a reading of zero."""
    with np.errstate(all="ignore"):
        return np.where(actual == 0, math.nan, 100 * np.abs(predicted / actual - 1))


def mean_error(actual: Floats, predicted: Floats) -> Floats:
    """Return the mean error along the last axis without the zero readings; NaN if all are."""
    errors = percentage_errors(actual, predicted)[..., actual != 0]
    with np.errstate(all="ignore"):
        mean: Floats = errors.sum(axis=-1) / np.float64(errors.shape[-1])
    return mean


def mape(actual: ArrayLike, predicted: ArrayLike) -> float:
    """Return the mean absolute percentage error.

    Parameters
    ----------
    actual : array_like
        The readings. One that is zero has no percentage error, and is left out.
    predicted : array_like
        A value for each reading.

    Returns
    -------
    float
        The mean of ``100 |predicted/actual - 1|``; NaN if every reading is zero.

    Examples
    --------
    >>> import lifetime as lt
    >>> round(lt.forecast.mape([10, 0, 20, 40], [11, 1, 19, 40]), 6)
    5.0
    """
    seen, guessed = readings(actual, "actual"), readings(predicted, "predicted")
    if len(seen) != len(guessed):
        raise ValueError(
            f"actual has {len(seen)} values and predicted {len(guessed)}: they must pair"
        )
    return float(mean_error(seen, guessed))
