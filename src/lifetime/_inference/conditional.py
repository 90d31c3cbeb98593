"""Exact limits under failure censoring, conditional on the ancillary residuals."""

import functools
import math
from collections.abc import Callable, Mapping

import numpy as np
from scipy import special

from .._data import Sample
from .._errors import ConvergenceError
from .._kernels.conditional import Table
from .._kernels.higher_order import Unknown
from .._results import Floats
from ..families._base import Family
from . import linear
from .targets import Model, Target

# A table is fine enough if every second row of it gives the same tail to this relative error.
DOUBT = 3e-5
MAX_ROWS = 5000  # enough for tail probabilities down to about 1e-100


def applies(model: Model, target: Target) -> bool:
    """Whether the sample is a failure-censored one from a location-scale family."""
    return linear.applies(*model[:3]) and model.sample._failure_censored


def _table(fit: linear.Linear, refinement: int, depth: float) -> Table:
    step = 0.0 if fit.known_spread else min(0.45 * fit.root[0] / fit.b, 0.2) / 2**refinement
    try:
        return Table(fit.likelihood, fit.b, fit.v, step, depth)
    except ArithmeticError:
        raise ConvergenceError(
            f"the conditional law of the {fit.family.name} estimate is lost in rounding at these "
            "sizes; use method='wald'"
        ) from None


def _solve(
    fit: linear.Linear, table: Callable[[int], Table], for_y: bool, known: float, zeta: float
) -> float:
    """Return y at a known z, or -z at a known y, from the first table that is fine enough."""
    y = (known - fit.v) / fit.b if for_y else known
    se = math.hypot(y * fit.root[0] + fit.root[1], fit.root[2]) / (fit.b if for_y else 1)
    psi = (y if for_y else -fit.b * y - fit.v) + zeta * se
    refinement = int(for_y and abs(known) > 2)  # the coarsest table seldom serves a tail quantile
    while True:
        psi, doubt = table(refinement).limit(for_y, known, zeta, psi, se)
        # Beyond -z = 45 every law has a reliability of 1.
        if doubt <= DOUBT or table(refinement).n_rows > MAX_ROWS or (not for_y and psi > 45):
            return psi
        refinement += 1


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    fit = linear.of(model)
    question = linear.ask(target, model.family, fit.law, fit.frame)
    depth = 20 - float(special.log_ndtr(-np.abs(zetas).max()))
    table = functools.cache(lambda refinement: _table(fit, refinement, depth))
    psi = np.empty((len(zetas), len(question.known)))
    for i, j in np.ndindex(psi.shape):
        zeta, known = question.sign * float(zetas[i]), float(question.known[j])
        if question.unknown == Unknown.LOG_TAU:
            psi[i, j] = table(1).limit_of_b(zeta)
        elif math.isfinite(fit.b * known):
            psi[i, j] = _solve(fit, table, question.unknown == Unknown.Y, known, zeta)
        else:
            psi[i, j] = -math.copysign(math.inf, known)
    return linear.answer(target, question, fit.law, fit.frame, psi)


def nodes(
    sample: Sample, family: Family, fixed: Mapping[str, float], refinement: int
) -> tuple[Floats, Floats, Floats]:
    """Return mu, sigma and weights that stand for the likelihood times d(mu) d(sigma)/sigma.

    Each refinement halves the steps.
    """
    fit = linear.Linear(sample, family, fixed)
    b, v, weights = _table(fit, refinement, 30).nodes(0.5 / 2**refinement)
    origin = math.log(fit.frame.origin) if fit.frame.logged else fit.frame.origin
    return origin - fit.frame.unit * v / b, fit.frame.unit / b, weights
