"""What a statistic multiplies the failures by. It depends on the model and the scheme alone."""

import functools
import math
from collections.abc import Callable

import numpy as np

from .. import order_statistics
from .._data import Scheme
from .._data.risk import hazards_at_means
from .._kernels.gof import rankings
from .._results import Floats, read_only
from ..order_statistics._ranks import MAX_RANKS, Ranks
from ._model import Model

_Maker = Callable[[Model, Scheme], Floats]

MAX_WALK_STEPS = 10**10  # over all nodes, each of a few nanoseconds
_STEP = 0.15  # of the trapezoid rule in arcsinh t, which leaves about 1e-13


def _approximate_means(model: Model, scheme: Scheme) -> Floats:
    return model.times_at(hazards_at_means(scheme.at_risk))


def _gaps(model: Model, means: Floats) -> Floats:
    """Return the expected spacings, with inf for a first one that is dropped."""
    with np.errstate(all="ignore"):
        gaps = np.diff(means, prepend=-np.inf if model.located else 0.0)
        if not np.all(gaps > np.maximum(1e-12 * np.abs(means), 1e-200)):
            raise model.too_extreme()
    return gaps


@functools.lru_cache(maxsize=64)
def _exact_means(model: Model, scheme: Scheme) -> Floats:
    top = Ranks(scheme).top
    if top > MAX_RANKS:
        raise ValueError(
            f"moments='exact' would go through {top} ranks, over the limit of {MAX_RANKS}; use "
            "moments='approximate'"
        )
    _gaps(model, _approximate_means(model, scheme))  # refuses at once what quadrature cannot do
    means = order_statistics.mean(model.law, scheme)
    if np.isinf(means).any():
        raise ValueError(
            f"moments='exact' needs the mean of every failure of {model.law}, and under this "
            "scheme the last is infinite or overflows; use moments='approximate'"
        )
    return read_only(means)


MOMENTS: dict[str, _Maker] = {"exact": _exact_means, "approximate": _approximate_means}


def spacing_weights(model: Model, scheme: Scheme, moments: str) -> Floats:
    """Return the reciprocals of the expected spacings, with 0 for a first one that is dropped."""
    if not model.memoryless:
        return 1 / _gaps(model, MOMENTS[moments](model, scheme))
    weights = scheme.at_risk.astype(np.float64)
    weights[: model.located] = 0
    return weights


def _from_zero_to_one(model: Model, scores: Floats) -> Floats:
    first, last = scores[0], scores[-1]
    if not (last < math.inf and last - first > max(1e-12 * abs(first), 1e-200)):
        raise model.too_extreme()
    return np.asarray((scores - first) / (last - first))


def _at_mean_ranks(model: Model, scheme: Scheme) -> Floats:
    scores = _from_zero_to_one(model, _approximate_means(model, scheme))
    scores -= scores.mean()
    return scores / math.sqrt(np.sum(scores**2))


def _nodes(lowest: Floats, highest: Floats) -> tuple[Floats, Floats, Floats]:
    """Return t, b and the weights of a rule for 1/sqrt(V), given the extreme vectors of scores.

    With V the sum of squares of scores k about their mean, 1/sqrt(V) is 2 sqrt(m)/pi times the
    integral of prod exp(-(t k - b)**2) over t > 0 and all b. The first score is always 0. So V is
    from sum(k**2)/m to sum(k**2), and the first factor leaves nothing beyond b = 6.5.
    """
    m = len(lowest)
    least, most = math.sqrt(np.sum(lowest**2) / m), math.sqrt(np.sum(highest**2))
    u = np.arange(0, math.asinh(6 * most / least) + _STEP, _STEP)
    t, widths = np.sinh(u) / most, np.cosh(u) * _STEP / most
    widths[0] /= 2
    reach, spacing = 5.5 / math.sqrt(m), math.pi / math.sqrt(30 * m)
    start, stop = t * lowest.mean() - reach, np.minimum(t * highest.mean() + reach, 6.5)
    counts = np.maximum(np.ceil((stop - start) / spacing) + 1, 0).astype(np.intp)
    row, place = np.nonzero(np.arange(counts.max()) < counts[:, None])
    return t[row], start[row] + spacing * place, widths[row] * spacing * 2 * math.sqrt(m) / math.pi


def _over_all_ranks(model: Model, scheme: Scheme) -> Floats:
    certain = not scheme.removals[:-1].any()
    return _at_mean_ranks(model, scheme) if certain else _over_uncertain_ranks(model, scheme)


@functools.lru_cache(maxsize=64)
def _over_uncertain_ranks(model: Model, scheme: Scheme) -> Floats:
    """Return the mean, over the vectors of ranks, of their scores centred and of length 1."""
    ranks, m = Ranks(scheme), scheme.m
    instead = "use ranks='mean', which gives nearly the same test"
    if ranks.top > MAX_RANKS:
        raise ValueError(
            f"ranks='all' would go through {ranks.top} ranks, over the limit of {MAX_RANKS}; "
            f"{instead}"
        )
    hazards = -np.log1p(np.arange(1, ranks.top + 1) / -(scheme.n + 1))
    scores = _from_zero_to_one(model, model.times_at(hazards))
    if scores[m - 1] < 1e-100:
        raise model.too_extreme()
    t, b, weights = _nodes(scores[:m], scores[ranks.highest - 1])
    steps = len(t) * m * (ranks.top - m + 1)
    if steps > MAX_WALK_STEPS:
        raise ValueError(
            f"ranks='all' needs {steps:.2g} steps, over the limit of {MAX_WALK_STEPS:.0e}; "
            f"{instead}"
        )
    means = rankings.damped_means(scheme.at_risk, scores, t, b, weights)
    means -= means.mean()
    return read_only(means)


RANKS: dict[str, _Maker] = {"mean": _at_mean_ranks, "all": _over_all_ranks}
