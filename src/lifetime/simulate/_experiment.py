"""One true law under one scheme, and the tasks that simulate it.

Samples come in the blocks of `sample`, each from a stream of its own. A task takes as many rows of
a block as it can finish soon, so the samples do not depend on what is done with them.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from .. import _parallel, _progress, _sampler
from .._data import RandomScheme, Scheme
from .._results import Counts, Floats
from ..families._distribution import Distribution
from ..families._foreign import ScipyLaw
from . import _cost
from ._estimator import Estimator, Tally
from ._statistic import Statistic

Law: TypeAlias = Distribution | ScipyLaw
AnyScheme: TypeAlias = Scheme | RandomScheme

_REMOVALS, _RESAMPLING = range(2)  # the streams beside that of a block's times


class Part(NamedTuple):
    """Some rows of a block."""

    block_size: int
    start: int
    stop: int


def _beside(seed: "np.random.SeedSequence", *key: int) -> "np.random.SeedSequence":
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, *key))


class Experiment(NamedTuple):
    """A law and a scheme, with what is computed from each sample."""

    law: Law
    scheme: AnyScheme
    estimators: tuple[Estimator, ...] = ()
    statistic: Statistic | None = None

    @property
    def random(self) -> bool:
        """Whether each sample has removals of its own."""
        return isinstance(self.scheme, RandomScheme)

    def draw(self, seed: "np.random.SeedSequence", part: Part) -> tuple[Floats, Counts]:
        """Return the times, and one row of removals for all or one for each."""
        scheme, (size, start, stop) = self.scheme, part
        if isinstance(scheme, RandomScheme):
            rng = np.random.default_rng(_beside(seed, _REMOVALS))
            removals = scheme._rule.draw(scheme.n - scheme.m, scheme.m, size, rng)[start:stop]
        else:
            removals = scheme.removals[None]
        rng = np.random.default_rng(seed)
        if start:
            rng.standard_exponential((start, scheme.m))  # those of the earlier rows
        return _sampler.draw(self.law, removals, stop - start, rng), removals

    def trial(self, rows: int, number: int = 0) -> tuple[Floats, Counts]:
        """Return samples that no study draws, and that do not depend on its seed."""
        return self.draw(np.random.SeedSequence(number), Part(rows, 0, rows))

    def for_statistic(self, removals: Counts) -> Counts:
        """Return the removals as a user's statistic takes them."""
        return removals if self.random else removals[0]

    def simulate(self, seed: "np.random.SeedSequence", part: Part) -> list[Tally]:
        """Return the tally of each estimator, and then that of the statistic."""
        times, removals = self.draw(seed, part)
        tallies = [
            x.tally(times, removals, lambda row: _beside(seed, _RESAMPLING, part.start + row))
            for x in self.estimators
        ]
        if self.statistic is not None:
            tallies.append(self.statistic.tally(times, self.for_statistic(removals)))
        return tallies

    def rows_in_task(self) -> int:
        """Return the most rows that a task should take."""
        m = self.scheme.m
        cost = _cost.of_drawing(self.law, m)
        cost += sum(_cost.of_estimator(x, m, self.random) for x in self.estimators)
        cost += _cost.of_statistic(self.statistic) if self.statistic else 0
        return max(1, int(_cost.TASK / cost))


def _cut(blocks: Sequence[slice | None], steps: Sequence[int]) -> Iterator[tuple[int, Part]]:
    for place, (block, step) in enumerate(zip(blocks, steps, strict=True)):
        rows = block.stop - block.start if block else 0
        for start in range(0, rows, step):
            yield place, Part(rows, start, min(start + step, rows))


def _schedule(experiments: Sequence[Experiment], size: int) -> Iterator[Iterator[tuple[int, Part]]]:
    """Yield the parts of every experiment's first block, then of its second, and so on."""
    steps = [x.rows_in_task() for x in experiments]
    for blocks in itertools.zip_longest(*(_parallel.chunks(size, x.scheme.m) for x in experiments)):
        yield _cut(blocks, steps)


def _task(
    place: int, experiment: Experiment, seed: "np.random.SeedSequence", part: Part
) -> tuple[int, list[Tally]]:
    return place, experiment.simulate(seed, part)


def _tasks(
    experiments: Sequence[Experiment], plan: _parallel.Simulation
) -> Iterator[Callable[[], tuple[int, list[Tally]]]]:
    """Yield the tasks of a study. Every experiment has the same streams."""
    seeds = _parallel.seeds(plan.rng)
    for parts, seed in zip(_schedule(experiments, plan.size), seeds, strict=False):
        for place, part in parts:
            yield partial(_task, place, experiments[place], seed, part)


def _results(
    experiments: Sequence[Experiment], plan: _parallel.Simulation
) -> _parallel.Stream[tuple[int, list[Tally]]]:
    results = _parallel.run(_tasks(experiments, plan), plan.workers)
    if not plan.progress:
        return results
    sizes = (x.stop - x.start for parts in _schedule(experiments, plan.size) for _, x in parts)
    return _progress.counted(results, sizes, plan.size * len(experiments))


def run(experiments: Sequence[Experiment], plan: _parallel.Simulation) -> list[list[Tally]]:
    """Return the tallies of each experiment."""
    totals: list[list[Tally]] = [[] for _ in experiments]
    with closing(_results(experiments, plan)) as results:
        for place, tallies in results:
            totals[place] = list(map(Tally.merge, totals[place], tallies)) or tallies
    return totals
