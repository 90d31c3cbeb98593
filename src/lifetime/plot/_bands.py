"""Pointwise bands, at a cost that stays small however large the sample is."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from .. import _checks
from .._data import Sample
from .._fitting import Fit
from .._inference import threshold
from .._results import Floats
from ..families._location_scale import LocationScaleFamily
from ._canvas import percent

MANY_FAILURES = 1000  # from here on, the eye cannot tell Wald limits from better ones
FEW_ROWS, MANY_ROWS = 200, 10_000

Limits: TypeAlias = Callable[[Floats], Any]  # from places to the rows (low, high)
Band: TypeAlias = tuple[Floats | None, str]  # those rows, if they exist, and their legend


def check(confidence_level: object, method: object = "auto", fit: object = None) -> float | None:
    """Return the level of a band, or None for no band."""
    if not isinstance(method, str):
        raise ValueError(f"method must be the name of an interval, got {_checks.show(method)}")
    if (confidence_level is None or fit is None) and method != "auto":
        raise ValueError(f"method={_checks.show(method)} does not apply: no band of a fit is drawn")
    if confidence_level is None:
        return None
    return _checks.fraction(confidence_level, "confidence_level")


def count_failures(samples: Iterable[Sample]) -> int:
    """Return the failures, at known times or not."""
    return sum(sample.m + sample._in_intervals for sample in samples)


def describe(level: float, method: str) -> str:
    """Return the words for a band in a legend."""
    return f"{percent(level)} pointwise limits ({method})"


def trace(limits: Limits, x: Floats, rows: int) -> Floats:
    """Return the limits at each x. For a sample of many rows, a few are found and interpolated."""
    if rows <= FEW_ROWS or not x.min() < x.max():
        return np.array(limits(x))
    count = 9 if rows <= MANY_ROWS else 5
    nodes = x.min() + np.ptp(x) * (1 + np.polynomial.chebyshev.chebpts2(count)) / 2
    low, high = limits(nodes)
    if not np.isfinite([low, high]).all():
        return np.array(limits(x))
    # The square of the width is nearly a quadratic, about a line or across a contour.
    unit = np.max(high - low) or 1.0
    middle, square = (
        np.polynomial.Chebyshev.fit(nodes, values, count - 1)(x)
        for values in ((low + high) / 2, ((high - low) / unit) ** 2)
    )
    return np.asarray(middle + np.outer([-0.5, 0.5], unit * np.sqrt(np.maximum(square, 0))))


def of_reliability(fit: Fit, t: Floats, level: float, method: str) -> Band:
    """Return the limits of a fit's reliability at some times, and the words for them."""
    if method == "auto" and threshold.lacks_limits(fit._model):
        return None, "No limits: they need two failures"
    law, rows = fit.distribution, len(fit.sample.low)
    # Outside the location-scale families, one profile over so many rows takes seconds.
    slow = rows > MANY_ROWS and not isinstance(law.family, LocationScaleFamily)
    if method == "auto" and (slow or count_failures([fit.sample]) >= MANY_FAILURES):
        method = "log_wald"

    def at(times: Floats) -> Floats:
        # Simulated pivots get one seed, so that a picture is the same each time.
        return np.array(fit.reliability(times, confidence_level=level, method=method, rng=0)[2:])

    def in_log_hazard(u: Floats) -> Floats:
        return np.log(-np.log(at(law.ppf(-np.expm1(-np.exp(u))))[::-1]))

    hazard = np.asarray(law.cumulative_hazard(t))
    smooth = (hazard > 1e-9) & (hazard < 20) & (rows > FEW_ROWS) & (method != "log_wald")
    limits = np.empty((2, len(t)))
    limits[:, ~smooth] = at(t[~smooth])
    if smooth.any():
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            u = trace(in_log_hazard, np.log(hazard[smooth]), rows)
            limits[::-1, smooth] = np.exp(-np.exp(u))
    return limits, describe(level, fit._auto_method() if method == "auto" else method)
