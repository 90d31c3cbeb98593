"""Likelihood contours of two parameters, and the profile of one."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks
from .._data import SampleLike
from .._errors import NoEstimateError
from .._fitting import Fit, fit
from .._inference import likelihood_ratio
from .._results import Floats
from ..families._registry import FamilyLike
from . import _bands
from ._canvas import DASHES, GREY, Canvas, check_style, percent
from ._subject import as_subject

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ELLIPTIC = 5000  # failures, from which contours are drawn as their limiting ellipses
SLICES = 41
FARTHEST = 70.0  # in logs, from the maximum; a limit beyond is drawn as open
REACH = 7.0  # standard errors, for which a contour that never closes is followed


class _Parameter:
    """A free parameter, on the scale of its axis: the log if it is positive."""

    def __init__(self, top: Fit, name: str) -> None:
        family, solution = top._model.family, top._model.solution
        place = family.parameters.index(name)
        self.top, self.name, self.logged = top, name, family._positive[place]
        self.root = np.array(solution.root[place])
        self.best, self.se = float(self.forward(top.params[name])), math.hypot(*self.root)

    def forward(self, value: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(value) if self.logged else np.asarray(value, float)

    def back(self, u: ArrayLike) -> Floats:
        return np.exp(np.clip(u, -690, 690)) if self.logged else np.asarray(u, float)

    def hold(self, u: float) -> tuple[Fit | None, float]:
        """Return the best fit with the parameter at u, and how far its log-likelihood falls."""
        sample, family, fixed = self.top._model[:3]
        try:
            held = fit(sample, family, fixed={**fixed, self.name: float(self.back(u))})
        except NoEstimateError:
            return None, math.nan
        return held, self.top.loglik - held.loglik

    def limits(self, within: Fit, fall: float) -> Floats:
        """Return where the profile in a fit has fallen so far."""
        level = min(float(special.erf(math.sqrt(fall))), 1 - 1e-15)
        ends = self.forward(within.interval(self.name, confidence_level=level, method="lr"))
        far = self.logged & (np.abs(ends - self.best) > FARTHEST)
        return np.where(far, [-np.inf, np.inf], ends)

    def extent(self, fall: float) -> Floats:
        """Return those limits in the whole fit, with an open end cut short."""
        ends = self.limits(self.top, fall)
        cut = self.best + np.array([-REACH, REACH]) * self.se
        return np.where(np.isfinite(ends), ends, cut)


def _contour(x: _Parameter, y: _Parameter, fall: float, rows: int) -> tuple[Floats, Floats]:
    """Return a contour, from the limits of y on slices at fixed x. Where it is open it has gaps."""

    def slice_at(u: float) -> Floats:
        held, fallen = x.hold(u)
        if held is None or fallen > fall + 1e-4:
            return np.full(2, np.nan)
        if fallen > fall - 1e-6:
            return y.forward([held.params[y.name]] * 2)
        return y.limits(held, fall - fallen)

    first, last = x.extent(fall)
    u = first + (last - first) * (1 + np.polynomial.chebyshev.chebpts2(SLICES)) / 2
    low, high = _bands.trace(lambda at: np.transpose([*map(slice_at, at)]), u, rows)
    v = np.concatenate([low, [np.nan], high])
    return np.concatenate([u, [np.nan], u]), np.where(np.isfinite(v), v, np.nan)


def _ellipse(x: _Parameter, y: _Parameter, fall: float) -> tuple[Floats, Floats]:
    angle = np.linspace(0, 2 * math.pi, 2 * SLICES)
    root = np.linalg.qr(np.column_stack([x.root, y.root])).R.T
    u, v = math.sqrt(2 * fall) * root @ [np.cos(angle), np.sin(angle)]
    return x.best + u, y.best + v


def _profile(x: _Parameter, fall: float, rows: int, elliptic: bool) -> tuple[Floats, Floats]:
    """Return places out to a fall of the log-likelihood, and the fall at each."""
    if elliptic:
        z = math.sqrt(2 * fall) * np.linspace(-1, 1, 2 * SLICES + 1)
        return x.best + z * x.se, z**2 / 2

    def signed_roots(at: Floats) -> list[Floats]:
        falls = np.maximum([x.hold(u)[1] for u in at], 0)
        return [np.sign(at - x.best) * np.sqrt(falls)] * 2

    first, last = x.extent(fall)
    u = np.unique(np.linspace([first, x.best], [x.best, last], SLICES))
    return u, _bands.trace(signed_roots, u, rows)[0] ** 2


def _choose(top: Fit, parameters: object) -> list[_Parameter]:
    model = top._model
    free = [name for name in model.family.parameters if name not in model.fixed]
    smooth = [name for name in free if likelihood_ratio.applies(model, top._parameter(name))]
    if not smooth:
        raise ValueError("data has no free parameter in which its likelihood is smooth")
    names = smooth[:2] if parameters is None else parameters
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list | tuple) or len(names) not in (1, 2) or names[1:] == names[:1]:
        raise ValueError(
            f"parameters must be one name or two different ones, got {_checks.show(parameters)}"
        )
    return [_Parameter(top, _checks.option(name, "parameters", smooth)) for name in names]


def likelihood(
    data: Fit | SampleLike,
    family: FamilyLike | None = None,
    *,
    parameters: str | Sequence[str] | None = None,
    confidence_level: ArrayLike = (0.5, 0.8, 0.95),
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the likelihood contours of two parameters, or the profile likelihood of one.

    Parameters
    ----------
    data : Fit, Sample or array_like
        A fit, whose fixed parameters stay fixed, or a sample.
    family : str or object, optional
        The family to fit to a sample; by default "weibull".
    parameters : str or pair of str, optional
        By default the first two that are free. The likelihood is maximised over any other. The
        `loc` of "exponential2" has no smooth profile, and cannot be drawn.
    confidence_level : float or array_like
        A contour for each level, which bounds a joint region; or for one parameter, a line that
        cuts the profile at the limits of ``method="lr"``.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The levels come from the chi-square law, so with few failures the regions cover less often than
    stated. The mark is the maximum, whichever estimator made the fit. A region that the data do not
    close is left open. From 5,000 failures on, the likelihood is drawn as its normal approximation.

    Examples
    --------
    >>> import lifetime as lt
    >>> ax = lt.plot.likelihood(lt.datasets.ball_bearings().sample, "weibull")
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('shape', 'scale')
    """
    check_style(label, color, ax)
    from ._ticks import use_log

    levels = _checks.fractions(confidence_level, "confidence_level")
    if not 0 < levels.size <= len(DASHES):
        raise ValueError(f"confidence_level has {levels.size} values; use 1 to {len(DASHES)}")
    subject = as_subject(data, family, "weibull")
    if subject.component is not None:
        raise ValueError("data is a fit to systems, whose likelihood is not drawn")
    levels, top = np.unique(levels)[::-1], subject.fit
    if top is None:
        raise ValueError(f"data must be a Fit or a sample, got {_checks.show(data)}")
    if top.method != "mle" or top._correction:
        top = fit(top.sample, top._model.family, fixed=top._model.fixed)
    chosen, rows = _choose(top, parameters), len(top.sample.low)
    x, y = chosen[0], chosen[-1]
    elliptic = _bands.count_failures([top.sample]) >= ELLIPTIC
    falls = special.gammaincinv(len(chosen) / 2, levels)
    if x is y:
        curves = [_profile(x, falls[0] + 2.5, rows, elliptic)]
    else:
        curves = [_ellipse(x, y, d) if elliptic else _contour(x, y, d, rows) for d in falls]

    names = " and ".join(parameter.name for parameter in chosen)
    canvas = Canvas.on(ax, f"the likelihood of {names}")
    for side, parameter in zip("xy", chosen, strict=False):
        if parameter.logged and not canvas.count:
            use_log(canvas.ax, side)
    series = canvas.series(label, color)
    if x is y:
        ((u, fall),) = curves
        canvas.name(series, None, canvas.line("profile", x.back(u), np.exp(-fall), series))
        for level, cut, dashes in zip(levels, np.exp(-falls), DASHES, strict=False):
            look = {"color": GREY, "linewidth": 0.9, "linestyle": dashes}
            rule = canvas.line("level", x.back(u[[0, -1]]), [cut, cut], series, **look)
            canvas.key(f"{percent(level)} limits", rule)
    else:
        for level, (u, v), dashes in zip(levels, curves, DASHES, strict=False):
            line = canvas.line("contour", x.back(u), y.back(v), series, linestyle=dashes)
            canvas.key(f"{percent(level)} joint region", line)
        canvas.name(series, "Maximum", canvas.marks("top", x.back(x.best), y.back(y.best), series))
    if elliptic:
        canvas.key("Normal approximation")
    return canvas.finish(x.name, "Relative likelihood" if x is y else y.name)
