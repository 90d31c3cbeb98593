"""From the tally of an estimator to its rows in the tables of a study."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._inference.summary import Measure
from .._results import Counts, Floats
from ._estimator import Estimator, Tally
from ._statistic import Statistic

Columns: TypeAlias = dict[str, NDArray[Any]]


def _share(count: Counts | Floats, total: Counts) -> Measure:
    share = count / total
    return Measure(share, np.sqrt(share * (1 - share) / total))


def _count(count: Counts, total: Counts | int) -> tuple[Counts, Floats]:
    return count, np.sqrt(count * (1 - count / np.maximum(total, 1)))


def _spread(measures: Mapping[str, Any], rows: Counts | slice) -> Columns:
    """Return some rows of the columns. A pair is a figure and its Monte Carlo error."""
    columns = {}
    for name, x in measures.items():
        if isinstance(x, tuple):
            columns[name], columns[f"{name}_se"] = x[0][rows], x[1][rows]
        else:
            columns[name] = x[rows]
    return columns


def _part(measure: Measure, start: int, size: int) -> Measure:
    """Return `size` series from `start`, with NaN for those beyond the last."""
    return Measure(*(np.append(x, np.full(size, np.nan))[start : start + size] for x in measure))


def _of_intervals(tally: Tally, truth: Floats) -> dict[str, Any]:
    summary, (k, kinds, _) = tally.summary, tally.misses.shape
    if not kinds:
        absent, none = Measure(*np.full((2, k), np.nan)), np.zeros(k, np.int64)
        measures = dict.fromkeys(["coverage", "low_error", "high_error"], absent)
        return measures | {
            "width": absent,
            "finite_width": absent,
            "width_heavy_tail": none.astype(bool),
            "n_unbounded": _count(none, none),
            "n_failed_intervals": _count(none, none),
        }
    first = len(summary.frames) - k * kinds
    fits, made = np.repeat(summary.size[:k], kinds), summary.size[first:]
    low, high = np.where(np.isnan(truth)[:, None, None], np.nan, tally.misses).reshape(-1, 2).T
    return {
        "coverage": _share(made - low - high, made),
        "low_error": _share(low, made),
        "high_error": _share(high, made),
        "width": _part(summary.mean(), first, len(made)),
        "finite_width": _part(summary.without_infinities().mean(), first, len(made)),
        "width_heavy_tail": summary.has_heavy_tail()[first:],
        "n_unbounded": _count(summary.infinite[first:], made),
        "n_failed_intervals": _count(fits - made, fits),
    }


@np.errstate(all="ignore")
def accuracy(source: Estimator | Statistic, tally: Tally, size: int) -> Columns:
    """Return a row for each quantity and interval."""
    summary, k = tally.summary, len(source.names)
    kinds = source.intervals.kinds if isinstance(source, Estimator) else ()
    methods, levels = zip(*kinds or [("", np.nan)], strict=True)
    truth = np.pad(source.truth, (0, len(summary.frames) - k))
    rmse = summary.root_mean_square(truth)
    measures = {
        "truth": truth,
        "mean": summary.mean(),
        "bias": summary.mean(truth),
        "variance": summary.covariance(),
        "sd": summary.sd(),
        "mse": (rmse.value**2, 2 * rmse.value * rmse.se),
        "rmse": rmse,
        "reported_variance": _part(summary.mean(), k, k),
        "heavy_tail": summary.has_heavy_tail(),
        "n_failed": _count(size - summary.size, size),
    }
    return {
        "target": np.repeat(source.names, len(methods)),
        "interval": np.tile(methods, k),
        "confidence_level": np.tile(levels, k),
        **_spread(measures, np.repeat(np.arange(k), len(methods))),
        **_spread(_of_intervals(tally, truth[:k]), slice(None)),
    }


def covariances(source: Estimator | Statistic, tally: Tally) -> Columns:
    """Return a row for each parameter, or value of a statistic, and then for each pair."""
    summary, k, names = tally.summary, len(source.names), np.array(source.names)
    rows = np.flatnonzero(summary.pairs[:, 0] < summary.joint)
    first, second = summary.pairs[rows].T
    # The reported covariances of the pairs follow the variances of all k quantities.
    reported = _part(summary.mean(), k, k + len(rows))
    places = np.where(first == second, first, rows - len(summary.frames) + k)
    return {
        "target": names[first],
        "other": names[second],
        **_spread({"covariance": summary.covariance()}, rows),
        **_spread({"reported_covariance": reported}, places),
    }
