"""The one runner behind every batch and every simulation.

Work is cut into chunks whose size depends on the problem alone, and each chunk has its own random
stream. So a seed gives the same bits for any `workers`, memory is bounded, and Ctrl-C is seen
between chunks. Tasks are picklable, so any `Executor` can run them.

Results come as a `Stream`, and closing it cancels the work that is left. A traceback keeps local
variables alive, so read a stream inside `contextlib.closing`, or hand it to `stack`.
"""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _checks, _progress
from ._executors import threads, window
from ._executors.window import Stream as Stream

Workers: TypeAlias = int | Executor
Seed: TypeAlias = (
    "int | Sequence[int] | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator"
    " | None"
)

_Result = TypeVar("_Result")
_Array = TypeVar("_Array", bound=NDArray[Any])

# Changing this changes what every seed gives.
CHUNK_VALUES = 2**17
MAX_THREADS = 1024
EXECUTOR_TASKS_IN_FLIGHT = 256


class Simulation(NamedTuple):
    """How much to simulate, and with what."""

    size: int
    rng: Seed = None
    workers: Workers = 1
    progress: bool = False
    label: str | None = None  # of the bar, in a call that shows several


def check_workers(workers: object) -> Workers:
    """Return an Executor or a positive number of threads."""
    if isinstance(workers, Executor):
        return workers
    if isinstance(workers, int | np.integer) and not isinstance(workers, bool):
        if workers == -1:
            usable = getattr(os, "sched_getaffinity", None)
            return len(usable(0)) if usable else os.cpu_count() or 1
        if 1 <= workers <= MAX_THREADS:
            return int(workers)
    if hasattr(workers, "get_executor"):
        raise ValueError(
            f"workers is a {type(workers).__name__}, which is not a concurrent.futures.Executor; "
            "pass client.get_executor()"
        )
    raise ValueError(
        f"workers must be a number of threads from 1 to {MAX_THREADS}, -1 for all cores, or a "
        f"concurrent.futures.Executor; got {_checks.show(workers)}"
    )


def check_rng(rng: Seed) -> "np.random.Generator":
    """Return the generator that `rng` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be None, a seed >= 0 or a numpy Generator, got {_checks.show(rng)}"
        ) from None


def check_simulation(rng: Seed, workers: object, progress: object = False) -> None:
    """Check the options of a call that may turn out not to simulate, at no cost for defaults."""
    if rng is not None:
        check_rng(rng)
    if type(workers) is not int or workers != 1:
        check_workers(workers)
    if progress is not False:
        _progress.check(progress)


def chunks(rows: int, width: int) -> Iterator[slice]:
    """Cut `rows` rows of `width` values into chunks."""
    step = max(1, CHUNK_VALUES // width)
    for start in range(0, rows, step):
        threads.leave_if_stopped()
        yield slice(start, min(start + step, rows))


def run(
    tasks: Iterable[Callable[[], _Result]], workers: Workers, *, carry_data: bool = False
) -> Stream[_Result]:
    """Yield the results of the tasks in order, with a bounded number under way.

    Short tasks go to an executor several at a time, unless they `carry_data` of their own.
    """
    if isinstance(workers, Executor):
        return window.in_order(workers, tasks, EXECUTOR_TASKS_IN_FLIGHT, grouped=not carry_data)
    if workers == 1:
        return (task() for task in tasks)
    return threads.in_threads(tasks, workers)


def seeds(rng: Seed) -> "Iterator[np.random.SeedSequence]":
    """Return the endless seeds of the chunks of a run, spawned from a few draws of `rng`."""
    entropy = check_rng(rng).integers(2**63, size=3).tolist()
    return (np.random.SeedSequence(entropy, spawn_key=(i,)) for i in itertools.count())


def _with_stream(
    draw: Callable[["np.random.Generator"], _Result], seed: "np.random.SeedSequence"
) -> _Result:
    return draw(np.random.default_rng(seed))


def run_seeded(
    draws: Iterable[Callable[["np.random.Generator"], _Result]], rng: Seed, workers: Workers
) -> Stream[_Result]:
    """Like `run`, and give each task a stream of its own."""
    pairs = zip(draws, seeds(rng), strict=False)
    return run((partial(_with_stream, draw, seed) for draw, seed in pairs), workers)


def repeat(
    task: Callable[[int, "np.random.Generator"], _Result], width: int, plan: Simulation
) -> Stream[_Result]:
    """Yield `task(rows, stream)` for each chunk of a simulation with `width` values in a row."""
    draws = (partial(task, rows.stop - rows.start) for rows in chunks(plan.size, width))
    results = run_seeded(draws, plan.rng, check_workers(plan.workers))
    if not _progress.check(plan.progress):
        return results
    sizes = (rows.stop - rows.start for rows in chunks(plan.size, width))
    return _progress.counted(results, sizes, plan.size, plan.label)


def stack(blocks: Stream[_Array], out: _Array) -> _Array:
    """Fill `out` with blocks of rows as they arrive."""
    start = 0
    with closing(blocks):
        for block in blocks:
            out[start : start + len(block)] = block
            start += len(block)
    return out
