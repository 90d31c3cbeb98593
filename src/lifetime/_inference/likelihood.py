"""The likelihood of a sample, its maximum, and the reasons that it can have none."""

from collections.abc import Mapping

import numpy as np

from .. import _checks
from .._data import Sample
from .._errors import ConvergenceError, NoEstimateError
from .._kernels import fitting
from .._kernels.likelihood import Status
from .._results import Counts, Floats
from ..families._base import Family, Solution, Solutions, ThresholdFamily

_REASONS = {
    Status.NO_FAILURES: "the sample has no failures",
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
    return -1, 0.0


def load(
    sample: Sample, family: Family, frame: tuple[float, float] | None = None
) -> fitting.SampleLikelihood:
    """Return the compiled likelihood of a sample under a regular family."""
    likelihood = fitting.SampleLikelihood(family._law, *sample._rows, frame)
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


def _no_estimate(family: Family, reason: object) -> NoEstimateError:
    return NoEstimateError(f"no {family.name} estimate exists: {reason}")


def _too_extreme(family: Family, fixed: Mapping[str, float]) -> ConvergenceError:
    return ConvergenceError(
        f"the {family.name} likelihood overflows, or is flat to rounding, at these times"
        f"{' and fixed values' if fixed else ''}"
    )


def _maximize_threshold(
    sample: Sample, family: ThresholdFamily, fixed: Mapping[str, float]
) -> Solution:
    if not sample._right_censored:
        raise ValueError(
            f"{family.name} takes right-censored samples only, without late entry; got "
            f"{sample._describe()}"
        )
    if not sample.m and len(fixed) < len(family.parameters):
        raise _no_estimate(family, _REASONS[Status.NO_FAILURES])
    try:
        return family._estimate(sample, fixed)
    except NoEstimateError as reason:
        raise _no_estimate(family, reason) from None


def _evaluate(sample: Sample, family: Family, fixed: Mapping[str, float]) -> Solution:
    """Return the solution with every parameter fixed, which leaves only the log-likelihood."""
    params = tuple(fixed.values())
    origin, unit, b, v = family._place(params)
    zeros = (0.0,) * len(params)
    loglik = load(sample, family, (origin, unit)).at(b, v)
    if np.isnan(loglik):
        raise _too_extreme(family, fixed)
    return Solution(params, zeros, (zeros,) * len(params), loglik, 0)


def maximize(sample: Sample, family: Family, fixed: Mapping[str, float]) -> Solution:
    """Return the maximum likelihood estimate, or raise with the reason that there is none."""
    if isinstance(family, ThresholdFamily):
        return _maximize_threshold(sample, family, fixed)
    if len(fixed) == len(family.parameters):
        return _evaluate(sample, family, fixed)
    code, found = load(sample, family).estimate(*known(family, fixed))
    if found is not None:
        return Solution(*found)
    status = Status(code)
    if status == Status.GAVE_UP:
        raise _too_extreme(family, fixed)
    raise _no_estimate(family, family._edges.get(status, _REASONS[status]))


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
        return family._estimate_rows(times, removals, fixed)
    out = empty_solutions(len(times), len(family.parameters))
    # The kernel checks the rows as it goes, which saves passes over them.
    if fitting.fit_rows(family._law, times, removals, ascending, *known(family, fixed), *out) >= 0:
        check_rows(times, family, ascending, first_row)
    return out


def empty_solutions(rows: int, k: int) -> Solutions:
    """Return room for the estimates of k parameters from many samples."""
    return Solutions(
        np.empty((k, rows)), np.empty((k, rows)), np.empty((rows, k, k)), np.empty(rows)
    )
