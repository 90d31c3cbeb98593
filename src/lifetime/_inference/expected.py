"""Expected Fisher information under right censoring.

With s the gradient of the log hazard, the information is the sum of E[s s'] over the failures.
Matrices here are in the law's own coordinates (see ``_kernels/member.pyx``), where they are well
conditioned, and go to the parameters only after any inversion.
"""

import numpy as np

from .._data import Sample, Scheme
from .._errors import ConvergenceError
from .._results import Floats
from ..families._base import Family, ThresholdFamily
from ..families._distribution import Distribution
from ..families._member import Member
from ..order_statistics._quadrature import Grid, Means, rank_means
from ..order_statistics._ranks import Ranks
from . import nodes
from .covariance import Information

MAX_REFINEMENT = 11


def require_regular(family: Family) -> None:
    """Raise unless the family has Fisher information."""
    if isinstance(family, ThresholdFamily):
        raise ValueError(f"{family.name} has no expected information: its support depends on loc")


def as_regular(law: Distribution) -> Member:
    """Return the law if it has Fisher information."""
    if not isinstance(law, Member):
        raise ValueError(f"distribution={law} has no parameters, and so no information")
    require_regular(law.family)
    return law


def _products(law: Member, cumulative: Floats) -> Floats:
    """Return s s', flattened, at each cumulative hazard."""
    scores = law._kernel().hazard_scores(law._standard_at(cumulative.copy()))
    return (scores[:, :, None] * scores[:, None, :]).reshape(len(scores), -1)


def _of_ranks(law: Member, grid: Grid, top: int) -> Means:
    return rank_means(grid, 1, top, lambda t: (np.zeros(len(t)), _products(law, t)))


def of_ranks(law: Member, n: int, top: int) -> Floats:
    """Return the information in the failure of each rank among n, up to `top`."""
    return _of_ranks(law, Grid.covering(n, top), top).plain().reshape(top, law.family._law.k, -1)


def of_complete(law: Member, n: int) -> Floats:
    """Return the information in n lifetimes."""
    matrix: Floats = n * of_ranks(law, 1, 1)[0]
    return matrix


def of_scheme(law: Member, ranks: Ranks) -> Floats:
    """Return the information in the failures of a fixed or random scheme."""
    if ranks.m == ranks.n:
        return of_complete(law, ranks.n)
    return np.tensordot(ranks.observed(), of_ranks(law, ranks.n, ranks.top), 1)


def nodes_for(family: Family, params: Floats, scheme: Scheme) -> Floats:
    """Return nodes and weights for the failures of a scheme that suit all these members."""
    grid = nodes.scheme_grid(scheme)
    top = 1 if scheme.m == scheme.n else Ranks(scheme).top
    found = params[:, np.isfinite(params).all(axis=0)]
    # Only a shape can call for a finer grid, and most at its extremes.
    for column in {*found.argmin(axis=1), *found.argmax(axis=1)} if found.size else ():
        grid = _of_ranks(Member(family, tuple(found[:, column].tolist())), grid, top).grid
    return nodes.under_scheme(scheme, grid)[:2].copy()


def _of_stopped_unit(law: Member, times: Floats, chances: Floats) -> Floats:
    stops, previous = law.cumulative_hazard(times), np.zeros(1)
    for refinement in range(MAX_REFINEMENT):
        t, weights = nodes.BEFORE_STOPS.nodes(stops, chances, refinement)
        matrix: Floats = (weights @ _products(law, t)).reshape(law.family._law.k, -1)
        if np.max(np.abs(matrix - previous)) <= 1e-9 * np.trace(matrix):
            return matrix
        previous = matrix
    raise ConvergenceError(f"{law} is too extreme for its information to be computed")


def of_sample(law: Member, sample: Sample) -> Floats:
    """Return the information under the design that gave a sample."""
    if not sample._right_censored:
        raise ValueError(
            "the expected information needs a right-censored sample without late entry; got "
            f"{sample._describe()}; use 'observed'"
        )
    if sample.m == sample.n and sample.stop is None:
        return of_complete(law, sample.n)
    if sample.scheme is not None:
        return of_scheme(law, Ranks(sample.scheme))
    return sample.n * _of_stopped_unit(law, *nodes.censoring_law(sample))


def covariance_root(law: Member, matrix: Floats) -> Floats:
    """Return the inverse information as `Solution.root` holds it."""
    root: Floats = Information(matrix[None], law._kernel().jacobian()[None]).root(law.family, {})[0]
    if np.isnan(root).any():
        raise ConvergenceError(f"the information about {law} is singular to rounding")
    return root
