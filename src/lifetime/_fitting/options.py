"""The table of estimators and corrections, and which families and samples each takes."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _checks, _parallel
from .._data import Sample, Scheme
from .._inference import likelihood, missing, replicates
from .._pivots import scale
from .._results import Counts, Floats
from ..families._base import Estimates, Family, RowEstimator, SmoothThresholdFamily
from ..families._fatigue import FatigueFamily
from ..families._location_scale import LocationScaleFamily
from . import amle, blue, em

Fixed = Mapping[str, float]

# The kinds of sample, each of which is also of the kinds before it.
ANY, RIGHT_CENSORED, FAILURE_CENSORED, COMPLETE = range(4)
_KINDS = (
    "any",
    "a right-censored one without late entry",
    "a complete, Type-II or progressive one",
    "a complete one",
)


class Estimator(NamedTuple):
    """A method of estimation."""

    applies: Callable[[Family, Fixed], bool]
    needs: int  # the kind of sample
    rows: RowEstimator  # also serves the bias corrections
    one: Callable[[Sample, Family, Fixed, _parallel.Simulation], Estimates] | None = None
    in_batches: bool = True
    n_resamples: int | None = None
    by_rank: bool = False  # it weights times by rank, and no limit of its own bounds a jackknife
    # Why it can lack an estimate, if `one` does not raise by itself.
    trouble: str = "it takes two distinct failure times"


def _free(applies: Callable[[Family], bool]) -> Callable[[Family, Fixed], bool]:
    return lambda family, fixed: not fixed and applies(family)


def _is_fatigue(family: Family) -> bool:
    return isinstance(family, FatigueFamily)


def _newton(sample: Sample, family: Family, fixed: Fixed, plan: object) -> Estimates:
    solution = likelihood.maximize(sample, family, fixed)
    return Estimates(np.array(solution.params)[:, None], n_iter=solution.n_iter)


def _moments(times: Floats, scheme: Scheme, family: Family, fixed: Fixed) -> Estimates:
    assert isinstance(family, FatigueFamily)
    return family._moments(times)


def _by_pivot(solve: Callable[[Floats, Counts, Family, Fixed], Floats]) -> Estimator:
    trouble = "the scale is beyond the range of floating-point numbers"
    return Estimator(scale.applies, FAILURE_CENSORED, partial(_scales, solve), trouble=trouble)


def _scales(
    solve: Callable[[Floats, Counts, Family, Fixed], Floats],
    times: Floats,
    scheme: Scheme,
    family: Family,
    fixed: Fixed,
) -> Estimates:
    scales = solve(times, scheme.at_risk[None], family, fixed)
    columns = [np.full_like(scales, fixed[x]) if x in fixed else scales for x in family.parameters]
    return Estimates(np.array(columns))


_mle = replicates.maximum_likelihood

ESTIMATORS = {
    "mle": Estimator(lambda family, fixed: True, ANY, _mle, _newton),
    "em": Estimator(_free(em.sweep_of), RIGHT_CENSORED, _mle, em.estimate, in_batches=False),
    "amle": Estimator(_free(amle.applies), FAILURE_CENSORED, amle.estimate, by_rank=True),
    "blue": Estimator(_free(blue.applies), FAILURE_CENSORED, blue.estimate),
    "pivotal": _by_pivot(scale.estimate),
    "pivotal_linear": _by_pivot(scale.linear_estimate)._replace(by_rank=True),
    "modified_moments": Estimator(
        _free(_is_fatigue), RIGHT_CENSORED, em.modified_moments_of_rows, em.modified_moments
    ),
    "monte_carlo_em": Estimator(
        _free(_is_fatigue), RIGHT_CENSORED, _mle, em.by_simulation, False, n_resamples=1000
    ),
    "moments": Estimator(
        _free(_is_fatigue),
        COMPLETE,
        _moments,
        trouble="the variance must be above 0 and below 5 times the squared mean",
    ),
}
CORRECTIONS = {"jackknife": COMPLETE, "bootstrap": FAILURE_CENSORED, "formula": FAILURE_CENSORED}


class Options(NamedTuple):
    """What was asked for, checked."""

    method: str
    information: str
    correction: str | None

    @property
    def estimator(self) -> Estimator:
        """The entry of the method."""
        return ESTIMATORS[self.method]

    def count(self, n_resamples: object) -> int:
        """Return how much to simulate, or 0."""
        default = self.estimator.n_resamples or (9999 if self.correction == "bootstrap" else 0)
        if n_resamples is None:
            return default
        if not default:
            raise ValueError(
                f"n_resamples={_checks.show(n_resamples)} does not apply: method={self.method!r} "
                f"with bias_correction={self.correction!r} draws nothing"
            )
        return _checks.integer(n_resamples, "n_resamples", 1)


def kind_of(sample: Sample) -> int:
    """Return the narrowest kind that a sample is of."""
    if sample._failure_censored:
        return COMPLETE if sample.m == sample.n else FAILURE_CENSORED
    return RIGHT_CENSORED if sample._right_censored else ANY


def _pick(value: object, name: str, needs: Mapping[str, int], kind: int, where: str) -> str:
    fitting = [choice for choice, need in needs.items() if need <= kind]
    if isinstance(value, str) and value in needs and value not in fitting:
        where = f" for this sample, as it needs {_KINDS[needs[value]]}"
    if not fitting:
        raise ValueError(f"{name}={_checks.show(value)} is not available{where}; use None")
    return _checks.option(value, name, fitting, where)


def choose(
    family: Family,
    fixed: Fixed,
    kind: int,
    method: object,
    information: object,
    correction: object,
    *,
    batch: bool = False,
) -> Options:
    """Return the options, or raise with those that this family and kind of sample allow."""
    where = f" for {family.name}{f' with fixed={dict(fixed)}' if fixed else ''}"
    where += " in fit_many" * batch
    methods = {
        name: entry.needs
        for name, entry in ESTIMATORS.items()
        if entry.applies(family, fixed) and (entry.in_batches or not batch)
    }
    method = _pick(method, "method", methods, kind, where)

    where += f" by {method}"
    if correction is not None:
        if len(fixed) == len(family.parameters):
            raise ValueError(f"bias_correction has nothing to correct{where}")
        if isinstance(family, SmoothThresholdFamily):
            raise ValueError(
                f"bias_correction={_checks.show(correction)} is not available{where}: with loc "
                "free, many resamples have no estimate or an enormous one; use None, or subtract "
                f"a known loc and fit {family._parent.name}"
            )
        absent = {"formula": not _is_fatigue(family), "bootstrap": batch}
        corrections = {name: need for name, need in CORRECTIONS.items() if not absent.get(name)}
        correction = _pick(correction, "bias_correction", corrections, kind, where)

    by_likelihood = method in ("mle", "em")
    kinds = {"observed": ANY, "expected": RIGHT_CENSORED}
    if by_likelihood and missing.applies(family):
        kinds["missing"] = RIGHT_CENSORED
    if not by_likelihood and isinstance(family, LocationScaleFamily) and not fixed:
        kinds = {}  # the estimator has a covariance of its own
    if information is None:
        information = "missing" if method == "em" and "missing" in kinds else "observed"
    else:
        information = _pick(information, "information", kinds, kind, where)
    return Options(method, information, correction)
