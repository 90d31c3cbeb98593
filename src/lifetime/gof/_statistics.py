"""The table of the tests, and their statistics on rows of ascending times or log times."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from .._data import Scheme
from .._inference.intervals import ALTERNATIVES
from .._kernels.gof import statistics as kernels
from .._results import Floats
from ._model import Model
from ._weights import MOMENTS, RANKS, spacing_weights

Statistic: TypeAlias = Callable[[Floats], Floats]


class Transform(NamedTuple):
    """From the shares of the normalised spacings to values z that should look uniform."""

    in_order: bool  # the shares keep the order of time, and are not sorted
    values: Statistic  # ascending
    log_complements: Statistic  # log(1 - z), ascending too, and without subtracting


TRANSFORMS = {
    "cumulative": Transform(
        True,
        lambda shares: kernels.partial_sums(shares, False),
        lambda shares: _log(kernels.partial_sums(shares, True)),
    ),
    "spacings": Transform(
        False,
        lambda shares: -np.expm1(-shares.shape[1] * shares),
        lambda shares: -shares.shape[1] * shares[:, ::-1],
    ),
}


def _log(x: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(x, out=x)


def _midpoints(k: int) -> Floats:
    return np.arange(0.5, k) / k


def _anderson_darling(shares: Floats, transform: Transform) -> Floats:
    logs = _log(transform.values(shares))
    logs += transform.log_complements(shares)
    k = logs.shape[1]
    return np.asarray(-k - np.einsum("ij,j->i", logs, 2 * _midpoints(k)))


def _deviations(shares: Floats, transform: Transform) -> Floats:
    z = transform.values(shares)
    z -= _midpoints(z.shape[1])
    return z


def _cramer_von_mises(shares: Floats, transform: Transform) -> Floats:
    gaps = _deviations(shares, transform)
    return np.asarray(1 / (12 * gaps.shape[1]) + np.einsum("ij,ij->i", gaps, gaps))


def _kolmogorov_smirnov(shares: Floats, transform: Transform) -> Floats:
    gaps = _deviations(shares, transform)
    return np.asarray(0.5 / gaps.shape[1] + np.abs(gaps, out=gaps).max(axis=1))


DISTANCES = {
    "anderson_darling": _anderson_darling,
    "cramer_von_mises": _cramer_von_mises,
    "kolmogorov_smirnov": _kolmogorov_smirnov,
}


def _edf(x: Floats, weights: Floats, located: bool, statistic: str, transform: str) -> Floats:
    shares = kernels.shares(x, weights, located)
    if not TRANSFORMS[transform].in_order:
        shares.sort(axis=1)
    return DISTANCES[statistic](shares, TRANSFORMS[transform])


def _shapiro_wilk(x: Floats, weights: Floats, located: bool) -> Floats:
    shares = kernels.shares(x, weights, located)
    return np.asarray(1 / (shares.shape[1] ** 2 * np.einsum("ij,ij->i", shares, shares)))


def _on_spacings(
    function: Callable[..., Floats], model: Model, scheme: Scheme, moments: str, **options: str
) -> Statistic:
    weights = spacing_weights(model, scheme, moments)
    return partial(function, weights=weights, located=model.located, **options)


def _correlation(model: Model, scheme: Scheme, ranks: str) -> Statistic:
    return partial(kernels.correlation, weights=RANKS[ranks](model, scheme))


class Test(NamedTuple):
    """One test. The first of each set of choices is the default."""

    prepare: Callable[..., Statistic]  # from the model, a scheme and the options
    options: Mapping[str, Collection[str]]
    alternatives: tuple[str, ...]
    # It is a mean of partial sums. So samples can be pooled, and the law is nearly normal.
    linear: bool = False
    ignores_location: bool = False  # even in a family that has none


TESTS = {
    "spacings": Test(
        partial(_on_spacings, kernels.trend), {"moments": MOMENTS}, ALTERNATIVES, linear=True
    ),
    "edf": Test(
        partial(_on_spacings, _edf),
        {"moments": MOMENTS, "statistic": DISTANCES, "transform": TRANSFORMS},
        ("greater",),
    ),
    "shapiro_wilk": Test(partial(_on_spacings, _shapiro_wilk), {"moments": MOMENTS}, ALTERNATIVES),
    "correlation": Test(_correlation, {"ranks": RANKS}, ("less",), ignores_location=True),
}
