"""Power and operating-characteristic curves."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks, _parallel
from .._results import Floats, Power
from ..design import DemonstrationPlan, SamplingPlan
from ..families._registry import distribution
from ._canvas import Canvas, check_size, check_style, number, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FRACTIONS = special.expit(np.linspace(-30, 10, 2001))
MAX_MARKS = 100
RARE = 0.005  # a curve ends where a lot is accepted this seldom


def _as_power(value: object) -> Power:
    if not isinstance(value, Power):
        raise ValueError(f"a power function must give an lt.Power, got {_checks.show(value)}")
    return value


def power(
    at: ArrayLike,
    powers: Callable[[Any], Power] | Iterable[Power],
    *,
    xlabel: str = "Alternative",
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the power of a test against an effect or a sample size.

    Parameters
    ----------
    at : array_like
        The effects or sizes.
    powers : callable, or a list of Power
        A function from one of `at` to the result of any power function of the package; or those
        results. Simulated ones get whiskers of two standard errors.
    xlabel : str
        What `at` is, as plain text.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    lifetime.precedence.power, lifetime.gof.power, lifetime.compare.power

    Examples
    --------
    >>> import lifetime as lt
    >>> scheme = lt.Scheme.type2(20, 10)
    >>> ax = lt.plot.power(
    ...     [1, 1.5, 2, 3, 4],
    ...     lambda ratio: lt.precedence.power(20, scheme, hazard_ratio=ratio),
    ...     xlabel="Hazard ratio",
    ... )
    >>> ax.lines[0].get_ydata().round(2)
    array([0.05, 0.25, 0.5 , 0.82, 0.94])
    """
    check_style(label, color, ax)
    from ._ticks import use_counts, use_percent

    x = _checks.numeric_array(at, "at")
    _checks.require_ndim(x, "at", 1)
    _checks.require(np.isfinite(x), "at", x, "it must be finite")
    check_size(x, "at")
    if not isinstance(xlabel, str):
        raise ValueError(f"xlabel must be text, got {_checks.show(xlabel)}")
    results = map(powers, x.tolist()) if callable(powers) else powers
    if not isinstance(results, Iterable) or isinstance(results, Power):
        raise ValueError(f"powers must be a function or a list, got {_checks.show(powers)}")
    found = list(_checks.each(results, "powers", _as_power).values())
    if not found or len(found) != len(x):
        raise ValueError(f"at has {len(x)} values and powers {len(found)}: give one for each")
    order = x.argsort(kind="stable")
    x, (value, se, level) = x[order], np.array(found)[order].T

    canvas = Canvas.on(ax, "a power curve")
    series = canvas.series(label, color)
    marker = series.marker if len(x) <= 30 else ""
    canvas.name(series, None, canvas.line("power", x, value, series, marker=marker, markersize=4))
    if se.any():
        ends = np.clip([value - 2 * se, value + 2 * se], 0, 1)
        canvas.key("Two standard errors", canvas.whiskers("errors", [x, x], ends, series))
    canvas.key(
        "Size of the test", canvas.line("size", x, level, series, linestyle=":", linewidth=1)
    )
    canvas.show(x[0], [0, 1])
    use_percent(canvas.ax.yaxis)
    if x.dtype.kind != "f" and canvas.count == 1:
        use_counts(canvas.ax.xaxis)
    return canvas.finish(xlabel, "Power")


def _pass_chances(plan: DemonstrationPlan, p: Floats) -> Floats:
    """Return the chances of passing, if these fractions fail by the mission time."""
    claim = plan._claim
    with np.errstate(over="ignore", under="ignore"):
        scales = np.clip(claim.mission_time * (-np.log1p(-p)) ** (-1 / claim.shape), 1e-300, 1e300)
    laws = (distribution("weibull", shape=claim.shape, scale=scale) for scale in scales)
    return np.array([plan.pass_probability(law) for law in laws])


def _worth_drawing(p: Floats, chance: Floats, marked: Floats) -> slice:
    """Return the part of a curve that holds its fall and the marks, and starts near 0."""
    stop = max(np.count_nonzero(chance >= RARE), np.searchsorted(p, marked.max(initial=0))) + 1
    least = min(marked.min(initial=1), p[:stop][-1] / 100)
    start = min(np.count_nonzero(chance >= 1 - RARE / 5), np.searchsorted(p, least)) - 1
    return slice(max(0, start), stop)


def operating_characteristic(
    plan: SamplingPlan | DemonstrationPlan,
    *,
    mark: ArrayLike = (),
    method: str | None = None,
    n_simulations: int = 100_000,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the chance that a plan accepts a lot, against the fraction that is defective.

    Parameters
    ----------
    plan : SamplingPlan or DemonstrationPlan
        From `lifetime.design`. A unit is defective if it fails before the limit of a sampling
        plan, or before the mission time of a demonstration, whose Weibull shape is taken as true.
    mark : float or array_like
        Fractions at which to mark the curve with its value, such as the acceptable and the
        rejectable one; at most 100.
    method, n_simulations, rng, workers, progress : optional
        As in `SamplingPlan.oc`. The curve of a demonstration is exact, and takes no `method`.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lifetime as lt
    >>> plan = lt.design.demonstration_plan(0.9, 1000, shape=2, test_time=1000)
    >>> ax = lt.plot.operating_characteristic(plan, mark=[0.01, 0.1])
    >>> [text.get_text() for text in ax.texts]
    ['74.7% at 1%', '4.71% at 10%']
    """
    check_style(label, color, ax)
    _parallel.check_simulation(rng, workers, progress)
    from ._ticks import use_percent

    marked = _checks.fractions(mark, "mark").ravel()
    if len(marked) > MAX_MARKS:
        raise ValueError(f"mark has {len(marked)} values; use at most {MAX_MARKS}")
    if isinstance(plan, SamplingPlan):
        how = "monte_carlo" if method is None else method
        # One simulation serves every fraction, so the grid can be fine enough for any plan.
        p = np.append(marked, FRACTIONS)
        chance = plan.oc(
            p, method=how, n_simulations=n_simulations, rng=rng, workers=workers, progress=progress
        )
        words = f"{plan.n} units, {plan.scheme.m} failures, constant {plan.constant:.4g}"
    elif isinstance(plan, DemonstrationPlan):
        if method is not None:
            raise ValueError(
                f"method={_checks.show(method)} does not apply: a demonstration's curve is exact"
            )
        coarse = FRACTIONS[::50]
        ends = coarse[_worth_drawing(coarse, _pass_chances(plan, coarse), marked)][[0, -1]]
        p = np.append(
            marked, special.expit(np.linspace(special.logit(ends[0]), special.logit(ends[1]), 200))
        )
        chance = _pass_chances(plan, p)
        allowed = plan.allowed_failures
        words = f"{plan.n} units for {number(plan.test_time)}, failures allowed: {allowed}"
    else:
        raise ValueError(
            f"plan must be a SamplingPlan or a DemonstrationPlan, got {_checks.show(plan)}"
        )
    at_marks, p, chance = chance[: len(marked)], p[len(marked) :], chance[len(marked) :]
    part = _worth_drawing(p, chance, marked)

    canvas = Canvas.on(ax, "an operating characteristic")
    series = canvas.series(label, color)
    canvas.name(series, words, canvas.line("oc", p[part], chance[part], series))
    if len(marked):
        canvas.marks("marks", marked, at_marks, series)
    for x, y in zip(marked, at_marks, strict=True):
        canvas.note(f"{percent(y, 3)} at {percent(x, 6)}", x, y, series, 7, 10 * canvas.count - 4)
    canvas.show(p[part.start], [0, 1])
    use_percent(canvas.ax.xaxis)
    use_percent(canvas.ax.yaxis)
    return canvas.finish("Fraction defective", "Chance of acceptance")
