"""The probability plot."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import gof, nonparametric
from .._data import SampleLike, as_sample
from .._fitting import Fit, fit
from ..families._registry import FamilyLike
from ._canvas import Canvas, check_style
from ._paper import Paper

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def probability(
    data: Fit | SampleLike,
    family: FamilyLike | None = None,
    *,
    confidence_level: float | None = 0.95,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the failures on probability paper, with the fit and its band.

    Examples
    --------
    >>> import lifetime as lt
    >>> ax = lt.plot.probability([12, 30, 41, 77], "weibull")
    """
    check_style(label, color, ax)
    model = data if isinstance(data, Fit) else fit(as_sample(data), family or "weibull")
    sample, law = model.sample, model.distribution
    if sample._right_censored:
        x, p = sample.failures, gof.plotting_positions(sample)
    elif sample._in_intervals and sample.entry is not None:
        x = p = np.empty(0)
    else:
        steps = (nonparametric.turnbull if sample._in_intervals else nonparametric.kaplan_meier)(
            sample
        )
        x, p = steps._times, (steps._cdf[1:] + steps._cdf[:-1]) / 2
        x, p = x[np.isfinite(x) & (p > 0)], p[np.isfinite(x) & (p > 0)]
    t = law.ppf(np.linspace(p.min(initial=0.1) / 2, (1 + p.max(initial=0.5)) / 2, 40))
    canvas = Canvas.on(ax, "a probability plot")
    if not canvas.count:
        Paper(law).rule(canvas.ax)
    series = canvas.series(label, color)
    drawn = canvas.line("fit", t, law.cdf(t), series), canvas.marks("points", x, p, series)
    if confidence_level is not None:
        _, _, low, high = model.reliability(t, confidence_level=confidence_level)
        canvas.band(t, 1 - high, 1 - low, series, f"{100 * confidence_level:g}% pointwise limits")
    canvas.name(series, repr(law), *drawn)
    return canvas.finish("Time", "Fraction failed")
