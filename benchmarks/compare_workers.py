"""Measure threads, a process pool and Dask: the speed-up, the cost of a task, and Ctrl-C."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import gc
import itertools
import multiprocessing
import pickle
import signal
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial

import numpy as np
from suite.common import SCHEME, draw
from timing import best_times

import lifetime as lt
from lifetime import _parallel

WEIBULL = lt.distribution("weibull", shape=2, scale=100)
GAMMA = lt.distribution("gamma", shape=2, scale=100)


@contextmanager
def executors():
    """Give two threads, two processes, and two Dask workers that listen on loopback alone."""
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    spawn = multiprocessing.get_context("spawn")
    with cluster, Client(cluster) as client, ProcessPoolExecutor(2, spawn) as pool:
        yield {"2 threads": 2, "process pool": pool, "Dask": client.get_executor()}


def bare_threads(workers):
    x = np.linspace(0, 1, 100_000)
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(lambda _: np.sin(x).size, range(100)))


def speed_up():
    print("Two threads against one")
    calls = {
        f"fit_many, {rows:,} {family} rows": partial(
            lt.fit_many, draw(family, rows), SCHEME, family
        )
        for family, rows in [("weibull", 200_000), ("weibull", 2_000_000), ("gamma", 10_000)]
    }
    study = partial(lt.simulate.study, WEIBULL, SCHEME, intervals="log_wald", rng=1)
    calls["study, 500,000 Weibull samples"] = partial(study, n_simulations=500_000)
    calls["np.sin, the most that the machine gives"] = bare_threads
    for name, call in calls.items():
        one, two = best_times({n: partial(call, workers=n) for n in (1, 2)}, rounds=5).values()
        print(f"  {name:42}{one * 1e3:8.1f} ms {two * 1e3:8.1f} ms {one / two:6.2f}x")


class Weighing(ThreadPoolExecutor):
    """Notes the bytes of each task and of its result."""

    def __init__(self):
        super().__init__(1)
        self.sent, self.returned = [], []

    def submit(self, task):
        def weighed():
            result = task()
            self.sent.append(len(pickle.dumps(task)))
            self.returned.append(len(pickle.dumps(result)))
            return result

        return super().submit(weighed)


def task_bytes():
    print("Bytes of a task of one chunk, and of its result")
    times = draw("weibull", 6000)
    fit = lt.fit(lt.Sample(times[0], removals=SCHEME), "weibull")
    calls = {
        "simulate.study": partial(lt.simulate.study, WEIBULL, SCHEME, intervals="log_wald"),
        "pivotal.shape_power": partial(lt.pivotal.shape_power, WEIBULL, SCHEME, 2),
        "compare.power": partial(lt.compare.power, WEIBULL, [SCHEME] * 2, "scale"),
        "gof.null_distribution": partial(lt.gof.null_distribution, "edf", SCHEME, "weibull"),
        "Fit.interval": partial(fit.interval, "shape", method="pivotal"),
        "simulate.sample": partial(lt.simulate.sample, WEIBULL, SCHEME, size=6000),
        "fit_many": partial(lt.fit_many, times, SCHEME, "weibull"),
    }
    for name, call in calls.items():
        with Weighing() as scales:
            call(workers=scales)
        print(f"  {name:36}{scales.sent[0]:10,} {scales.returned[0]:10,}")


def task_cost():
    def idle(workers):
        list(_parallel.run([int] * 250, workers, carry_data=True))

    def bare(executor):
        wait([executor.submit(abs, next(numbers)) for _ in range(250)])

    numbers = itertools.count()
    power = partial(lt.pivotal.shape_power, WEIBULL, SCHEME, 2, n_simulations=2_000_000, rng=1)
    print("An empty task of ours, one sent by hand, and shape_power with 2e6 samples")
    with executors() as kinds:
        for name, workers in {"1 thread": 1, **kinds}.items():
            power(n_simulations=10**5, workers=workers)
            calls = [idle] if isinstance(workers, int) else [idle, bare]
            costs = best_times({x: partial(x, workers) for x in calls}, rounds=2).values()
            cells = "".join(f"{cost / 250 * 1e3:8.2f} ms" for cost in costs)
            start = time.perf_counter()
            power(workers=workers)
            print(f"  {name:36}{cells:22}{time.perf_counter() - start:8.2f} s")


def slow_calls():
    """Return calls that last for many seconds, with the options that make their chunks longest."""
    many, pairs = {"n_resamples": 10**6}, [lt.Scheme.complete(10)] * 2
    times, z = draw("gamma", 200_000), np.linspace(0, 1, 5000)
    sample = lt.Sample(times[0], removals=SCHEME)
    long = lt.Scheme([1] * 10**6)
    row = lt.simulate.sample(WEIBULL, long, size=1, rng=1)
    smooth = lt.regression.fit_additive(np.exp(np.sin(6 * z)) * times[:5000, 5], None, z)
    gamma_rows = partial(lt.fit_many, times, SCHEME, "gamma")

    def system(workers):
        options = {"method": "divergence", "covariance": "bootstrap", "workers": workers}
        return lt.systems.fit(times[:200, 5], [0, 0.5, 0.5], "gamma", **options, **many).se

    def contamination(workers):
        options = {"method": "divergence", "covariance": "bootstrap", "workers": workers}
        return lt.systems.contamination_study(WEIBULL, [0, 1], SCHEME, **options).coverage

    return {
        "shape_power": partial(lt.pivotal.shape_power, WEIBULL, SCHEME, 2, n_simulations=10**8),
        "study, exact intervals": partial(lt.simulate.study, WEIBULL, SCHEME, intervals="exact"),
        "simulate.sample, gamma": partial(lt.simulate.sample, GAMMA, SCHEME, size=10**6),
        "fit_many, weibull3": partial(lt.fit_many, times, SCHEME, "weibull3"),
        "fit_many, expected information": partial(gamma_rows, information="expected"),
        "fit_many, jackknife": partial(
            lt.fit_many, times, [0] * SCHEME.m, "burr12", bias_correction="jackknife"
        ),
        "fit_many, a row of 1e6": partial(lt.fit_many, row, long, "gamma"),
        "fit, bootstrap": partial(lt.fit, sample, "gamma", bias_correction="bootstrap", **many),
        "prediction": partial(
            lt.predict.withdrawn(sample, "gamma", stage=SCHEME.m, order=1).interval, **many
        ),
        "compare.power, nested bootstrap": partial(
            lt.compare.power, GAMMA, pairs, "shape", n_resamples=10**5
        ),
        "envelope": partial(smooth.envelope, n_resamples=20_000),
        "systems.fit, bootstrap": system,
        "contamination_study, bootstrap": contamination,
    }


def seconds_to_stop(call):
    """Return the time from a Ctrl-C, half a second into a call, until the call has ended."""
    sent = []
    gc.collect()  # Python drops a Ctrl-C that lands in a finalizer

    def interrupt():
        sent.append(start + 0.5)  # not now: a kernel that holds the GIL delays this thread too
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    timer, start = threading.Timer(0.5, interrupt), time.perf_counter()
    timer.start()
    try:
        call()
    except KeyboardInterrupt:
        return time.perf_counter() - sent[0]
    timer.cancel()
    return float("nan")


def ctrl_c():
    signal.signal(signal.SIGINT, signal.default_int_handler)
    calls = slow_calls()
    with executors() as kinds:
        kinds = {"1 thread": 1, **kinds}
        print(f"{'Seconds from Ctrl-C to the prompt':38}" + "".join(f"{x:>14}" for x in kinds))
        for name, call in calls.items():
            waits = [seconds_to_stop(partial(call, workers=x)) for x in kinds.values()]
            print(f"  {name:36}" + "".join(f"{x:14.2f}" for x in waits), flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed_up, task_bytes, task_cost, ctrl_c)}
    for name in sys.argv[1:] or parts:
        parts[name]()
