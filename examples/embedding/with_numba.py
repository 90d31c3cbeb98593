"""The true coverage of a 95% Wald interval, from a numba function that calls the kernels."""

from ctypes import CFUNCTYPE, c_int, c_ssize_t, c_void_p

import numpy as np
from numba import njit
from numba.extending import get_cython_function_address

from lifetime.cython_api import NORMAL, SUCCESS


def bind(name, *argument_types):
    """Return a function of the C interface, in the form that numba can call."""
    address = get_cython_function_address("lifetime.cython_api", name)
    return CFUNCTYPE(c_int, *argument_types)(address)


draw_sample = bind("draw_sample", c_int, c_ssize_t, *[c_void_p] * 4)
fit_mle = bind("fit_mle", c_int, c_ssize_t, *[c_void_p] * 5)


@njit(nogil=True)
def coverage(removals, size, generator):
    """Return how often the interval holds the scale of a normal law. `generator` is an address."""
    m, truth = len(removals), np.array([0.0, 1.0])
    times, params, cov = np.empty(m), np.empty(2), np.empty((2, 2))
    covered = 0
    for _ in range(size):
        status = draw_sample(NORMAL, m, removals.ctypes, truth.ctypes, generator, times.ctypes)
        if status == SUCCESS:
            status = fit_mle(NORMAL, m, times.ctypes, removals.ctypes, params.ctypes, cov.ctypes, 0)
        if status != SUCCESS:
            raise ValueError("an experiment could not be drawn or fitted")
        covered += abs(params[1] - truth[1]) < 1.959964 * np.sqrt(cov[1, 1])
    return covered / size


if __name__ == "__main__":
    bits = np.random.PCG64(1)  # it must outlive the use of its address
    with bits.lock:
        share = coverage(np.array([0, 0, 0, 0, 10]), 100_000, bits.ctypes.bit_generator.value)
    print(f"With 5 failures among 15 units, the coverage is {share:.1%}")
