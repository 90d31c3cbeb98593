"""The root of an increasing function."""

from libc.math cimport INFINITY, NAN, copysign, fabs, fmax, fmin, isfinite, isnan


cdef enum:
    MAX_STEPS = 4000  # growing a bracket over all doubles and then halving it takes fewer


cdef double solve_increasing(Increasing f, void* context, double x, double reach,
                             double least, double most) noexcept nogil:
    cdef double low = -INFINITY, high = INFINITY
    cdef double last_x = NAN, last_value = NAN, last_move = INFINITY, older_move = INFINITY
    cdef double value, slope, move, following, first_reach = reach
    cdef bint sloped, secant, creeping = False
    for _ in range(MAX_STEPS):
        slope = NAN
        value = f(context, x, &slope)
        if isnan(value):
            return NAN
        secant = isnan(slope)
        if secant:
            slope = (value - last_value) / (x - last_x)
        sloped = isfinite(value) and 0 < slope < INFINITY
        move = fabs(value / slope) if sloped else INFINITY
        if fabs(value) <= 1e-9 and not sloped:
            return x
        # On a plateau a small value can still call for a long step, which could land anywhere.
        if fabs(value) <= 1e-9 and move <= 1e-8 * (first_reach + fabs(x)):
            return x - value / slope
        if x - copysign(move, value) == x:
            if not secant:
                return x
            move = INFINITY  # a secant from a huge value says nothing about the slope here
        if value < 0:
            low = x
        else:
            high = x

        if isfinite(low) and isfinite(high):
            following = x - copysign(move, value)
            if not low < following < high or move > 0.5 * older_move:
                following = 0.5 * low + 0.5 * high
                if not low < following < high:
                    return x
        else:
            if (x >= most) if value < 0 else (x <= least):
                return -copysign(INFINITY, value)
            creeping |= move > 0.7 * last_move  # as Newton's method does down an exponential
            if creeping:
                move = fmax(move, 2 * last_move)
            reach = fmax(reach, 1e-9 * fabs(x))
            following = x - copysign(fmin(move, reach), value)
            following = fmin(following, most) if value < 0 else fmax(following, least)
            reach *= 3
        older_move, last_move = last_move, fabs(following - x)
        last_x, last_value, x = x, value, following
    return NAN


cdef double call(void* context, double x, double* slope) noexcept nogil:
    with gil:
        function, errors = <tuple>context
        try:
            return function(x)
        except BaseException as error:
            errors.append(error)
    return NAN


def solve(function, double x, double reach, double least=-1e300, double most=1e300):
    """`solve_increasing` for a Python function."""
    context = function, []
    x = solve_increasing(call, <void*>context, x, reach, least, most)
    if context[1]:
        raise context[1][0]
    return x
