"""A pool of threads for one call."""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from typing import TypeVar

from .window import PATIENCE_SECONDS, Stream, in_order

_Result = TypeVar("_Result")
_own_thread = threading.local()  # `stop` is the Event of the call that the thread works for


def leave_if_stopped() -> None:
    """End a loop in a thread whose call has ended. Ctrl-C itself reaches the main thread alone."""
    stop = getattr(_own_thread, "stop", None)
    if stop is not None and stop.is_set():
        raise CancelledError


def in_threads(tasks: Iterable[Callable[[], _Result]], count: int) -> Stream[_Result]:
    """Yield the results in order."""
    from concurrent.futures import ThreadPoolExecutor

    stop, threads = threading.Event(), []

    def enlist() -> None:
        _own_thread.stop = stop
        threads.append(threading.current_thread())

    pool = ThreadPoolExecutor(count, "lifetime", enlist)
    try:
        yield from in_order(pool, tasks, 4 * count, grouped=False)
    except BaseException:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
        # A thread deep in a kernel cannot be stopped. It is left to finish its chunk by itself.
        deadline = time.monotonic() + PATIENCE_SECONDS
        for thread in threads:
            if thread is not threading.current_thread():  # as it can be in a garbage collection
                thread.join(max(0, deadline - time.monotonic()))
        raise
    pool.shutdown()
