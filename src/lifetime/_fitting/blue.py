"""Best linear unbiased estimates."""

import functools
from collections.abc import Mapping

import numpy as np

from .. import order_statistics
from .._data import Scheme
from .._inference import replicates
from .._kernels.location_scale import LocationScale
from .._results import Floats, read_only
from ..families._base import Estimates, Family, MemorylessThresholdFamily, SmoothThresholdFamily
from ..families._location_scale import LocationScaleFamily


def applies(family: Family) -> bool:
    """Whether the family is location-scale, or exponential with or without a threshold."""
    return isinstance(family._law, LocationScale) and not isinstance(family, SmoothThresholdFamily)


@functools.lru_cache(maxsize=32)
def _weights(line: Family, scheme: Scheme) -> tuple[Floats, Floats]:
    """Return the weights of mu and sigma, and sigma**2 times the inverse of their covariance."""
    cov = order_statistics.cov(line, scheme)
    design = np.column_stack([np.ones(scheme.m), order_statistics.mean(line, scheme)])
    weighted = np.linalg.solve(cov, design).T
    precision = weighted @ design
    return read_only(np.linalg.solve(precision, weighted)), read_only(precision)


def estimate(
    times: Floats, scheme: Scheme, family: Family, fixed: Mapping[str, float]
) -> Estimates:
    """Return the estimates from rows of ascending times."""
    if len(family.parameters) == 1:
        return replicates.maximum_likelihood(times, scheme, family, fixed)
    if scheme.m < 2:
        return Estimates(np.full((2, len(times)), np.nan))
    if isinstance(family, MemorylessThresholdFamily):
        return family._unbiased(times, scheme)
    assert isinstance(family, LocationScaleFamily)
    weights, precision = _weights(family._line, scheme)
    mu, sigma = weights @ family._standardize_rows(times).T
    return family._estimates(times, mu, sigma, np.broadcast_to(precision, (len(mu), 2, 2)))
