"""Print the time of each default goodness-of-fit test, beside one Weibull fit by surpyval.

The design is that of headline.py: n = 50, m = 25, on one thread. "First" is a test that
finds nothing remembered from an earlier one of its family and scheme.
"""

import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import peers
from suite.common import SCHEME, draw
from suite.gof import TESTS, Power, Ranks
from timing import best_times

import lifetime as lt
from lifetime.gof import _draws, _weights

FAMILIES = {"exponential": None, "weibull": None, "lognormal": None, "gamma": {"shape": 2}}


def run(test, times, family):
    sample = lt.Sample(times, removals=SCHEME)
    getattr(lt.gof, f"{test}_test")(sample, family, fixed=FAMILIES[family], rng=1)


def run_first(*args):
    _draws._standard.cache_clear()
    _weights._exact_means.cache_clear()
    run(*args)


if __name__ == "__main__":
    times, ranks, calls = draw("weibull"), Ranks(), peers.yardstick()
    ranks.setup()
    peer = "surpyval fit"
    for family in FAMILIES:
        calls |= {f"{test}, {family}": partial(run, test, times, family) for test in TESTS}
        calls[f"edf, {family}, first"] = partial(run_first, "edf", times, family)
    calls["power of edf, gamma against weibull"] = Power().time_edf
    calls["weights of ranks='all', m = 100"] = ranks.time_correlation_over_all_ranks
    calls["plotting_band, m = 100"] = ranks.time_band
    seconds = best_times(calls, rounds=5, least=0.05)
    for name, time in seconds.items():
        ratio = f"{time / seconds[peer]:7.3f} fits" if peer in seconds else ""
        print(f"{name:38}{time * 1e3:8.2f} ms {ratio}")
