"""Explicit approximate MLEs: the likelihood equations, linearised at the mean positions."""

from collections.abc import Mapping

import numpy as np

from .._data import Scheme
from .._data.risk import hazards_at_means
from .._kernels.higher_order import standard_terms
from .._results import Floats
from ..families._base import Estimates, Family
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from ..families._normal import normal


def applies(family: Family) -> bool:
    """Whether the family is location-scale, or the positive half of the normal."""
    return isinstance(family, LocationScaleFamily) or family._folds_normal


def _tangents(law: Member, family: Family, scheme: Scheme) -> tuple[Floats, Floats]:
    """Return A and B, with A + B z the tangent of minus the score of each failure and removal."""
    z = law._time_at(hazards_at_means(scheme.at_risk))
    failure, survivor = standard_terms(family._law, z)
    _, first, second, _ = -(failure + scheme.removals * survivor)
    return first - z * second, second


def _positive_root(m: int, linear: Floats, square: Floats) -> Floats:
    """Return the positive root of m x**2 - linear x - square, or NaN for no spread."""
    far = np.abs(linear) + np.sqrt(linear**2 + 4 * m * square)
    with np.errstate(invalid="ignore"):
        root: Floats = np.where(linear > 0, far / (2 * m), 2 * square / far)
    return root


def estimate(
    times: Floats, scheme: Scheme, family: Family, fixed: Mapping[str, float]
) -> Estimates:
    """Return the estimates from rows of ascending times."""
    if not isinstance(family, LocationScaleFamily):
        (a, b), x = _tangents(Member(family, (1.0,)), normal, scheme), times / times[:, -1:]
        return Estimates(times[:, -1] * _positive_root(scheme.m, x @ a, x**2 @ b)[None])

    a, b = _tangents(Member(family._line, (0.0, 1.0)), family._line, scheme)
    y = family._standardize_rows(times)
    centre = y @ b / b.sum()
    y = y - centre[:, None]
    sigma = _positive_root(scheme.m, y @ a, y**2 @ b)
    shift = sigma * a.sum() / b.sum()
    z = (y - shift[:, None]) / sigma[:, None]
    g = a + b * z
    mixed = np.sum(g + b * z, axis=1)
    information = np.array(
        [[np.full_like(mixed, b.sum()), mixed], [mixed, np.sum((2 * g + b * z) * z, 1) - scheme.m]]
    )
    return family._estimates(times, centre + shift, sigma, information.transpose(2, 0, 1))
