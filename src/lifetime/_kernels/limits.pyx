"""Likelihood-ratio limits.

The search runs on the target's working form psi: that of a parameter, the y of a quantile, or
log H(y) for a reliability.
"""

from libc.math cimport (
    INFINITY,
    NAN,
    copysign,
    exp,
    fabs,
    fmax,
    fmin,
    hypot,
    isfinite,
    isinf,
    log,
    log1p,
    sqrt,
)

from lifetime._kernels.climb cimport PEAK, Line, Probe, climb, summit, survey
from lifetime._kernels.curves cimport (
    KNOWN_B,
    LOG_CUMULATIVE_HAZARD,
    Curve,
    Quantity,
    level_curve,
    line_of,
    may_have_rivals,
    measure,
    probe_near,
    solve_v,
)
from lifetime._kernels.jet cimport Jet, times
from lifetime._kernels.law cimport LOCATION, Law, Point, from_working, restore, standardize
from lifetime._kernels.maximum cimport free_curve, has_one_free
from lifetime._kernels.roots cimport solve_increasing


cdef enum:
    MAX_RIVALS = 4
    GRID = 32


cdef struct Search:
    Likelihood* likelihood
    const Maximum* top
    Target target
    Curve* curve        # of the one free parameter, whose x then stands for psi; or NULL
    double centre       # psi at the estimate
    double side, zeta   # the direction of the search, and |zeta|
    double b, v         # the best point at the distance `inside`, where inner searches start
    double drift        # of log b with psi along the profile, at the estimate
    double inside, inside_value  # the furthest distance known to be inside, and the profile there
    double gap, noise   # the last value of `root_gap`, and the rounding in the likelihood there
    bint thorough       # look for rival peaks on each curve
    bint level          # the profile has stopped falling
    bint blocked        # the last inner search was still rising where doubles run out


cdef Quantity quantity_of(const Search* search, double psi) noexcept nogil:
    if search.target.kind == PARAMETER:
        return Quantity(<int>search.target.at, 0)
    if search.target.kind == RELIABILITY:
        psi = standardize(&search.likelihood.frame, search.target.at)
    return Quantity(LOG_CUMULATIVE_HAZARD, psi)


cdef Jet psi_at(const Search* search, double b, double v) noexcept nogil:
    """The working form of the target, with its gradient."""
    cdef const Likelihood* likelihood = search.likelihood
    cdef double y = -log1p(-search.target.at)
    cdef Point p
    cdef Jet psi
    if search.target.kind != QUANTILE:
        return measure(likelihood, quantity_of(search, 0), b, v)
    (<Law>likelihood.law).move_to(&p, &likelihood.frame, b, v)
    (<Law>likelihood.law).invert(&p, &y, 1)
    psi = measure(likelihood, quantity_of(search, y), b, v)
    psi = times(psi, -exp(psi.value - (<Law>likelihood.law).log_hazard(&p, y)))
    psi.value = y
    return psi


cdef Probe profile(Search* search, double psi) noexcept nogil:
    cdef Curve curve
    cdef Line line
    cdef Probe best
    cdef double level = psi, ahead = psi - search.centre - search.side * search.inside
    if search.curve != NULL:
        if search.curve.form == KNOWN_B:
            return probe_near(search.curve, search.b, psi)
        return probe_near(search.curve, exp(psi), search.v)
    if search.target.kind == QUANTILE:
        level = log(-log1p(-search.target.at))
    curve = level_curve(search.likelihood, quantity_of(search, psi), level)
    line = line_of(&curve)
    best = probe_near(&curve, search.b * exp(fmax(-2, fmin(search.drift * ahead, 2))), search.v)
    best.inner_end = summit(&line, &best) if search.thorough else climb(&line, &best)
    search.blocked = line.logarithmic and fabs(best.x) > 100 and fabs(best.slope) > 1e-6
    return best


cdef inline double signed_root(const Search* search, double value) noexcept nogil:
    return sqrt(2 * fmax(search.top.value - value, 0))


cdef double root_gap(void* context, double distance, double* slope) noexcept nogil:
    cdef Search* search = <Search*>context
    cdef Probe best
    cdef double root, noise
    if distance <= 0:
        return -search.zeta
    best = profile(search, search.centre + search.side * distance)
    if search.likelihood.stopped:
        return NAN
    root, noise = signed_root(search, best.value), best.noise + search.top.noise
    if search.gap == INFINITY:  # no earlier point for a secant but the estimate itself
        slope[0] = root / distance
    search.gap, search.noise = root - search.zeta, noise
    if search.gap < 0 and distance > search.inside:
        if (distance > search.inside + 1 and distance > 1.5 * search.inside > 0
                and (search.curve == NULL or not line_of(search.curve).peaked)):
            search.level = fabs(best.value - search.inside_value) < 1e-10 + noise
        search.inside, search.inside_value = distance, best.value
        if search.level:
            return NAN
        # A point outside may be on a lower peak, which must not be followed back in.
        if best.inner_end == PEAK:
            search.b, search.v = best.b, best.v
    if fabs(search.gap) * (root + search.zeta) < noise:
        search.gap = 0
    return search.gap


cdef double find_distance(Search* search, double first, double end) noexcept nogil:
    """How far from the centre the profile meets the cut-off: inf if it has not by psi = end."""
    cdef double most = search.side * (end - search.centre), distance
    if not most > 0:
        return INFINITY
    search.gap, search.noise, search.level, search.blocked = INFINITY, 0, False, False
    distance = solve_increasing(root_gap, search, fmin(first, most), first, 0, most)
    # Rounding or overflow stops a search only far out on a plateau, which therefore stays inside.
    if search.level or search.blocked or search.noise > 1e-3 + 1e4 * search.top.noise:
        return INFINITY
    return distance


cdef inline double first_step(const Search* search, double se) noexcept nogil:
    """To the Wald limit, unless that is far."""
    return fmin(search.zeta * se, 2 + 0.1 * fabs(search.centre)) if se > 0 else 1


cdef double end_of_range(const Search* search) noexcept nogil:
    """The psi beyond which the target has reached its end, as far as doubles can tell."""
    cdef int index = <int>search.target.at if search.target.kind == PARAMETER else 0
    if search.target.kind == RELIABILITY:
        return 7 if search.side > 0 else -40
    if search.target.kind == QUANTILE:
        return search.side * (1500 if search.likelihood.frame.logged else 1e100)
    if (<Law>search.likelihood.law).kinds[index] == LOCATION:
        return search.side * 1e100
    if level_curve(search.likelihood, quantity_of(search, 0), 0).form == KNOWN_B:
        return search.side * 300
    return search.side * 1500


cdef double limit_with_two_free(Search* search) noexcept nogil:
    cdef const Maximum* top = search.top
    cdef Jet psi = psi_at(search, top.b, top.v)
    cdef double with_b = psi.b * top.root[0][0] + psi.v * top.root[1][0]
    cdef double se = hypot(with_b, psi.v * top.root[1][1]), distance, unused
    if not isfinite(psi.value):
        return psi.value
    search.centre = psi.value
    search.drift = top.root[0][0] / top.b * (with_b / se) / se if se > 0 else 0
    distance = find_distance(search, first_step(search, se), end_of_range(search))
    # Following one peak outwards is cheap. Only the limit itself is checked against its rivals.
    search.thorough = True
    if isfinite(distance) and (may_have_rivals(search.likelihood) or fabs(search.gap) > 1e-6):
        if root_gap(search, distance, &unused) < -1e-6:
            distance = find_distance(search, fmax(distance, first_step(search, se)),
                                     end_of_range(search))
    return search.centre + search.side * distance


cdef double end_of_stretch(Search* search, double side) noexcept nogil:
    """The furthest x on one side at which the likelihood is above the cut-off."""
    cdef Line line = line_of(search.curve)
    cdef const Maximum* top = search.top
    cdef double se = fabs(top.root[0][0] / top.b if line.logarithmic else top.root[1][0])
    cdef double x = NAN
    cdef Probe edge, rival
    search.side, search.centre = side, log(top.b) if line.logarithmic else top.v
    for _ in range(MAX_RIVALS):
        search.inside, search.v = 0, top.v
        x = search.centre + side * find_distance(search, first_step(search, se), side * line.limit)
        if not isfinite(x) or not may_have_rivals(search.likelihood):
            break
        # A second peak above the cut-off belongs to the interval too.
        edge = profile(search, x)
        rival = edge
        survey(&line, edge, <int>side, &rival, PEAK)
        if not (rival.x - x) * side > 0:
            break
        search.centre = rival.x
    return x


cdef double psi_on_curve(Search* search, double x, double sign) noexcept nogil:
    cdef Curve* curve = search.curve
    if curve.form == KNOWN_B:
        return sign * psi_at(search, curve.b, x).value
    return sign * psi_at(search, exp(x), solve_v(
        search.likelihood, curve.quantity, curve.level, exp(x), search.top.v
    )).value


cdef double highest_between(Search* search, double low, double high, double sign) noexcept nogil:
    """The greatest sign * psi for x in [low, high], by grids that close in on it."""
    cdef double best = -INFINITY, step, value
    cdef int i, place
    for _ in range(7):
        step, place, best = (high - low) / GRID, 0, -INFINITY
        for i in range(GRID + 1):
            value = psi_on_curve(search, low + i * step, sign)
            if value > best:
                best, place = value, i
        low, high = low + max(place - 1, 0) * step, low + min(place + 1, GRID) * step
    return best


cdef void find_stretch(Search* search, Stretch* stretch) noexcept nogil:
    cdef int i
    stretch.zeta = search.zeta
    for i in range(2):
        stretch.ends[i] = end_of_stretch(search, 2 * i - 1)
        stretch.endless[i] = isinf(stretch.ends[i])
        if stretch.endless[i]:
            stretch.ends[i] = search.centre + search.side * (fmin(search.inside, 200) + 40)


cdef double limit_with_one_free(Search* search, Stretch* stretch) noexcept nogil:
    """The extreme of the target over the stretch of the curve that the data allow."""
    cdef double sign = search.side, best = -INFINITY, value
    cdef bint logarithmic = search.curve.form != KNOWN_B
    cdef const double* ends = stretch.ends
    cdef int i
    if stretch.zeta != search.zeta:
        find_stretch(search, stretch)
    for i in range(2):
        if not isfinite(ends[i]):
            return NAN
        value = psi_on_curve(search, ends[i], sign)
        # Far out the target has either settled or is on its way to the end of its range.
        if stretch.endless[i] and value > psi_on_curve(search, ends[i] + 1 - 2 * i, sign) + 1e-6:
            return sign * INFINITY
        best = fmax(best, value)
    # With a known mean, for one, a quantile first rises and then falls along the curve.
    if logarithmic and search.target.kind != PARAMETER:
        best = fmax(best, highest_between(search, ends[0], ends[1], sign))
    return sign * best


cdef double likelihood_ratio_limit(Likelihood* likelihood, Known known, const Maximum* top,
                                   Target target, double zeta, Stretch* stretch) noexcept nogil:
    cdef Curve curve
    cdef Search search
    cdef double psi
    search.likelihood, search.top, search.target, search.curve = likelihood, top, target, NULL
    search.side = copysign(1, -zeta if target.kind == RELIABILITY else zeta)
    search.zeta, search.b, search.v = fabs(zeta), top.b, top.v
    search.inside, search.thorough = 0, False
    if zeta == 0:
        psi = psi_at(&search, top.b, top.v).value
    elif has_one_free(likelihood, known):
        curve = free_curve(likelihood, known)
        search.curve = &curve
        psi = limit_with_one_free(&search, stretch)
    else:
        psi = limit_with_two_free(&search)
    if target.kind == PARAMETER:
        return from_working(&likelihood.frame, (<Law>likelihood.law).kinds[<int>target.at], psi)
    return restore(&likelihood.frame, psi) if target.kind == QUANTILE else exp(-exp(psi))
