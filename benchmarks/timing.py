"""Timing for the scripts that report ratios."""

import time
from functools import partial

from suite.common import PATHS

from lifetime._kernels import simd


def best_times(calls, rounds=7, least=0.1):
    """Return the least seconds that each call took, over rounds of `least` seconds or more.

    The calls take turns, so that a busy spell of the machine slows all of them alike.
    """
    best = dict.fromkeys(calls, float("inf"))
    for _ in range(rounds):
        for name, call in calls.items():
            call()
            count, start = 0, time.perf_counter()
            while (elapsed := time.perf_counter() - start) < least:
                call()
                count += 1
            best[name] = min(best[name], elapsed / count)
    return best


def report(title, calls):
    """Print the time of each call, and its ratio to that of "lifetime"."""
    seconds = best_times(calls, rounds=3)
    print(title)
    for name, spent in seconds.items():
        print(f"  {name:12}{spent * 1e3:10.2f} ms {spent / seconds['lifetime']:8.1f}x")


def report_paths(title, call):
    """Print the time of a call on each vector path, and its gain over the baseline."""

    def on_path(path):
        simd.select(path)
        call()

    seconds = best_times({path: partial(on_path, path) for path in PATHS})
    print(title)
    for path, spent in seconds.items():
        print(f"  {path:12}{spent * 1e3:10.2f} ms {seconds['baseline'] / spent:8.1f}x")
