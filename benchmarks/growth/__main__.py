"""Print the time and the peak memory of each public entry point at its usual size and at ten times.

Run `python benchmarks/growth`, or name tables or words of cases: `python benchmarks/growth gof`.
A table is a file of this folder whose `CASES` maps a label to a function of a whole factor.
That makes the data and returns the call to measure. A label ends in the power of the factor that
the job needs, as in "cov, m = 50 [2]", unless that is 1 or less.

Each call runs in a forked process, so that the peak is its own and no cache is warm. Linux only.
"""

import math
import re
import sys
import time
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])  # this folder's names must hide no other module

from growth._running import cases, fork, megabytes, reset_peak  # noqa: E402

SLACK = 0.3  # of the power: a factor of two


def measure(make, factor):
    make(2)()  # to load the modules, at a size whose results are of no use below
    call = make(factor)
    reset_peak()
    before, start = megabytes("VmRSS"), time.process_time()
    call()
    return time.process_time() - start, megabytes("VmHWM") - before


def apart(make, factor):
    child, receiver = fork(lambda send: send(measure(make, factor)))
    try:
        return receiver.recv()
    finally:
        child.join()


def main(words):
    print(f"{'':60}{'CPU ms':>10}{'x 10':>10}{'MB':>7}{'x 10':>7}")
    for label, make in cases(Path(__file__).parent, words):
        (short, small), (long, large) = apart(make, 1), apart(make, 10)
        power = float((re.findall(r"\[([\d.]+)\]$", label) or [1])[0])
        growth = max(long / max(short, 2e-3), large / max(small, 2))
        mark = "  grows too fast" * (math.log10(max(growth, 1)) > power + SLACK)
        figures = f"{short * 1e3:10.1f}{long * 1e3:10.1f}{small:7.0f}{large:7.0f}"
        print(f"{label:60}{figures}{mark}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
