"""Information as that of the complete sample less what the censoring hides (Ng 2002, ch. 6)."""

import numpy as np

from .._results import Counts, Floats
from ..families._base import Family
from ..families._location_scale import LocationScaleFamily
from .covariance import Information


def applies(family: Family) -> bool:
    """Whether the family knows the information in a censored unit."""
    return isinstance(family, LocationScaleFamily) and family._line._sweep is not None


def split(
    family: Family, params: Floats, n: int, times: Floats, counts: Counts
) -> tuple[Information, Information]:
    """Return the complete and the missing information, where `counts` units outlived `times`.

    There is a row of times for each column of parameters.
    """
    assert isinstance(family, LocationScaleFamily)
    mu, sigma = family._mu_sigma(params)
    with np.errstate(divide="ignore"):
        y = np.log(times) if family._positive_times else times
    hidden = family._line._hidden_information((y - mu[:, None]) / sigma[:, None]) @ counts
    complete = n * family._line._hidden_information(np.full(len(mu), -np.inf))
    jacobian = family._jacobian(sigma)
    return (
        Information(complete.transpose(2, 0, 1), jacobian),
        Information(hidden.transpose(2, 0, 1), jacobian),
    )
