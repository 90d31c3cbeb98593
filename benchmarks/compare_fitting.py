"""Print the speed of fitting, as ratios to the peers and to np.exp, all timed in this one run.

The design is Weibull, n = 50, m = 25, one removal at each failure, on one thread. Peers that are
not installed are left out; `pip install ".[peers]"` brings them.
"""

import importlib.util
import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import numpy as np
from suite.common import PATHS, SCHEME, draw
from suite.fitting import Jackknife
from suite.intervals import CASES, Intervals
from timing import best_times

import lifetime as lt
from lifetime._kernels import simd


def ours(times, removals):
    return lt.fit(lt.Sample(times, removals=removals), "weibull").params["shape"]


def with_scipy(times, removals):
    from scipy import stats

    data = stats.CensoredData(times, right=np.repeat(times, removals))
    return stats.weibull_min.fit(data, floc=0)[0]


def with_surpyval(times, removals):
    import surpyval

    return surpyval.Weibull.fit(*unit_rows(times, removals)).params[1]


def with_lifelines(times, removals):
    import lifelines

    ages, censored = unit_rows(times, removals)
    return lifelines.WeibullFitter().fit(ages, 1 - censored).rho_


def with_reliability(times, removals):
    from reliability.Fitters import Fit_Weibull_2P

    quiet = {"show_probability_plot": False, "print_results": False}
    return Fit_Weibull_2P(times, np.repeat(times, removals), **quiet).beta


def unit_rows(times, removals):
    ages = np.concatenate([times, np.repeat(times, removals)])
    return ages, (np.arange(len(ages)) >= len(times)).astype(int)


PEERS = {
    "scipy": with_scipy,
    "surpyval": with_surpyval,
    "lifelines": with_lifelines,
    "reliability": with_reliability,
}


def one_fit():
    data = draw("weibull"), np.array(SCHEME.removals)
    calls = {name: partial(f, *data) for name, f in PEERS.items() if importlib.util.find_spec(name)}
    for name, call in calls.items():
        np.testing.assert_allclose(call(), ours(*data), rtol=1e-3, err_msg=f"{name} disagrees")
    seconds = best_times({"lifetime": partial(ours, *data), **calls})
    print(f"Build the sample, fit, read a parameter: {seconds['lifetime'] * 1e6:.1f} us")
    for name in sorted(calls, key=seconds.get):
        ratio = seconds[name] / seconds["lifetime"]
        print(f"  {name:12}{seconds[name] * 1e3:7.1f} ms {ratio:7.0f} times ours")


def intervals():
    calls = {}
    for case in CASES:
        benchmark = Intervals()
        benchmark.setup(case)
        calls[case] = partial(benchmark.time_b10, case)
    if importlib.util.find_spec("surpyval"):
        calls["surpyval"] = partial(with_surpyval, draw("weibull"), SCHEME.removals)
    seconds = best_times(calls)
    peer = seconds.pop("surpyval", float("nan"))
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
    one_fit()
    intervals()
    jackknife()
    many_fits()
