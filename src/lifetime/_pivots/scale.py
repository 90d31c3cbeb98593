"""The scale pivot: the cumulative hazards of all units add up to a sum of m exponentials."""

from collections.abc import Mapping

import numpy as np

from .._data import Sample
from .._data.risk import hazards_at_means
from .._errors import ConvergenceError
from .._results import Counts, Floats
from ..families._base import Family
from ..families._member import Member
from ..families._traits import ScalePivotFamily
from . import exponentials, scale_kernel
from .samples import failures_and_scheme


def applies(family: Family, fixed: Mapping[str, float]) -> bool:
    """Whether a scale is the one unknown parameter."""
    return isinstance(family, ScalePivotFamily) and set(family.parameters) - set(fixed) == {"scale"}


def member(family: Family, fixed: Mapping[str, float], scale: float = 1.0) -> Member:
    """Return the member with this scale."""
    return Member(family, tuple(fixed.get(name, scale) for name in family.parameters))


def _solve(times: Floats, at_risk: Counts, standard: Member, total: float) -> Floats:
    """Return the scale at which each row has this total cumulative hazard."""
    if not 0 < total < np.inf:
        return np.full(len(times), 0.0 if total else np.inf)
    origin, _, b, v = standard.family._place(standard._values)
    times, at_risk = np.ascontiguousarray(times), np.ascontiguousarray(at_risk)
    return scale_kernel.solve(standard.family._law, origin, b, v, times, at_risk, total)


def _solve_tangent(
    times: Floats, at_risk: Counts, standard: Member, total: float | Floats
) -> Floats:
    """Like `_solve`, with H replaced by its tangent at the mean position of each failure."""
    units = -np.diff(at_risk, append=0)
    cumulative = hazards_at_means(at_risk)
    with np.errstate(all="ignore"):
        y = standard._standard_at(cumulative.flatten())
        _, _, relative = standard._kernel().sensitivity(y)
        rates = units * cumulative * relative.reshape(units.shape)  # the units times v h(v)
        room = total - np.sum(units * cumulative - rates, axis=1)
        # The positions v can be out of range when the scale is not, so they stay in logs.
        log_slopes = np.log(rates) - y.reshape(units.shape) - np.log(standard._frame().origin)
        top, last = log_slopes.max(axis=1), times[:, -1]
        sums = np.sum(np.exp(log_slopes - top[:, None]) * (times / last[:, None]), axis=1)
        half = np.exp((top + np.log(sums / room)) / 2)
        return np.where(room <= 0, np.inf, last * half * half)


def _checked(found: Floats, standard: Member) -> Floats:
    if np.isnan(found).any():
        raise ConvergenceError(f"the parameters of {standard} are too extreme to compute with")
    return found


def limits(sample: Sample, family: Family, fixed: Mapping[str, float], zetas: Floats) -> Floats:
    """Return the exact limit of the scale for each normal deviate, negative for a lower limit."""
    (times, scheme), standard = failures_and_scheme(sample, family), member(family, fixed)
    totals = exponentials.sum_quantiles(scheme.m, -zetas)
    found = [_solve(times[None], scheme.at_risk[None], standard, total)[0] for total in totals]
    return _checked(np.array(found), standard)


def linear_limits(
    sample: Sample, family: Family, fixed: Mapping[str, float], zetas: Floats
) -> Floats:
    """Return the approximations to `limits` that the tangents give."""
    (times, scheme), standard = failures_and_scheme(sample, family), member(family, fixed)
    totals = exponentials.sum_quantiles(scheme.m, -zetas)
    return _checked(_solve_tangent(times[None], scheme.at_risk[None], standard, totals), standard)


def _in_range(scales: Floats) -> Floats:
    return np.where((scales > 0) & (scales < np.inf), scales, np.nan)


def estimate(times: Floats, at_risk: Counts, family: Family, fixed: Mapping[str, float]) -> Floats:
    """Return the scale at which each row has the total m + 1, or NaN if it is out of range."""
    return _in_range(_solve(times, at_risk, member(family, fixed), times.shape[1] + 1))


def linear_estimate(
    times: Floats, at_risk: Counts, family: Family, fixed: Mapping[str, float]
) -> Floats:
    """Return the approximation to `estimate` that the tangents give."""
    return _in_range(_solve_tangent(times, at_risk, member(family, fixed), times.shape[1] + 1))
