"""Print the time of default tests of seven groups, 76 failures in all, on one thread.

The unit is one surpyval fit of the Weibull sample of compare_fitting.py, timed in the same run.
`pip install ".[peers]"` brings surpyval; without it the times stand alone.
"""

import importlib.util
import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

from compare_fitting import with_surpyval
from suite.common import SCHEME, member
from suite.compare import Homogeneity
from timing import best_times

import lifetime as lt

if __name__ == "__main__":
    calls = {}
    for test in Homogeneity.params[0]:
        case = Homogeneity()
        case.setup(test)
        calls[test] = partial(case.time_default, test)
    if importlib.util.find_spec("surpyval"):
        times = lt.simulate.sample(member("weibull"), SCHEME, rng=1)
        calls["surpyval fit"] = partial(with_surpyval, times, SCHEME.removals)
    seconds = best_times(calls, rounds=5)
    unit = seconds.get("surpyval fit")
    for name, time in seconds.items():
        print(f"{name:24}{time * 1e3:8.1f} ms" + (f"{time / unit:7.2f} fits" if unit else ""))
