"""Exact limits under failure censoring, conditional on the ancillary residuals."""

import math
from collections.abc import Mapping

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

# Halving the step at least squares this disagreement between a table and every second row of it.
DOUBT = 3e-4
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
            f"the conditional law of the {fit.family.name} estimate could not be tabulated; "
            "use method='rstar'"
        ) from None


def limits(model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    fit = linear.Linear(*model[:3])
    question = linear.ask(target, model.family, fit.law, fit.frame)
    depth = 20 - float(special.log_ndtr(-np.abs(zetas).max()))
    refinement = int(question.unknown == Unknown.LOG_TAU)
    table = _table(fit, refinement, depth)
    psi = np.tile(-question.known, (len(zetas), 1))
    for i, j in np.ndindex(psi.shape):
        zeta, known = question.sign * zetas[i], question.known[j]
        if question.unknown == Unknown.LOG_TAU:
            psi[i, j] = table.limit_of_b(zeta)
        elif math.isfinite(fit.b * known):
            for_y = question.unknown == Unknown.Y
            y = (known - fit.v) / fit.b if for_y else known
            se = math.hypot(y * fit.root[0] + fit.root[1], fit.root[2]) / (fit.b if for_y else 1)
            start = (y if for_y else -fit.b * y - fit.v) + zeta * se
            while True:
                start, doubt = table.limit(for_y, known, zeta, start, se)
                # Beyond -z = 45 every law has a reliability of 1.
                if doubt <= DOUBT or table.n_rows > MAX_ROWS or (not for_y and start > 45):
                    break
                refinement += 1
                table = _table(fit, refinement, depth)
            psi[i, j] = start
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
