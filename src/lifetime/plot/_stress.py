"""Life against stress, from a regression."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._results import Floats
from ..regression import RegressionFit
from ..regression._stress import ABSOLUTE_ZERO, BOLTZMANN
from . import _bands
from ._canvas import DASHES, OPEN, Canvas, Series, check_style, percent
from ._subject import check_span

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS = 25


def _of_celsius(celsius: Floats) -> Floats:
    # The margins of a view may pass absolute zero, which `arrhenius` would refuse.
    return 1 / BOLTZMANN / np.maximum(celsius - ABSOLUTE_ZERO, 1e-9)


def _celsius(x: Floats) -> Floats:
    return 1 / BOLTZMANN / np.maximum(x, 1e-9) + ABSOLUTE_ZERO


def _reciprocal_axis(ax: "Axes") -> None:
    ax.set_xscale("function", functions=(_negated, _of_negated))


def _negated(celsius: Floats) -> Floats:
    return -_of_celsius(celsius)


def _of_negated(x: Floats) -> Floats:
    return _celsius(-x)


def _log_axis(ax: "Axes") -> None:
    from ._ticks import use_log

    use_log(ax, "x")


class _Transform(NamedTuple):
    """How a covariate was made from a stress, and the axis on which it is even."""

    covariate: Callable[[Floats], Floats]
    stress: Callable[[Floats], Floats]
    rule: Callable[["Axes"], None]
    least: float
    axis: str


TRANSFORMS = {
    "identity": _Transform(np.asarray, np.asarray, lambda ax: None, -np.inf, "{}"),
    "arrhenius": _Transform(
        _of_celsius, _celsius, _reciprocal_axis, ABSOLUTE_ZERO, "Temperature (°C), Arrhenius scale"
    ),
    "inverse_power": _Transform(lambda x: -np.log(x), lambda x: np.exp(-x), _log_axis, 0, "Stress"),
    "log": _Transform(np.log, np.exp, _log_axis, 0, "Stress"),
}


def choose_column(chosen: object, argument: str, names: tuple[str, ...]) -> int:
    """Return the place of a covariate, given that or its name."""
    if not names:
        raise ValueError("fit has no covariate to draw")
    if isinstance(chosen, str):
        return names.index(_checks.option(chosen, argument, names))
    return _checks.integer(chosen, argument, 0, len(names) - 1)


def _settle(fit: RegressionFit, k: int, at: object) -> tuple[Floats, Any, list[str]]:
    """Return the row at which the other covariates are held, the units to show, and the words."""
    names, values, counts = fit._columns.names, fit._covariates, fit._units.counts
    if not isinstance(at, Mapping | None):
        raise ValueError(f"at must be a dict from covariates to values, got {_checks.show(at)}")
    others = [name for name in names if name != names[k]]
    row, shown = (counts / counts.sum()) @ values, counts > 0
    for name, value in (at or {}).items():
        if name not in others:
            choices = _checks.quote_all(others) or "there is none"
            raise ValueError(f"at has {name!r}, which is not another covariate: {choices}")
        j = names.index(name)
        row[j] = _checks.real(value, f"at[{name!r}]")
        shown &= np.abs(values[:, j] - row[j]) <= 1e-9 * np.abs(values[:, j]).max()
    return row, shown, [name for name in others if name not in (at or {})]


def _draw_units(canvas: Canvas, series: Series, x: Floats, low: Floats, high: Floats) -> list[Any]:
    """Draw each kind of observation, and return the marks of the failures."""
    failed, survived, early = low == high, high == np.inf, low == -np.inf
    kinds = [
        (survived & ~early, low, "censored", "Still working", "^"),
        (early & ~survived, high, "early", "Failed before", "v"),
    ]
    for rows, y, role, words, marker in kinds:
        if rows.any():
            look = {"marker": marker, "markersize": 7 if rows.sum() < 200 else 3} | OPEN
            canvas.key(words, canvas.marks(role, x[rows], y[rows], series, **look))
    if (rows := ~(failed | survived | early)).any():
        strokes = canvas.whiskers(
            "intervals", [x[rows]] * 2, [low[rows], high[rows]], series, marker="_"
        )
        canvas.key("Failed within", strokes)
    return [canvas.marks("points", x[failed], low[failed], series)] if failed.any() else []


def life_stress(
    fit: RegressionFit,
    covariate: int | str = 0,
    *,
    transform: str = "identity",
    p: ArrayLike = (0.1, 0.5, 0.9),
    at: Mapping[str, float] | None = None,
    confidence_level: float | None = 0.95,
    method: str = "auto",
    span: ArrayLike | None = None,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the lives against a stress, with quantiles of the fitted regression.

    Parameters
    ----------
    fit : RegressionFit
        From `lifetime.regression.fit`.
    covariate : int or str
        Its column, from 0, or its name.
    transform : {"identity", "arrhenius", "inverse_power", "log"}
        The function that made the covariate from the stress. The axis then reads in the stress
        itself, such as degrees Celsius, on the scale that keeps the lines straight.
    p : float or array_like
        A line for each of these fractions failed, at most five. The first has the band.
    at : dict, optional
        Values of the other covariates, as in the fit; only the units tested there are shown. A
        covariate that is left out is held at its mean, and the lives are moved there by its
        fitted effect.
    confidence_level : float or None
        Of the pointwise two-sided band; None leaves it out.
    method : str
        Of the band, as in `RegressionFit.quantile`. From 1,000 failures on, "auto" is Wald's.
    span : pair of float, optional
        The stresses between which the lines are drawn, to reach the conditions of use.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lifetime as lt
    >>> motors = lt.datasets.motorettes()
    >>> fit = lt.regression.fit(motors.samples, lt.regression.arrhenius(motors.X))
    >>> ax = lt.plot.life_stress(fit, transform="arrhenius", span=(130, 220))
    >>> ax.get_xlabel()
    'Temperature (°C), Arrhenius scale'
    """
    check_style(label, color, ax)
    from ._ticks import use_log

    if not isinstance(fit, RegressionFit):
        raise ValueError(f"fit must come from lt.regression.fit, got {_checks.show(fit)}")
    names, units, logged = fit._columns.names, fit._units, fit._family._positive_times
    k, level = choose_column(covariate, "covariate", names), _bands.check_level(confidence_level)
    scale = TRANSFORMS[_checks.option(transform, "transform", TRANSFORMS)]
    fractions = _checks.floats(p, "p").ravel()
    if not 0 < len(fractions) <= len(DASHES):
        raise ValueError(f"p has {len(fractions)} values; use 1 to {len(DASHES)}")
    row, shown, moved = _settle(fit, k, at)
    tested = fit._covariates[units.counts > 0, k]
    with np.errstate(all="ignore"):
        stress = scale.stress(fit._covariates[:, k])
        if not np.allclose(scale.covariate(stress[units.counts > 0]), tested, 1e-6, 1e-12):
            raise ValueError(
                f"transform={transform!r} cannot have given the values of {names[k]!r}"
            )
    ends = check_span(span)
    if ends and ends[0] <= scale.least:
        raise ValueError(f"span={ends} must lie above {scale.least:g} for transform={transform!r}")
    x = np.linspace(
        *scale.covariate(np.array(ends)) if ends else (tested.min(), tested.max()), POINTS
    )

    def estimate(fraction: float, at: Floats, **options: Any) -> Floats:
        rows = np.where(np.arange(len(row)) == k, at[:, None], row)
        return np.array(fit.quantile(fraction, rows, **options))

    def limits(at: Floats) -> Floats:
        found = estimate(fractions[0], at, confidence_level=level, method=method)[2:]
        return np.log(np.clip(found, 1e-300, 1e300)) if logged else np.clip(found, -1e300, 1e300)

    lines = [estimate(fraction, x, method="wald")[0] for fraction in fractions]
    if method == "auto" and _bands.count_failures(units.samples) >= _bands.MANY_FAILURES:
        method = "log_wald" if logged else "wald"
    band = None if level is None else _bands.trace(limits, x, len(units.low))
    effects = np.array([fit.params[name] * (name in moved) for name in names])
    shift = ((row - fit._covariates) @ effects)[shown]
    low, high = units.low[shown], units.high[shown]
    if logged:
        low, high = np.where(low > 0, low * np.exp(shift), -np.inf), high * np.exp(shift)
    else:
        low, high = low + shift, high + shift

    canvas = Canvas.on(ax, f"life against stress with transform={transform!r}")
    if not canvas.count:
        scale.rule(canvas.ax)
        if logged:
            use_log(canvas.ax, "y")
    series, x = canvas.series(label, color), scale.stress(x)
    drawn = []
    for fraction, y, dashes in zip(fractions, lines, DASHES, strict=False):
        drawn.append(canvas.line("quantile", x, y, series, linestyle=dashes))
        canvas.key(f"{percent(fraction)} failed", drawn[-1])
    if band is not None and level is not None:
        name = fit._statistics()[0] if method == "auto" else method
        with canvas.unbounded():
            shade = canvas.band(x, *(np.exp(band) if logged else band), series)
        canvas.key(_bands.describe(level, name), shade)
        # The band is in view, unless it is many times as wide as all the rest.
        extent = np.log(np.clip(lines, 1e-300, 1e300)) if logged else np.array(lines)
        near = np.clip(band, extent.min() - np.ptp(extent), extent.max() + np.ptp(extent))
        canvas.show(np.tile(x, 2), (np.exp(near) if logged else near).ravel())
    marks = _draw_units(canvas, series, stress[shown], low, high)
    canvas.name(series, "Failures" if marks else None, *marks or drawn[:1])
    if moved:
        held = ", ".join(f"{name} = {row[names.index(name)]:.4g}" for name in moved[:3])
        canvas.key(f"Lives moved to {held}{', ...' * (len(moved) > 3)}")
    return canvas.finish(scale.axis.format(names[k]), "Life")
