"""Print the speed and memory of the exact precedence tests, on one thread and with nothing cached.

The ratio to scipy is taken within this one run. Every p-value is near 0.05.
"""

import os
import subprocess
import sys
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np
from scipy import stats
from suite.common import PATHS
from suite.precedence import borderline, scheme_of, whole_law
from timing import best_times

import lifetime as lt
from lifetime._kernels import simd

# n1 = n2, r, the removals, the statistic, and whether to time the whole law.
DESIGNS = [
    (100, 20, "spread", "rank_sum_expected", True),
    (100, 100, "type2", "rank_sum_expected", True),
    (200, 50, "spread", "rank_sum_expected", True),
    (200, 200, "type2", "rank_sum_expected", True),
    (300, 60, "spread", "rank_sum_expected", True),
    (500, 100, "type2", "rank_sum_minimal", True),
    (500, 100, "spread", "rank_sum_expected", False),
    (1000, 100, "type2", "rank_sum_minimal", True),
    (100, 20, "spread", "weighted_maximal", True),
    (1000, 1000, "type2", "maximal", False),
    (5000, 500, "spread", "weighted_maximal", False),
]

# A fresh process, so that its peak belongs to this one call.
MEMORY = """
import lifetime as lt
from suite.precedence import borderline, scheme_of, whole_law

def megabytes(field):
    with open("/proc/self/status") as file:
        return next(int(line.split()[1]) for line in file if line.startswith(field)) * 1024e-6

scheme = scheme_of(500, 100, "{removals}")
x, y = borderline(scheme, "{statistic}")
before = megabytes("VmRSS")
{call}
print(f"{{megabytes('VmHWM') - before:.0f}} MB")
"""


def against_scipy():
    x, y = borderline(lt.Scheme.complete(200), "rank_sum_expected")
    y = y.failures

    def theirs():
        # scipy keeps the law of the last sizes it saw; a call with other sizes drops it.
        stats.mannwhitneyu([1], [2], method="exact")
        return stats.mannwhitneyu(x, y, alternative="less", method="exact")

    def ours(path):
        simd.select(path)
        return lt.precedence.precedence_test(x, y)

    np.testing.assert_allclose(ours(PATHS[-1]).pvalue, theirs().pvalue, rtol=1e-9)
    seconds = best_times({"scipy": theirs, **{path: partial(ours, path) for path in PATHS}})
    print(f"Two complete samples of 200; scipy's mannwhitneyu: {seconds['scipy'] * 1e3:.0f} ms")
    for path in PATHS:
        ratio = seconds["scipy"] / seconds[path]
        print(f"  {path:12}{seconds[path] * 1e3:7.1f} ms {ratio:6.1f} times as fast")


def growth():
    print(f"{'n':>6}{'r':>6}  {'removals':10}{'statistic':20}{'p-value':>12}{'whole law':>12}")
    for n, r, removals, statistic, whole in DESIGNS:
        scheme = scheme_of(n, r, removals)
        x, y = borderline(scheme, statistic)
        calls = {"p": partial(lt.precedence.precedence_test, x, y, n1=n, statistic=statistic)}
        if whole:
            calls["law"] = partial(whole_law, scheme, statistic)
        times = "".join(f"{t * 1e3:9.2f} ms" for t in best_times(calls, 3, 0.05).values())
        print(f"{n:6}{r:6}  {removals:10}{statistic:20}{times}")


def planning():
    power, size = lt.precedence.power, lt.precedence.sample_size
    life = lt.distribution("weibull", shape=2, scale=1)
    calls = {}
    for n, r, removals in (200, 50, "type2"), (100, 20, "spread"), (200, 40, "spread"):
        calls[f"power, cdf_power, weighted, n = {n}, r = {r}, {removals}"] = partial(
            power, n, scheme_of(n, r, removals), statistic="weighted", cdf_power=1.2
        )
    for n, r in (10, 5), (1000, 20):
        calls[f"power, 100,000 simulations, n = {n}, r = {r}"] = partial(
            power, n, lt.Scheme.type2(n, r), distribution=life, n_simulations=100_000, rng=1
        )
    for hazard_ratio in 2, 1.5:
        call = partial(size, hazard_ratio=hazard_ratio, fraction=0.5, statistic="rank_sum_minimal")
        calls[f"sample_size, fraction 0.5, reaching n1 = {call().n1}"] = call
    for name, seconds in best_times(calls, 2, 0.05).items():
        print(f"{name:56}{seconds * 1e3:9.1f} ms")


def memory():
    calls = {
        "p-value": 'lt.precedence.precedence_test(x, y, n1=500, statistic="{}")',
        "whole law": 'whole_law(scheme, "{}")',
    }
    for removals, statistic in ("type2", "rank_sum_minimal"), ("spread", "rank_sum_expected"):
        for name, call in calls.items():
            print(f"Peak growth, n = 500, r = 100, {removals}, {name}: ", end="", flush=True)
            code = MEMORY.format(
                removals=removals, statistic=statistic, call=call.format(statistic)
            )
            subprocess.run([sys.executable, "-c", code], cwd=sys.path[0], check=True)


if __name__ == "__main__":
    lt.show_config()
    against_scipy()
    growth()
    planning()
    if sys.platform == "linux":
        memory()
