"""The one runner behind every batch and every simulation.

Work is cut into chunks whose size depends on the problem alone, and each chunk has its own random
stream. So a seed gives the same bits for any `workers`, memory is bounded, and Ctrl-C is seen
between chunks. Tasks are picklable, so any `Executor` can run them.

Results come as a `Stream`, and closing it cancels the work that is left. A traceback keeps local
variables alive, so read a stream inside `contextlib.closing`, or hand it to `stack`.
"""

import itertools
import os
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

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
Stream: TypeAlias = Generator[_Result, None, None]
_Warning: TypeAlias = tuple[str, type[Warning], str, int]

# Changing this changes what every seed gives.
CHUNK_VALUES = 2**17
MAX_THREADS = 1024
EXECUTOR_TASKS_IN_FLIGHT = 256
# An executor's task holds as many chunks as take this long, or give this much. No result depends
# on it. A task also holds at most one part in SPREAD of the chunks so far, so small jobs spread.
TASK_SECONDS = 0.2
DASK_TASK_SECONDS = 0.5  # its tasks cost ten times more, and all that wait can be cancelled
TASK_BYTES = 2**20
SPREAD = 64
# How long earlier tasks have to fail too, so that the error is the one that one thread would meet.
FAILURE_GRACE_SECONDS = 1.0
_PATIENCE_SECONDS = 0.3  # for work to stop, before a call that has failed returns without it
_POLL_SECONDS = 0.1  # not every platform lets Ctrl-C end a wait

_IMPORT_ID = os.urandom(16)
_own_thread = threading.local()  # `stop` is the Event of the call that the thread works for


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
    stop = getattr(_own_thread, "stop", None)
    for start in range(0, rows, step):
        # Ctrl-C reaches the main thread alone. This ends the loops inside another thread's chunk.
        if stop is not None and stop.is_set():
            raise CancelledError
        yield slice(start, min(start + step, rows))


class _WarningRelay:
    """Collects the warnings of tasks in another process, for the caller's filters to judge.

    `catch_warnings` changes the whole process, so the tasks that run side by side share one.
    """

    def __init__(self) -> None:
        self._lock, self._catching = threading.Lock(), ExitStack()
        self._by_thread: dict[int, list[_Warning]] = {}

    def _show(self, usual: Callable[..., None], message: Warning, *details: Any) -> None:
        caught = self._by_thread.get(threading.get_ident())
        if caught is None:
            usual(message, *details)
        else:
            category, file, line = details[:3]
            caught.append((str(message), category, file, line))

    @contextmanager
    def collect(self) -> Iterator[list[_Warning]]:
        thread = threading.get_ident()
        with self._lock:
            if not self._by_thread:
                self._catching.enter_context(warnings.catch_warnings(action="always"))
                warnings.showwarning = partial(self._show, warnings.showwarning)
            caught = self._by_thread[thread] = []
        try:
            yield caught
        finally:
            with self._lock:
                self._by_thread.pop(thread, None)
                if not self._by_thread:
                    self._catching.close()

    @staticmethod
    def repeat(caught: list[_Warning]) -> None:
        """Give the warnings again, as from the modules that gave them."""
        if not caught:
            return
        spaces = (getattr(module, "__dict__", {}) for module in list(sys.modules.values()))
        by_file = {space.get("__file__"): space for space in spaces}
        for text, category, file, line in caught:
            space = by_file.get(file, globals())
            seen = space.setdefault("__warningregistry__", {})
            warnings.warn_explicit(text, category, file, line, space["__name__"], seen)


_relay = _WarningRelay()


class _Task(Generic[_Result]):
    """What an executor is given: some chunks, to run as the caller's own thread would."""

    def __init__(
        self, work: list[Callable[[], _Result]], errors: dict[str, Any], seconds: float
    ) -> None:
        self.work, self.errors, self.seconds = work, errors, seconds
        self.home = _IMPORT_ID, os.getpid()
        # Dask starts its key with this, and shows the first word on the dashboard.
        self.__name__ = f"lifetime-0{os.urandom(12).hex()}"

    def __dask_tokenize__(self) -> str:
        # Dask would pickle and hash the task, to merge equal ones. No two are to be merged.
        return self.__name__

    def __call__(self) -> tuple[list[_Result], float, list[_Warning]]:
        """Return the results, the seconds and the warnings. Chunks that overrun are left undone."""
        results, start = [], time.perf_counter()
        caught: list[_Warning] = []
        with np.errstate(**self.errors), ExitStack() as abroad:
            if self.home != (_IMPORT_ID, os.getpid()):
                caught = abroad.enter_context(_relay.collect())
            for chunk in self.work:
                results.append(chunk())
                if time.perf_counter() - start > 1.5 * self.seconds:
                    break
        return results, time.perf_counter() - start, caught


def _array_bytes(result: object) -> int:
    if isinstance(result, tuple | list):
        return sum(map(_array_bytes, result))
    return result.nbytes if isinstance(result, np.ndarray) else 0


def _dask_client(executor: Executor) -> Any:
    """Return the client behind Dask's executor, or None for any other."""
    distributed, client = sys.modules.get("distributed"), getattr(executor, "_client", None)
    return client if distributed and isinstance(client, distributed.Client) else None


def _cancel_on_dask(client: Any, names: set[str]) -> None:
    """Cancel the named tasks in one message.

    The executor's futures take a round trip each to cancel, which adds up to seconds, and log a
    traceback if their result is already on its way.
    """
    sent = threading.Event()

    async def cancel() -> None:  # in the client's loop, where no task can finish meanwhile
        unfinished = [
            sys.modules["distributed"].Future(key, client)
            for key, state in list(client.futures.items())
            if state.status != "finished" and str(key).rpartition("-")[0] in names
        ]
        await client.cancel(unfinished, asynchronous=True)
        sent.set()

    client.loop.add_callback(cancel)
    sent.wait(_PATIENCE_SECONDS)


class _Batch(Generic[_Result]):
    """Consecutive chunks, from when they are sent until their results are handed on."""

    def __init__(self, work: list[Callable[[], _Result]]) -> None:
        self.work = work  # that is still to do
        self.name = ""  # of its latest task
        self.results: list[_Result] = []
        self.warnings: list[_Warning] = []


class _Window(Generic[_Result]):
    """The batches under way in an executor, in order."""

    def __init__(self, executor: Executor, grouped: bool) -> None:
        self.executor, self.grouped = executor, grouped
        self.client = _dask_client(executor)
        self.seconds = TASK_SECONDS if self.client is None else DASK_TASK_SECONDS
        self.batches: deque[_Batch[_Result]] = deque()
        # Dask holds a result on the cluster as long as its future lives. Only this keeps them.
        self.running: dict[_Batch[_Result], Future[Any]] = {}
        self.finished: SimpleQueue[_Batch[_Result]] = SimpleQueue()
        self.sent, self.worth_sending = 0, 1  # chunks: so far, and in one task
        self.failed: Future[Any] | None = None
        self.deadline = float("inf")
        # The handler that "call" and "log" need belongs to the caller's thread.
        self.errors = {
            kind: "warn" if mode in ("call", "log") else mode for kind, mode in np.geterr().items()
        }

    def extend(self, source: Iterator[Callable[[], _Result]]) -> bool:
        """Send the next chunks, and return whether there were any."""
        work = list(itertools.islice(source, min(self.worth_sending, 1 + self.sent // SPREAD)))
        if work:
            self.sent += len(work)
            self.batches.append(_Batch(work))
            self._submit(self.batches[-1])
        return bool(work)

    def _submit(self, batch: _Batch[_Result]) -> None:
        task, report = _Task(batch.work, self.errors, self.seconds), self.finished.put
        batch.name = task.__name__
        self.running[batch] = self.executor.submit(task)
        self.running[batch].add_done_callback(lambda _: report(batch))

    def receive(self) -> None:
        """Take in one finished task, if there is one soon."""
        try:
            batch = self.finished.get(timeout=_POLL_SECONDS)
        except Empty:
            return
        future = self.running.pop(batch, None)
        if future is None:  # it was dropped
            return
        if future.cancelled() or future.exception() is not None:
            self.failed = future
            self.deadline = min(self.deadline, time.monotonic() + FAILURE_GRACE_SECONDS)
            self.cancel_from(self.batches.index(batch))
            return
        results, seconds, caught = future.result()
        batch.results += results
        batch.warnings += caught
        batch.work = batch.work[len(results) :]
        if self.grouped:
            load = max(seconds / self.seconds, _array_bytes(results) / TASK_BYTES, 1e-3)
            self.worth_sending = max(1, int(len(results) / load))
        if batch.work:
            self._submit(batch)

    def cancel_from(self, place: int) -> None:
        """Drop the batches from a place on, and cancel their tasks."""
        dropped = [self.batches.pop() for _ in range(len(self.batches) - place)]
        futures = {x.name: self.running.pop(x) for x in reversed(dropped) if x in self.running}
        if futures and self.client is not None and self.client.status == "running":
            _cancel_on_dask(self.client, set(futures))
        else:
            for future in futures.values():
                future.cancel()


def _in_order(
    executor: Executor, tasks: Iterable[Callable[[], _Result]], in_flight: int, grouped: bool
) -> Stream[_Result]:
    window: _Window[_Result] = _Window(executor, grouped)
    source, batches, more = iter(tasks), window.batches, True
    try:
        while True:
            if window.failed and (not batches or time.monotonic() > window.deadline):
                window.failed.result()
            elif not window.finished.empty():
                window.receive()
            elif more and not window.failed and len(batches) < in_flight:
                more = window.extend(source)
            elif not batches:
                return
            elif batches[0].work:
                window.receive()
            else:
                _relay.repeat(batches[0].warnings)
                yield from batches.popleft().results
    finally:
        window.cancel_from(0)


def _in_threads(tasks: Iterable[Callable[[], _Result]], count: int) -> Stream[_Result]:
    from concurrent.futures import ThreadPoolExecutor

    stop, threads = threading.Event(), []

    def enlist() -> None:
        _own_thread.stop = stop
        threads.append(threading.current_thread())

    pool = ThreadPoolExecutor(count, "lifetime", enlist)
    try:
        yield from _in_order(pool, tasks, 4 * count, grouped=False)
    except BaseException:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
        # A thread deep in a kernel cannot be stopped. It is left to finish its chunk by itself.
        deadline = time.monotonic() + _PATIENCE_SECONDS
        for thread in threads:
            if thread is not threading.current_thread():  # as it can be in a garbage collection
                thread.join(max(0, deadline - time.monotonic()))
        raise
    pool.shutdown()


def run(
    tasks: Iterable[Callable[[], _Result]],
    workers: Workers,
    *,
    carry_data: bool = False,
    long: bool = False,
) -> Stream[_Result]:
    """Yield the results of the tasks in order, with a bounded number under way.

    Short tasks go to an executor several at a time, unless they `carry_data` of their own. Tasks
    that are `long` and deaf to Ctrl-C never run in the caller's thread, so that it can hear it.
    """
    if isinstance(workers, Executor):
        return _in_order(workers, tasks, EXECUTOR_TASKS_IN_FLIGHT, grouped=not carry_data)
    if workers == 1 and not long:
        return (task() for task in tasks)
    return _in_threads(tasks, workers)


def _with_stream(
    draw: Callable[["np.random.Generator"], _Result], entropy: list[int], index: int
) -> _Result:
    return draw(np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(index,))))


def run_seeded(
    draws: Iterable[Callable[["np.random.Generator"], _Result]], rng: Seed, workers: Workers
) -> Stream[_Result]:
    """Like `run`, and give each task a stream of its own, spawned from a few draws of `rng`."""
    entropy = check_rng(rng).integers(2**63, size=3).tolist()
    tasks = (partial(_with_stream, draw, entropy, i) for i, draw in enumerate(draws))
    return run(tasks, workers)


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
