"""The probability plot."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks, gof
from .._data import Sample, risk
from .._results import Floats
from ..families._distribution import Distribution
from ..families._registry import FamilyLike
from ..gof._positions import METHODS
from ..nonparametric import Turnbull
from . import _bands
from ._canvas import Canvas, check_size, check_style, percent, thin
from ._paper import MOST, Paper
from ._subject import NO_STEPS, Data, Subject, as_subject, check_span, times

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Points(NamedTuple):
    x: Floats = np.empty(0)
    p: Floats = np.empty(0)
    across: Floats = np.empty((2, 0))  # the stretch of time over which each p holds


def _after_late_entry(sample: Sample) -> Floats:
    """Return the mean positions. Unlike the product limit, they never reach 1."""
    return METHODS["mean"](risk.risk_sets(sample).one_by_one(), sample.n)


def _of_turnbull(steps: Turnbull) -> _Points:
    """Return a point wherever the estimate is determined, and is neither 0 nor 1."""
    low, high = steps.low[steps.mass > 0], steps.high[steps.mass > 0]
    after = steps.cdf(high)
    exact = low == high
    p = np.where(exact, after - steps.mass[steps.mass > 0] / 2, after)
    across = np.array([high, np.where(exact, high, np.append(low[1:], np.inf))])
    kept = across[1] < np.inf
    return _Points((across[0] / 2 + across[1] / 2)[kept], p[kept], across[:, kept])


def _points(subject: Subject, positions: str) -> _Points | None:
    """Return the points, or None if no model-free estimate exists."""
    sample = subject.sample
    if sample is None or not _bands.count_failures([sample]):
        return _Points()
    if sample._right_censored:
        return _Points(sample.failures, gof.plotting_positions(sample, method=positions))
    _checks.option(positions, "positions", ["mean"], f" for this sample ({sample._describe()})")
    if sample._in_intervals:
        steps = subject.steps()
        if not isinstance(steps, Turnbull):
            return None
        found = _of_turnbull(steps)
    else:
        found = _Points(sample.failures, _after_late_entry(sample))
    return found._replace(p=-np.expm1(-subject.missed) + np.exp(-subject.missed) * found.p)


def _view(subject: Subject, p: Floats) -> Floats:
    """Return the fractions to show: a little beyond the points, and as far as units were seen."""
    assert subject.law is not None
    if subject.sample is None:
        return np.array([0.01, 0.99])
    last = float(np.clip(subject.law.cdf(subject.seen()[1]), 1e-12, 0.99))
    low, high = (
        special.logit([p.min(), p.max()]) if len(p) else special.logit(last) - np.array([2, 0])
    )
    return np.array(
        [min(special.expit(low - 1), 0.05), np.clip(special.expit(high + 1), last, MOST)]
    )


def _span(law: Distribution, view: Floats, x: Floats, logged: bool) -> tuple[float, float]:
    """Return the ends of a line that crosses the view, and passes every point."""
    t = np.clip(np.append(law.ppf(view), x), -1e300, 1e300)
    t = t[t > 0] if logged else t
    if not len(t):
        raise ValueError("data has no positive times, and so cannot share paper with a log scale")
    return t.min(), t.max()


def _keep_margin_finite(ax: "Axes", t: Floats) -> None:
    """Narrow the margin of a log scale where it could pass the range of floats, 620 decades."""
    room = max(306 - np.abs(np.log10(t[t > 0])).max(), 0) / 620
    if room < ax.margins()[0]:  # type: ignore[index]
        ax.set_xmargin(room)


def probability(
    data: Data,
    family: FamilyLike | None = None,
    *,
    positions: str = "mean",
    confidence_level: float | None = 0.95,
    method: str = "auto",
    point_limits: bool = False,
    span: ArrayLike | None = None,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the failures on the paper of a family, with the fitted line and its band.

    Parameters
    ----------
    data : Fit, Sample, array_like, Distribution or WeibayesBounds
        A fit, or a sample to fit by maximum likelihood. A distribution is a line without points.
        For a test without failures, pass the result of `lifetime.weibayes`.
    family : str or object, optional
        The family to fit to a sample; by default "weibull".
    positions : {"mean", "median", "benard", "kaplan_meier", "nelson_aalen"}
        As in `lifetime.gof.plotting_positions`. Late entry and interval data have only "mean".
    confidence_level : float or None
        Of the pointwise two-sided band; None leaves it out.
    method : str
        Of the band, as in `Fit.reliability`. "auto" is "log_wald" from 1,000 failures on, and
        past 10,000 rows outside the location-scale families. The legend names the method.
    point_limits : bool
        Whether each point gets a whisker from `lifetime.gof.plotting_band`. A true model's line
        should cross most of them.
    span : pair of float, optional
        The times between which the line and band are drawn, to extrapolate.
    label : str, optional
        The name in the legend, in place of the parameters. It is plain text, never TeX.
    color : matplotlib colour, optional
        By default each call on an axes takes the next of seven colour-blind safe ones.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new pyplot figure. The first call on it sets the paper.

    Returns
    -------
    matplotlib.axes.Axes
        In times and fractions: ``ax.axhline(0.1)`` marks 10% failed.

    See Also
    --------
    survival, lifetime.gof.correlation_test

    Notes
    -----
    With late entry the points are scaled by the fitted chance of reaching the earliest entry.
    Interval data have a point wherever Turnbull's estimate is determined and lies between 0 and 1,
    with a stroke across the times at which it holds. Past 20,000 points, the dense middle is
    thinned.

    Examples
    --------
    >>> import lifetime as lt
    >>> sample = lt.datasets.insulating_fluid_progressive().sample
    >>> ax = lt.plot.probability(sample, "weibull", label="Weibull")
    >>> ax = lt.plot.probability(sample, "lognormal", label="lognormal", ax=ax)
    >>> ax.get_xscale(), ax.get_ylabel()
    ('log', 'Fraction failed')
    """
    check_style(label, color, ax)
    _checks.option(positions, "positions", METHODS)
    subject = as_subject(data, family, "weibull")
    sample, law = subject.sample, subject.law
    level = _bands.check(confidence_level, method, subject.fit)
    assert law is not None
    ruled, ruler = Canvas.found(ax) is not None, subject.component or law
    if ruler.family is None and not ruled:
        raise ValueError(f"data={law!r} has no family, and so no paper: draw it over another plot")
    logged = ax.get_xscale() == "log" if ruled and ax else Paper(ruler).log_time
    found = _points(subject, positions)
    points = found or _Points()
    kept = thin(len(points.x))
    whiskers = band = None
    if _checks.flag(point_limits, "point_limits"):
        if sample is None or level is None:
            raise ValueError("point_limits needs a sample and a confidence_level")
        whiskers = np.array(gof.plotting_band(sample, confidence_level=level))[:, kept]
    view, ends = _view(subject, points.p), check_span(span, logged)
    covered = ends or _span(law, view, points.x, logged)
    if not logged:
        check_size(np.append(covered, points.x), "data")
    t = times(law, *covered, logged)
    if subject.fit is not None and level is not None:
        band = _bands.of_reliability(subject.fit, t, level, method)

    canvas = Canvas.on(ax, "a probability plot")
    if not ruled:
        Paper(ruler).rule(canvas.ax)
    if logged:
        _keep_margin_finite(canvas.ax, np.append(t, points.x))
    series, p = canvas.series(label, color), np.asarray(law.cdf(t))
    with canvas.unbounded():
        drawn = [canvas.line("fit", t, p, series)]
        if band is not None:
            sf, words = band
            canvas.key(words, None if sf is None else canvas.band(t, 1 - sf[1], 1 - sf[0], series))
    canvas.show(t[[0, -1]], np.clip(p[[0, -1]], 1e-12, 1 - 1e-6) if ends else view)
    if len(kept):
        drawn.append(canvas.marks("points", points.x[kept], points.p[kept], series))
    if np.ptp(points.across, axis=0).any():
        flat = canvas.whiskers("flats", points.across[:, kept], [points.p[kept]] * 2, series)
        canvas.key("Times at which Turnbull's estimate holds", flat)
    if whiskers is not None and level is not None:
        strokes = canvas.whiskers("limits", [points.x[kept]] * 2, whiskers, series)
        canvas.key(f"{percent(level)} limits of each point", strokes)
    if found is None:
        canvas.key(NO_STEPS)
    canvas.name(series, subject.title, *drawn)
    return canvas.finish("Time", "Fraction failed")
