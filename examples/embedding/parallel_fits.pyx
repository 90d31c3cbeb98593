# cython: language_level=3, boundscheck=False, wraparound=False
"""The sampling law of the estimated Weibull shape, in a parallel loop without the GIL."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uintptr_t
from numpy.random cimport bitgen_t

from lifetime.cython_api cimport SUCCESS, WEIBULL, draw_sample, fit_mle

import numpy as np


cdef int experiment(const double* truth, Py_ssize_t m, const int64_t* removals,
                    bitgen_t* generator, double* times, double* shape) noexcept nogil:
    cdef double[2] estimate
    cdef int status = draw_sample(WEIBULL, m, removals, truth, generator, times)
    if status == SUCCESS:
        status = fit_mle(WEIBULL, m, times, removals, estimate, NULL, NULL)
        shape[0] = estimate[0]
    return status


def estimated_shapes(double shape, removals, int blocks, int size, seed, int threads=2):
    """Return `size` estimates for each block, and the number of experiments without one.

    Each block has a generator of its own, so the result does not depend on the threads.
    """
    generators = np.random.PCG64(seed).spawn(blocks)
    cdef uintptr_t[::1] addresses = np.array(
        [<uintptr_t>PyCapsule_GetPointer(each.capsule, "BitGenerator") for each in generators],
        np.uintp,
    )
    cdef const int64_t[::1] scheme = np.array(removals, np.int64)
    cdef double[:, ::1] times = np.empty((blocks, scheme.shape[0]))
    cdef double[:, ::1] shapes = np.full((blocks, size), np.nan)
    cdef double[2] truth = [shape, 1]
    cdef Py_ssize_t block, i, failed = 0
    for block in prange(blocks, nogil=True, num_threads=threads):
        for i in range(size):
            failed += SUCCESS != experiment(truth, scheme.shape[0], &scheme[0],
                                            <bitgen_t*>addresses[block], &times[block, 0],
                                            &shapes[block, i])
    return shapes.base, failed
