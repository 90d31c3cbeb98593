"""Print the speed of intervals, the jackknife and each vector path, timed in this one run."""

import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import peers
from suite.common import SCHEME, draw
from suite.fitting import Jackknife
from suite.intervals import CASES, Intervals
from timing import best_times, report_paths

import lifetime as lt


def intervals():
    calls = {}
    for case in CASES:
        benchmark = Intervals()
        benchmark.setup(case)
        calls[case] = partial(benchmark.time_b10, case)
    seconds = best_times(calls | peers.yardstick())
    peer = seconds.pop("surpyval fit", float("nan"))
    print(f"A B10 interval with 8 failures; one surpyval fit: {peer * 1e3:.1f} ms")
    for name, time in seconds.items():
        print(f"  {name:44}{time * 1e3:6.2f} ms   1/{peer / time:.0f} of the fit")


def jackknife():
    calls = {}
    for n in Jackknife.params[1]:
        benchmark = Jackknife()
        benchmark.setup("weibull", n)
        calls[n] = partial(benchmark.time_fit, "weibull", n)
    print("A Weibull fit with the jackknife")
    for n, time in best_times(calls).items():
        print(f"  {n:7} units {time * 1e3:7.1f} ms")


def paths():
    times = draw("weibull", 200_000)
    report_paths("fit_many, 200,000 Weibull rows", partial(lt.fit_many, times, SCHEME, "weibull"))


if __name__ == "__main__":
    lt.show_config()
    intervals()
    jackknife()
    paths()
