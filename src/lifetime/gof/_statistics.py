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

Statistic: TypeAlias = Callable[[Floats], Floats]  # it may overwrite the rows


class Transform(NamedTuple):
    """From the shares of the spacings to k ascending values z that should look uniform."""

    values: Statistic
    crossed_logs: Statistic  # log z_i + log(1 - z_(k+1-i)), without subtracting


def _log(x: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(x, out=x)


def _sorted_hazards(shares: Floats) -> Floats:
    shares.sort(axis=1)
    shares *= shares.shape[1]
    return shares


def _exponential_cdf(hazards: Floats) -> Floats:
    z = np.negative(hazards)
    return np.negative(np.expm1(z, out=z), out=z)


def _crossed_exponential_logs(shares: Floats) -> Floats:
    hazards = _sorted_hazards(shares)
    logs = _log(_exponential_cdf(hazards))
    logs -= hazards[:, ::-1]
    return logs


TRANSFORMS = {
    "cumulative": Transform(
        lambda shares: kernels.partial_sums(shares, False),
        lambda shares: _log(kernels.partial_sums(shares, True)),
    ),
    "spacings": Transform(
        lambda shares: _exponential_cdf(_sorted_hazards(shares)), _crossed_exponential_logs
    ),
}


def _midpoints(k: int) -> Floats:
    return np.arange(0.5, k) / k


def _anderson_darling(shares: Floats, transform: Transform) -> Floats:
    logs = transform.crossed_logs(shares)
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
    return DISTANCES[statistic](kernels.shares(x, weights, located), TRANSFORMS[transform])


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
