"""One estimator of `fit` and its intervals, applied to rows of simulated samples."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _parallel
from .._data import Sample
from .._errors import ConvergenceError, NoEstimateError
from .._fitting import general
from .._fitting.options import Options
from .._inference import covariance, intervals, likelihood, linear, summary, targets, wald
from .._inference.summary import Summary
from .._inference.targets import Model, Target
from .._kernels.limits import TargetKind
from .._results import Counts, Floats
from ..families._base import Family, Solutions
from ._targets import Line, Quantity

# From the number of a row to the seed of the resampling in it.
Seeds = Callable[[int], "np.random.SeedSequence"]
PLAIN = Options("mle", "observed", None)


class Intervals(NamedTuple):
    """The intervals that each quantity gets."""

    kinds: tuple[tuple[str, float], ...]  # a method and a level
    alternative: str
    n_resamples: int


class Tally(NamedTuple):
    """What is kept of an estimator's results.

    The series are the estimates, their reported variances, the reported covariances of the pairs
    of parameters, and then the widths of each quantity's intervals.
    """

    summary: Summary
    misses: Counts  # [quantity, interval]: the lower limits too high, and the upper ones too low

    def merge(self, other: "Tally") -> "Tally":
        """Return the tally of both."""
        return Tally(self.summary.merge(other.summary), self.misses + other.misses)


class _Found(NamedTuple):
    estimates: list[Target]  # for each quantity, with an entry for each row
    cov: Floats
    limits: Floats | None = None  # [quantity, interval, side, row], but for the Wald methods


class Estimator(NamedTuple):
    """An estimator with all that is asked of it."""

    family: Family
    fixed: Mapping[str, float]
    options: Options
    n_resamples: int
    quantities: tuple[Quantity, ...]  # the parameters first
    truth: tuple[float, ...]
    intervals: Intervals
    on_batch: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the quantities."""
        return tuple(x.name for x in self.quantities)

    @property
    def joint(self) -> int:
        """The number of parameters, whose covariances are kept."""
        return sum(x.kind == TargetKind.PARAMETER for x in self.quantities)

    @property
    def _places(self) -> list[int]:
        return [self.family.parameters.index(x.name) for x in self.quantities[: self.joint]]

    def after_trial(self, samples: Iterable[tuple[Floats, Counts]], random: bool) -> "Estimator":
        """Refuse what can never work, and choose between a batch and one row at a time."""
        model = self._first_fit(samples)
        for quantity, (method, level) in itertools.product(self.quantities, self.intervals.kinds):
            with suppress(NoEstimateError, ConvergenceError):
                self._limits(model, quantity.of_model(model), method, level)
        batch = self.options.estimator.in_batches and not self.n_resamples
        batch &= self.options == PLAIN or not random
        batch &= all(method in wald.METHODS for method, _ in self.intervals.kinds)
        if self.joint < len(self.quantities):
            # A batch holds covariances, not their roots, which would survive any unit.
            moderate = all(1e-100 < se < 1e100 for se in model.solution.se if se)
            batch &= linear.is_linear(self.family) and moderate
        return self._replace(on_batch=batch)

    def _first_fit(self, samples: Iterable[tuple[Floats, Counts]]) -> Model:
        seed, count = np.random.SeedSequence(0), 0
        reason = f"its times are beyond the range of {self.family.name} lifetimes"
        for times, removals in samples:
            count += 1
            try:
                if self._valid(times)[0]:
                    return self._fit(times[0], removals[0], seed)
            except (NoEstimateError, ConvergenceError) as error:
                reason = str(error)
        raise NoEstimateError(f"none of {count} trial samples has an estimate; in one, {reason}")

    def _valid(self, times: Floats) -> NDArray[np.bool_]:
        """Whether the family could give each row, which need not be so of another law's draws."""
        start = 0 if self.family._positive_times else -np.inf
        return (times[:, 0] > start) & (times[:, -1] < np.inf)

    def _fit(self, times: Floats, removals: Counts, seed: "np.random.SeedSequence") -> Model:
        sample, family, fixed = Sample(times, removals=removals), self.family, self.fixed
        if self.options == PLAIN:
            model = Model(sample, family, fixed, likelihood.maximize(sample, family, fixed))
        else:
            plan = _parallel.Simulation(self.n_resamples, seed)
            model = general.solve_one(sample, family, fixed, self.options, plan)
        return model._replace(simulation=_parallel.Simulation(self.intervals.n_resamples, seed))

    def _limits(self, model: Model, target: Target, method: str, level: float) -> Floats:
        return np.ravel(
            intervals.interval(model, target, method, level, self.intervals.alternative)
        )

    def _batch(self, times: Floats, removals: Counts) -> _Found:
        solve: Callable[..., Solutions] = likelihood.maximize_rows
        if self.options != PLAIN:
            solve = partial(general.solve_rows, options=self.options)
        fits = solve(times, removals, self.family, self.fixed, ascending=True, first_row=0)
        found = [
            targets.parameter(self.family, self.family.parameters[i], fits.params[i], fits.se[i])
            for i in self._places
        ]
        if others := self.quantities[self.joint :]:
            found += map(Line(self.family, fits).estimate, others)
        return _Found(found, fits.cov)

    def _one_by_one(
        self, times: Floats, removals: Counts, seeds: Iterable["np.random.SeedSequence"]
    ) -> _Found | None:
        """Return the results of the rows that have an estimate, if any has."""
        models = []
        for row, scheme, seed in zip(times, itertools.cycle(removals), seeds):
            with suppress(NoEstimateError, ConvergenceError):
                models.append(self._fit(row, scheme, seed))
        if not models:
            return None
        kinds, estimates = self.intervals.kinds, []
        limits = np.full((len(self.quantities), len(kinds), 2, len(models)), np.nan)
        for i, quantity in enumerate(self.quantities):
            each = [quantity.of_model(model) for model in models]
            estimates.append(_joined(each))
            for j, row in np.ndindex(len(kinds), len(models)):
                if kinds[j][0] not in wald.METHODS:
                    # The trial raised what holds of every sample, so this is due to the times.
                    with suppress(ValueError, ConvergenceError):
                        limits[i, j, :, row] = self._limits(models[row], each[row], *kinds[j])
        params = np.array([model.solution.params for model in models]).T
        roots = np.array([model.solution.root for model in models])
        return _Found(estimates, covariance.errors(self.family, params, roots)[1], limits)

    def _all_limits(self, found: _Found) -> Iterator[tuple[int, int, Floats, Floats]]:
        for i, target in enumerate(found.estimates):
            for j, (method, level) in enumerate(self.intervals.kinds):
                if method in wald.METHODS:
                    limits, sides = (
                        partial(wald.METHODS[method], target),
                        self.intervals.alternative,
                    )
                    low, high = intervals.sided(limits, target.bounds, level, sides)
                else:
                    assert found.limits is not None
                    low, high = found.limits[i, j]
                yield i, j, low, high

    @np.errstate(all="ignore")
    def tally(self, times: Floats, removals: Counts, seeds: Seeds) -> Tally:
        """Fit rows of times, under one row of removals or one for each. NaN marks a failure."""
        valid = self._valid(times)
        if not valid.all():
            times, removals = times[valid], removals if len(removals) == 1 else removals[valid]
        if self.on_batch and len(times):
            found: _Found | None = self._batch(times, removals)
        else:
            found = self._one_by_one(times, removals, map(seeds, np.flatnonzero(valid).tolist()))

        k, kinds = len(self.quantities), len(self.intervals.kinds)
        places, pairs = self._places, summary.pairs(k, self.joint)[k:]
        values = np.empty((2 * k + len(pairs) + k * kinds, len(found.cov) if found else 1))
        misses = np.zeros((k, kinds, 2), np.int64)
        if found is None:
            return Tally(Summary.of(np.full_like(values, np.nan), self.joint), misses)
        for i, target in enumerate(found.estimates):
            values[i] = target.value
            np.square(target.se, out=values[k + i])
        for row, (i, j) in enumerate(pairs, 2 * k):
            values[row] = found.cov[:, places[i], places[j]]
        widths = values[2 * k + len(pairs) :]
        for (i, j, low, high), width in zip(self._all_limits(found), widths, strict=True):
            np.subtract(high, low, out=width)
            if np.isnan(width.min()):
                width[np.isinf(low) & (low == high)] = np.inf
                low, high = np.where(np.isnan(width), np.nan, [low, high])
            misses[i, j] = (
                np.count_nonzero(low > self.truth[i]),
                np.count_nonzero(high < self.truth[i]),
            )
        # A fit that failed has no error either, whatever the formulas make of its NaN.
        np.copyto(values[k : 2 * k], np.nan, where=np.isnan(values[:k]))
        return Tally(Summary.of(values, self.joint), misses)


def _joined(each: list[Target]) -> Target:
    """Return one target with the entries of several."""
    value, se = np.hstack([(x.value, x.se) for x in each])
    if each[0].log_hazard is None:
        return each[0]._replace(value=value, se=se)
    centre, spread = np.hstack([np.array(x.log_hazard) for x in each])
    return each[0]._replace(value=value, se=se, log_hazard=(centre, spread))
