"""Print the time of the additive model on one thread, at one size and at ten times that."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import sys
import time
import warnings
from functools import partial

from suite.additive import wavy_data

import lifetime as lt
from lifetime.regression import fit_additive


def fitting(n, terms=1, **options):
    return partial(fit_additive, *wavy_data(n, terms), **options)


# Each prepares a call for n units.
CASES = {
    "given smoothing": partial(fitting, smoothing=1),
    "default search": fitting,
    "df=8": partial(fitting, df=8),
    "three terms, given smoothing": partial(fitting, terms=3, smoothing=1),
    "three terms, default search": partial(fitting, terms=3),
    "a knot at every value, given smoothing": partial(fitting, smoothing=1, max_knots=None),
    "a knot at every value, default search": partial(fitting, max_knots=None),
    "local influence": lambda n: fitting(n, smoothing=1)().influence,
}


def seconds(call):
    start = time.process_time()
    call()
    return time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore", lt.LifetimeWarning)
    n = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    print(f"{'CPU time':40}{n:11,} {10 * n:11,}  ratio")
    for name, prepare in CASES.items():
        small = min(map(seconds, [prepare(n)] * 3))
        large = seconds(prepare(10 * n))
        print(f"{name:40}{small:9.2f} s {large:9.2f} s {large / small:6.1f}", flush=True)
    envelope = partial(fitting(100, smoothing=1)().envelope, rng=1)
    print(f"{'envelope, 999 refits of 100 units':40}{min(map(seconds, [envelope] * 3)):9.2f} s")
