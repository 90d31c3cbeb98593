"""Print the speed and memory of the exact precedence tests, on one thread and with nothing cached.

Every p-value is near 0.05.
"""

import os
import subprocess
import sys
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from suite.precedence import borderline, scheme_of, whole_law
from timing import best_times, report_paths

import lifetime as lt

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
PEAKS = [
    (500, 100, "type2", "rank_sum_minimal", "p-value"),
    (500, 100, "type2", "rank_sum_minimal", "whole law"),
    (500, 100, "spread", "rank_sum_expected", "p-value"),
    (500, 100, "spread", "rank_sum_expected", "whole law"),
    (1000, 1000, "type2", "rank_sum_expected", "p-value"),
]

# A fresh process, so that its peak belongs to this one call.
MEMORY = """
import time
import lifetime as lt
from suite.precedence import borderline, scheme_of, whole_law

def megabytes(field):
    with open("/proc/self/status") as file:
        return next(int(line.split()[1]) for line in file if line.startswith(field)) * 1024e-6

n, r, removals, statistic = {design}
scheme = scheme_of(n, r, removals)
x, y = borderline(scheme, statistic)
before, start = megabytes("VmRSS"), time.perf_counter()
{call}
print(f"{{megabytes('VmHWM') - before:.0f}} MB, {{time.perf_counter() - start:.2f}} s")
"""


def paths():
    samples = borderline(lt.Scheme.complete(200), "rank_sum_expected")
    report_paths("Two complete samples of 200", partial(lt.precedence.precedence_test, *samples))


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
        "p-value": "lt.precedence.precedence_test(x, y, n1=n, statistic=statistic)",
        "whole law": "whole_law(scheme, statistic)",
    }
    for *design, name in PEAKS:
        print(*design, name, sep=", ", end=": ", flush=True)
        code = MEMORY.format(design=design, call=calls[name])
        subprocess.run([sys.executable, "-c", code], cwd=sys.path[0], check=True)


if __name__ == "__main__":
    lt.show_config()
    paths()
    growth()
    planning()
    if sys.platform == "linux":
        memory()
