"""The moments of one unit under censoring, as ``_kernels/regression/cumulants.pxd`` lists them."""

import functools
import math
from typing import NamedTuple

import numpy as np

from .._data import Scheme
from .._kernels.higher_order import standard_terms
from .._results import Floats, read_only
from ..families._member import Member
from . import nodes

COUNT = 13
STEP = 0.5  # the width in z of a panel of the table
_EARLIEST = 1e-25  # before this cumulative hazard no unit fails


def _of_outcomes(law: Member, z: Floats, under_scheme: bool) -> Floats:
    """Return (2, nodes, moments): the terms of a failure at each z, and of a survivor."""
    _, first, second, third = standard_terms(law.family._law, z).transpose(1, 0, 2)[..., None]
    # In the basis (a, e), u is (1, z) and the gradient of a failure's log tau is (0, 1).
    u = np.stack([np.ones_like(z), z], axis=1)
    e, failed = np.array([0.0, 1.0]), np.array([1.0, 0.0])[:, None, None]
    uu, ee = (u[:, :, None] * u[:, None]).reshape(-1, 4), np.outer(e, e).ravel()

    def outer(vector: Floats, matrix: Floats) -> Floats:
        return vector[..., None] * matrix[..., None, :]

    hessian = second * uu - failed * ee
    mean = outer(third * u, uu) + outer(2 * failed * e, ee)
    if under_scheme:
        mixed = (u[:, :, None] * e + e[:, None] * u[:, None]).reshape(-1, 4)
        with_score = -outer(u, third * uu + second * mixed)
    else:
        with_score = outer(first * u + failed * e, hessian)
    distinct, ones = [0, 1, 3], np.array([0, 1, 1, 2, 1, 2, 2, 3])
    return np.concatenate(
        [
            -hessian[..., distinct],
            (mean / 2 + with_score)[..., distinct].reshape(2, len(z), 6),
            (mean + 3 * with_score).reshape(2, len(z), 8) @ np.eye(4)[ones],
        ],
        axis=2,
    )


class Table(NamedTuple):
    """The moments of a unit that is stopped at z, at the nodes of panels from `start` on."""

    values: Floats
    start: float


@functools.cache
def of_stopped_unit(law: Member) -> Table:
    """Return the table of a standard law."""
    start, end = law._time_at(np.array([_EARLIEST, nodes.LATEST]))
    z = start + STEP * (np.arange(math.ceil((end - start) / STEP))[:, None] + nodes.PLACES)
    chances = np.exp(standard_terms(law.family._law, z.ravel())[:, 0, :, None])
    failed, survived = (_of_outcomes(law, z.ravel(), False) * chances).reshape(2, *z.shape, COUNT)
    return Table(read_only(STEP * nodes.running_integral(failed) + survived), float(start))


@functools.lru_cache(maxsize=64)
def under_scheme(law: Member, scheme: Scheme) -> Floats:
    """Return the moments of a test under a scheme, for each of its units."""
    t, *weights = nodes.under_scheme(scheme, nodes.scheme_grid(scheme))
    terms = _of_outcomes(law, law._time_at(t.copy()), True)
    return read_only(np.tensordot(weights, terms) / scheme.n)
