"""The lifetime of a system."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._errors import ConvergenceError
from .._results import Floats
from ..families._distribution import Distribution
from ..order_statistics._law import RankMixture
from ._signature import as_signature


def log_of(signature: Floats) -> Floats:
    """Return the logs of a signature."""
    with np.errstate(divide="ignore"):
        return np.log(signature)


def describe(signature: Floats) -> str:
    """Return a signature as it is printed."""
    shown = [f"{x:.4g}" for x in signature[:8]] + ["..."] * (len(signature) > 8)
    size = f"{len(signature)} component{'s' * (len(signature) > 1)}"
    return f"{size}, signature [{', '.join(shown)}]"


def draw(
    component: Distribution, signature: Floats, shape: tuple[int, int], rng: "np.random.Generator"
) -> Floats:
    """Return independent lifetimes of systems, at a cost that does not grow with their size."""
    before = rng.choice(len(signature), shape, p=signature)
    # At the failure that stops the system, the odds F/S are a ratio of gamma variables.
    odds = rng.standard_gamma(before + 1) / rng.standard_gamma(len(signature) - before)
    with np.errstate(all="ignore"):
        times = component._time_at(np.log1p(odds).ravel()).reshape(shape)
    if np.isnan(times).any():
        raise ConvergenceError("the parameters of the distribution are too extreme to draw from")
    return times


def distribution(component: Distribution, signature: ArrayLike) -> Distribution:
    """Return the law of the lifetime of a system of independent, identical components.

    Parameters
    ----------
    component : Distribution
        The law of a component's life. It may be that of a smaller system.
    signature : array_like
        As `signature` or `k_out_of_n` gives it: probabilities that sum to 1, within 1e-8.

    Returns
    -------
    Distribution
        With every method. Its `family` and `params` are None.

    Notes
    -----
    The cdf is the sum of s_i I_F(i, n - i + 1), with F that of a component and I the regularised
    incomplete beta function. Each tail is a sum of positive terms of its own, and keeps its
    relative accuracy when tiny.

    Examples
    --------
    >>> import lifetime as lt
    >>> pump = lt.distribution("exponential", scale=600)
    >>> station = lt.systems.distribution(pump, lt.systems.k_out_of_n(2, 3))
    >>> round(station.mean(), 6), round(station.sf(100), 4)
    (500.0, 0.9365)
    """
    if not isinstance(component, Distribution):
        raise ValueError(
            f"component must be a distribution, such as lt.distribution(...) or a fit's "
            f".distribution, got {_checks.show(component)}"
        )
    chances = as_signature(signature)
    first, last = np.flatnonzero(chances)[[0, -1]].tolist()
    label = f"law of a system of {describe(chances)}, each {component}"
    return RankMixture(
        component, len(chances), log_of(chances[: last + 1]), range(first + 1, last + 2), label
    )
