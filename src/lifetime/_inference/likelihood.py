"""The likelihood of a sample, its maximum, and the reasons that it can have none."""

from collections.abc import Mapping

import numpy as np

from .. import _checks
from .._data import Sample
from .._errors import ConvergenceError, NoEstimateError
from .._kernels import fitting
from .._kernels.likelihood import Status
from .._results import Counts, Floats
from ..families._base import (
    Family,
    MemorylessThresholdFamily,
    SmoothThresholdFamily,
    Solution,
    Solutions,
    ThresholdFamily,
)
from . import covariance

_NONE_KNOWN = -1, 0.0
_REASONS = {
    Status.NO_FAILURES: (
        "the sample has no failures; with a known Weibull shape, lt.weibayes gives lower bounds"
    ),
    Status.NO_SURVIVAL: "every unit is left-censored, so none is known to have lived for any time",
    Status.ONE_POINT: (
        "a single failure time fits every unit, so the likelihood keeps rising as the spread "
        "shrinks; it takes two distinct failure times, a unit that outlives a failure, or a fixed "
        "parameter"
    ),
    Status.SPREADS: "the likelihood keeps rising as the spread of the law grows without bound",
    Status.CONCENTRATES: "the likelihood keeps rising as the spread of the law shrinks to zero",
    Status.LENGTHENS: "the likelihood keeps rising as the law moves to ever longer lives",
    Status.SHORTENS: "the likelihood keeps rising as the law moves to ever shorter lives",
    Status.OUT_OF_RANGE: "the maximum is beyond the range of floating-point numbers",
}


def known(family: Family, fixed: Mapping[str, float]) -> tuple[int, float]:
    """Return the place and the value of the one fixed parameter, as the kernels take them."""
    for name, value in fixed.items():
        return family.parameters.index(name), value
    return _NONE_KNOWN


def load(
    sample: Sample, family: Family, frame: tuple[float, float] | None = None
) -> fitting.SampleLikelihood:
    """Return the compiled likelihood of a sample under a regular family."""
    likelihood = fitting.SampleLikelihood(family._law, sample._rows, frame)
    row = likelihood.bad_row
    if row >= 0:
        low, high = sample.low[row], sample.high[row]
        if sample.entry is not None and sample.entry[row] < 0:
            found = f"entry at {sample.entry[row]}"
        elif high == np.inf:
            found = f"a unit censored at {low}"
        else:
            found = f"a failure at {low}" if low == high else f"a failure in ({low}, {high}]"
        raise ValueError(
            f"sample has {found} (row {row}), but {family.name} lifetimes are positive: no time "
            "can be negative, and no unit can fail at 0"
        )
    return likelihood


def _too_extreme(family: Family, fixed: Mapping[str, float]) -> ConvergenceError:
    return ConvergenceError(
        f"the {family.name} likelihood overflows, or is flat to rounding, at these times"
        f"{' and fixed values' if fixed else ''}"
    )


def _without_loc(fixed: Mapping[str, float]) -> dict[str, float]:
    return {name: value for name, value in fixed.items() if name != "loc"}


def regular_twin(
    sample: Sample, family: ThresholdFamily, fixed: Mapping[str, float]
) -> tuple[Sample, Family, dict[str, float]]:
    """Return the regular problem that has the same likelihood at the fitted threshold."""
    params = dict(zip(family.parameters, maximize(sample, family, fixed).params, strict=True))
    parent, twin = family._regular_twin(sample, params)
    return twin, parent, _without_loc(fixed)


def _maximize_smooth(
    sample: Sample, family: SmoothThresholdFamily, fixed: Mapping[str, float]
) -> Solution:
    if "loc" not in fixed:
        return family._peak(sample, fixed)[1]
    first = sample.high[sample.counts > 0].min()
    if fixed["loc"] >= first:
        raise NoEstimateError(f"the fixed loc={fixed['loc']} is not before the failure at {first}")
    parent, ages = family._regular_twin(sample, fixed)
    found = _maximize_regular(ages, parent, _without_loc(fixed))
    rows = *((*row, 0.0) for row in found.root), (0.0,) * len(family.parameters)
    return found._replace(params=(*found.params, fixed["loc"]), se=(*found.se, 0.0), root=rows)


def _maximize_threshold(
    sample: Sample, family: ThresholdFamily, fixed: Mapping[str, float]
) -> Solution:
    if not sample._right_censored:
        raise ValueError(
            f"{family.name} takes right-censored samples only, without late entry; got "
            f"{sample._describe()}"
        )
    if not sample.m and len(fixed) < len(family.parameters):
        raise NoEstimateError(_REASONS[Status.NO_FAILURES])
    if isinstance(family, SmoothThresholdFamily):
        return _maximize_smooth(sample, family, fixed)
    assert isinstance(family, MemorylessThresholdFamily)
    return family._estimate(sample, fixed)


def _evaluate(sample: Sample, family: Family, fixed: Mapping[str, float]) -> Solution:
    """Return the solution with every parameter fixed, which leaves only the log-likelihood."""
    params = tuple(fixed.values())
    origin, unit, b, v = family._place(params)
    zeros = (0.0,) * len(params)
    loglik = load(sample, family, (origin, unit)).at(b, v)
    if np.isnan(loglik):
        raise _too_extreme(family, fixed)
    return Solution(params, zeros, (zeros,) * len(params), loglik, 0)


def _maximize_regular(sample: Sample, family: Family, fixed: Mapping[str, float]) -> Solution:
    if fixed and len(fixed) == len(family.parameters):
        return _evaluate(sample, family, fixed)
    index, value = known(family, fixed) if fixed else _NONE_KNOWN  # a call shows in a small fit
    found = fitting.fit_sample(family._law, sample._rows, index, value)
    if isinstance(found, tuple):
        return tuple.__new__(Solution, found)  # at a third of the cost of the constructor
    status = Status(found)
    if status == Status.OUTSIDE_SUPPORT:
        load(sample, family)  # which names the row
    if status == Status.GAVE_UP:
        raise _too_extreme(family, fixed)
    raise NoEstimateError(family._edges.get(status, _REASONS[status]))


def maximize(sample: Sample, family: Family, fixed: Mapping[str, float]) -> Solution:
    """Return the maximum likelihood estimate, or raise with the reason that there is none."""
    try:
        if family._regular:  # isinstance is slow on an abstract class
            return _maximize_regular(sample, family, fixed)
        assert isinstance(family, ThresholdFamily)
        return _maximize_threshold(sample, family, fixed)
    except NoEstimateError as reason:
        raise NoEstimateError(f"no {family.name} estimate exists: {reason}") from None


def check_rows(times: Floats, family: Family, ascending: bool, first_row: int) -> None:
    """Raise for the first element that keeps a row from being a sample."""
    checks = [(np.isfinite(times), "a time must be finite, and cannot be missing")]
    if family._positive_times:
        checks.append((times > 0, f"{family.name} lifetimes are positive"))
    if ascending:
        in_order = np.insert(times[:, 1:] >= times[:, :-1], 0, True, axis=1)
        checks.append((in_order, "the times in a row must ascend"))
    for valid, cause in checks:
        if not valid.all():
            row, column = np.unravel_index(valid.argmin(), valid.shape)
            value = _checks.show(times[row, column])
            raise ValueError(f"times[{first_row + row}, {column}] is {value}: {cause}")


def _maximize_smooth_rows(
    times: Floats, removals: Counts, family: SmoothThresholdFamily, fixed: Mapping[str, float]
) -> Solutions:
    if "loc" not in fixed:
        params, root, loglik = family._peaks(times, removals, fixed)
        return Solutions(params.T, *covariance.errors(family, params.T, root), loglik)
    with np.errstate(over="ignore"):
        ages = times - fixed["loc"]
    valid = ((ages > 0) & (ages < np.inf)).all(axis=1)
    ages[~valid] = 1
    found = maximize_rows(
        ages, removals, family._parent, _without_loc(fixed), ascending=False, first_row=0
    )
    params = np.pad(found.params, [(0, 1), (0, 0)], constant_values=fixed["loc"])
    se, cov = np.pad(found.se, [(0, 1), (0, 0)]), np.pad(found.cov, [(0, 0), (0, 1), (0, 1)])
    absent = ~valid | np.isnan(found.loglik)
    params[:, absent] = se[:, absent] = cov[absent] = found.loglik[absent] = np.nan
    return Solutions(params, se, cov, found.loglik)


def maximize_rows(
    times: Floats,
    removals: Counts,
    family: Family,
    fixed: Mapping[str, float],
    *,
    ascending: bool,
    first_row: int,
) -> Solutions:
    """Return the estimate from each row of times, under one row of removals or one for each."""
    if isinstance(family, ThresholdFamily):
        check_rows(times, family, ascending, first_row)
        if isinstance(family, SmoothThresholdFamily):
            return _maximize_smooth_rows(times, removals, family, fixed)
        assert isinstance(family, MemorylessThresholdFamily)
        return family._estimate_rows(times, removals, fixed)
    out = empty_solutions(len(times), len(family.parameters))
    # The kernel checks the rows as it goes, which saves passes over them.
    if fitting.fit_rows(family._law, times, removals, ascending, *known(family, fixed), *out) >= 0:
        check_rows(times, family, ascending, first_row)
    return out


def empty_solutions(rows: int, k: int) -> Solutions:
    """Return room for the results in one block, which numpy is likelier to give huge pages."""
    params, se, cov, loglik = np.split(np.empty(((k + 1) ** 2, rows)), [k, 2 * k, k * (k + 2)])
    return Solutions(params, se, cov.reshape(rows, k, k), loglik[0])
