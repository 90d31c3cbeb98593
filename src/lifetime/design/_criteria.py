"""The criteria by which schemes are compared."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._inference import expected
from .._kernels.scheme_search import Merit
from .._results import Floats
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from ..families._registry import DistributionLike, as_distribution
from ..order_statistics._ranks import AnyScheme, Ranks


class Criterion(NamedTuple):
    """A criterion, in the law's own coordinates.

    With I the information and W the rows of `weights`, it is det(W inv(I) W') for
    ROOT_DETERMINANT, the trace of the same for PRECISION, and the trace of W I W' for LINEAR.
    """

    merit: Merit
    weights: Floats

    def value(self, information: Floats) -> float:
        """Return the criterion at an information matrix."""
        w = self.weights
        with np.errstate(over="ignore", under="ignore"):
            if self.merit == Merit.ROOT_DETERMINANT:
                return float(np.linalg.det(w) ** 2 / np.linalg.det(information))
            matrix = information if self.merit == Merit.LINEAR else np.linalg.inv(information)
            return float(np.trace(w @ matrix @ w.T))


def _working(law: Member) -> Floats:
    """Return the gradients of (mu, sigma), or in other families of the logs of the parameters."""
    jacobian, family = law._kernel().jacobian(), law.family
    if isinstance(family, LocationScaleFamily):
        jacobian[family._spread] *= family._mu_sigma(law._values)[1]
    return jacobian


def _quantile(law: Member, p: float) -> Floats:
    """Return the gradient of a quantile, or in a positive family of its log."""
    _, gradient, slope = law._kernel().sensitivity(law._standard_at(np.array([-np.log1p(-p)])))
    result: Floats = gradient * (law._frame().unit / slope)
    return result


_CRITERIA: dict[str, Callable[[Member, float], Criterion]] = {
    "determinant": lambda law, _: Criterion(Merit.ROOT_DETERMINANT, _working(law)),
    "trace": lambda law, _: Criterion(Merit.PRECISION, _working(law)),
    "information": lambda law, _: Criterion(
        Merit.LINEAR, np.linalg.inv(_working(law)).T.astype(float)
    ),
    "quantile": lambda law, p: Criterion(Merit.PRECISION, _quantile(law, p)),
}


def choose(law: Member, criterion: object, p: object) -> Criterion:
    """Return the criterion that the options name."""
    name = _checks.option(criterion, "criterion", _CRITERIA)
    if (p is None) == (name == "quantile"):
        raise ValueError(
            f"p={_checks.show(p)} with criterion={name!r}: the quantile criterion needs p, and no "
            "other takes it"
        )
    return _CRITERIA[name](law, 0.0 if p is None else _checks.fraction(p, "p"))


def evaluate(
    distribution: DistributionLike,
    scheme: AnyScheme,
    *,
    criterion: str = "determinant",
    p: float | None = None,
) -> float:
    """Return the large-sample precision of a progressive test, as one number.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes, of any family without a threshold. A location-scale family
        stands for its standard member.
    scheme : Scheme, array_like or RandomScheme
        The removals.
    criterion : {"determinant", "trace", "information", "quantile"}
        The determinant or the trace of the covariance of the estimates; the trace of the
        information; or the variance of the estimated `p`-quantile (of its log, in a positive
        family). More "information" is better, and less of the others.
    p : float, optional
        The fraction failed, for "quantile" only: 0.1 for the B10 life.

    Returns
    -------
    float

    See Also
    --------
    optimal_scheme, information

    Notes
    -----
    The parameters are (mu, sigma) in the location-scale families and their log forms, and the logs
    of the parameters in the others. So the ranking of schemes does not depend on the unit of time.

    Examples
    --------
    Withdrawing 11 of 19 units early gives a smaller determinant than withdrawing them last:

    >>> import lifetime as lt
    >>> round(lt.design.evaluate("weibull", [0, 11, 0, 0, 0, 0, 0, 0]), 6)
    0.006489
    >>> round(lt.design.evaluate("weibull", lt.Scheme.type2(19, 8)), 6)
    0.012662
    """
    law = expected.as_regular(as_distribution(distribution))
    return choose(law, criterion, p).value(expected.of_scheme(law, Ranks(scheme)))
