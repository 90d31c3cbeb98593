"""A bounded window of tasks in an executor, whose results are handed on in order."""

import itertools
import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from . import dask
from .relay import Caught, relay

_Result = TypeVar("_Result")
Stream: TypeAlias = Generator[_Result, None, None]

# An executor's task holds as many chunks as take this long, or give this much. No result depends
# on it. A task also holds at most one part in SPREAD of the chunks so far, so small jobs spread.
TASK_SECONDS = 0.2
DASK_TASK_SECONDS = 0.5  # its tasks cost ten times more, and all that wait can be cancelled
TASK_BYTES = 2**20
SPREAD = 64
# How long earlier tasks have to fail too, so that the error is the one that one thread would meet.
FAILURE_GRACE_SECONDS = 1.0
PATIENCE_SECONDS = 0.3  # for work to stop, before a call that has failed returns without it
_POLL_SECONDS = 0.1  # not every platform lets Ctrl-C end a wait

_IMPORT_ID = os.urandom(16)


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

    def __call__(self) -> tuple[list[_Result], float, list[Caught]]:
        """Return the results, the seconds and the warnings. Chunks that overrun are left undone."""
        results, start = [], time.perf_counter()
        caught: list[Caught] = []
        with np.errstate(**self.errors), ExitStack() as abroad:
            if self.home != (_IMPORT_ID, os.getpid()):
                caught = abroad.enter_context(relay.collect())
            for chunk in self.work:
                results.append(chunk())
                if time.perf_counter() - start > 1.5 * self.seconds:
                    break
        return results, time.perf_counter() - start, caught


def _array_bytes(result: object) -> int:
    if isinstance(result, tuple | list):
        return sum(map(_array_bytes, result))
    return result.nbytes if isinstance(result, np.ndarray) else 0


class _Batch(Generic[_Result]):
    """Consecutive chunks, from when they are sent until their results are handed on."""

    def __init__(self, work: list[Callable[[], _Result]]) -> None:
        self.work = work  # that is still to do
        self.name = ""  # of its latest task
        self.results: list[_Result] = []
        self.warnings: list[Caught] = []


class _Window(Generic[_Result]):
    """The batches under way in an executor, in order."""

    def __init__(self, executor: Executor, grouped: bool) -> None:
        self.executor, self.grouped = executor, grouped
        self.client = dask.client_of(executor)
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
            dask.cancel_named(self.client, set(futures), PATIENCE_SECONDS)
        else:
            for future in futures.values():
                future.cancel()


def in_order(
    executor: Executor, tasks: Iterable[Callable[[], _Result]], in_flight: int, grouped: bool
) -> Stream[_Result]:
    """Yield the results in order. If `grouped`, short chunks are sent several in a task."""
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
                relay.repeat(batches[0].warnings)
                yield from batches.popleft().results
    finally:
        window.cancel_from(0)
