"""The power of the shape test, by simulation."""

import math
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from .. import _checks, _monte_carlo, _parallel, _sampler
from .._data import RandomScheme, Scheme, SchemeLike, as_scheme, count_at_risk
from .._errors import ConvergenceError
from .._inference.intervals import ALTERNATIVES
from .._pivots.shape import Pivot, require_two_failures
from .._results import Floats, Power
from ..families._distribution import Distribution
from ..families._member import Member
from ..families._traits import ShapePivotFamily
from ._shape import check_split, families_with_pivot

MAX_DRAWS = 10**10  # failures in one call


class _LogLives(NamedTuple):
    """Draws the logs of the lives, which stay in range whatever the shape."""

    law: Member

    def _time_at(self, cumulative: Floats) -> Floats:
        return self.law._standard_at(cumulative)


def _count_rejections(
    law: Member,
    scheme: Scheme | RandomScheme,
    pivot: Pivot,
    shape: float,
    accepted: tuple[float, float],
    rows: int,
    rng: "np.random.Generator",
) -> int:
    removals = scheme.removals[None] if isinstance(scheme, Scheme) else scheme.rvs(rows, rng=rng)
    logs = _sampler.draw(_LogLives(law), removals, rows, rng)
    if not np.all(np.abs(logs) < 1e300):
        raise ConvergenceError(f"the parameters of {law} are too extreme to draw from")
    gaps = np.diff(logs)
    logs += math.log(law._frame().origin)
    growth = pivot.growth(logs, gaps, count_at_risk(removals), shape)
    return int(np.count_nonzero((growth < accepted[0]) | (growth > accepted[1])))


def _accepted(pivot: Pivot, alpha: float, alternative: object) -> tuple[float, float]:
    """Return the range of the growth in which the test accepts."""
    side = _checks.option(alternative, "alternative", ALTERNATIVES)
    zeta = special.ndtri(alpha / 2 if side == "two-sided" else alpha)
    low, high = pivot.quantiles(np.array([zeta, -zeta]))
    return 0.0 if side == "less" else low, math.inf if side == "greater" else high


def shape_power(
    distribution: Distribution,
    scheme: SchemeLike | RandomScheme,
    shape: float,
    *,
    split: int | str = "all",
    alpha: float = 0.05,
    alternative: str = "two-sided",
    n_simulations: int = 10_000,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
    progress: bool = False,
) -> Power:
    """Simulate the chance that `shape_test` rejects a shape.

    Parameters
    ----------
    distribution : Distribution
        The true law: a ``burr12`` or a ``weibull``, which is also the family tested.
    scheme : Scheme, array_like or RandomScheme
        The removals, with at least two failures. A random scheme is drawn afresh for each sample.
    shape : float
        The value under the null hypothesis.
    split, alternative
        As in `shape_test`.
    alpha : float
        The level of the test, strictly between 0 and 1.
    n_simulations : int
        The number of samples.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.
    progress : bool
        Whether to show a bar on standard error. It needs tqdm.

    Returns
    -------
    Power
        The test is exact, so `level` is `alpha`.

    See Also
    --------
    shape_test

    Notes
    -----
    For ``weibull`` the power depends only on the scheme and on the ratio of the two shapes. For
    ``burr12`` it depends on k as well.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> power = lt.pivotal.shape_power(life, lt.Scheme.type2(20, 10), 1, rng=1)
    >>> round(power.value, 1), round(power.se, 3), power.level
    (0.5, 0.005, 0.05)
    """
    if not isinstance(distribution, Member) or not isinstance(
        distribution.family, ShapePivotFamily
    ):
        raise ValueError(
            f"distribution must come from lt.distribution, with one of the families "
            f"{families_with_pivot()}; got {_checks.show(distribution)}"
        )
    plan = scheme if isinstance(scheme, RandomScheme) else as_scheme(scheme)
    require_two_failures(plan.m, "scheme")
    pivot = Pivot(distribution.family, plan.m, check_split(split, plan.m))
    shape, alpha = _checks.positive(shape, "shape"), _checks.fraction(alpha, "alpha")
    count = _checks.integer(n_simulations, "n_simulations", 1, MAX_DRAWS // plan.m)
    task = partial(
        _count_rejections, distribution, plan, pivot, shape, _accepted(pivot, alpha, alternative)
    )
    simulation = _parallel.Simulation(count, rng, workers, progress)
    with closing(_parallel.repeat(task, plan.m, simulation)) as rejections:
        return _monte_carlo.power(rejections, count, alpha)
