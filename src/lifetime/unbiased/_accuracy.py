"""The exact bias and error of an estimator, by integration over the totals that it depends on."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from .. import _checks
from .._panels import integrate
from .._results import Floats, Frozen, format_fields
from ..families._distribution import Distribution
from . import _gauss
from ._total import Total

MAX_SIZE = 10**9  # beyond this the spread of the total nears its rounding
# For a stress and a strength: the values of the estimates, and their terms.
MAX_GRID = 1e7
MAX_TERMS = 2e10


class Accuracy(Frozen):
    """The sampling error of an estimator, as `accuracy` returns it.

    Attributes
    ----------
    bias : float
        The mean of the estimate, less the true value.
    variance : float
        The variance of the estimate.
    mse : float
        The mean squared error: the variance plus the square of the bias.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.unbiased.accuracy(lt.distribution("exponential", scale=1), 5, quantity="pdf", at=0)
    bias      0.25
    variance  0.520833
    mse       0.583333
    """

    bias: float
    variance: float
    mse: float

    def __init__(self, bias: float, variance: float, mse: float) -> None:
        self.__dict__.update(bias=bias, variance=variance, mse=mse)

    def __repr__(self) -> str:
        return format_fields(self)


def _density_errors(total: Total, at: float, unbiased: bool) -> Callable[[Floats], Floats]:
    """Return the function from w to the error of the density, in units of 1/mean."""
    truth = total.law.pdf(at) * total.mean

    def errors(w: Floats) -> Floats:
        if unbiased:
            logs = total.given.log_pdf(np.full(len(w), at / total.unit), np.exp(w))
            estimates = np.exp(logs) / total.n
        else:
            rates = total.fitted_rates(w)
            x = np.minimum(rates * at, 1e300)[:, None]
            logs = special.xlogy(total.shapes - 1, x) - x - special.gammaln(total.shapes)
            estimates = (total.weights(rates) * np.exp(logs)).sum(axis=1) * (rates * total.mean)
        result: Floats = estimates - truth
        return result

    return errors


def _reliability_errors(total: Total, at: float, unbiased: bool) -> Callable[[Floats], Floats]:
    """Return the function from w to the error of the reliability, found from the smaller tail."""
    truth = total.law.cdf(at), total.law.sf(at)
    upper = int(truth[1] < truth[0])

    def errors(w: Floats) -> Floats:
        if unbiased:
            estimates = total.given.tails(np.full(len(w), at / total.unit), np.exp(w))[upper]
        else:
            rates, tail = total.fitted_rates(w), special.gammaincc if upper else special.gammainc
            estimates = (total.weights(rates) * tail(total.shapes, rates[:, None] * at)).sum(axis=1)
        result: Floats = (estimates - truth[upper]) * (1 if upper else -1)
        return result

    return errors


def _at_time(total: Total, quantity: str, at: float, unbiased: bool) -> tuple[float, float]:
    """Return the bias and the mean squared error of a reliability, or of a density times mean."""
    density = quantity == "pdf"
    if density and at == 0 and total.n < 3 and total.given.p.first == 0:
        raise ValueError(
            f"n={total.n} gives the density at 0 an infinite variance: it takes n >= 3"
        )
    errors = (_density_errors if density else _reliability_errors)(total, at, unbiased)

    def integrand(w: Floats) -> Floats:
        root, scaled = np.exp(total.log_density(w) / 2), np.zeros(len(w))
        counts = root > 1e-160
        if counts.any():
            scaled[counts] = root[counts] * errors(w[counts])
        return np.column_stack([root * root, root * scaled, scaled * scaled])

    edges = total.edges(2.0)
    edges = np.union1d(edges, np.clip(np.log(at / total.unit), edges[0], edges[-1]))
    mass, first, second = integrate(integrand, edges)
    return float(first / mass), float(second / mass)


def _mixture_chances(x: Total, y: Total, x_rates: Floats, y_rates: Floats) -> Floats:
    """Return P(X < Y), with a row for each rate of X and a column for each rate of Y.

    In a race of two Poisson processes, X of shape k wins after j events of Y with a negative
    binomial chance, and Y must have a shape above j.
    """
    ratio = np.clip(np.log(y_rates) - np.log(x_rates)[:, None], -700, 700)
    own, other = special.expit(-ratio), special.expit(ratio)
    above = np.cumsum(y.weights(y_rates)[:, ::-1], axis=1)[:, ::-1]
    chances = np.zeros(ratio.shape)
    for shape, weight in zip(x.shapes, x.weights(x_rates).T, strict=True):
        if weight.any():
            term = weight[:, None] * own**shape
            for j in range(len(y.shapes)):
                chances += term * above[:, j]
                term *= other * ((shape + j) / (j + 1))
    return chances


def _projected(
    function: Callable[[Floats, Floats], Floats], edges: Floats, totals: Floats
) -> Floats:
    """Return a function of x, from its log, at the nodes of some panels: a row for each total.

    It ends abruptly at the total. In that panel it is replaced by the nearest polynomial, which has
    the same integral against anything smooth.
    """

    def values(x: Floats) -> Floats:
        return np.exp(function(x.ravel(), np.repeat(totals, x[0].size)).reshape(x.shape))

    nodes, _ = _gauss.rule(edges[:-1], edges[1:])
    result = values(np.tile(nodes, (len(totals), 1, 1)))
    last = np.minimum(np.searchsorted(edges, totals), len(nodes)) - 1
    low, width = edges[last], np.diff(edges)[last]
    shares, weights = _gauss.rule(np.zeros(len(totals)), np.minimum((totals - low) / width, 1))
    part = values(low[:, None] + width[:, None] * shares) * weights
    result[np.arange(len(totals)), last] = np.einsum("ti,tij->tj", part, _gauss.projection(shares))
    return result.reshape(len(totals), -1)


def _check_grid(values: int, terms: int) -> None:
    if values > MAX_GRID or values * terms > MAX_TERMS:
        raise ValueError(
            f"distribution and n need {values:.2g} values of {terms} terms each, over the limit of "
            f"{MAX_GRID:.0g} values or {MAX_TERMS:.0g} terms: for such small samples the laws are "
            "too far apart, or of too high a degree"
        )


def _unbiased_chances(
    x: Total, y: Total, x_totals: Floats, y_totals: Floats, step: float
) -> Floats:
    """Return the unbiased estimates of P(X < Y) from each pair of totals."""
    ratio = x.unit / y.unit  # times are in the unit of X
    shortest = min(x_totals[0] / (x.n * x.shapes[-1]), y_totals[0] / ratio / (y.n * y.shapes[-1]))
    longest = min(x_totals[-1], y_totals[-1] / ratio)
    count = math.ceil(math.log(longest / shortest) / step)
    _check_grid((len(x_totals) + len(y_totals)) * count * _gauss.NODES, 100 * len(y.shapes))
    edges = np.append(0.0, np.geomspace(shortest, longest, count + 1))
    weights = _gauss.rule(edges[:-1], edges[1:])[1].ravel()
    density = _projected(x.given.log_pdf, edges, x_totals)
    return density * weights @ _projected(y.given.log_sf, edges * ratio, y_totals).T


def _of_pair(x: Total, y: Total, unbiased: bool) -> tuple[float, float]:
    """Return the bias and the mean squared error of P(X < Y), found from the smaller chance."""
    if not 1e-100 < x.mean / y.mean < 1e100:
        raise ValueError(f"distribution has means over 1e100 times apart: {x.law} and {y.law}")
    truth = _mixture_chances(x, y, np.array([x.rate]), np.array([y.rate]))[0, 0]
    if truth > 0.5 + 1e-9:
        bias, mse = _of_pair(y, x, unbiased)
        return -bias, mse
    power = x.shapes[-1] + y.shapes[-1]  # of a total, which the estimate cannot outgrow
    step = min(0.7, 2 / math.sqrt(power))

    def nodes(total: Total) -> tuple[Floats, Floats]:
        edges = total.edges(step)
        w, weights = (part.ravel() for part in _gauss.rule(edges[:-1], edges[1:]))
        weights = weights * np.exp(total.log_density(w))
        weights /= weights.sum()
        growth = 2 * np.minimum(power * np.abs(w), -np.log(truth))
        counts = np.log(weights) + growth > -36
        return w[counts], weights[counts]

    (x_nodes, x_weights), (y_nodes, y_weights) = nodes(x), nodes(y)
    _check_grid(len(x_nodes) * len(y_nodes), len(x.shapes) * len(y.shapes))
    if unbiased:
        errors = _unbiased_chances(x, y, np.exp(x_nodes), np.exp(y_nodes), step)
    else:
        errors = _mixture_chances(x, y, x.fitted_rates(x_nodes), y.fitted_rates(y_nodes))
    errors -= truth
    return float(x_weights @ errors @ y_weights), float(x_weights @ errors**2 @ y_weights)


def _pair(value: object, name: str) -> list[object]:
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, list | tuple) or len(items) != 2:
        raise ValueError(
            f"{name} must be a pair for quantity='stress_strength', the stress first; got "
            f"{_checks.show(value)}"
        )
    return list(items)


def accuracy(
    distribution: Distribution | Sequence[Distribution],
    n: int | Sequence[int],
    *,
    quantity: str = "reliability",
    at: float | None = None,
    method: str = "mle",
) -> Accuracy:
    """Return the exact bias, variance and mean squared error of an estimate from complete samples.

    Parameters
    ----------
    distribution : Distribution, or a pair
        The true law, of a family that `fit` takes. For "stress_strength", the stress and the
        strength.
    n : int, or a pair
        The size of each sample, within the limit of `fit`; at least 2 for "unbiased".
    quantity : {"reliability", "pdf", "stress_strength"}
        What is estimated. The cdf has the errors of the reliability, with the bias reversed.
    at : float
        The time, from 0 up, for "reliability" and "pdf".
    method : {"mle", "unbiased"}
        The estimator: that of `lifetime.fit`, or that of `fit`.

    Returns
    -------
    Accuracy
        With ``bias``, ``variance`` and ``mse``.

    Notes
    -----
    Either estimate depends on a sample through its total alone, and is integrated over the law of
    that total. Nothing is simulated.

    Examples
    --------
    The unbiased estimate need not be the closer one:

    >>> import lifetime as lt
    >>> life = lt.distribution(lt.families.polynomial_exponential([0, 0.1, 1]), rate=1.05)
    >>> for method in "mle", "unbiased":
    ...     found = lt.unbiased.accuracy(life, 10, quantity="pdf", at=2, method=method)
    ...     print(method, round(found.mse, 5))
    mle 0.00108
    unbiased 0.00151
    """
    _checks.option(quantity, "quantity", ["reliability", "pdf", "stress_strength"])
    unbiased = _checks.option(method, "method", ["mle", "unbiased"]) == "unbiased"

    def total(law: object, size: object, place: str = "") -> Total:
        count = _checks.integer(size, f"n{place}", 2 if unbiased else 1, MAX_SIZE)
        return Total(law, count, f"distribution{place}")

    with np.errstate(all="ignore"):
        if quantity == "stress_strength":
            if at is not None:
                raise ValueError(f"at={_checks.show(at)} goes with quantity 'reliability' or 'pdf'")
            laws, sizes = _pair(distribution, "distribution"), _pair(n, "n")
            x, y = (total(laws[i], sizes[i], f"[{i}]") for i in range(2))
            (bias, mse), unit = _of_pair(x, y, unbiased), 1.0
        else:
            time = _checks.real(at, "at")
            if time < 0:
                raise ValueError(f"at must be a time from 0 up, got {_checks.show(at)}")
            x = total(distribution, n)
            bias, mse = _at_time(x, quantity, time, unbiased)
            unit = x.mean if quantity == "pdf" else 1.0
    # The integral of an unbiased estimate's error is rounding alone.
    bias = 0.0 if unbiased else bias
    return Accuracy(bias / unit, max(mse - bias * bias, 0.0) / unit / unit, mse / unit / unit)
