# Kahan's compensated sum, whose error does not grow with the number of terms.

cdef struct Sum:
    double value, error


cdef inline void add(Sum* total, double term) noexcept nogil:
    cdef double corrected = term - total.error, value = total.value + corrected
    total.error = (value - total.value) - corrected
    total.value = value
