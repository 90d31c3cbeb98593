"""Setting up the prediction for a withdrawn unit."""

from collections.abc import Mapping

from .. import _checks
from .._data import SampleLike, Scheme, as_sample
from .._fitting.arguments import check_fixed
from .._fitting.result import Fit
from .._inference import likelihood
from .._inference.targets import Model
from .._pivots.samples import failures_and_scheme
from .._results import Floats
from ..families._base import Family
from ..families._distribution import Distribution
from ..families._member import Member
from ..families._registry import NAMES, DistributionLike, as_family
from . import _joint, _threshold
from ._prediction import Prediction
from ._unit import Unit


def _check_unit(times: Floats, scheme: Scheme, stage: object, order: object) -> Unit:
    k = _checks.integer(stage, "stage", 1, scheme.m)
    j, group = _checks.integer(order, "order", 1), int(scheme.removals[k - 1])
    if j > group:
        raise ValueError(
            f"order={j} exceeds the {group} unit{'s' * (group != 1)} withdrawn at stage={k} of "
            f"{scheme}"
        )
    return Unit(k, float(times[k - 1]), j, group)


def _known(unit: Unit, law: Distribution) -> Prediction:
    start = law._support()[0]
    if unit.time < start:
        raise ValueError(
            f"sample has failure {unit.stage} at {unit.time}, but under {law} no life ends before "
            f"{start}"
        )
    return Prediction(unit, law, None, "known")


def withdrawn(
    sample: SampleLike,
    model: DistributionLike,
    *,
    stage: int,
    order: int,
    fixed: Mapping[str, float] | None = None,
    estimate: str = "mle",
) -> Prediction:
    """Predict when a unit that was withdrawn from a life test would have failed.

    Parameters
    ----------
    sample : Sample
        A Type-II or progressive Type-II sample.
    model : str, family or Distribution
        A family, whose parameters are estimated from `sample`, or a law that is taken as known.
    stage : int
        The failure, from 1 to m, at which the unit was withdrawn.
    order : int
        Which of the units withdrawn then: 1 for the shortest-lived. In a Type-II test,
        ``stage=m, order=j`` is failure m + j.
    fixed : dict, optional
        Parameters of the family that have known values.
    estimate : {"mle", "joint"}
        The parameters to plug in: the maximum likelihood estimate, or those that maximise the
        likelihood times the density of the life, together with that life [1]_.

    Returns
    -------
    Prediction
        With ``params``, the values plugged in; ``cdf(y)``, the predictive cdf at those values;
        ``point(method=...)``; and ``interval(confidence_level=..., method=...)``.

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum.

    Notes
    -----
    For the j-th of r units withdrawn at time x, sf(Y)/sf(x) is Beta(r - j + 1, j), whatever the
    law. The default interval allows for the error in the estimates; ``cdf`` and the points do not.

    References
    ----------
    .. [1] S. Sert, I. A. S. Abusaif, E. Akgenc, K. Karakaya and C. Kus (2024), "Estimation and
       prediction for the half-normal distribution based on progressively Type-II censored samples".

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> sample = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> lt.predict.withdrawn(sample, "weibull", stage=5, order=3)
    Failure 3 of the 3 withdrawn at failure 5, time 2.78
    model     weibull(shape=0.974323, scale=9.22542), by maximum likelihood
    median    17.7233
    interval  exact by default
    """
    sample = as_sample(sample)
    if isinstance(model, Distribution):
        if fixed is not None and not (isinstance(fixed, Mapping) and not fixed):
            raise ValueError(
                f"fixed={_checks.show(fixed)} does not apply: model={model} is known already"
            )
        _checks.option(estimate, "estimate", ["mle"], " for a known distribution")
        return _known(_check_unit(*failures_and_scheme(sample, model.family), stage, order), model)

    if isinstance(model, Fit):
        raise ValueError(
            "model is a Fit: pass its family, so that limits allow for the error of the estimates, "
            "or its .distribution to take them as known"
        )
    if not isinstance(model, Family):
        _checks.option(model, "model", NAMES, " as a family, and is not from lt.distribution")
    family = as_family(model)
    known = check_fixed(family, fixed)
    _checks.option(estimate, "estimate", ["mle", "joint"])
    unit = _check_unit(*failures_and_scheme(sample, family), stage, order)
    if len(known) == len(family.parameters):
        return _known(unit, Member(family, tuple(known.values())))
    fit = Model(sample, family, known, likelihood.maximize(sample, family, known))
    if estimate == "mle":
        return Prediction(unit, Member(family, fit.solution.params), fit, "by maximum likelihood")
    peak = _joint.maximize(*_threshold.regular_problem(fit, unit, marginal=False))
    return Prediction(unit, _threshold.original_law(fit, peak.law), fit, "by the joint maximum")
