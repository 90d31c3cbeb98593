"""Limits by r*, the adjusted likelihood ratio and the corrected score.

`profile` and `solve` take any design matrix, with rows u = (x, y); one sample has x = 1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import ConvergenceError, warn
from .._kernels.higher_order import Profile, Statistic
from .._kernels.regression.model import LinearModel
from .._results import Floats
from ..families._member import Member
from . import linear
from .design import Design
from .targets import Model, Target

MAX_PAIRS = 1000  # of a sample's rows and censoring times; with more, its units are the nodes of r*
MAX_ROWS = 2000  # that get nodes of their own, in all
FLATTEST = 2.2  # the largest standard error of a location, in units of a known spread


class Maximum(NamedTuple):
    """The data of a model as ``_kernels/regression/model.pxd`` has them, and its estimate."""

    law: Member  # of z
    points: Floats
    intervals: Floats | None
    eta: Floats
    root: Floats  # times its transpose, the inverse observed information

    def model(self) -> LinearModel:
        """Return the likelihood, which serves one thread."""
        return LinearModel(self.law.family._law, len(self.root), self.points, self.intervals)


def _rstar(top: Maximum, model: LinearModel, design: Design, cov: Floats) -> Profile:
    if len(design.rows) == 1 and design.count_stops()[0] <= MAX_PAIRS:
        return Profile(Statistic.RSTAR, model, top.eta, cov, nodes=design.nodes(top.eta))
    along, stopped = None, ~np.repeat(design.by_scheme, design.span)
    if any(design.by_scheme):
        along = top._replace(points=top.points[~stopped[design.source]]).model()

    def with_nodes(chosen: NDArray[np.bool_]) -> Profile:
        nodes = top.points[(stopped & ~chosen)[design.source]]
        if chosen.any():
            nodes = np.concatenate([nodes, design.nodes(top.eta, chosen)])
        return Profile(Statistic.RSTAR, model, top.eta, cov, along, nodes)

    stops = np.repeat(design.count_stops(), design.span)
    chosen = stopped & (design.span * stops <= MAX_PAIRS)
    if np.count_nonzero(chosen) > MAX_ROWS:
        chosen[:] = False
    found = with_nodes(chosen)
    if (chosen == stopped).all():
        return found

    # A unit that has a coefficient to itself has no score, and so cannot stand for its design.
    _, singular, right = np.linalg.svd(top.root.T @ found.top_jacobian @ top.root)
    lost = (top.root @ right[singular < 1e-6].T)[: len(top.eta) - 1]
    if not lost.size:
        return found

    def affordable(rows: NDArray[np.bool_]) -> bool:
        return bool(np.count_nonzero(rows) <= MAX_ROWS and stops @ rows <= MAX_ROWS * MAX_PAIRS)

    if affordable(stopped):
        return with_nodes(stopped)
    shares = np.abs(design.rows[:, :-2] @ lost)
    needed = chosen | stopped & (shares > 1e-3 * shares.max(axis=0)).any(axis=1)
    if not affordable(needed):
        raise ValueError(
            "method='rstar' is not available: the scores of the units are linearly dependent, and "
            "their design is too large to integrate over; use 'lr'"
        )
    return with_nodes(needed)


def profile(statistic: Statistic, top: Maximum, design: Callable[[], Design]) -> Profile:
    """Return a statistic along the profile likelihood. The design is built only if needed."""
    model, cov = top.model(), top.root @ top.root.T
    if statistic == Statistic.CORRECTED_SCORE:
        return Profile(statistic, model, top.eta, cov, cumulants=design().cumulants(model))
    if statistic == Statistic.RSTAR and not all((built := design()).by_scheme):
        return _rstar(top, model, built, cov)
    return Profile(statistic, model, top.eta, cov, along=model)


def solve(
    along: Profile, question: linear.Question, x: Floats, zetas: Floats, label: str
) -> Floats:
    """Return the unknown of each target, at its row of x, in a row for each normal deviate."""
    psi = np.empty((len(zetas), len(question.known)))
    for i, zeta in enumerate(question.sign * zetas):
        for j, known in enumerate(question.known):
            psi[i, j] = along.limit(question.unknown, x[j], known, zeta)
    if np.isnan(psi).any():
        raise ConvergenceError(f"the limits of {label} could not be found; use another method")
    if along.turned_back:
        warn(
            "with so few failures the corrected score does not hold at this level: a limit of "
            f"{label} closes in as the level rises, and can miss far too often; use 'rstar'"
        )
    return psi


def applies(model: Model, target: Target) -> bool:
    """Whether the sample is a right-censored one from a location-scale family."""
    if not linear.applies(*model[:3]):
        return False
    # A known logistic spread far below a gap in the data flattens the top of the likelihood.
    # These methods expand about that top, and would then give anything.
    return not model.fixed or math.hypot(*linear.of(model).root[1:]) < FLATTEST


def limits(statistic: Statistic, model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    fit = linear.of(model)
    terms = fit.likelihood.terms()
    points = np.ones((len(terms), 4))
    points[:, 1:] = terms
    by_b, tilt, by_v = fit.root
    root = np.array([[tilt, by_v], [by_b, 0]])[: 1 if fit.known_spread else 2]
    top = Maximum(fit.law, points, None, np.array([fit.v, fit.b]), root)

    def design() -> Design:
        row, source = np.array([[1, 0, terms[:, 1:].sum()]]), np.zeros(len(terms), np.int64)
        return Design([model.sample], row, source, fit.law, fit.frame)

    question = linear.ask(target, model.family, fit.law, fit.frame)
    x = np.ones((len(question.known), 1))
    psi = solve(profile(statistic, top, design), question, x, zetas, target.label)
    return linear.answer(target, question, fit.law, fit.frame, psi)
