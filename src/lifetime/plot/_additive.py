"""The terms of an additive model, and its diagnostics."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks
from ..regression import AdditiveFit, Envelope, Influence
from . import _bands
from ._canvas import GREY, OPEN, Canvas, check_style, percent
from ._stress import choose_column

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS = 200
MAX_STEMS = 500
_EFFECTS = {"log": "log mean", "identity": "mean", "sqrt": "square root of the mean"}
_MEASURES = {"curvature": "Curvature", "direction": "Direction of greatest curvature"}


def term(
    fit: AdditiveFit,
    k: int | str = 0,
    *,
    residuals: bool = True,
    confidence_level: float | None = 0.95,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a smooth term of an additive model, with its band and the partial residuals.

    Parameters
    ----------
    fit : AdditiveFit
        From `lifetime.regression.fit_additive`.
    k : int or str
        The term's column, from 0, or its name.
    residuals : bool
        Whether to draw the partial residuals. That of a censored unit is a lower bound.
    confidence_level : float or None
        Of the pointwise band; None leaves it out.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lifetime as lt
    >>> air = lt.datasets.air_quality()
    >>> fit = lt.regression.fit_additive(air.sample, None, {"wind": air.covariates["wind"]})
    >>> lt.plot.term(fit, "wind").get_ylabel()
    'Effect on the log mean'
    """
    check_style(label, color, ax)
    if not isinstance(fit, AdditiveFit):
        raise ValueError(f"fit must come from lt.regression.fit_additive, got {_checks.show(fit)}")
    names, level = fit._z_columns.names, _bands.check(confidence_level)
    k, residuals = choose_column(k, "k", names), _checks.flag(residuals, "residuals")
    z = fit._z[:, k]
    x = np.union1d(np.linspace(z.min(), z.max(), POINTS), fit.knots[k])
    value, _, low, high = fit.term(k, x, confidence_level=level or 0.95)

    canvas = Canvas.on(ax, "an additive term")
    series = canvas.series(label, color)
    line = canvas.line("term", x, value, series)
    canvas.name(series, f"Smooth term, {fit.edf[k]:.1f} degrees of freedom", line)
    if level is not None:
        canvas.key(_bands.describe(level, "wald"), canvas.band(x, low, high, series))
    if residuals:
        y, failed = (
            fit.partial_residuals[:, k],
            fit._problem.unsorted(fit._problem.failed.astype(float)) > 0,
        )
        canvas.key("Partial residual", canvas.cloud("points", z[failed], y[failed], series))
        if not failed.all():
            marks = canvas.cloud("censored", z[~failed], y[~failed], series, marker="^", **OPEN)
            canvas.key("Censored: a lower bound", marks)
    return canvas.finish(names[k], f"Effect on the {_EFFECTS[fit._problem.link_name]}")


def envelope(
    result: Envelope, *, label: str | None = None, color: Any = None, ax: "Axes | None" = None
) -> "Axes":
    """Draw the sorted residuals of an additive model within their simulated envelope.

    Parameters
    ----------
    result : Envelope
        From `AdditiveFit.envelope`.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes
        Each residual is drawn against its simulated median, so a true model follows the diagonal.

    Examples
    --------
    >>> import lifetime as lt
    >>> air = lt.datasets.air_quality()
    >>> fit = lt.regression.fit_additive(air.sample, None, air.covariates["wind"])
    >>> lt.plot.envelope(fit.envelope(n_resamples=199, rng=1)).get_ylabel()
    'Quantile residual'
    """
    check_style(label, color, ax)
    if not isinstance(result, Envelope):
        raise ValueError(f"result must come from AdditiveFit.envelope, got {_checks.show(result)}")
    x, y = result.median, result.residuals
    outside = (y < result.low) | (y > result.high)

    canvas = Canvas.on(ax, f"an envelope of {result._kind} residuals")
    series = canvas.series(label, color)
    canvas.line("median", x[[0, -1]], x[[0, -1]], series, color=GREY, linestyle="-", linewidth=0.9)
    shade = canvas.band(x, result.low, result.high, series)
    canvas.key(f"{percent(result._level)} pointwise envelope", shade)
    words = f"{np.count_nonzero(outside)} of {len(y)} residuals outside"
    canvas.name(series, words, canvas.marks("points", x, y, series))
    if 0 < np.count_nonzero(outside) <= MAX_STEMS:
        look = {"marker": "o", "markersize": 8, "markeredgewidth": 0.8, "color": "black"} | OPEN
        canvas.key("Outside", canvas.marks("outside", x[outside], y[outside], series, **look))
    return canvas.finish("Median under the model", f"{result._kind.capitalize()} residual")


def influence(
    result: Influence,
    *,
    measure: str = "curvature",
    top: int = 3,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the local influence of each unit on an additive model, and number the largest.

    Parameters
    ----------
    result : Influence
        From `AdditiveFit.influence`.
    measure : {"curvature", "direction"}
        The curvature for each unit alone, or its part in the direction of greatest curvature,
        which also shows units that act together.
    top : int
        How many of the largest to label with their position, which counts from 0.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lifetime as lt
    >>> air = lt.datasets.air_quality()
    >>> fit = lt.regression.fit_additive(air.sample, None, air.covariates["wind"])
    >>> [text.get_text() for text in lt.plot.influence(fit.influence(), top=1).texts]
    ['16']
    """
    check_style(label, color, ax)
    from ._ticks import use_counts

    if not isinstance(result, Influence):
        raise ValueError(f"result must come from AdditiveFit.influence, got {_checks.show(result)}")
    y = getattr(result, _checks.option(measure, "measure", _MEASURES))
    largest = np.argsort(-np.abs(y), kind="stable")[: _checks.integer(top, "top", 0, MAX_STEMS)]
    x = np.arange(len(y))

    canvas = Canvas.on(ax, f"the {measure} of local influence")
    series = canvas.series(label, color)
    if len(y) <= MAX_STEMS:
        canvas.whiskers("stems", [x, x], [0 * y, y], series)
    words = f"Perturbed: {result._perturbation}; parameters: {result._on}"
    canvas.name(series, words, canvas.marks("points", x, y, series))
    for i in largest:
        # Of two neighbours, the first is numbered on its left.
        left = ((largest > i) & (largest - i < len(y) / 15)).any()
        canvas.note(str(i), i, y[i], series, -5 if left else 5)
    use_counts(canvas.ax.xaxis)
    return canvas.finish("Unit (position from 0)", _MEASURES[measure])
