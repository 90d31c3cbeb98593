# The statistic T of the spacings test, from m ascending finite failure times x.
#
# Normalised spacing i is weights[i] (x[i] - x[i - 1]), with x[-1] = 0. A weight is the reciprocal
# of the expected spacing: for the exponential families, the units at risk. A family that is
# `located` drops the first spacing, and for any other x[0] must not be negative.
#
# Returns NaN if there are fewer than two spacings, if all are zero, or if a gap or a weight is
# negative or not finite.
cdef double spacings_statistic(const double* x, const double* weights, Py_ssize_t m,
                               bint located) noexcept nogil
