# The rank of each progressive failure among all n lifetimes, had no unit been withdrawn.
#
# While failure j is awaited with g units on test, death number r among all n is one of them with
# chance g/(n - r + 1). The rank of failure j is kept as its excess e = r - j.


cdef inline void step(const double* before, double* after, Py_ssize_t length, double at_risk,
                      double alive) noexcept nogil:
    """From the law of the excess of one failure to that of the next. The arrays may be the same.

    `alive` is n - j + 1 for the new failure j, and `length` is alive - at_risk + 1.
    """
    cdef double carry = 0, share
    cdef Py_ssize_t e
    for e in range(length):
        share = 1 / (alive - e)
        carry += before[e]
        if carry < 1e-290:  # subnormal numbers are a hundred times slower
            carry = 0
        after[e] = carry * (at_risk * share)
        carry *= (length - 1 - e) * share
