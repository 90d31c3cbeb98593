"""The course of a life test: how many units are on it, and how they leave."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import order_statistics
from .._data import Sample, SchemeLike, as_scheme, risk
from .._results import Counts, Floats
from ..families._distribution import Distribution
from . import _bands
from ._canvas import Canvas, check_size, check_style, percent, thin

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_NUMBERED = 15  # withdrawals that are labelled with their size
MAX_MARKED = 300


class _Course(NamedTuple):
    """The events in order. At each, units fail, then others are withdrawn, then others enter."""

    start: float
    t: Floats
    before: Counts  # the units on test
    failed: Counts
    withdrawn: Counts
    axis: str


def _of_sample(sample: Sample) -> _Course:
    if sample._in_intervals:
        raise ValueError(
            f"plan has failures at unknown times ({sample._describe()}); use lt.plot.survival"
        )
    rows = (sample.counts > 0) & np.isfinite(sample.low)
    low, counts, failed = sample.low[rows], sample.counts[rows], sample.high[rows] < np.inf
    entries = np.empty(0) if sample.entry is None else sample.entry[rows]
    t = np.unique(np.append(low, entries))
    if not len(t):
        raise ValueError("plan has no finite time to draw")
    if sample.entry is not None:
        counts = counts * (low > entries)  # such a unit was never on test
    place = np.searchsorted(t, low)
    left = (np.bincount(place, counts * x, len(t)).astype(np.int64) for x in (failed, ~failed))
    return _Course(min(0.0, t[0]), t, risk.at_risk(sample, t), next(left), next(left), "Time")


def _of_scheme(scheme: SchemeLike, law: Distribution | None) -> _Course:
    scheme = as_scheme(scheme)
    t = np.arange(1.0, scheme.m + 1) if law is None else order_statistics.mean(law, scheme)
    if not np.isfinite(t).all():
        raise ValueError(f"distribution={law!r} gives some failure of this scheme no mean time")
    axis = "Failure number" if law is None else "Time (each failure at its mean)"
    ones = np.ones(scheme.m, np.int64)
    return _Course(min(0.0, t[0]), t, scheme.at_risk, ones, scheme.removals, axis)


def timeline(
    plan: SchemeLike | Sample,
    distribution: Distribution | None = None,
    *,
    confidence_level: float | None = 0.95,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the units on test as a staircase, with each failure and each withdrawal.

    Parameters
    ----------
    plan : Scheme, array_like or Sample
        A scheme or its removals, for a test to come; or a right-censored sample, with or without
        late entry, for one that was run.
    distribution : Distribution, optional
        With a scheme, the law of life: each failure is then drawn at its mean time, and not at its
        number.
    confidence_level : float or None
        With `distribution`, the chance that the test ends within the bar that is drawn.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    lifetime.order_statistics.mean, lifetime.design.optimal_scheme

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=1000)
    >>> ax = lt.plot.timeline([0, 0, 3, 0, 3, 0, 0, 5], life)
    >>> [text.get_text() for text in ax.texts]
    ['3', '3', '5']
    """
    check_style(label, color, ax)
    from ._ticks import use_counts

    level, end = _bands.check(confidence_level), None
    if isinstance(plan, Sample):
        if distribution is not None:
            raise ValueError("distribution goes with a scheme, but plan is a sample with its times")
        course = _of_sample(plan)
    else:
        course = _of_scheme(plan, distribution)
        if distribution is not None and level is not None:
            duration = order_statistics.distribution(distribution, plan, -1)
            end = duration.ppf([(1 - level) / 2, (1 + level) / 2])
    start, t, before, failed, withdrawn, axis = course
    check_size(t, "plan" if distribution is None else "distribution")

    numbered = axis == "Failure number"
    canvas = Canvas.on(ax, f"a timeline by {'failure number' if numbered else 'time'}")
    series, kept = canvas.series(label, color), thin(len(t))
    x = np.append(start, np.repeat(t[kept], 2))
    y = np.append(np.repeat(before[kept], 2), 0)
    canvas.name(series, None, canvas.line("steps", x, y, series, linewidth=1.3))
    left, rows = before - failed, np.flatnonzero(withdrawn)
    if 0 < np.count_nonzero(failed) <= MAX_MARKED:
        canvas.key("Failure", canvas.marks("failures", t[failed > 0], left[failed > 0], series))
    if 0 < len(rows) <= MAX_MARKED:
        ends = [left[rows], left[rows] - withdrawn[rows]]
        look = {"linewidth": 6, "alpha": 0.45, "solid_capstyle": "butt"}
        canvas.key(
            "Units withdrawn", canvas.whiskers("removals", [t[rows]] * 2, ends, series, **look)
        )
    if len(rows) <= MAX_NUMBERED:
        # The number goes under the stairs, unless the one before is too near.
        apart = np.hypot(
            np.diff(t[rows], prepend=-np.inf) / ((t[-1] - start) or 1.0),
            np.diff(left[rows] - withdrawn[rows] / 2, prepend=np.inf) / max(before.max(), 1),
        )
        for i in rows[apart > 0.03]:
            canvas.note(str(withdrawn[i]), t[i], left[i] - withdrawn[i] / 2, series, -6)
    if end is not None and level is not None:
        y = np.full(2, -0.025 * canvas.count * before[0])
        bar = canvas.line("end", end, y, series, linestyle="-", linewidth=1, marker="|")
        canvas.key(f"When {percent(level)} of tests end", bar)
    use_counts(canvas.ax.yaxis)
    if numbered:
        use_counts(canvas.ax.xaxis)
    return canvas.finish(axis, "Units on test")
