"""From the units of a regression to the maximum of its likelihood."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import ConvergenceError, NoEstimateError
from .._inference import likelihood, linear
from .._inference.higher_order import Maximum
from .._kernels.regression.model import LinearModel
from .._results import Counts, Floats
from ..families._base import Family
from ..families._distribution import Frame
from ._basis import Basis, with_intercept
from ._existence import require_maximum
from ._units import Units


class Solution(NamedTuple):
    """A maximum in the model y - x'plane = (z - x'g)/tau, with y in `frame` and x in `basis`.

    The plane is a first guess. Without it, a spread far below the effects would drown in them.
    """

    frame: Frame
    basis: Basis
    plane: Floats
    top: Maximum
    information: Floats  # observed, about the free coordinates of eta
    loglik: float
    kept: Counts  # the rows of units that say anything


def _require_support(units: Units, family: Family) -> None:
    for i, sample in enumerate(units.samples if family._positive_times else ()):
        if sample.entry is None and sample.low.min() > 0:
            continue
        try:
            likelihood.load(sample, family)
        except ValueError as error:
            raise ValueError(str(error).replace("sample", units.labels[i], 1)) from None


def _frame(family: Family, intercept: bool, first: float, last: float) -> Frame:
    """Return a frame for times that matter from `first` to `last`."""
    if family._positive_times:
        return Frame(True, last if intercept else 1.0, 1.0, 0.0)
    origin = min(max(first, 0.0), last) if intercept else 0.0
    return Frame(False, origin, max(last - origin, origin - first) or 1.0, 0.0)


def _guess(x: Floats, low: Floats, high: Floats, span: Floats) -> tuple[Floats, float]:
    """Return a plane through the failures, and a spread at which no term overflows."""
    bounded = (low > -np.inf) & (high < np.inf)
    weights, y = 1e-8 + bounded, np.clip(low, *span)
    # An end such as 1e99 may stand for an open one.
    between = np.flatnonzero((low < high) & (high < np.inf))
    widths = np.clip(high[between], *span) - y[between]
    y[between] += np.where(bounded[between], 0.5, 1) * widths
    weighted = x.T * weights
    plane = np.linalg.solve(weighted @ x, weighted @ y).astype(np.float64)
    fitted = x @ plane
    squares = weights @ (y - fitted) ** 2 + bounded[between] @ widths**2 / 12
    farthest = max((low - fitted).max(), (fitted - high).max())
    spread = max(math.sqrt(squares / weights.sum()), farthest / (2 + math.log(len(y))))
    return plane, spread or 1.0


def _start(family: Family, points: Floats, guess: Floats) -> Floats:
    """Return the maximum of a few of very many points, if that is a safe start for them all."""
    stride = len(points) // (400 * len(guess))
    if stride >= 8 and len(family.parameters) == 2:
        eta = guess.copy()
        found, _, information = LinearModel(
            family._law, len(eta), points[::stride].copy()
        ).maximize(eta)
        root = inverse_root(information) if found else None
        if root is not None and np.abs(root[:-1]).max() < 0.5 and eta[-1] < 4 * guess[-1]:
            return eta
    return guess.copy()


def _rows(x: Floats, chosen: NDArray[np.bool_], *columns: NDArray[Any]) -> Floats:
    index = slice(None) if chosen.all() else chosen
    rows = np.empty((np.count_nonzero(chosen), x.shape[1] + len(columns)))
    rows[:, : x.shape[1]] = x[index]
    for i, column in enumerate(columns, x.shape[1]):
        rows[:, i] = column[index]
    return rows


def _widths(frame: Frame, start: Floats, end: Floats) -> Floats:
    """Return the widths in y of intervals of time, to more digits than a difference has."""
    with np.errstate(all="ignore"):
        if not frame.logged:
            return (end - start) / frame.unit
        return np.where(
            end < 2 * start, np.log1p((end - start) / start), np.log(end) - np.log(start)
        )


def _climb(model: LinearModel, eta: Floats, known_spread: bool) -> tuple[bool, float, Floats]:
    if known_spread:  # far below the scatter of the data, it is approached by way of wider ones
        halvings = max(0, math.floor(-math.log2(eta[-1])) - 1)
        eta[-1] = 0.5**halvings
        for _ in range(halvings):
            model.maximize(eta)
            eta *= 2
    return model.maximize(eta)


def inverse_root(information: Floats) -> Floats | None:
    """Return a root of the inverse, or None unless the matrix is positive definite."""
    try:
        root: Floats = np.linalg.inv(np.linalg.cholesky(information)).T
    except np.linalg.LinAlgError:
        return None
    return root if np.isfinite(root).all() else None


def _require_interior(
    family: Family, model: LinearModel, eta: Floats, start: Floats, root: Floats | None, x: Floats
) -> None:
    """Raise for the edges that late entry and single inspections add to those of the design."""
    cause = None
    if model.one_sided and (root is None or eta[-1] < 1e-6 * np.linalg.norm(root[-1])):
        cause = "sigma grows without bound, because later inspections find no more units failed"
    elif model.truncated:
        # The climb also stops on a plateau, where the residuals are all but undetermined.
        doubt = math.inf if root is None else np.abs(x @ root[: x.shape[1]]).max()
        if doubt > 1e3 or eta[-1] < 1e-4 * start[-1]:
            cause = (
                "the likelihood keeps rising as the law moves ever further before the ages at "
                "entry, so its coefficients diverge"
            )
    if cause:
        raise NoEstimateError(f"no {family.name} estimate exists: {cause}")


class _Observed(NamedTuple):
    """The rows that say anything: their units failed in (start, end], watched from `entry`."""

    kept: Counts
    start: Floats
    end: Floats
    counts: Counts
    entry: Floats
    late: NDArray[np.bool_]  # whether the entry was after birth


def _observe(units: Units, birth: float) -> _Observed:
    entry = np.broadcast_to(birth, len(units.low))
    entry = entry if units.entry is None else np.maximum(units.entry, birth)
    start, end, counts = np.maximum(units.low, entry), units.high, units.counts
    kept = np.flatnonzero((counts > 0) & ((start > entry) | (end < np.inf)))
    if len(kept) < len(counts):
        start, end, counts, entry = start[kept], end[kept], counts[kept], entry[kept]
    return _Observed(kept, start, end, counts, entry, entry > birth)


def _standardize(frame: Frame, times: Floats) -> Floats:
    y = frame.standardize(times)
    if not frame.logged:  # a finite time stays finite, and so does its square
        np.clip(y, -1e150, 1e150, out=y, where=np.isfinite(times))
    return y


def maximize(
    units: Units, covariates: Floats, family: Family, intercept: bool, names: Sequence[str]
) -> Solution:
    """Return the maximum, given the covariates of each row and the names of the coefficients."""
    _require_support(units, family)
    birth = 0.0 if family._positive_times else -math.inf
    kept, start, end, counts, entry, late = _observe(units, birth)
    failed, survived, outlived = start == end, end == np.inf, start > entry
    between = ~(failed | survived)
    if survived.all():
        raise NoEstimateError(f"no {family.name} estimate exists: the sample has no failures")
    design = with_intercept(
        covariates[kept] if len(kept) < len(covariates) else covariates, intercept
    )
    basis = Basis.of(design, intercept, names)
    span = np.sort([end.min(), start.max() if start.max() > birth else end[~survived].max()])
    frame = _frame(family, intercept, *span.tolist())

    low = _standardize(frame, start)
    high = np.where(survived, np.inf, low)
    high[between] = _standardize(frame, end[between])
    known_spread = len(family.parameters) == 1
    # A unit that failed between its entry and an inspection may have failed at once.
    seen = np.where(outlived, low, -np.inf)
    require_maximum(design, seen, high, names, family.name, None if known_spread else "sigma")

    x = basis.convert(design)
    plane, spread = _guess(x, low, high, _standardize(frame, span))
    offsets = x @ plane
    points = _rows(x, ~between, low - offsets, counts * failed, counts * survived)
    intervals = None
    if between.any():
        anchor = np.where(low > -np.inf, np.clip(offsets, low, high), high)
        ends = low - anchor, high - anchor, _widths(frame, start, end)
        intervals = _rows(x, between, anchor - offsets, *ends, counts, late & ~outlived)

    k = x.shape[1] + (not known_spread)
    guess = np.append(np.zeros(x.shape[1]), 1 / max(spread, known_spread))
    eta = _start(family, points, guess) if intervals is None else guess.copy()
    model = LinearModel(family._law, k, points, intervals)
    found, value, information = _climb(model, eta, known_spread)
    if (late & outlived).any():
        # Late entry spoils the concavity, so the climb starts from the fit that ignores it.
        entered = _standardize(frame, entry) - offsets
        points = np.concatenate([points, _rows(x, late & outlived, entered, 0 * counts, -counts)])
        eta = eta if found and eta[-1] > 1e-3 * guess[-1] else guess.copy()
        model = LinearModel(family._law, k, points, intervals)
        found, value, information = _climb(model, eta, known_spread)

    root = inverse_root(information) if found else None
    _require_interior(family, model, eta, guess, root, x)
    if root is None:
        raise ConvergenceError(
            f"the {family.name} likelihood overflows, or is flat to rounding, at these times"
        )
    failures = float(counts @ failed)
    if frame.logged:
        value -= counts[failed] @ low[failed] + failures * math.log(frame.origin)
    value -= failures * math.log(frame.unit)
    top = Maximum(linear.standard_law(family), points, intervals, eta, root)
    return Solution(frame, basis, plane, top, information, float(value), kept)
