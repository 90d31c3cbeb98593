"""Residuals, and their simulated envelope."""

from functools import partial

import numpy as np

from ... import _checks, _parallel
from ..._errors import NoEstimateError
from ..._kernels.additive import response
from ..._results import Floats, Frozen, format_fields
from ._laws import Law
from ._problem import Problem
from ._smoothing import Point

MAX_RESIDUALS = 2**27  # kept for the quantiles: 1 GiB
_MAX_REDRAWS = 100  # for each sample that is kept
_TOLERANCE = 1e-10


class Envelope(Frozen):
    """Sorted residuals, with the range in which each falls when the model is true.

    Attributes
    ----------
    residuals : ndarray
        Those of the fit, ascending.
    low, median, high : ndarray
        Pointwise quantiles of the same order statistics in simulated and refitted samples.

    Examples
    --------
    >>> import numpy as np
    >>> import lifetime as lt
    >>> z = np.linspace(0, 1, 40)
    >>> y = np.exp(np.sin(6 * z) + 0.2 * np.cos(100 * z))
    >>> envelope = lt.regression.fit_additive(y, None, z).envelope(n_resamples=99, rng=1)
    >>> bool(np.all(envelope.low < envelope.high))
    True
    """

    residuals: Floats
    low: Floats
    median: Floats
    high: Floats
    _kind: str
    _level: float

    def __init__(self, **fields: object) -> None:
        self.__setstate__(fields)

    def __repr__(self) -> str:
        title = f"{100 * self._level:.10g}% envelope of the {self._kind} residuals"
        return f"{title}\n{format_fields(self)}"


def _standardized(law: Law, taus: Floats, log_ratios: Floats) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        variations = np.vectorize(law.variation, otypes=[float])(np.exp(taus))
        scaled: Floats = np.expm1(log_ratios) / variations[:, None]
    return scaled


def _quantile(law: Law, taus: Floats, log_ratios: Floats) -> Floats:
    return response.normal_scores(law.kind, taus, log_ratios)


# From rows of log(y/mu), each with the log of its precision.
RESIDUALS = {"quantile": _quantile, "standardized": _standardized}


def _draw(
    problem: Problem, point: Point, kind: str, size: int, rng: "np.random.Generator"
) -> Floats:
    """Return rows of sorted residuals."""
    solver, n = problem.solver(), len(problem.log_y)
    solver.move(point.theta)
    blocks, kept, drawn = [], 0, 0
    while kept < size:
        if drawn > _MAX_REDRAWS * (kept + 5):
            raise NoEstimateError(
                f"no envelope exists: only {kept} of {drawn} simulated samples had a fit; use more "
                "smoothing or fewer knots"
            )
        rows = np.maximum(rng.standard_exponential((size - kept, n)), 1e-300)
        taus = solver.refit(point.smoothing, _TOLERANCE, rows)
        found = ~np.isnan(taus)
        blocks.append(RESIDUALS[kind](problem.law, taus[found], rows[found]))
        kept, drawn = kept + len(blocks[-1]), drawn + len(rows)
    return np.sort(np.concatenate(blocks))


def simulate(
    problem: Problem,
    point: Point,
    observed: Floats,
    kind: str,
    level: float,
    plan: _parallel.Simulation,
) -> Envelope:
    """Return the envelope of the observed residuals."""
    if not problem.failed.all():
        raise ValueError(
            "an envelope needs a complete sample, because nothing says when a simulated unit "
            "would be censored; this one has censored units"
        )
    n, size = len(observed), _checks.integer(plan.size, "n_resamples", 1)
    if size * n > MAX_RESIDUALS:
        raise ValueError(
            f"n_resamples={size} with {n} units keeps {size * n:.3g} residuals, over the limit of "
            f"{MAX_RESIDUALS:.3g}: use at most {MAX_RESIDUALS // n}"
        )
    # A refit costs far more than a draw, so the chunks are smaller than usual.
    width = 16 * n + problem.rows.design.size
    blocks = _parallel.repeat(partial(_draw, problem, point, kind), width, plan._replace(size=size))
    rows = _parallel.stack(blocks, np.empty((size, n)))
    limits, tail = np.empty((3, n)), (1 - level) / 2
    for part in _parallel.chunks(n, size):
        limits[:, part] = np.quantile(rows[:, part], [tail, 0.5, 1 - tail], axis=0)
    low, median, high = limits
    return Envelope(
        residuals=np.sort(observed),
        low=low,
        median=median,
        high=high,
        _kind=kind,
        _level=level,
    )
