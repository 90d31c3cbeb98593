"""Print the time and the peak memory of each public entry point at its usual size and at ten times.

Run `python benchmarks/growth`, or name tables or words of cases: `python benchmarks/growth gof`.
A table is a file of this folder whose `CASES` maps a label to a function of a whole factor.
That makes the data and returns the call to measure. A label ends in the power of the factor that
the job needs, as in "cov, m = 50 [2]", unless that is 1 or less.

Each call runs in a forked process, so that the peak is its own and no cache is warm. Linux only.
"""

import importlib
import math
import multiprocessing
import os
import re
import sys
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")
sys.path[0] = str(Path(__file__).parents[1])  # this folder's names must hide no other module

SLACK = 0.3  # of the power: a factor of two


def megabytes(field):
    status = Path("/proc/self/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024e-6


def measure(make, factor):
    make(2)()  # to load the modules, at a size whose results are of no use below
    call = make(factor)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, start = megabytes("VmRSS"), time.process_time()
    call()
    return time.process_time() - start, megabytes("VmHWM") - before


def apart(make, factor):
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(measure(make, factor)))
    child.start()
    sender.close()
    try:
        return receiver.recv()
    finally:
        child.join()


def main(words):
    print(f"{'':60}{'CPU ms':>10}{'x 10':>10}{'MB':>7}{'x 10':>7}")
    for path in sorted(Path(__file__).parent.glob("[!_]*.py")):
        for label, make in importlib.import_module(f"growth.{path.stem}").CASES.items():
            if words and not any(word == path.stem or word in label for word in words):
                continue
            (short, small), (long, large) = apart(make, 1), apart(make, 10)
            power = float((re.findall(r"\[([\d.]+)\]$", label) or [1])[0])
            growth = max(long / max(short, 2e-3), large / max(small, 2))
            mark = "  grows too fast" * (math.log10(max(growth, 1)) > power + SLACK)
            figures = f"{short * 1e3:10.1f}{long * 1e3:10.1f}{small:7.0f}{large:7.0f}"
            print(f"{label:60}{figures}{mark}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
