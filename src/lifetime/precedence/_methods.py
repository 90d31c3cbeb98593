"""The choice of law for a statistic and a method."""

from .. import _checks
from ._approximate import ApproximateLaw
from ._design import Design
from ._law import NULL, ExactLaw, Lehmann
from ._linear import LinearLaw
from ._maxima import MaximumLaw

METHODS = ("exact", "asymptotic", "edgeworth")


def exact_law(design: Design, hypothesis: Lehmann = NULL) -> ExactLaw:
    """Return the exact law of the score."""
    return (LinearLaw if design.linear else MaximumLaw)(design, hypothesis)


def by_method(law: ExactLaw, method: object) -> ExactLaw | ApproximateLaw:
    """Return a null law as it is, or the approximation that `method` names."""
    if not isinstance(law, LinearLaw):
        _checks.option(method, "method", METHODS[:1], f" for statistic={law.design.statistic!r}")
        return law
    if _checks.option(method, "method", METHODS) == "exact":
        return law
    return ApproximateLaw(law, normal=method == "asymptotic")
