"""Newton's method with step halving."""

from libc.math cimport NAN, fabs, fmax, isfinite, sqrt


cdef enum:
    MAX_HALVINGS = 40


cdef bint factorize(const double* matrix, int k, double damping, double* factor) noexcept nogil:
    cdef double total
    cdef int i, j, n
    for i in range(k):
        for j in range(i + 1):
            total = matrix[i * k + j]
            if i == j:
                total += damping * fabs(total)
            for n in range(j):
                total -= factor[i * k + n] * factor[j * k + n]
            if i == j and not total > 0:
                return False
            factor[i * k + j] = sqrt(total) if i == j else total / factor[j * k + j]
    return True


cdef double solve_factored(const double* factor, int k, double* b) noexcept nogil:
    cdef double product = 0
    cdef int i, j
    for i in range(k):
        for j in range(i):
            b[i] -= factor[i * k + j] * b[j]
        b[i] /= factor[i * k + i]
        product += b[i] * b[i]
    for i in range(k - 1, -1, -1):
        for j in range(i + 1, k):
            b[i] -= factor[j * k + i] * b[j]
        b[i] /= factor[i * k + i]
    return product


cdef double solve_step(const Quadratic* at, int k, double damping, double* factor,
                       double* step) noexcept nogil:
    """Solve for the step and return the decrement; NaN if the matrix is indefinite."""
    cdef int i
    if not factorize(at.information, k, damping, factor):
        return NAN
    for i in range(k):
        step[i] = at.gradient[i]
    return solve_factored(factor, k, step)


cdef bint newton(Objective objective, void* context, int k, double* x, int max_steps,
                 double* work) noexcept nogil:
    cdef Quadratic at = Quadratic(0, 0, work, work + k)
    cdef double* factor = work + k * (k + 1)
    cdef double* step = factor + k * k
    cdef double* start = step + k
    cdef double decrement, damping, length, before
    cdef bint close
    cdef int i
    objective(context, x, &at)
    if not isfinite(at.value):
        return False
    for _ in range(max_steps):
        # Where the function is not concave, a heavier diagonal keeps the step uphill.
        damping = 0
        decrement = solve_step(&at, k, damping, factor, step)
        while not isfinite(decrement):
            damping = fmax(4 * damping, 0.05)
            if damping > 1e6:
                return False
            decrement = solve_step(&at, k, damping, factor, step)

        # Close to the top, rounding would defeat the test for a rise.
        close = damping == 0 and decrement < fmax(1e-6, 100 * at.noise)
        before, length = at.value, 1
        for i in range(k):
            start[i] = x[i]
        for _ in range(MAX_HALVINGS):
            for i in range(k):
                x[i] = start[i] + length * step[i]
            objective(context, x, &at)
            if isfinite(at.value) and (close or at.value >= before + 1e-4 * length * decrement):
                break
            length *= 0.5
        else:
            return False
        if close and decrement < fmax(1e-12, 1e-3 * at.noise):
            return True
    return False
