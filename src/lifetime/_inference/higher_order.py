"""Limits by r*, the adjusted likelihood ratio and the corrected score.

The kernel and `corrected_score` take a design matrix, with rows u = (x, y); one sample has x = 1.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .._data import Sample
from .._errors import ConvergenceError
from .._kernels.higher_order import Profile, Statistic, Unknown, standard_terms
from .._results import Floats
from ..families._distribution import Frame
from ..families._member import Member
from . import linear, nodes
from .targets import Model, Target

MAX_STOPS = 1000  # with more censoring times, the units themselves serve as the nodes of r*


class Design:
    """How the units with one covariate row were censored."""

    def __init__(self, sample: Sample, x: Floats, law: Member, frame: Frame) -> None:
        self.sample, self.x, self.law = sample, x, law
        if not sample._failure_censored:
            times, self.chances = nodes.censoring_law(sample)
            self.stops = np.minimum(frame.standardize(times), 1e150)  # finite, whatever b is

    def nodes(self, eta: Floats) -> Floats:
        """Return rows of u, the weight of a failure there, and the weight of a survivor."""
        scheme, shift = self.sample.scheme, self.x @ eta[:-1]
        if scheme is not None:
            t, failed, survived = nodes.under_scheme(scheme, nodes.scheme_grid(scheme))
            z = self.law._time_at(t.copy())
        else:
            ends = eta[-1] * self.stops + shift
            cumulative = -standard_terms(self.law.family._law, ends)[1, 0]
            t, weights = nodes.before_stops(cumulative, self.chances)
            reached = (cumulative < nodes.LATEST) & (ends > -np.inf)
            z = np.concatenate([self.law._time_at(t), ends[reached]])
            failed, survived = np.zeros((2, len(z)))
            failed[: len(t)] = self.sample.n * weights
            survived[len(t) :] = self.sample.n * (self.chances * np.exp(-cumulative))[reached]
        rows = np.empty((len(z), len(eta) + 2))
        rows[:, :-3], rows[:, -3] = self.x, (z - shift) / eta[-1]
        rows[:, -2], rows[:, -1] = failed, survived
        return rows


class _Cubic(NamedTuple):
    """The array sum over nodes of weight * a_i b_j c_k, which is never formed."""

    weight: Floats
    a: Floats
    b: Floats
    c: Floats


def _cumulants(design: Design, eta: Floats, k: int) -> tuple[Floats, list[_Cubic], list[_Cubic]]:
    """Return the expected information, E l_ijk, and Cov(l_i, l_jk)."""
    rows = design.nodes(eta)
    u, failed, survived = rows[:, :k], rows[:, -2], rows[:, -1]
    (_, f1, f2, f3), (_, s1, s2, s3) = standard_terms(design.law.family._law, rows[:, :-2] @ eta)
    e = np.broadcast_to(np.eye(len(eta))[-1, :k] / eta[-1], u.shape)  # the gradient of log tau
    second, third = failed * f2 + survived * s2, failed * f3 + survived * s3
    information = (e.T * failed) @ e - (u.T * second) @ u
    mean = [_Cubic(third, u, u, u), _Cubic(2 * failed, e, e, e)]
    if design.sample._failure_censored:
        with_score = [_Cubic(-third, u, u, u), _Cubic(-second, u, u, e), _Cubic(-second, u, e, u)]
    else:
        score = f1[:, None] * u + e
        with_score = [
            _Cubic(failed * f2, score, u, u),
            _Cubic(-failed, score, e, e),
            _Cubic(survived * s1 * s2, u, u, u),
        ]
    return information, mean, with_score


def corrected_score(
    designs: Sequence[Design], eta: Floats, c: Floats, score: Floats, zeta: float
) -> float:
    """Return Bartlett's statistic at a constrained maximum, signed to rise with the target."""
    parts = [_cumulants(design, eta, len(c)) for design in designs]
    with np.errstate(all="ignore"):
        information = sum(part[0] for part in parts)
        if not np.linalg.det(information) > 0:  # no failure is to be expected any more
            return 0.0
        inverse = np.linalg.inv(information)
        v = inverse @ c / np.sqrt(c @ inverse @ c)
        nuisance, bias, skew = inverse - np.outer(v, v), 0.0, 0.0
        for _, mean, with_score in parts:
            for terms, in_bias, in_skew in (mean, 0.5, 1), (with_score, 1, 3):
                for weight, first, middle, last in terms:
                    along = weight * (middle @ v)
                    bias += in_bias * float(along @ np.sum(first @ nuisance * last, axis=1))
                    skew -= in_skew * float(along @ ((first @ v) * (last @ v)))
        statistic = float(bias + skew * (zeta * zeta - 1) / 6 - v @ score)
    return 0.0 if np.isnan(statistic) else statistic


def applies(model: Model, target: Target) -> bool:
    """Whether the sample is a right-censored one from a location-scale family."""
    return linear.applies(*model[:3])


def limits(statistic: Statistic, model: Model, target: Target, zetas: Floats) -> Floats:
    """Return a row of limits for each normal deviate."""
    fit, sample, x = linear.Linear(*model[:3]), model.sample, np.ones(1)
    eta, terms = np.array([fit.v, fit.b]), fit.likelihood.terms()
    data = np.ones((len(terms), 4))
    data[:, 1:] = terms
    by_b, tilt, by_v = fit.root
    root = np.array([[tilt, by_v], [by_b, 0]])[: 1 if fit.known_spread else 2]

    along, tangent_nodes = len(data), data[:0]
    callback: Callable[[Floats, Floats, Floats, float], float] | None = None
    if statistic == Statistic.CALLBACK:
        callback = partial(corrected_score, [Design(sample, x, fit.law, fit.frame)])
    elif statistic == Statistic.RSTAR and not sample._failure_censored:
        along, tangent_nodes = 0, data
        if sample.stop is not None or len(sample.censored) <= MAX_STOPS:
            tangent_nodes = Design(sample, x, fit.law, fit.frame).nodes(eta)
    profile = Profile(fit.law.family._law, data, along, tangent_nodes, eta, root @ root.T)

    question = linear.ask(target, model.family, fit.law, fit.frame)
    reach = 1e100
    if question.unknown == Unknown.LOG_TAU:
        reach = 40.0 if callback else 300.0
    psi = np.empty((len(zetas), len(question.known)))
    for i, j in np.ndindex(psi.shape):
        zeta, known = question.sign * float(zetas[i]), float(question.known[j])
        psi[i, j] = profile.limit(question.unknown, x, known, statistic, zeta, reach, callback)
    if np.isnan(psi).any():
        raise ConvergenceError(f"the limits of {target.label} could not be found; use method='lr'")
    return linear.answer(target, question, fit.law, fit.frame, psi)
