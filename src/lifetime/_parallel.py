"""The one runner behind every batch and every simulation.

Work is cut into chunks whose size depends on the problem alone, and each chunk has its own random
stream. So a seed gives the same bits for any `workers`, memory is bounded, and Ctrl-C is seen
between chunks. Tasks are picklable, so any `Executor` can run them.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _checks, _progress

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


def check_simulation(rng: Seed, workers: object) -> None:
    """Check the options of a call that may turn out not to simulate, at no cost for defaults."""
    if rng is not None:
        check_rng(rng)
    if type(workers) is not int or workers != 1:
        check_workers(workers)


def chunks(rows: int, width: int) -> Iterator[slice]:
    """Cut `rows` rows of `width` values into chunks."""
    step = max(1, CHUNK_VALUES // width)
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def _in_order(
    executor: Executor, tasks: Iterable[Callable[[], _Result]], in_flight: int
) -> Iterator[_Result]:
    pending: deque[Future[_Result]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(task))
            if len(pending) >= in_flight:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def run(tasks: Iterable[Callable[[], _Result]], workers: Workers) -> Iterator[_Result]:
    """Yield the results of the tasks in order, with a bounded number under way."""
    if isinstance(workers, Executor):
        yield from _in_order(workers, tasks, EXECUTOR_TASKS_IN_FLIGHT)
    elif workers == 1:
        yield from (task() for task in tasks)
    else:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(workers) as pool:
            yield from _in_order(pool, tasks, 2 * workers)


def _with_stream(
    draw: Callable[["np.random.Generator"], _Result], entropy: list[int], index: int
) -> _Result:
    return draw(np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(index,))))


def run_seeded(
    draws: Iterable[Callable[["np.random.Generator"], _Result]], rng: Seed, workers: Workers
) -> Iterator[_Result]:
    """Like `run`, and give each task a stream of its own, spawned from a few draws of `rng`."""
    entropy = check_rng(rng).integers(2**63, size=3).tolist()
    tasks = (partial(_with_stream, draw, entropy, i) for i, draw in enumerate(draws))
    return run(tasks, workers)


def repeat(
    task: Callable[[int, "np.random.Generator"], _Result], width: int, plan: Simulation
) -> Iterator[_Result]:
    """Yield `task(rows, stream)` for each chunk of a simulation with `width` values in a row."""
    draws = (partial(task, rows.stop - rows.start) for rows in chunks(plan.size, width))
    results = run_seeded(draws, plan.rng, check_workers(plan.workers))
    if not _progress.check(plan.progress):
        return results
    sizes = (rows.stop - rows.start for rows in chunks(plan.size, width))
    return _progress.counted(results, sizes, plan.size)


def stack(blocks: Iterable[_Array], out: _Array) -> _Array:
    """Fill `out` with blocks of rows as they arrive."""
    start = 0
    for block in blocks:
        out[start : start + len(block)] = block
        start += len(block)
    return out
