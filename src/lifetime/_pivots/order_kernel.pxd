# The law of the `order`-th smallest of order + rest - 1 standard exponentials.

cdef struct OrderLaw:
    double order, rest
    double log_beta  # of those two


cdef OrderLaw order_law(double order, double rest) noexcept nogil
# The sf at x >= 0, or the cdf. Each is accurate relative to itself.
cdef double order_tail(const OrderLaw* law, double x, bint upper) noexcept nogil
# For x > 0. Its terms cancel in a huge group, so it serves for slopes only.
cdef double order_log_density(const OrderLaw* law, double x) noexcept nogil
