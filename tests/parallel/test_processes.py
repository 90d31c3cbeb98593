"""A process pool and a Dask cluster. They are slow to start, so all their tests are here."""

import logging
import multiprocessing.forkserver
import os
import pickle
import signal
import time
import warnings
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from unittest import mock

import numpy as np
import pytest

import lifetime as lt
from lifetime import _parallel
from lifetime._executors import window
from tests.parallel import remote
from tests.parallel.calls import CALLS, SCHEME, WEIBULL, bits, flat, times


@pytest.fixture(scope="module")
def forkserver():
    """Start processes from a fresh interpreter, which does their slow imports once for all."""
    multiprocessing.forkserver.set_forkserver_preload(["distributed", "scipy.stats", "lifetime"])
    multiprocessing.forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


@pytest.fixture(scope="module")
def client(forkserver):
    import dask
    from distributed import Client, LocalCluster

    # A busy machine must not look like a dead worker. Profiling would only burn time.
    settings = {
        "distributed.scheduler.worker-ttl": None,
        "distributed.worker.profile.enabled": False,
        "distributed.admin.tick.interval": "1s",
        "distributed.worker.multiprocessing-method": "forkserver",
    }
    with (
        mock.patch.dict(os.environ),  # which starting a worker changes
        dask.config.set(settings),
        LocalCluster(
            host="127.0.0.1",
            n_workers=2,
            threads_per_worker=2,
            memory_limit=0,
            silence_logs=logging.CRITICAL,
            dashboard_address=None,
            # Without a dashboard the scheduler still serves HTTP, by default on port 8787.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def kinds(client, forkserver):
    with ProcessPoolExecutor(2, forkserver) as pool:
        yield {"one": 1, "threads": 3, "pool": pool, "dask": client.get_executor()}


@pytest.fixture(params=["one", "threads", "pool", "dask"])
def workers(request, kinds):
    return kinds[request.param]


class Watched(Executor):
    """Keeps the futures of another executor, and may change a task on its way."""

    def __init__(self, executor, change=lambda number, task: task):
        self.executor, self.change, self.futures = executor, change, []

    def submit(self, task):
        self.futures.append(self.executor.submit(self.change(len(self.futures), task)))
        return self.futures[-1]


def wait_until(condition):
    while not condition():
        time.sleep(0.01)


@pytest.fixture
def held(client):
    """Give the names, as the dashboard shows them, of this test's tasks on the cluster."""
    tasks = client.cluster.scheduler.tasks
    before = set(tasks)
    return lambda: {task.prefix.name for task in list(tasks.values()) if task.key not in before}


def worker_ids(client):
    return {nanny.pid for nanny in client.cluster.workers.values()}


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("name", flat(CALLS))
def test_any_workers_give_the_same_bits(name, kinds):
    call, pool = flat(CALLS)[name], Watched(kinds["pool"])
    expected = bits(call(workers=1))
    for workers in 3, pool, kinds["dask"]:
        result = call(workers=workers)
        assert bits(result) == expected
        assert bits(pickle.loads(pickle.dumps(result))) == expected
    assert len(pool.futures) >= 3


def test_chunks_of_full_size_give_the_same_bits(kinds):
    def study(workers):
        removals = lt.RandomScheme(40, 20).rvs(15_000, rng=1, workers=workers)
        drawn = lt.simulate.sample(WEIBULL, removals, rng=2, workers=workers)
        return bits(lt.fit_many(drawn, removals, "weibull", workers=workers))

    expected = study(1)
    with ThreadPoolExecutor(3) as threads:
        for workers in -1, threads, kinds["pool"], kinds["dask"]:
            assert study(workers) == expected


@pytest.mark.usefixtures("small_chunks")
def test_grouped_chunks_give_the_same_bits(kinds, monkeypatch):
    monkeypatch.setattr(_parallel, "EXECUTOR_TASKS_IN_FLIGHT", 4)
    monkeypatch.setattr(window, "SPREAD", 2)
    draw = partial(lt.simulate.sample, WEIBULL, SCHEME, size=512 * 100, rng=1)
    for name in "pool", "dask":
        watched = Watched(kinds[name])
        assert bits(draw(workers=watched)) == bits(draw())
        assert len(watched.futures) < 100


@pytest.mark.parametrize("error", [lt.NoEstimateError, lt.ConvergenceError, ZeroDivisionError])
def test_a_failed_task_surfaces_its_own_error(workers, error):
    with pytest.raises(error, match=r"^the cause$") as caught:
        list(_parallel.run([int, partial(remote.fail, error("the cause")), int], workers))
    assert caught.type is error


@pytest.mark.usefixtures("small_chunks")
def test_the_first_bad_row_is_the_one_named(workers, monkeypatch):
    monkeypatch.setattr(window, "FAILURE_GRACE_SECONDS", 100)
    rows = times(WEIBULL, size=3000)
    rows[[1000, 1030, 2999], 0] = -1
    with pytest.raises(ValueError, match=r"times\[1000, 0\] is -1"):
        lt.fit_many(rows, SCHEME, "weibull", workers=workers)


def test_numpy_errors_are_handled_as_the_caller_asks(workers):
    def run():
        return list(_parallel.run([remote.overflow], workers))

    with np.errstate(over="ignore"):
        assert run() == [np.inf]
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        run()
    with pytest.warns(RuntimeWarning, match="overflow"):
        run()


def test_warnings_meet_the_filters_of_the_caller(workers):
    def run():
        return list(_parallel.run([partial(remote.warn, x) for x in "abab"], workers))

    with pytest.warns(DeprecationWarning, match="[ab]") as caught:
        run()
    found = sorted((str(x.message), x.filename) for x in caught)
    assert found == [(x, remote.__file__) for x in "aabb"]
    with warnings.catch_warnings(action="error"):
        with pytest.raises(DeprecationWarning):
            run()
        warnings.filterwarnings("ignore", module=remote.__name__)
        assert run() == list("abab")


def test_the_cluster_listens_on_loopback_alone(client):
    import psutil

    for pid in os.getpid(), *worker_ids(client):
        sockets = psutil.Process(pid).net_connections()
        assert {x.laddr.ip for x in sockets if x.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_a_client_is_not_an_executor(client):
    with pytest.raises(ValueError, match=r"workers is a Client.*client\.get_executor\(\)"):
        lt.simulate.sample(WEIBULL, SCHEME, workers=client)


def test_equal_calls_share_no_task_and_leave_nothing_on_the_cluster(client, held):
    from distributed import Event

    gate, executor = Event("gate", client), client.get_executor()
    first, second = (_parallel.run([int, partial(gate.wait, 100)], executor) for _ in "12")
    with closing(first), closing(second):
        assert next(first) == next(second) == 0
        wait_until(lambda: held() == {"lifetime"})
        first.close()
        gate.set()
        assert list(second) == [True]
    wait_until(lambda: not held())


def test_ctrl_c_cancels_on_the_cluster_in_one_message(client, held, monkeypatch):
    from distributed import Event

    def tasks():
        yield from [partial(gate.wait, 100)] * 30
        raise KeyboardInterrupt

    def cancel(futures, **options):
        counts.append(len(futures))
        return usual(futures, **options)

    gate, counts, usual = Event("shut", client), [], client.cancel
    monkeypatch.setattr(client, "cancel", cancel)
    try:
        with pytest.raises(KeyboardInterrupt):
            list(_parallel.run(tasks(), client.get_executor()))
        wait_until(lambda: counts and not held())
        assert counts == [30]
    finally:
        gate.set()


@pytest.mark.usefixtures("small_chunks")
def test_a_worker_killed_in_mid_run_changes_nothing(client, tmp_path, monkeypatch):
    monkeypatch.setattr(_parallel, "EXECUTOR_TASKS_IN_FLIGHT", 4)
    note, ours = tmp_path / "pid", worker_ids(client)
    draw = partial(lt.simulate.sample, WEIBULL, SCHEME, size=512 * 20, rng=1)
    watched = Watched(
        client.get_executor(),
        lambda number, task: partial(remote.hang_once, task, note) if number == 5 else task,
    )

    def kill():
        # Task 5 is running, and holds up those after 8.
        deadline = time.monotonic() + 60
        while not (note.exists() and sum(x.done() for x in watched.futures) == 8):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        victim, sent = int(note.read_text()), len(watched.futures)
        assert victim in ours
        os.kill(victim, signal.SIGKILL)
        return victim, sent

    with ThreadPoolExecutor(1) as aside:
        killing = aside.submit(kill)
        result = draw(workers=watched)
        victim, sent = killing.result()
    assert (sent, len(watched.futures)) == (9, 20)
    assert bits(result) == bits(draw())
    # Closing the cluster while it replaces a worker is a race.
    wait_until(lambda: len(set(client.run(os.getpid).values()) - {victim}) == 2)
