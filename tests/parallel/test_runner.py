"""The runner: order, bounds, grouping, failure and Ctrl-C."""

import _thread
import itertools
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import lifetime as lt
from lifetime import _parallel
from lifetime._executors import window
from lifetime._kernels import fitting
from tests.parallel import remote
from tests.parallel.fakes import Inline, Stalled
from tests.textbook import member, observe

BOUND = _parallel.EXECUTOR_TASKS_IN_FLIGHT


def numbers(count=None):
    return (partial(int, i) for i in itertools.islice(itertools.count(), count))


def test_tasks_are_taken_as_results_are():
    made = itertools.count()
    with closing(_parallel.run((partial(int, i) for i in made), 2)) as results:
        assert list(itertools.islice(results, 10)) == list(range(10))
    assert next(made) <= 10 + 4 * 2


def test_an_executor_is_given_a_bounded_number_of_tasks():
    def settle(futures):
        if len(futures) == BOUND:
            for future, task in zip(futures[:3], executor.tasks, strict=False):
                future.set_result(task())

    executor = Stalled(settle)
    with closing(_parallel.run(numbers(), executor)) as results:
        assert list(itertools.islice(results, 3)) == [0, 1, 2]
    assert executor.cancelled() == [False] * 3 + [True] * (BOUND - 1)


def test_results_that_wait_for_an_earlier_one_count_toward_the_bound():
    def settle(futures):
        if len(futures) > 1:
            futures[-1].set_result(executor.tasks[-1]())
        if len(futures) == BOUND:
            threading.Timer(0.05, futures[0].set_result, [executor.tasks[0]()]).start()

    executor = Stalled(settle)
    with closing(_parallel.run(numbers(), executor)) as results:
        assert next(results) == 0
    assert len(executor.futures) == BOUND


@pytest.fixture
def lasting(monkeypatch):
    """Give a task that takes some seconds by the runner's clock, and none by ours."""
    now = [0.0]
    clock = SimpleNamespace(perf_counter=lambda: now[0], monotonic=lambda: now[0])
    monkeypatch.setattr(window, "time", clock)

    def task(seconds, result):
        now[0] += seconds
        return result

    return task


def group_sizes(tasks, expected, **options):
    executor = Inline()
    assert list(_parallel.run(tasks, executor, **options)) == expected
    return [len(task.work) for task in executor.tasks]


def test_short_chunks_are_grouped_once_every_worker_has_had_one(lasting):
    tasks = [partial(lasting, 2**-8, i) for i in range(10_000)]
    sizes = group_sizes(tasks, list(range(10_000)))
    assert sizes[: window.SPREAD] == [1] * window.SPREAD
    assert max(sizes) == int(window.TASK_SECONDS * 2**8)
    assert len(sizes) < 500


def test_long_chunks_and_bulky_ones_go_alone(lasting):
    block, expected = np.empty(_parallel.CHUNK_VALUES), list(range(300))
    assert max(group_sizes([partial(lasting, 0.15, i) for i in expected], expected)) == 1
    assert max(group_sizes(numbers(300), expected, carry_data=True)) == 1
    assert max(group_sizes([partial(lasting, 0, (block,))] * 300, [(block,)] * 300)) == 1


def test_a_group_that_proves_slow_hands_back_the_rest(lasting):
    class Timing(Inline):
        def submit(self, task):
            start = window.time.perf_counter()
            future = super().submit(task)
            spent.append(window.time.perf_counter() - start)
            return future

    spent, tasks = [], [partial(lasting, float(i >= 1000), i) for i in range(1100)]
    assert list(_parallel.run(tasks, Timing())) == list(range(1100))
    assert max(spent) == 1


def test_a_late_failure_does_not_wait_for_earlier_tasks_that_hang(monkeypatch):
    def settle(futures):
        if len(futures) == 9:
            futures[6].set_exception(lt.ConvergenceError("late"))

    monkeypatch.setattr(window, "FAILURE_GRACE_SECONDS", 0.01)
    executor = Stalled(settle)
    with pytest.raises(lt.ConvergenceError, match="late"):
        list(_parallel.run(numbers(), executor))
    assert executor.cancelled() == [True] * 6 + [False, True, True]


def test_of_two_failures_the_earlier_in_order_surfaces(monkeypatch):
    def settle(futures):
        if len(futures) == 3:
            futures[1].set_exception(ValueError("second"))
            futures[2].add_done_callback(lambda _: futures[0].set_exception(ValueError("first")))

    monkeypatch.setattr(window, "FAILURE_GRACE_SECONDS", 100)
    with pytest.raises(ValueError, match="first"):
        list(_parallel.run(numbers(), Stalled(settle)))


def test_a_task_that_the_executor_cancels_is_an_error():
    with pytest.raises(CancelledError):
        list(_parallel.run(numbers(), Stalled(lambda futures: futures[0].cancel())))


def own_threads():
    return [x for x in threading.enumerate() if x.name.startswith("lifetime")]


def test_no_thread_outlives_a_run():
    before = set(own_threads())
    assert list(_parallel.run(numbers(20), 3)) == list(range(20))
    assert set(own_threads()) <= before


def test_a_failure_stops_the_loops_in_other_threads():
    begun = threading.Event()

    def endless():
        for _ in _parallel.run_seeded((id for _ in _parallel.chunks(10**18, 10**9)), 1, 1):
            begun.set()

    def failing():
        begun.wait(100)
        remote.fail(ValueError("the cause"))

    with pytest.raises(ValueError, match="the cause"):
        list(_parallel.run([failing, endless], 2))
    for thread in own_threads():
        thread.join()


@pytest.mark.parametrize("own", [True, False])
def test_ctrl_c_does_not_wait_for_running_tasks_and_starts_no_more(own):
    started, ended, release = [], [], threading.Event()
    sent = threading.Event()
    both = threading.Barrier(2, lambda: sent.wait(100) and _thread.interrupt_main(), 100)

    def tasks():
        yield from [task] * 7
        sent.set()

    def task():
        started.append(1)
        both.wait()
        release.wait(100)
        ended.append(1)

    with ThreadPoolExecutor(2) as pool:
        try:
            with pytest.raises(KeyboardInterrupt):
                list(_parallel.run(tasks(), 2 if own else pool))
            assert not ended
        finally:
            release.set()
    for thread in own_threads():
        thread.join()
    assert len(started) == len(ended) == 2


@pytest.mark.parametrize(
    ("family", "options", "most"),
    [
        ("weibull", {}, 5242),
        ("gamma", {}, 600),
        ("weibull3", {}, 600),
        ("gamma", {"information": "expected"}, 200),
        ("burr12", {"bias_correction": "jackknife"}, 100),
    ],
)
def test_slower_fits_come_in_smaller_chunks(family, options, most):
    scheme = lt.Scheme.complete(25)
    rows = np.broadcast_to(lt.simulate.sample(member(family), scheme, rng=1), (10 * most, 25))

    def settle(futures):
        if len(futures) == 10:
            futures[0].set_exception(OSError("ten tasks were sent"))

    with pytest.raises(OSError, match="ten tasks"):
        lt.fit_many(rows, scheme, family, **options, workers=Stalled(settle))


def test_ctrl_c_reaches_a_long_kernel():
    # Uninterrupted, these limits would take hours.
    fit = lt.fit(observe("gamma", "late", 20_000), "gamma")
    timer = threading.Timer(0.5, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            fit.quantile(np.linspace(0.1, 0.9, 10_000))
    finally:
        timer.cancel()


def test_ctrl_c_reaches_one_long_row():
    # The kernel writes its result only if it runs to the end, which takes seconds.
    times, loglik = np.arange(1.0, 500_001)[None], np.zeros(1)
    out = np.empty((2, 1)), np.empty((2, 1)), np.empty((1, 2, 2)), loglik
    removals = np.ones(times.shape, np.int64)
    timer = threading.Timer(0.05, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            fitting.fit_rows(lt.families.gamma._law, times, removals, True, -1, 0, *out)
    finally:
        timer.cancel()
    assert not loglik[0] < 0
