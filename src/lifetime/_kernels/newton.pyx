"""Newton's method with step halving."""

from libc.math cimport NAN, fabs, fmax, isfinite, sqrt


cdef enum:
    MAX_HALVINGS = 40


cdef double solve_step(const Quadratic* at, int k, double damping, double* factor,
                       double* step) noexcept nogil:
    """Solve for the step by Cholesky and return the decrement; NaN if the matrix is indefinite."""
    cdef double total, decrement = 0
    cdef int i, j, n
    for i in range(k):
        for j in range(i + 1):
            total = at.information[i * k + j]
            if i == j:
                total += damping * fabs(total)
            for n in range(j):
                total -= factor[i * k + n] * factor[j * k + n]
            if i == j and not total > 0:
                return NAN
            factor[i * k + j] = sqrt(total) if i == j else total / factor[j * k + j]
        total = at.gradient[i]
        for j in range(i):
            total -= factor[i * k + j] * step[j]
        step[i] = total / factor[i * k + i]
        decrement += step[i] * step[i]
    for i in range(k - 1, -1, -1):
        for j in range(i + 1, k):
            step[i] -= factor[j * k + i] * step[j]
        step[i] /= factor[i * k + i]
    return decrement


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
