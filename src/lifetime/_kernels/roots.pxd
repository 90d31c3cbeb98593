# The root of an increasing function.

# Returns the value at x, which may be infinite, or NaN to end the search. It sets `slope`, or
# leaves it NaN to ask for secant steps.
ctypedef double (*Increasing)(void* context, double x, double* slope) noexcept nogil

# Newton's method from x, inside a bracket that it grows from steps no longer than `reach`.
# Ends with one more step once |f| <= 1e-9 and that step is short beside `reach` or x. Returns -inf
# or inf if the root lies beyond `least` or `most`, and NaN if f did.
cdef double solve_increasing(Increasing f, void* context, double x, double reach,
                             double least, double most) noexcept nogil
