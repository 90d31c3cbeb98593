"""Print the speed of intervals, the jackknife and each vector path, timed in this one run."""

import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import numpy as np
import peers
from suite.common import PATHS, SCHEME, draw
from suite.fitting import Jackknife
from suite.intervals import CASES, Intervals
from timing import best_times

import lifetime as lt
from lifetime._kernels import simd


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


def many_fits():
    times = draw("weibull", 200_000) / 100  # in this unit np.exp meets no overflow
    buffer = np.empty_like(times)

    def on_path(path):
        simd.select(path)
        return lt.fit_many(times, SCHEME, "weibull")

    calls = {path: partial(on_path, path) for path in PATHS}
    seconds = best_times({"exp": lambda: np.exp(times, out=buffer), **calls})
    print(
        f"fit_many, 200,000 rows with covariances; one np.exp pass: {seconds['exp'] * 1e3:.1f} ms"
    )
    for path in PATHS:
        passes, gain = seconds[path] / seconds["exp"], seconds["baseline"] / seconds[path]
        print(
            f"  {path:12}{seconds[path] * 1e3:7.1f} ms {passes:7.1f} passes {gain:5.1f} x baseline"
        )


if __name__ == "__main__":
    lt.show_config()
    intervals()
    jackknife()
    many_fits()
