"""Maximisation along a line that may have no maximum."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, fmax, fmin, isfinite


cdef enum:
    MAX_STEPS = 1200  # enough to halve a bracket down to the smallest doubles
    MAX_RESTARTS = 50


cdef inline double unit(const Line* line, double x) noexcept nogil:
    """A step from x that any real peak would show in."""
    return 1 if line.logarithmic else fmax(1, 0.5 * fabs(x))


cdef inline Probe look(const Line* line, double x, const Probe* near) noexcept nogil:
    cdef Probe result
    line.f(line.context, x, near, &result)
    return result


cdef inline bint higher(const Probe* p, const Probe* q) noexcept nogil:
    return p.value - p.noise > q.value + q.noise


cdef inline double newton_length(const Probe* p) noexcept nogil:
    return fabs(p.slope / p.curvature) if p.curvature < 0 else INFINITY


cdef inline bint settled(const Probe* p) noexcept nogil:
    cdef double length = newton_length(p)
    if p.slope == 0 or length <= 4 * DBL_EPSILON * fabs(p.x):
        return True
    # Far down a steep flank the noise is huge, and its square would exceed any rise.
    return length < 1e-6 and length * fabs(p.slope) < fmax(1e-22, p.noise * fmin(p.noise, 1))


cdef bint find_finite(const Line* line, Probe* best) noexcept nogil:
    cdef Probe start = best[0]
    cdef double distance = 1
    while distance < line.limit:
        best[0] = look(line, start.x - distance, &start)
        if not isfinite(best.value):
            best[0] = look(line, start.x + distance, &start)
        if isfinite(best.value):
            return True
        distance *= 2
    return False


cdef void refine(const Line* line, Probe* best, Probe other) noexcept nogil:
    """Newton steps and halving inside a bracket: `best` slopes up towards `other`."""
    cdef double direction = 1 if other.x > best.x else -1
    cdef double last_move = INFINITY, older_move = INFINITY, x, move
    cdef Probe trial
    cdef Probe* base
    for _ in range(MAX_STEPS):
        base = &other if other.slope * direction < 0 and other.value > best.value else best
        if settled(base):
            break
        move = newton_length(base)
        x = base.x + (move if base.slope > 0 else -move)
        if not (fmin(best.x, other.x) < x < fmax(best.x, other.x) and move < 0.5 * older_move):
            x = 0.5 * (best.x + other.x)
            if x == best.x or x == other.x:
                break
        older_move, last_move = last_move, fabs(x - base.x)
        trial = look(line, x, base)
        if trial.slope * direction >= 0 and not higher(best, &trial):
            best[0] = trial
        elif not higher(best, &trial) and settled(&trial):
            best[0] = trial
            return
        else:
            other = trial
    best[0] = base[0]


cdef End ascend(const Line* line, Probe* best) noexcept nogil:
    cdef double direction = 1 if best.slope > 0 else -1
    cdef double origin = best.x, last_move = INFINITY, move, reach
    cdef bint creeping = False
    cdef Probe trial
    for _ in range(MAX_STEPS):
        if settled(best):
            return PEAK
        if best.x * direction >= line.limit:
            break
        move = newton_length(best)
        creeping |= move > 0.6 * last_move  # as Newton's method does along an exponential
        if creeping:
            move = fmax(move, 2 * last_move)
        reach = fabs(best.x - origin) * (0.3 if line.logarithmic else 1)
        move = fmin(move, fmax(reach, unit(line, best.x)))
        trial = look(line, best.x + direction * move, best)
        if move >= unit(line, best.x) and not higher(&trial, best) and not higher(best, &trial):
            if not line.peaked and not higher_between(best, &trial):
                if trial.value - trial.noise > best.value - best.noise:
                    best[0] = trial
                break
        if trial.slope * direction < 0 or higher(best, &trial):
            refine(line, best, trial)
            return PEAK
        best[0], last_move = trial, move
    return HIGH_END if direction > 0 else LOW_END


cdef inline bint higher_between(const Probe* p, const Probe* q) noexcept nogil:
    """Whether two level points plainly lie on the two flanks of a peak."""
    return fmin(p.slope * (q.x - p.x), q.slope * (p.x - q.x)) > 1e4 * (p.noise + q.noise)


cdef End look_around(const Line* line, Probe* best) noexcept nogil:
    """Tell a peak from a plateau, on which rounding makes false peaks and false slopes.

    A true peak falls away on both sides, and a plateau reaches the end on the side that does not.
    Returns NOWHERE after moving `best` to a higher point.
    """
    cdef double step = unit(line, best.x)
    cdef Probe left, right
    for _ in range(8):
        left, right = look(line, best.x - step, best), look(line, best.x + step, best)
        if higher(&left, best) or higher(&right, best):
            best[0] = left if higher(&left, best) else right
            return NOWHERE
        if higher(best, &left):
            return PEAK if higher(best, &right) and step == unit(line, best.x) else HIGH_END
        if higher(best, &right):
            break
        step *= 2
    return LOW_END


cdef End climb(const Line* line, Probe* best) noexcept nogil:
    cdef Probe start
    cdef End end
    if not isfinite(best.value) and not find_finite(line, best):
        return NOWHERE
    for _ in range(MAX_RESTARTS):
        start = best[0]
        end = ascend(line, best)
        if line.peaked:
            return end if end == PEAK else NOWHERE
        if -best.curvature > fmax(1e-3, 1e7 * best.noise) if end == PEAK else higher(best, &start):
            return end
        end = look_around(line, best)
        if end != NOWHERE:
            return end
    return NOWHERE


cdef double next_stop(const Line* line, double origin, double x, int direction) noexcept nogil:
    """The grid of `survey`: close near the origin of the walk, and near zero unless x is a log."""
    cdef double step = fmax(0.5 + 1e-6 * fabs(x), 0.4 * fabs(x - origin))
    if not line.logarithmic:
        step = fmin(step, fmax(1e-3, fabs(x) * (2 if x * direction > 0 else 0.7)))
    return x + direction * step


cdef End survey(const Line* line, Probe start, int direction, Probe* best, End end) noexcept nogil:
    cdef double origin = start.x
    cdef double horizon = 30 if line.logarithmic else 100 + fabs(origin)
    cdef Probe at = start, trial
    cdef End found
    for _ in range(MAX_STEPS):
        if fabs(at.x - origin) >= horizon or fabs(at.x) >= line.limit:
            break
        at = look(line, next_stop(line, origin, at.x, direction), &at)
        if not at.value > best.value - line.hopeless or at.noise > 1e-4 + 1e3 * best.noise:
            break
        if at.slope * direction > 1e3 * at.noise or higher(&at, best):
            trial = at
            found = climb(line, &trial)
            if found == NOWHERE:
                break
            # A peak that an end matches is no estimate.
            if higher(&trial, best) or (end == PEAK != found and not higher(best, &trial)
                                        and trial.noise < 1e-6):
                best[0], end = trial, found
            if found == direction:
                break
            if (trial.x - at.x) * direction > 0:
                at = trial
    return end


cdef End summit(const Line* line, Probe* best) noexcept nogil:
    cdef Probe start = best[0]
    cdef End end = climb(line, best)
    if end == NOWHERE:
        return end
    if end == PEAK or not isfinite(start.value):
        start = best[0]
    return survey(line, start, 1, best, survey(line, start, -1, best, end))
