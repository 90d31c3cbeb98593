"""The null law of a test statistic, with the value observed."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _checks
from .._results import Floats, SignificanceResult
from ..gof import NullDistribution as Continuous
from ..precedence import NullDistribution as Discrete
from ._canvas import Canvas, check_size, check_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_BARS = 150
HIDDEN = 2e-4  # of the probability, in each tail, which the view may leave out


class _Histogram(NamedTuple):
    edges: Floats
    heights: Floats
    step: float  # between attainable values; 0 in a continuous law
    axis: str


def _of_lattice(law: Discrete) -> _Histogram:
    """Return a bar for each value, or for equal runs of them, without listing the support."""
    design, mean, sd = law._design, law.mean(), math.sqrt(law.var())
    step = abs(design.slope) / 2
    least = min(design.origin, design.origin + design.slope * design.top) / 2
    first = max(0, math.floor((mean - 6 * sd - least) / step))
    last = min(design.top, math.ceil((mean + 6 * sd - least) / step))
    run = math.ceil((last - first + 1) / MAX_BARS)
    edges = least + step * (np.arange(first, last + run + 1, run) - 0.5)
    below = law.cdf(edges)
    start = np.flatnonzero(below <= HIDDEN).max(initial=0)
    stop = np.flatnonzero(below >= 1 - HIDDEN).min(initial=len(edges)) + 1
    axis = "Probability" if run == 1 else f"Probability (mean of {run} neighbouring values)"
    return _Histogram(edges[start:stop], np.diff(below[start:stop]) / run, step, axis)


def _of_continuous(law: Continuous) -> _Histogram:
    simulated = law._method == "monte_carlo"
    hidden = 5 * HIDDEN if simulated else HIDDEN
    first, last = law.ppf([hidden, 1 - hidden])
    if not first < last < math.inf:
        raise ValueError(f"law={law!r} has no spread that can be drawn; use more resamples")
    edges = np.linspace(first, last, 61 if simulated else 2 * MAX_BARS)
    return _Histogram(edges, np.diff(law.cdf(edges)) / np.diff(edges), 0.0, "Density")


def _choose_tail(lower: float, upper: float, observed: object) -> str:
    """Return the smaller tail, unless the test's p-value is that of the larger."""
    small, large = sorted([lower, upper])
    pvalue = observed.pvalue if isinstance(observed, SignificanceResult) else small
    other = abs(pvalue - large) < min(abs(pvalue - small), abs(pvalue - min(1, 2 * small)))
    return "lower" if (lower <= upper) != other else "upper"


def null_distribution(
    law: Discrete | Continuous,
    observed: SignificanceResult | float | None = None,
    *,
    tail: str = "auto",
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the law of a statistic under the null hypothesis, and shade the tail beyond a value.

    Parameters
    ----------
    law : NullDistribution
        From `lifetime.precedence.null_distribution` or `lifetime.gof.null_distribution`.
    observed : SignificanceResult or float, optional
        The result of the test with the same options, or the value of its statistic.
    tail : {"auto", "lower", "upper"}
        The tail to shade, which includes the value. "auto" is the smaller, unless the p-value of a
        result is that of the larger. The legend gives its probability under `law`.
    label, color, ax
        As in `probability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lifetime as lt
    >>> x = [0.49, 0.64, 0.82, 0.93, 1.08, 1.99, 2.06, 2.15, 2.57]
    >>> y = lt.Sample.type2([1.34, 1.49, 1.56, 2.10, 2.12, 3.83], 10)
    >>> result = lt.precedence.precedence_test(x, y, n1=10)
    >>> ax = lt.plot.null_distribution(lt.precedence.null_distribution(10, y.scheme), result)
    >>> ax.get_legend().get_texts()[1].get_text()
    'Observed 79, p-value 0.0247'
    """
    check_style(label, color, ax)
    if not isinstance(law, Discrete | Continuous):
        raise ValueError(
            "law must come from lt.precedence.null_distribution or lt.gof.null_distribution, got "
            f"{_checks.show(law)}"
        )
    _checks.option(tail, "tail", ["auto", "lower", "upper"])
    given = observed.statistic if isinstance(observed, SignificanceResult) else observed
    value = None if given is None else _checks.real(given, "observed")
    check_size([1.0, value or 0.0], "observed")
    if isinstance(law, Discrete):
        (edges, heights, step, axis), name = _of_lattice(law), f"T ({law._design.statistic})"
    else:
        (edges, heights, step, axis), name = _of_continuous(law), "T" + law._label

    canvas = Canvas.on(ax, f"a {'discrete' if step else 'continuous'} null distribution")
    series = canvas.series(label, color)
    x, y = np.repeat(edges, 2), np.concatenate([[0], np.repeat(heights, 2), [0]])
    if len(heights) > MAX_BARS:
        x, y = (edges[:-1] + edges[1:]) / 2, heights
    floor = canvas.band(x, 0, y, series).sticky_edges.y
    assert floor is not None
    floor.append(0)
    canvas.name(series, "Null distribution", canvas.line("law", x, y, series, linewidth=1.2))
    if value is not None:
        atom = law.pmf(value) if isinstance(law, Discrete) else 0.0
        lower, upper = law.cdf(value), law.sf(value) + atom
        below = (_choose_tail(lower, upper, observed) if tail == "auto" else tail) == "lower"
        cut = value + (step / 2 if below else -step / 2) * (atom > 0)
        # The outline is cut at the value: beyond it, every corner moves onto the cut.
        inside = x <= cut if below else x >= cut
        with canvas.unbounded():
            heights = np.where(inside, y, np.interp(cut, x, y))
            shade = canvas.band(np.where(inside, x, cut), 0, heights, series, alpha=0.6)
        words = f"Observed {value:.{12 if step else 4}g}"
        if isinstance(observed, SignificanceResult):
            words += f", p-value {observed.pvalue:.3g}"
        look = {"color": "black"} if canvas.count == 1 and label is None else {}
        rule = canvas.line("observed", [value] * 2, [0, 1.05 * y.max()], series, **look)
        canvas.entries.append((words, (rule,)))
        words = f"P(T {'≤' if below else '≥'} observed) = {lower if below else upper:.3g}"
        canvas.entries.append((words, (shade,)))
    return canvas.finish(f"Statistic {name}", axis)
