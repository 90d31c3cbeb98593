# The laws with F(y) = F0(b y + v), where F0 is the extreme-value, normal or logistic law.

from lifetime._kernels.law cimport Law
from lifetime._kernels.simd cimport LaneJob, StandardLaw


cdef class LocationScale(Law):
    cdef StandardLaw standard
    cdef bint shape_scale      # the parameters are b and exp(mu), not mu and sigma = 1/b
    cdef int location, spread  # their places in the parameter order; no spread is -1


# Set the mean and sd of the z_j at which S is the mean of S(X_j), the product of g/(g + 1).
cdef void summarize_positions(LaneJob* job) noexcept nogil
