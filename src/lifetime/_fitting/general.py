"""Estimate, correct the bias, and find the covariance: every fit but the plain likelihood one."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _parallel
from .._data import Sample, Scheme
from .._errors import NoEstimateError
from .._inference import covariance, expected, likelihood, missing, replicates
from .._inference.covariance import Information
from .._inference.targets import Model
from .._kernels import assess
from .._results import Counts, Floats
from ..families._base import Estimates, Family, MemorylessThresholdFamily, Solution, Solutions
from ..families._fatigue import FatigueFamily
from ..families._member import Member
from . import jackknife
from .options import Fixed, Options


class _Assessed(NamedTuple):
    loglik: Floats
    information: Information | None  # None in a family without any


def _root(
    assessed: _Assessed,
    found: Estimates,
    params: Floats,
    family: Family,
    fixed: Fixed,
    kind: str,
) -> Floats:
    """Return the covariance roots at `params`, which are those `found` but for a correction."""
    if found.root_at is not None:
        root = found.root_at(params)
    else:
        assert assessed.information is not None
        root = assessed.information.root(family, fixed)
        if kind != "expected":  # away from the maximum the Hessian has grown by itself
            return root
    stretch = covariance.slopes(family, params) / covariance.slopes(family, found.params)
    return root * stretch[:, :, None]


def _refit(options: Options, scheme: Scheme, family: Family, fixed: Fixed, times: Floats) -> Floats:
    return options.estimator.rows(times, scheme, family, fixed).params


def _bootstrap(
    params: Floats,
    scheme: Scheme,
    family: Family,
    fixed: Fixed,
    options: Options,
    plan: _parallel.Simulation,
) -> Floats:
    replicates.check_resamples(plan.size, scheme)
    law, slopes = Member(family, tuple(params[:, 0].tolist())), covariance.slopes(family, params).T
    total, count = np.zeros_like(params), 0
    with closing(replicates.estimates(law, scheme, plan, options.estimator.rows, fixed)) as blocks:
        for block in blocks:
            total += np.sum((block - params) / slopes, axis=1, keepdims=True)
            count += block.shape[1]
    # A ratio keeps a positive parameter positive.
    return np.where(
        np.array(family._positive)[:, None], params / (1 + total / count), params - total / count
    )


def _finish(
    found: Estimates,
    times: Callable[[], Floats],
    scheme: Callable[[], Scheme],
    assess_at: Callable[[Floats], _Assessed],
    family: Family,
    fixed: Fixed,
    options: Options,
    plan: _parallel.Simulation,
) -> tuple[Floats, Floats, Floats]:
    """Return the parameters, the covariance roots and the log-likelihoods."""
    params, root = found.params, None
    if options.correction == "formula":
        assert isinstance(family, FatigueFamily)
        params = family._less_bias(params, scheme(), fixed)
    elif options.correction == "bootstrap":
        params = _bootstrap(params, scheme(), family, fixed, options, plan)
    elif options.correction == "jackknife":
        if scheme().n < 3:
            raise ValueError(f"bias_correction='jackknife' needs 3 units, got {scheme().n}")
        refit = partial(_refit, options, Scheme.complete(scheme().n - 1), family, fixed)
        params, root = jackknife.correct(refit, times(), family, params, options.estimator.by_rank)
    if isinstance(family, MemorylessThresholdFamily) and found.root_at is None:
        found = found._replace(root_at=partial(family._root, scheme(), fixed))
    assessed = assess_at(params)
    if root is None:
        root = _root(assessed, found, params, family, fixed, options.information)
    return params, root, assessed.loglik


def _assess_rows(
    times: Floats, scheme: Scheme, family: Family, kind: str, params: Floats
) -> _Assessed:
    if isinstance(family, MemorylessThresholdFamily):
        return _Assessed(family._loglik(times, scheme, params), None)
    nodes = expected.nodes_for(family, params, scheme) if kind == "expected" else np.empty((2, 0))
    loglik, matrix, jacobian = assess.of_rows(
        family._law, times, scheme.removals, np.ascontiguousarray(params.T), nodes
    )
    if kind == "missing":
        complete, hidden = missing.split(family, params, scheme.n, times, scheme.removals)
        matrix, jacobian = complete.matrix - hidden.matrix, complete.jacobian
    return _Assessed(loglik, Information(matrix, jacobian))


def _scheme_of(sample: Sample) -> Scheme:
    assert sample.scheme is not None
    return sample.scheme


def split(sample: Sample, family: Family, params: Floats) -> tuple[Information, Information]:
    """Return the complete and the missing information of one sample."""
    return missing.split(family, params, sample.n, sample.censored[None], sample.censored_counts)


def assess_sample(sample: Sample, family: Family, kind: str, params: Floats) -> _Assessed:
    """Return the log-likelihood of one sample at some parameters, and a kind of information."""
    if isinstance(family, MemorylessThresholdFamily):
        return _assess_rows(sample.failures[None], _scheme_of(sample), family, kind, params)
    law = Member(family, tuple(params[:, 0].tolist()))
    source = likelihood.load(sample, family, None if sample.m else law._frame()[1:3])
    loglik, matrix, jacobian = assess.of_sample(source, params[:, 0].copy())
    if kind == "expected":
        matrix, jacobian = expected.of_sample(law, sample)[None], law._kernel().jacobian()[None]
    elif kind == "missing":
        complete, hidden = split(sample, family, params)
        matrix, jacobian = complete.matrix - hidden.matrix, complete.jacobian
    return _Assessed(loglik, Information(matrix, jacobian))


def solve_one(
    sample: Sample, family: Family, fixed: Fixed, options: Options, plan: _parallel.Simulation
) -> Model:
    """Return the fit to one sample, or raise with the reason that there is no estimate."""
    estimator = options.estimator
    if options.information == "expected":
        expected.require_regular(family)
    if not isinstance(family, MemorylessThresholdFamily):
        likelihood.load(sample, family)  # refuses the times that the family cannot give

    def assess_at(params: Floats) -> _Assessed:
        if np.isnan(params).any():
            raise NoEstimateError(
                f"no {options.correction} estimate of {family.name} exists: the refits lack "
                "estimates, or the correction makes a positive parameter negative"
            )
        return assess_sample(sample, family, options.information, params)

    with np.errstate(all="ignore"):
        if estimator.one is not None:
            found = estimator.one(sample, family, fixed, plan)
        else:
            found = estimator.rows(sample.failures[None], _scheme_of(sample), family, fixed)
        if np.isnan(found.params).any():
            raise NoEstimateError(
                f"no {options.method} estimate of {family.name} exists: {estimator.trouble}"
            )
        params, root, loglik = _finish(
            found,
            lambda: sample.failures[None],
            partial(_scheme_of, sample),
            assess_at,
            family,
            fixed,
            options,
            plan,
        )
    se, _ = covariance.errors(family, params, root)
    solution = Solution(
        tuple(params[:, 0].tolist()),
        tuple(se[:, 0].tolist()),
        tuple(map(tuple, root[0].tolist())),
        float(loglik[0]),
        found.n_iter,
    )
    solver = estimator.rows if options.method in ("amle", "blue") else None
    return Model(sample, family, fixed, solution, solver)


def solve_rows(
    times: Floats,
    removals: Counts,
    family: Family,
    fixed: Fixed,
    *,
    options: Options,
    ascending: bool,
    first_row: int,
) -> Solutions:
    """Return the estimate from each row of times under one scheme; NaN where there is none."""
    likelihood.check_rows(times, family, ascending, first_row)
    if options.information == "expected":
        expected.require_regular(family)
    scheme, times = Scheme(removals[0]), times if ascending else np.sort(times)
    with np.errstate(all="ignore"):
        params, root, loglik = _finish(
            options.estimator.rows(times, scheme, family, fixed),
            lambda: times,
            lambda: scheme,
            partial(_assess_rows, times, scheme, family, options.information),
            family,
            fixed,
            options,
            _parallel.Simulation(0),
        )
    absent = np.isnan(params).any(axis=0)
    params[:, absent] = root[absent] = loglik[absent] = np.nan
    return Solutions(params, *covariance.errors(family, params, root), loglik)
