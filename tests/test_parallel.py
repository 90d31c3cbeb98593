import _thread
import itertools
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import lifetime as lt
from lifetime import _parallel
from tests.textbook import member, observe


def study(workers):
    removals = lt.RandomScheme(40, 20).rvs(15_000, rng=1, workers=workers)
    times = lt.simulate.sample(member("birnbaum_saunders"), removals, rng=2, workers=workers)
    return lt.fit_many(times, removals, "weibull", workers=workers).cov


def test_any_workers_give_the_same_bits():
    expected = study(1)
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, spawn) as processes:
        for workers in 2, -1, threads, processes:
            assert_array_equal(study(workers), expected)


def test_tasks_are_taken_as_results_are():
    made = itertools.count()
    results = _parallel.run((partial(int, i) for i in made), 2)
    assert list(itertools.islice(results, 10)) == list(range(10))
    results.close()
    assert next(made) <= 14


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failed_task_surfaces(workers):
    with pytest.raises(ZeroDivisionError):
        list(_parallel.run((partial(divmod, 1, i) for i in (2, 1, 0, 1)), workers))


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
