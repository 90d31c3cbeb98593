"""The expected Fisher information of a planned test."""

import numpy as np

from .._inference import covariance, expected
from .._results import Floats, Frozen, format_table, read_only
from ..families._registry import DistributionLike, as_distribution
from ..order_statistics._ranks import AnyScheme, Ranks


class Information(Frozen):
    """The expected Fisher information of a test, in the parameters of its family.

    Attributes
    ----------
    parameters : tuple of str
        The order of the rows and columns.
    matrix : ndarray
        The information.
    cov : ndarray
        Its inverse: the large-sample covariance of the maximum likelihood estimates.
    complete : ndarray
        The information if every unit ran to failure.
    missing : ndarray
        What the withdrawals cost: ``complete - matrix``.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.design.information(lt.distribution("weibull", shape=2, scale=1000), [5] * 10)
    Expected information of 10 failures among 60 units
           expected se  se if complete
    shape     0.493124        0.201317
    scale      231.263         67.9664
    """

    parameters: tuple[str, ...]
    matrix: Floats
    cov: Floats
    complete: Floats
    missing: Floats
    _summary: str

    def __init__(self, parameters: tuple[str, ...], summary: str, **matrices: Floats) -> None:
        self.__dict__.update({name: read_only(x) for name, x in matrices.items()})
        self.__dict__.update(parameters=parameters, _summary=summary)

    def __repr__(self) -> str:
        return self._summary


def information(distribution: DistributionLike, scheme: AnyScheme) -> Information:
    """Return the expected Fisher information of a progressive test.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes, of any family without a threshold. A location-scale family
        stands for its standard member.
    scheme : Scheme, array_like or RandomScheme
        The removals.

    Returns
    -------
    Information

    See Also
    --------
    evaluate : One number to compare schemes by.

    Notes
    -----
    With s the gradient of the log hazard in the parameters, the information is the sum of E[s s']
    over the failures. Its inverse is a large-sample figure: it is finite even for one failure,
    from which two parameters cannot be estimated.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.design.information("extreme_value", [0, 0, 3, 0, 3, 0, 0, 5]).matrix.round(4)
    array([[ 8.    , -4.5825],
           [-4.5825, 14.1919]])
    """
    law, ranks = expected.as_regular(as_distribution(distribution)), Ranks(scheme)
    observed, complete = expected.of_scheme(law, ranks), expected.of_complete(law, ranks.n)
    params = np.array(law._values)[:, None]
    roots = np.array([expected.covariance_root(law, matrix) for matrix in (observed, complete)])
    se, cov = covariance.errors(law.family, np.tile(params, 2), roots)
    matrices = covariance.Information(
        np.array([observed, complete, complete - observed]), law._kernel().jacobian()[None]
    ).in_parameters(law.family, params)
    rows = zip(law.family.parameters, *se.T, strict=True)
    table = format_table([("", "expected se", "se if complete"), *rows])
    return Information(
        law.family.parameters,
        f"Expected information of {ranks.m} failures among {ranks.n} units\n{table}",
        cov=cov[0],
        **dict(zip(["matrix", "complete", "missing"], matrices, strict=True)),
    )
