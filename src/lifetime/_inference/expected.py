"""Expected Fisher information under right censoring.

With s the gradient of the log hazard, the information is the sum of E[s s'] over the failures.
Matrices here are in the law's own coordinates (see ``_kernels/member.pyx``), where they are well
conditioned, and go to the parameters only after any inversion.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.polynomial import legendre

from .._data import Sample
from .._errors import ConvergenceError
from .._results import Floats
from ..families._base import Solution, ThresholdFamily
from ..families._distribution import Distribution
from ..families._member import Member
from ..order_statistics._quadrature import Grid, rank_means
from ..order_statistics._ranks import Ranks

PANEL_NODES = 12
MAX_PANELS = 20_000


def as_regular(law: Distribution) -> Member:
    """Return the law if it has Fisher information."""
    if not isinstance(law, Member):
        raise ValueError(f"distribution={law} has no parameters, and so no information")
    if isinstance(law.family, ThresholdFamily):
        raise ValueError(
            f"{law.family.name} has no expected information: its support depends on loc"
        )
    return law


def _products(law: Member, cumulative: Floats) -> Floats:
    """Return s s', flattened, at each cumulative hazard."""
    scores = law._kernel().hazard_scores(law._standard_at(cumulative.copy()))
    return (scores[:, :, None] * scores[:, None, :]).reshape(len(scores), -1)


def of_ranks(law: Member, n: int, top: int) -> Floats:
    """Return the information in the failure of each rank among n, up to `top`."""
    means = rank_means(
        Grid.covering(n, top), 1, top, lambda t: (np.zeros(len(t)), _products(law, t))
    )
    return means.plain().reshape(top, law.family._law.k, -1)


def of_complete(law: Member, n: int) -> Floats:
    """Return the information in n lifetimes."""
    matrix: Floats = n * of_ranks(law, 1, 1)[0]
    return matrix


def of_scheme(law: Member, ranks: Ranks) -> Floats:
    """Return the information in the failures of a fixed or random scheme."""
    if ranks.m == ranks.n:
        return of_complete(law, ranks.n)
    return np.tensordot(ranks.observed(), of_ranks(law, ranks.n, ranks.top), 1)


def _censoring_law(sample: Sample) -> tuple[Floats, Floats]:
    """Return the times at which a unit would be censored, and their chances.

    Unless the test had a stop, this is the reverse Kaplan-Meier law, with the rest at infinity.
    """
    if sample.stop is not None:
        return np.array([sample.stop]), np.ones(1)
    order = np.argsort(sample.low)
    gone = np.cumsum(sample.counts[order])
    later = sample.n - gone[np.searchsorted(sample.low[order], sample.censored, "right") - 1]
    at_risk = later + sample.censored_counts
    left = np.append(1.0, np.cumprod(later / at_risk))
    chances = left[:-1] * sample.censored_counts / at_risk
    return np.append(sample.censored, math.inf), np.append(chances, left[-1])


def _stopped_nodes(stops: Floats, chances: Floats, panels: int) -> tuple[Floats, Floats]:
    """Return nodes and weights for the cumulative hazard at a failure that precedes a random stop.

    The panels are even in log t. Within each the integrand is a polynomial through the nodes, so
    a stop inside a panel needs no nodes of its own, and the cost is linear in the stops.
    """
    depth, end = 50.0, math.log(stops.max())
    position = np.clip((np.log(stops) - end) / depth + 1, 0, 1) * panels
    panel = np.minimum(position.astype(np.intp), panels - 1)
    local = 2 * (position - panel) - 1

    # The chance-weighted Legendre polynomials at the stops of each panel, then their integrals.
    sums, before, value = np.empty((panels, PANEL_NODES + 1)), np.zeros(len(stops)), chances
    for degree in range(PANEL_NODES + 1):
        sums[:, degree] = np.bincount(panel, value, panels)
        before, value = value, ((2 * degree + 1) * local * value - degree * before) / (degree + 1)
    x, w = legendre.leggauss(PANEL_NODES)
    basis = np.linalg.inv(legendre.legvander(x, PANEL_NODES - 1))
    beyond = np.append(np.cumsum(sums[::-1, 0])[-2::-1], 0)
    weights = sums @ legendre.legint(basis, lbnd=-1) + np.outer(beyond, w)

    half = depth / panels / 2
    t = np.exp(end - depth + half * (2 * np.arange(panels)[:, None] + 1 + x)).ravel()
    return t, weights.ravel() * half * t * np.exp(-t)


def _of_stopped_unit(law: Member, times: Floats, chances: Floats) -> Floats:
    stops = np.clip(law.cumulative_hazard(times[chances > 0]), 1e-250, 60)
    panels, previous = 50, np.inf
    while panels <= MAX_PANELS:
        t, weights = _stopped_nodes(stops, chances[chances > 0], panels)
        matrix: Floats = (weights @ _products(law, t)).reshape(law.family._law.k, -1)
        if np.max(np.abs(matrix - previous)) <= 1e-9 * np.trace(matrix):
            return matrix
        panels, previous = 2 * panels, matrix  # type: ignore[assignment]
    raise ConvergenceError(f"{law} is too extreme for its information to be computed")


def of_sample(law: Member, sample: Sample) -> Floats:
    """Return the information under the design that gave a sample."""
    if sample._in_intervals or sample.entry is not None:
        raise ValueError(
            "the expected information needs a right-censored sample without late entry; got "
            f"{sample._describe()}; use 'observed'"
        )
    if sample.m == sample.n and sample.stop is None:
        return of_complete(law, sample.n)
    if sample.scheme is not None:
        return of_scheme(law, Ranks(sample.scheme))
    return sample.n * _of_stopped_unit(law, *_censoring_law(sample))


def covariance_root(law: Member, matrix: Floats, fixed: Mapping[str, float]) -> Floats:
    """Return the inverse information as `Solution.root` holds it."""
    jacobian = law._kernel().jacobian()
    free = np.array([name not in fixed for name in law.family.parameters])
    # The directions, in the law's coordinates, in which the free parameters can move.
    basis = np.linalg.inv(jacobian)[:, free] if fixed else np.eye(len(free))
    root = np.zeros_like(jacobian)
    try:
        factor = np.linalg.cholesky(basis.T @ matrix @ basis)
    except np.linalg.LinAlgError:
        raise ConvergenceError(f"the information about {law} is singular to rounding") from None
    root[np.ix_(free, free)] = (jacobian @ basis)[free] @ np.linalg.inv(factor).T
    return root


def with_expected_errors(
    solution: Solution, law: Member, sample: Sample, fixed: Mapping[str, float]
) -> Solution:
    """Return the solution with the covariance that the expected information gives."""
    root = covariance_root(law, of_sample(as_regular(law), sample), fixed)
    with np.errstate(over="ignore"):
        se = np.hypot.reduce(root, axis=1, initial=0.0) * law._slopes()
    return solution._replace(se=tuple(se.tolist()), root=tuple(map(tuple, root.tolist())))
