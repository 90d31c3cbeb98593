# The estimating equations of the density power divergence, and the search for a root.
#
# With p the density of the time in a unit near its spread and u its score, a failure adds
# u p**alpha, a survivor the mean of that beyond its time, and each unit takes away the whole mean.
# Without survivors this is the gradient of a height, the divergence with its sign turned. With
# them the slopes are not symmetric and nothing is maximised, so `newton` cannot serve.

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, exp, expm1, fabs, fmax, fmin, isfinite, log, sqrt

from lifetime._kernels.curves cimport KNOWN_B, LEVEL, Curve, measure, solve_v
from lifetime._kernels.jet cimport Jet, add, chain, constant, times
from lifetime._kernels.likelihood cimport Likelihood
from lifetime._kernels.systems.integrals cimport (
    Integral,
    Integrand,
    Stop,
    between,
    flat,
    join,
    outward,
    place_integrand,
    stop_at,
)
from lifetime._kernels.systems.system cimport BLOCK, SystemLaw, exponentiate


cdef struct Matrix:
    double xx, xy, yx, yy

cdef struct Equations:
    Likelihood* data  # the law, the frame, and the terms: ascending, unless alpha is 0
    Curve curve       # of the one free parameter; its form is RIDGE if both are free
    double alpha, log_unit
    double units, events
    double* scores    # NULL, or room for (b, v) of a failure and of a survivor in each term
    double mean_b, mean_v  # what each unit took away in the last evaluation
    Py_ssize_t evaluations, unpolled

# A point in the free coordinates: (log b, v), or x alone as on a Curve, with y idle.
cdef struct State:
    double x, y, b, v
    Matrix tangents  # the derivatives of b (first row) and of v in x and y
    double height    # -inf where the equations do not exist
    bint lonely       # one failure time has all the weight
    bint conservative  # `pull` is the gradient of `height`
    double pull_x, pull_y
    Matrix stiffness  # minus the derivatives of the pull
    Matrix metric     # the mean of u u' under p**(1 + alpha), in which a step of 1 is a long one
    double mass       # the integral of p**(1 + alpha)


cdef inline double form(Matrix m, double x, double y) noexcept nogil:
    return m.xx * x * x + (m.xy + m.yx) * x * y + m.yy * y * y


cdef inline Matrix product(Matrix a, Matrix b) noexcept nogil:
    return Matrix(a.xx * b.xx + a.xy * b.yx, a.xx * b.xy + a.xy * b.yy,
                  a.yx * b.xx + a.yy * b.yx, a.yx * b.xy + a.yy * b.yy)


cdef inline Matrix transposed(Matrix m) noexcept nogil:
    return Matrix(m.xx, m.yx, m.xy, m.yy)


cdef inline Matrix inverse(Matrix m) noexcept nogil:
    cdef double determinant = m.xx * m.yy - m.xy * m.yx
    return Matrix(m.yy / determinant, -m.xy / determinant, -m.yx / determinant, m.xx / determinant)


cdef inline Matrix pulled_back(Matrix m, Matrix tangents) noexcept nogil:
    return product(transposed(tangents), product(m, tangents))


cdef inline bint is_definite(Matrix m) noexcept nogil:
    return m.xx > 0 and 4 * m.xx * m.yy > (m.xy + m.yx) * (m.xy + m.yx)


cdef inline bint has_two_free(const Equations* e) noexcept nogil:
    return e.curve.form != KNOWN_B and e.curve.form != LEVEL


cdef inline void keep_score(Equations* e, Py_ssize_t place, Jet term) noexcept nogil:
    if e.scores != NULL:
        e.scores[2 * place], e.scores[2 * place + 1] = term.b, term.v


cdef inline Jet sum_failures(Equations* e, const Integrand* f, State* s) noexcept nogil:
    """The sum of (p**alpha - 1)/alpha."""
    cdef const Likelihood* data = e.data
    cdef Jet[BLOCK] log_p
    cdef double[BLOCK] powers
    cdef double value, alpha = e.alpha, largest = 0, together = 0
    cdef Jet term, total = constant(0)
    cdef Py_ssize_t start = 0, i, n
    while start < data.points:
        n = min(data.points - start, <Py_ssize_t>BLOCK)
        (<SystemLaw>data.law).log_densities(&f.point, data.y + start, n, log_p)
        for i in range(n):
            log_p[i].value += e.log_unit - (data.y[start + i] if data.frame.logged else 0)
            powers[i] = alpha * log_p[i].value
        exponentiate(powers, n)
        for i in range(n):
            if data.d[start + i] == 0:
                continue
            if alpha == 0:
                term = log_p[i]
            elif powers[i] > 1e-100:
                value = powers[i] - 1 if alpha > 0.01 else expm1(alpha * log_p[i].value)
                term = chain(log_p[i], value / alpha, powers[i], alpha * powers[i])
            else:  # an outlier, whose derivatives may have overflowed
                term = constant(-1 / alpha)
            keep_score(e, 2 * (start + i), term)
            total = add(total, times(term, data.d[start + i]))
            largest, together = max(largest, powers[i]), together + powers[i]
        start += n
    s.lonely = largest > 0.999 * together
    return total


cdef inline Integral descend(Integrand* f, Integral beyond, Stop* reached, Stop to) noexcept nogil:
    """Extend an integral beyond `reached`, given survival to there, down to another stop."""
    if reached.y == INFINITY:
        beyond = outward(f, to, True, to.log_sf)
    elif to.y < reached.y:
        beyond = join(between(f, to, reached[0], to.log_sf), beyond,
                      exp(reached.log_sf - to.log_sf))
    reached[0] = to
    return beyond


cdef inline Jet completed(Jet beyond, double alpha) noexcept nogil:
    """A survivor's term, given the integral of p**(1 + alpha) beyond it over its reliability."""
    cdef Jet term = times(beyond, 1 / (1 + alpha))
    term.value = (beyond.value - 1) / alpha
    return term


cdef inline Integral sum_survivors(Equations* e, Integrand* f, Jet* total, Matrix* skew,
                                   bint* conservative) noexcept nogil:
    """Add the survivors, from the latest down, and return the integral over the whole line."""
    cdef const Likelihood* data = e.data
    cdef Stop reached = Stop(INFINITY, -INFINITY), median = stop_at(f, f.median)
    cdef Integral beyond = flat(0)
    cdef Jet term, log_sf
    cdef double r, idle = 0
    cdef Py_ssize_t i, early = 0, first = 0
    conservative[0] = True
    while first < data.points and data.d[first] == 0:
        first += 1
    # To survive a time before which next to nothing can fail says nothing.
    while e.alpha and early < data.points and data.y[early] < f.low - 20 * (f.median - f.low):
        early += 1
    for i in range(data.points - 1, early - 1, -1):
        r = data.r[i]
        if r == 0:
            continue
        log_sf = (<SystemLaw>data.law).log_tail(&f.point, data.y[i], True)
        if e.alpha == 0:
            term = log_sf
        elif not e.alpha * log_sf.value > -100:
            term = constant(-1 / e.alpha)
        else:
            if data.y[i] < median.y < reached.y:
                beyond = descend(f, beyond, &reached, median)
            beyond = descend(f, beyond, &reached, Stop(data.y[i], log_sf.value))
            term, conservative[0] = completed(beyond.total, e.alpha), False
            if i < first:
                term.value, idle = 0, idle + r
            skew[0] = Matrix(skew.xx + r * term.b * log_sf.b, skew.xy + r * term.b * log_sf.v,
                             skew.yx + r * term.v * log_sf.b, skew.yy + r * term.v * log_sf.v)
        keep_score(e, 2 * i + 1, term)
        total[0] = add(total[0], times(term, r))
    if median.y < reached.y:
        beyond = descend(f, beyond, &reached, median)
    beyond = join(outward(f, reached, False, 0), beyond, exp(reached.log_sf))
    for i in range(early):
        term = completed(beyond.total, e.alpha)
        if i < first:
            term.value, idle = 0, idle + data.r[i]
        elif data.r[i]:
            conservative[0] = False
        keep_score(e, 2 * i + 1, term)
        total[0] = add(total[0], times(term, data.r[i]))
    # A unit that left before any failure gives the height just what it takes away, so that it has
    # no say in the choice among roots.
    if idle:
        total.value += idle * beyond.total.value / (1 + e.alpha)
    return beyond


cdef inline Jet move(Equations* e, State* s) noexcept nogil:
    """Set b, v and the tangents from x and y. Return the second derivatives in x, as b and v."""
    cdef Jet held, bend = constant(0)
    cdef double slope
    if e.curve.form == KNOWN_B:
        s.b, s.v, s.tangents = e.curve.b, s.x, Matrix(0, 0, 1, 0)
        return bend
    s.b = bend.b = exp(s.x)
    if has_two_free(e):
        s.v, s.tangents = s.y, Matrix(s.b, 0, 0, 1)
        return bend
    s.v = solve_v(e.data, e.curve.quantity, e.curve.level, s.b, s.v if isfinite(s.v) else 0)
    held = measure(e.data, e.curve.quantity, s.b, s.v)
    slope = -s.b * held.b / held.v
    s.tangents = Matrix(s.b, 0, slope, 0)
    bend.v = slope - form(Matrix(held.bb, held.bv, held.bv, held.vv), s.b, slope) / held.v
    return bend


cdef inline int evaluate_at(Equations* e, State* s) except -1 nogil:
    """Fill in a state from its x and y."""
    cdef Jet total, bend = move(e, s)
    cdef Matrix skew = Matrix(0, 0, 0, 0)
    cdef Integrand f
    cdef Integral whole
    e.evaluations += 1
    e.unpolled += (100 + e.data.points) * (<SystemLaw>e.data.law).cost
    if e.unpolled > 200000:
        e.unpolled = 0
        with gil:
            PyErr_CheckSignals()
    s.height = -INFINITY
    if not (0 < s.b < INFINITY and isfinite(s.v)):
        return 0
    f.law, f.power, f.shift, f.times_y = e.data.law, 1 + e.alpha, e.alpha * e.log_unit, False
    f.tilt = -e.alpha if e.data.frame.logged else 0
    (<SystemLaw>f.law).move_to(&f.point, &e.data.frame, s.b, s.v)
    place_integrand(&f, 500 + 2 * e.data.points)

    total = sum_failures(e, &f, s)
    whole = sum_survivors(e, &f, &total, &skew, &s.conservative)
    s.mass = whole.total.value
    whole.total = times(whole.total, 1 / f.power) if e.alpha else constant(1)
    e.mean_b, e.mean_v = whole.total.b, whole.total.v
    total = add(total, times(whole.total, -e.units))

    s.pull_x = total.b * s.tangents.xx + total.v * s.tangents.yx
    s.pull_y = total.v * s.tangents.yy
    s.stiffness = pulled_back(Matrix(skew.xx - total.bb, skew.xy - total.bv, skew.yx - total.bv,
                                     skew.yy - total.vv), s.tangents)
    s.stiffness.xx -= total.b * bend.b + total.v * bend.v
    bend = times(whole.products, 1 / s.mass)
    s.metric = pulled_back(Matrix(bend.bb, bend.bv, bend.bv, bend.vv), s.tangents)
    if not has_two_free(e):
        s.stiffness.yy = s.metric.yy = 1
    if isfinite(total.value + s.pull_x + s.pull_y + form(s.stiffness, 1, 1) + form(s.metric, 1, 1)):
        s.height = total.value
    return 0


cdef inline double rise(const State* start, const State* end) noexcept nogil:
    """The work of the pull along a step; by Hermite's rule where it is not a gradient."""
    cdef double x = end.x - start.x, y = end.y - start.y
    if start.conservative and end.conservative:
        return end.height - start.height
    return (((start.pull_x + end.pull_x) * x + (start.pull_y + end.pull_y) * y) / 2
            + (form(end.stiffness, x, y) - form(start.stiffness, x, y)) / 12)


cdef inline double step_length(const State* s, Matrix compliance, const State* at, double* x,
                               double* y) noexcept nogil:
    """Set the step that the pull at one state calls for, and measure it as another does."""
    x[0] = compliance.xx * at.pull_x + compliance.xy * at.pull_y
    y[0] = compliance.yx * at.pull_x + compliance.yy * at.pull_y
    return sqrt(form(s.metric, x[0], y[0]))


cdef inline int settle(Equations* e, State* s, bint stable, const State* roots,
                       int found) except -1 nogil:
    """Go from an evaluated state to a root, in steps too short to leap one.

    For a `stable` root, follow the pull; for any, take steps that shorten the next. Returns its
    place among the `found` roots; `found` if it is new, and one more if there is none.
    """
    cdef State trial
    cdef Matrix m
    cdef double damping, size, x = 0, y = 0, decrement, length, share, along_x = 0, along_y = 0
    cdef int i
    for _ in range(40):
        m, damping, size = s.stiffness, 0, e.events * s.mass
        while stable and not is_definite(m):
            damping = fmax(3 * damping, 0.01)
            if damping > 1e30:
                return found + 1
            m = Matrix(s.stiffness.xx + damping * size * s.metric.xx,
                       s.stiffness.xy + damping * size * s.metric.xy,
                       s.stiffness.yx + damping * size * s.metric.yx,
                       s.stiffness.yy + damping * size * s.metric.yy)
        m = inverse(m)
        length = step_length(s, m, s, &x, &y)
        decrement = x * s.pull_x + y * s.pull_y
        if damping == 0 and length < 0.2:
            for i in range(found):
                if form(roots[i].metric, s.x + x - roots[i].x, s.y + y - roots[i].y) < 1e-3:
                    return i
            # Among very many survivors the pull is a small difference of large sums.
            if length < 1e-7 + fmin(1e-12 * e.units / e.events, 1e-4):
                s.x, s.y = s.x + x, s.y + y
                move(e, s)
                return found
        if s.lonely and damping and x > 0 and has_two_free(e):
            break  # the law is collapsing onto that time
        share = fmin(1, fmin(1 / length, 2 / fabs(x) if e.curve.form != KNOWN_B else 1))
        for _ in range(12):
            trial = s[0]
            trial.x, trial.y = s.x + share * x, s.y + share * y
            evaluate_at(e, &trial)
            if trial.height > -INFINITY and (
                step_length(s, m, &trial, &along_x, &along_y) < length if not stable
                # Close to the root, rounding would defeat the test for a rise.
                else damping == 0 and decrement < 1e-6 * size
                or rise(s, &trial) > 1e-4 * share * decrement
            ):
                break
            share *= 0.4
        else:
            break
        s[0] = trial
    return found + 1


cdef inline Matrix sandwich_root(const Equations* e, const State* s) noexcept nogil:
    """A root of the covariance of (b, v), from the scores that were kept at this state."""
    cdef double xx = 0, xy = 0, yy = 0, b, v, x, y, count
    cdef Py_ssize_t i
    for i in range(2 * e.data.points):
        count = e.data.r[i // 2] if i % 2 else e.data.d[i // 2]
        if count:
            b, v = e.scores[2 * i] - e.mean_b, e.scores[2 * i + 1] - e.mean_v
            x, y = b * s.tangents.xx + v * s.tangents.yx, v * s.tangents.yy
            xx, xy, yy = xx + count * x * x, xy + count * x * y, yy + count * y * y
    x = sqrt(xx)
    y = xy / x if x else 0
    return product(product(s.tangents, inverse(s.stiffness)),
                   Matrix(x, 0, y, sqrt(fmax(yy - y * y, 0))))


cdef inline void enter(Equations* e, State* s, double b, double v) noexcept nogil:
    """Set the free coordinates of a state to those closest in kind to the point (b, v)."""
    s.x, s.v = v if e.curve.form == KNOWN_B else log(b), v
    s.y = v if has_two_free(e) else 0
