"""Limits from simulated pivots of a location-scale estimator, under failure censoring."""

import numpy as np
from scipy import special

from .._kernels.higher_order import Unknown
from .._results import Floats
from ..families._distribution import Frame
from ..families._member import Member
from . import conditional, linear, replicates, threshold
from .targets import Model, Target


def applies(model: Model, target: Target) -> bool:
    """Whether the sample is failure censored, and the family location-scale."""
    return conditional.applies(model, target) or (
        threshold.applies(model) and model.sample._failure_censored
    )


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    sample, family, scheme = model.sample, model.family, model.sample.scheme
    assert scheme is not None
    replicates.check_resamples(model.simulation.size, scheme)
    if threshold.applies(model):
        law, frame, spread = Member(family, (0.0, 1.0)), Frame(False, 0.0, 1.0, 0.0), model.fixed
    else:
        fit = linear.of(model)
        law, frame, spread = fit.law, fit.frame, {"scale": 1 / fit.b} if fit.known_spread else {}
    solver = replicates.maximum_likelihood if spread or not model.solver else model.solver
    (mu,), (sigma,) = solver(frame.standardize(sample.failures)[None], scheme, law.family, spread)[
        0
    ]
    standard = dict.fromkeys(spread, 1.0)
    mus, sigmas = np.hstack(
        list(replicates.estimates(law, scheme, model.simulation, solver, standard))
    )

    question = linear.ask(target, family, law, frame)
    psi = np.empty((len(zetas), len(question.known)))
    for j, known in enumerate(question.known):
        with np.errstate(over="ignore"):
            if question.unknown == Unknown.LOG_TAU:
                draws = np.log(sigmas / sigma)
            elif question.unknown == Unknown.Y:
                draws = mu + sigma * (known - mus) / sigmas
            else:
                draws = -mus - sigmas * (known - mu) / sigma
        certain = np.isinf(known)
        chances = np.full(len(zetas), 0.5) if certain else special.ndtr(question.sign * zetas)
        psi[:, j] = replicates.quantiles(draws, chances)
    return linear.answer(target, question, law, frame, psi)
