"""The choice of smoothing: as given, by degrees of freedom, or by a criterion.

`logs` are the logarithms of the smoothing in the kernels' units, and inf for a straight term.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._errors import NoEstimateError
from ..._kernels.additive.solver import Outcome
from ..._results import Floats
from ._problem import TOLERANCE, Problem

_LOG_RANGE = 230.0  # a smoothing further from 1 than this is inf, or as good as 0
_SCAN_TOLERANCE = 1e-7
_SEARCH_TOLERANCE = 1e-13
_NOISE = 1e-6  # a criterion must fall by this to displace a straight term
_SHORTFALL_COST = 25  # more than any criterion pays for a degree of freedom
_MAX_CYCLES = 10


class Point(NamedTuple):
    """The estimate at one smoothing."""

    logs: Floats
    theta: Floats
    loglik: float  # of the log responses
    penalty: float
    log_determinant: float
    edf: Floats
    smoother_df: Floats

    @property
    def smoothing(self) -> Floats:
        """The smoothing, for the kernels."""
        return _exp(self.logs)


def _exp(logs: Floats) -> Floats:
    return np.exp(np.where(logs > _LOG_RANGE, np.inf, np.maximum(logs, -_LOG_RANGE)))


# Each takes the estimate, the number of its parameters outside the terms, and the number of units.
CRITERIA: dict[str, Callable[[Point, int, int], float]] = {
    "marginal_likelihood": lambda at, p, n: 2 * (at.penalty - at.loglik) + at.log_determinant,
    "aic": lambda at, p, n: 2 * (p + at.edf.sum() - at.loglik),
    "bic": lambda at, p, n: math.log(n) * (p + at.edf.sum()) - 2 * at.loglik,
    "penalized_aic": lambda at, p, n: 2 * (p + at.smoother_df.sum() + at.penalty - at.loglik),
}


def criterion(name: str, problem: Problem, point: Point) -> float:
    """Return a criterion, for the log responses."""
    n, slopes = problem.rows.x.shape
    return float(CRITERIA[name](point, 1 + slopes + problem.free, n))


class Path:
    """Estimates at a sequence of smoothings, each started from the one before."""

    last: Point

    def __init__(self, problem: Problem) -> None:
        self.problem, self.solver = problem, problem.solver()
        self.outcome = Outcome.FOUND  # of the latest attempt

    def attempt(self, logs: Floats, tolerance: float, *, afresh: bool = False) -> Point | None:
        """Return the estimate, if there is one. Only `afresh` can a term become straight."""
        solver, smoothing = self.solver, _exp(logs)
        if self.outcome != Outcome.FOUND and not afresh:
            solver.move(self.last.theta)
        self.outcome = (solver.restart if afresh else solver.resume)(smoothing, tolerance)
        if self.outcome != Outcome.FOUND:
            return None
        penalty = solver.inform(smoothing, self.problem.expected)
        if math.isnan(penalty):
            self.outcome = Outcome.STALLED
            return None
        system = solver.system
        self.last = Point(
            logs,
            solver.position(),
            solver.loglik,
            penalty,
            system.log_determinant(),
            *system.degrees(),
        )
        return self.last

    def fit(self, logs: Floats, *, afresh: bool = True) -> Point:
        """Return the estimate to full accuracy, or raise."""
        self.attempt(logs, TOLERANCE, afresh=afresh)
        self.problem.require(self.outcome)
        return self.last

    def go_to(self, point: Point) -> None:
        """Let the next attempt start from an earlier estimate."""
        if point is not self.last or self.outcome != Outcome.FOUND:
            self.solver.move(point.theta)
            self.last, self.outcome = point, Outcome.FOUND

    def settle(self, point: Point) -> None:
        """Go back to an estimate, and factor its information."""
        self.go_to(point)
        self.solver.inform(point.smoothing, self.problem.expected)

    def stiff_end(self) -> float:
        """Return the log of a smoothing at which any term is within 0.03 of straight."""
        return math.log(self.solver.system.total_weight())


def match_df(path: Path, target: Floats) -> Point:
    """Solve smoother_df = target, by Newton's method on a scale where it is nearly linear."""
    knots = np.array([len(spline.knots) for spline in path.problem.splines])
    terms, nudge = len(target), 1e-4

    def excess(point: Point) -> Floats:
        above, below = np.maximum([point.smoother_df - 2, knots - point.smoother_df], 1e-14)
        gap: Floats = np.log(above / below * (knots - target) / (target - 2))
        return gap

    def improve(point: Point) -> Point | None:
        slopes = np.empty((terms, terms))
        for k, step in enumerate(nudge * np.eye(terms)):
            stiffer = path.attempt(point.logs + step, TOLERANCE)
            if stiffer is None:
                return None
            slopes[:, k] = (excess(stiffer) - excess(point)) / nudge
        # Between clusters of knots the degrees of freedom stand almost still.
        np.fill_diagonal(slopes, np.minimum(slopes.diagonal(), -1e-3))
        step = -np.linalg.lstsq(slopes, excess(point))[0]
        step *= 3 / max(3, np.abs(step).max())
        for length in 0.5 ** np.arange(12):
            path.go_to(point)
            trial = path.attempt(point.logs + length * step, TOLERANCE)
            if trial and np.linalg.norm(excess(trial)) < np.linalg.norm(excess(point)):
                return trial
        return None

    path.fit(np.full(terms, np.inf))
    point = path.fit(np.full(terms, path.stiff_end()), afresh=False)
    # Where a few units hold nearly all the weight, the first bend is further off.
    while (flat := point.smoother_df < 2 + 1e-6).any() and point.logs.min() > -_LOG_RANGE:
        point = path.fit(point.logs - 3 * flat, afresh=False)
    for _ in range(200):
        if (np.abs(point.smoother_df - target) < 1e-11 * target).all():
            break
        if (better := improve(point)) is None:
            break
        point = better
    if (np.abs(point.smoother_df - target) > 1e-6 * target).any():
        raise NoEstimateError(
            f"no {path.problem.family} estimate has df={target.tolist()}: the nearest has "
            f"{point.smoother_df.round(2).tolist()}, and with less smoothing the fit is lost; ask "
            "for fewer degrees of freedom"
        )
    return point


class _Valley(NamedTuple):
    """A local minimum of a scan, with the logs of its neighbours."""

    point: Point
    depth: float  # the criterion cannot be much below this between them
    stiffer: float
    slacker: float
    walled: bool  # whether the slacker neighbour is out of bounds


class Search:
    """The minimum of a criterion over the smoothings that give a fit with few enough degrees."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        self.most_edf = np.count_nonzero(path.problem.failed) / 3
        self.best = path.fit(np.full(len(path.problem.splines), np.inf))
        self.least = self.value(self.best)
        path.solver.most_df = 1.5 * self.most_edf + 5
        self.fold: Point | None = None  # the latest minimum at the edge of the fits that exist

    def score(self, point: Point) -> float:
        """Return the criterion, with a charge on a term that has less freedom than a line.

        Negative weights can bring the information close to singular. There edf and the log
        determinant fall without bound, and every criterion with them.
        """
        shortfall = float(np.maximum(1 - point.edf, 0).sum())
        return criterion(self.name, self.path.problem, point) + _SHORTFALL_COST * shortfall

    def value(self, point: Point | None) -> float:
        """Return the criterion, or inf out of bounds."""
        if point is None or not point.edf.sum() <= max(self.most_edf, len(point.edf)):
            return math.inf
        return self.score(point)

    def offer(self, point: Point | None) -> float:
        """Keep an accurate estimate if it is the best so far, and return its criterion."""
        value = self.value(point)
        if point is not None:
            margin = _NOISE * (np.isinf(self.best.logs).sum() - np.isinf(point.logs).sum())
            if value + margin < self.least:
                self.best, self.least = point, value
        return value

    def along(self, point: Point, moved: slice, log: float, tolerance: float) -> Point | None:
        """Return the estimate with the smoothing of some terms changed."""
        logs = point.logs.copy()
        logs[moved] = log
        return self.path.attempt(logs, tolerance, afresh=log == math.inf)

    def scan(self, moved: slice) -> list[_Valley]:
        """Slacken some terms together from straight lines, as far as they will go."""
        point: Point | None = self.best
        self.path.go_to(self.best)
        if np.isfinite(self.best.logs[moved]).any():
            point = self.along(self.best, moved, math.inf, _SEARCH_TOLERANCE)
        value, before = self.offer(point), -math.inf
        if point is None or value == math.inf:
            return []
        log, lowest, valleys = self.path.stiff_end(), value, []
        here, stiffer = log + 8, math.inf
        full = sum(len(spline.knots) - 1 for spline in self.path.problem.splines[moved]) - 1e-3
        while True:
            ended = point.edf[moved].sum() > full or log < -_LOG_RANGE
            trial = None if ended else self.along(point, moved, log, _SCAN_TOLERANCE)
            after = self.value(trial)
            if before > value <= after:
                depth = 2 * value - max(before, value if after == math.inf else after)
                walled = after == math.inf and not ended
                valleys.append(_Valley(point, depth, stiffer, log, walled))
            if trial is None or after == math.inf:
                return valleys
            # A dip is as wide as the change of one mode, 2 or more in the log.
            brisk = after > lowest + 50 or (trial.edf - point.edf)[moved].sum() < 0.05
            point, before, value, lowest = trial, value, after, min(lowest, after)
            stiffer, here, log = here, log, log - (2 if brisk else 1)

    def refine(self, moved: slice, valley: _Valley) -> None:
        """Find the bottom of a valley, which may be at its wall."""
        from scipy.optimize import minimize_scalar  # slow to load

        def value(log: float) -> float:
            return self.offer(self.along(valley.point, moved, log, _SEARCH_TOLERANCE))

        self.path.go_to(valley.point)
        inside = outside = valley.slacker
        if valley.walled:
            inside = valley.point.logs[moved][0]
            while inside - outside > 1e-5:
                middle, start = (inside + outside) / 2, self.path.last
                if value(middle) < math.inf:
                    inside = middle
                else:
                    outside = middle
                    self.path.go_to(start)
            if (self.best.logs[moved] == inside).all():
                self.fold = self.best
        minimize_scalar(
            lambda log: min(value(log), self.least + 1e6),
            bounds=(inside, valley.stiffer),
            method="bounded",
            options={"xatol": 2e-4},
        )

    def sweep(self, moved: slice) -> None:
        """Minimise over one smoothing, which these terms share."""
        for valley in sorted(self.scan(moved), key=lambda valley: valley.depth):
            if valley.depth < self.least or valley.walled:
                self.refine(moved, valley)

    def polish(self) -> None:
        """Move the curved terms together, along the bound if need be."""
        from scipy.optimize import NonlinearConstraint, minimize

        start, least = self.best, self.least
        curved = np.isfinite(start.logs)
        if curved.sum() < 2:
            return
        seen: dict[bytes, tuple[float, float]] = {}

        def assess(moves: Floats) -> tuple[float, float]:
            if moves.tobytes() not in seen:
                logs = start.logs.copy()
                logs[curved] += moves
                point = self.path.attempt(logs, _SEARCH_TOLERANCE)
                self.offer(point)
                seen[moves.tobytes()] = (
                    (1e3, -1.0)
                    if point is None
                    else (
                        self.score(point) - least,
                        self.most_edf - 1e-5 - point.edf.sum(),
                    )
                )
            return seen[moves.tobytes()]

        origin = np.zeros(int(curved.sum()))
        self.path.go_to(start)
        minimize(  # type: ignore[call-overload]
            lambda moves: assess(moves)[0],
            origin,
            method="SLSQP",
            bounds=[(-6.0, 6.0)] * len(origin),
            constraints=NonlinearConstraint(lambda moves: [assess(moves)[1]], 0, np.inf),
            tol=1e-7,
            options={"eps": 1e-4, "maxiter": 60},
        )

    def run(self) -> tuple[Point, bool]:
        """Return the winner, and whether it sits on a bound."""
        terms = len(self.best.logs)
        # Together at first, or the first term could use up the degrees of freedom of the others.
        if terms < self.most_edf:
            self.sweep(slice(None))
        for _ in range(_MAX_CYCLES if 1 < terms < self.most_edf else 0):
            self.polish()
            before = self.least
            for k in range(terms):
                self.sweep(slice(k, k + 1))
            if self.least > before - 1e-4:
                break
        bounded = self.best is self.fold or self.best.edf.sum() > self.most_edf - 1e-3
        return self.best, bool(bounded)
