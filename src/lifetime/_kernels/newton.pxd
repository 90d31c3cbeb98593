# Newton's method with step halving, in any number of coordinates.

cdef struct Quadratic:
    double value         # -inf outside the domain
    double noise         # a bound on the rounding error of the value
    double* gradient     # (k)
    double* information  # (k, k): minus the Hessian


ctypedef void (*Objective)(void* context, const double* x, Quadratic* at) noexcept nogil

# Climb from x until the Newton decrement vanishes, and say whether it did. On a concave function
# with a maximum it does, from any start. The objective was last called at the x returned.
# `work` holds k (2 k + 3) doubles.
cdef bint newton(Objective objective, void* context, int k, double* x, int max_steps,
                 double* work) noexcept nogil

# Set the lower triangle of `factor` to the Cholesky factor of a (k, k) matrix whose diagonal is
# made heavier by the share `damping`, and say whether that is positive definite.
cdef bint factorize(const double* matrix, int k, double damping, double* factor) noexcept nogil

# Overwrite b with the solution x of matrix x = b, given the factor, and return b'x.
cdef double solve_factored(const double* factor, int k, double* b) noexcept nogil
