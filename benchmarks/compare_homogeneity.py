"""Print the time of default tests of seven groups, 76 failures in all, on one thread.

The unit is one surpyval fit of the Weibull sample of headline.py, timed in the same run.
`pip install ".[peers]"` brings surpyval; without it the times stand alone.
"""

import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import peers
from suite.compare import Homogeneity
from timing import best_times

if __name__ == "__main__":
    calls = peers.yardstick()
    for test in Homogeneity.params[0]:
        case = Homogeneity()
        case.setup(test)
        calls[test] = partial(case.time_default, test)
    seconds = best_times(calls, rounds=5)
    unit = seconds.get("surpyval fit")
    for name, time in seconds.items():
        print(f"{name:24}{time * 1e3:8.1f} ms" + (f"{time / unit:7.2f} fits" if unit else ""))
