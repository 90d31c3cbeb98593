"""Survival and hazard curves, over the model-free estimate."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._results import Floats
from ..families._registry import FamilyLike
from ..nonparametric import KaplanMeier, Turnbull
from ..nonparametric._steps import Steps
from . import _bands
from ._canvas import LARGEST, Canvas, Series, check_size, check_style, number, thin
from ._subject import NO_STEPS, Data, Subject, as_subject, check_span, times

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

Scale: TypeAlias = Callable[[Floats], Floats]  # from reliabilities to heights

MAX_BINS = 30
MAX_CENSORING_MARKS = 300  # more would only thicken the line
THIN: dict[str, Any] = {"linestyle": "-", "linewidth": 1.0}


def _ends(subject: Subject) -> tuple[float, float]:
    """Return the times that a picture covers: from 0 unless the lives lie far from it."""
    first, last = check_size(subject.seen(), "data")
    if subject.start is not None:
        first = min(first, subject.start)
    reach = (last - first) or abs(last) or 1.0
    return 0.0 if 0 <= first <= 3 * reach else first - reach / 10, last if last else last + reach


def _name(steps: Steps) -> str:
    return "Turnbull" if isinstance(steps, Turnbull) else "Kaplan-Meier"


def _staircase(subject: Subject, steps: Steps) -> tuple[Floats, Floats]:
    """Return the corners of the estimate. It crosses an interval of Turnbull's on the diagonal."""
    first = _ends(subject)[0] if subject.start is None else subject.start
    rows = np.flatnonzero(np.diff(steps._sf) * np.isfinite(steps._times))
    rows = rows[thin(len(rows))]
    high = steps._times[rows]
    low = np.maximum(steps.low[rows], first) if isinstance(steps, Turnbull) else high
    t = np.concatenate([[first], np.column_stack([low, high]).ravel(), [subject.seen()[1]]])
    return t, np.repeat(np.append(1.0, steps._sf[rows + 1]), 2)


def _draw_steps(
    canvas: Canvas,
    series: Series,
    subject: Subject,
    steps: Steps,
    level: float | None,
    scale: Scale,
) -> "Artist":
    """Draw the estimate, with its band if it stands alone."""
    assert subject.sample is not None
    t, sf = _staircase(subject, steps)
    alone, reached = subject.law is None, math.exp(-subject.missed)
    line = canvas.line("steps", t, scale(reached * sf), series, **({} if alone else THIN))
    if not alone:
        canvas.key(_name(steps), line)
    if alone and (t[1:-1:2] < t[2:-1:2]).any():
        # Any path through each box is as likely as the diagonal.
        corners = np.column_stack([t[1:-1:2], t[2:-1:2], np.full(len(t) // 2 - 1, np.nan)]).ravel()
        top, bottom = (np.repeat(scale(reached * sf[k:-1:2]), 3) for k in (1, 2))
        canvas.key("Not determined by the data", canvas.band(corners, bottom, top, series))
    if isinstance(steps, KaplanMeier):
        censored = subject.sample.censored[np.isfinite(subject.sample.censored)]
        if 0 < len(censored) <= MAX_CENSORING_MARKS:
            y = scale(reached * steps.sf(censored))
            look = {"marker": "|", "markersize": 7, "markeredgewidth": 1}
            canvas.key("Censored", canvas.marks("censored", censored, y, series, **look))
        if alone and level is not None and len(steps.times):
            limits = np.array(steps.reliability(t[2::2], confidence_level=level)[2:])
            low, high = scale(np.repeat(limits, 2, axis=1))
            canvas.key(_bands.describe(level, "Greenwood"), canvas.band(t[2:], low, high, series))
    return line


def _steps(subject: Subject) -> Steps | None:
    steps = subject.steps()
    if steps is None and subject.law is None:
        raise ValueError(
            "data has intervals and units that entered at different ages, so it has no model-free "
            "estimate: give a family"
        )
    return steps


def _draw_reliability(
    subject: Subject,
    picture: str,
    scale: Scale,
    level: float | None,
    method: str,
    span: tuple[float, float] | None,
    look: tuple[object, object, "Axes | None"],
) -> Canvas:
    """Draw the law, its band and the steps, on some scale of the reliability."""
    law, steps, band = subject.law, _steps(subject), None
    ends = span or _ends(subject)
    t = np.array(ends) if law is None else times(law, *ends)
    if subject.fit is not None and level is not None:
        band = _bands.of_reliability(subject.fit, t, level, method)
    canvas = Canvas.on(look[2], picture)
    series = canvas.series(*look[:2])
    if law is not None:
        canvas.name(series, subject.title, canvas.line("fit", t, scale(law.sf(t)), series))
    if band is not None:
        sf, words = band
        canvas.key(
            words, None if sf is None else canvas.band(t, scale(sf[0]), scale(sf[1]), series)
        )
    if steps is not None:
        line = _draw_steps(canvas, series, subject, steps, level, scale)
        if law is None:
            canvas.name(series, _name(steps), line)
            if subject.start:
                canvas.key(f"Given survival to {number(subject.start)}")
            if not len(steps._times):
                canvas.key("No failures")
                canvas.show(t, scale(np.array([1.0, 0.5])))
    elif subject.sample is not None:
        canvas.key(NO_STEPS)
    if span is not None:
        canvas.ax.set_xlim(span)
    return canvas


def survival(
    data: Data,
    family: FamilyLike | None = None,
    *,
    confidence_level: float | None = 0.95,
    method: str = "auto",
    span: ArrayLike | None = None,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the reliability against time: the model-free estimate, and a fit over it.

    Parameters
    ----------
    data : Fit, Sample, array_like, Distribution or WeibayesBounds
        A sample without a `family` gives Kaplan-Meier's estimate alone, with Greenwood's band; or
        for interval data Turnbull's, with a box wherever the data leave its path open.
    family : str or object, optional
        The family to fit to a sample.
    confidence_level, method
        Of the band, as in `probability`.
    span : pair of float, optional
        The times to show.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    hazard, probability, lifetime.nonparametric.kaplan_meier

    Notes
    -----
    With late entry the steps are of survival given the earliest entry; under a fit they start from
    its curve at that age. Censoring times are marked if there are at most 300.

    Examples
    --------
    >>> import lifetime as lt
    >>> ax = lt.plot.survival(lt.datasets.generator_fans().sample, "weibull", span=(0, 20_000))
    >>> ax.get_ylabel()
    'Reliability'
    """
    check_style(label, color, ax)
    subject, look = as_subject(data, family), (label, color, ax)
    level, ends = _bands.check(confidence_level, method, subject.fit), check_span(span)
    canvas = _draw_reliability(subject, "a survival curve", np.asarray, level, method, ends, look)
    from ._ticks import use_percent

    use_percent(canvas.ax.yaxis)
    return canvas.finish("Time", "Reliability")


def _cumulative(sf: Floats) -> Floats:
    """Return -log sf, with a gap where it is infinite."""
    return 0.0 - np.log(np.where(sf > 0, sf, np.nan))


def _rates(subject: Subject, steps: Steps) -> tuple[Floats, Floats]:
    """Return stretches of time that share the steps equally, and the mean hazard in each."""
    assert subject.sample is not None
    t, sf = _staircase(subject, steps)
    known = steps._times[(np.diff(steps._sf) < 0) & (steps._sf[1:] > 0) & (steps._times > t[0])]
    if not len(known):
        return (t[[0, -1]], np.zeros(1)) if sf[-1] == 1 else (t[:1], np.empty(0))
    bins = min(math.isqrt(_bands.count_failures([subject.sample])), MAX_BINS, len(known))
    edges = np.append(t[0], known[np.arange(1, bins + 1) * len(known) // bins - 1])
    cumulative = np.append(0.0, -np.log1p(-steps.cdf(edges[1:])))
    if sf[-1] > 0:
        edges[-1] = t[-1]
    with np.errstate(over="ignore"):
        rates = np.diff(cumulative) / np.diff(edges)
    return edges, check_size(rates, "the hazard of data")


def hazard(
    data: Data,
    family: FamilyLike | None = None,
    *,
    cumulative: bool = False,
    confidence_level: float | None = 0.95,
    method: str = "auto",
    span: ArrayLike | None = None,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the hazard against time: the model-free estimate, and a fit over it.

    Parameters
    ----------
    data, family
        As in `survival`.
    cumulative : bool
        Whether to draw the cumulative hazard, -log of the reliability, in place of the rate.
    confidence_level, method
        Of the band, as in `probability`. Only the cumulative hazard has one.
    span : pair of float, optional
        The times to show.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    survival

    Notes
    -----
    The model-free rate is the rise of -log S over a stretch of time, divided by its length, where S
    is the estimate of Kaplan and Meier or of Turnbull. With m failures there are sqrt(m) stretches,
    and at most 30, which share the steps of S equally. A last step down to 0 is left out.

    Examples
    --------
    >>> import lifetime as lt
    >>> ax = lt.plot.hazard(lt.datasets.guinea_pigs().sample, "birnbaum_saunders")
    >>> ax.get_ylabel()
    'Hazard (failures per unit of time)'
    """
    check_style(label, color, ax)
    cumulative = _checks.flag(cumulative, "cumulative")
    subject, ends = as_subject(data, family), check_span(span)
    level = _bands.check(confidence_level, method, subject.fit if cumulative else None)
    if cumulative:
        picture, look = "a cumulative hazard", (label, color, ax)
        canvas = _draw_reliability(subject, picture, _cumulative, level, method, ends, look)
        return canvas.finish("Time", "Cumulative hazard")
    law, steps, covered = subject.law, _steps(subject), ends or _ends(subject)
    means = None if steps is None else _rates(subject, steps)
    canvas = Canvas.on(ax, "a hazard curve")
    series = canvas.series(label, color)
    canvas.show(covered, 0.0)
    if law is not None:
        t = times(law, *covered, count=200)
        rate = np.asarray(law.hazard(t))
        with canvas.unbounded():
            canvas.name(series, subject.title, canvas.line("fit", t, rate, series))
        # A hazard that is infinite at the start would flatten all the rest.
        bulk = (law.cdf(t) >= law.cdf(t[-1]) / 20) & (rate < LARGEST)
        canvas.show(t[bulk], rate[bulk])
    if steps is not None and means is not None:
        edges, rates = means
        x, y = np.repeat(edges, 2)[1:-1], np.repeat(rates, 2)
        line = canvas.line("steps", x, y, series, **({} if law is None else THIN))
        words = f"Mean rate by {_name(steps)}"
        if law is None:
            canvas.name(series, words, line)
        else:
            canvas.key(words, line)
    elif subject.sample is not None:
        canvas.key(NO_STEPS)
    if ends is not None:
        canvas.ax.set_xlim(ends)
    return canvas.finish("Time", "Hazard (failures per unit of time)")
