# Jets of a block of up to ROW_BLOCK rows on the vector path, for `Law.fill_terms`.

from lifetime._kernels.jet cimport Jet, chain
from lifetime._kernels.simd cimport ROW_BLOCK, NormalTails, vector_path


cdef inline void fill_normal_tails(const Jet* z, Py_ssize_t n, NormalTails* at,
                                   Jet* tails) noexcept nogil:
    """Set `tails` to log S(z) of the normal law. It may be `z`."""
    cdef double[ROW_BLOCK] values
    cdef Py_ssize_t i
    for i in range(n):
        values[i] = z[i].value
    vector_path().normal_tails(values, n, at)
    for i in range(n):
        tails[i] = chain(z[i], at.log_sf[i], -at.hazard[i], -at.hazard[i] * at.excess[i])


cdef inline void complement_all(const double* x, Py_ssize_t n, Jet* logs) noexcept nogil:
    """Turn the derivatives of log x into the jets of log(1 - x); -inf where x is NaN."""
    cdef double[ROW_BLOCK] values
    cdef double odds
    cdef Py_ssize_t i
    vector_path().log1p_ratios(x, n, -1, values)
    for i in range(n):
        odds = x[i] / (1 - x[i])
        logs[i] = chain(logs[i], values[i], -odds, -odds * (1 + odds))
