"""The maximum of a likelihood, or the reason that it has none."""

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs, fmin, hypot, isfinite, log, log1p, sqrt

from lifetime._kernels.climb cimport (
    HIGH_END,
    NOWHERE,
    PEAK,
    End,
    Line,
    Probe,
    climb,
    summit,
)
from lifetime._kernels.curves cimport (
    KNOWN_B,
    LOG_CUMULATIVE_HAZARD,
    Quantity,
    known_b,
    level_curve,
    line_of,
    may_have_rivals,
    measure,
    probe_near,
    ridge,
    solve_v,
)
from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport LOCATION, Kind, from_working, to_working
from lifetime._kernels.likelihood cimport (
    CONCENTRATES,
    FOUND,
    GAVE_UP,
    LENGTHENS,
    ONE_POINT,
    OUT_OF_RANGE,
    SHORTENS,
    SPREADS,
    STOPPED,
    evaluate,
    load_rows,
)
from lifetime._kernels.newton cimport Quadratic, newton


cdef enum:
    NEWTON_STEPS = 30  # hostile samples take about 15; after this the slower search takes over


cdef struct Tracked:
    Likelihood* likelihood
    Jet last
    double noise


cdef void objective(void* context, const double* x, Quadratic* at) noexcept nogil:
    cdef Tracked* tracked = <Tracked*>context
    cdef Jet f = evaluate(tracked.likelihood, x[0], x[1], &tracked.noise)
    tracked.last = f
    at.value, at.noise = f.value, tracked.noise
    at.gradient[0], at.gradient[1] = f.b, f.v
    at.information[0], at.information[3] = -f.bb, -f.vv
    at.information[1] = at.information[2] = -f.bv


cdef bint record(Maximum* top, double b, double v, Jet f, double noise) noexcept nogil:
    """Store a point with the inverse of its information, if that is positive definite."""
    cdef double tilt = -f.bv / f.vv
    cdef double along_ridge = -f.bb - tilt * f.bv
    top.b, top.v, top.value, top.noise = b, v, f.value, noise
    top.root[0][0], top.root[0][1] = 1 / sqrt(along_ridge), 0
    top.root[1][0], top.root[1][1] = tilt * top.root[0][0], 1 / sqrt(-f.vv)
    return f.vv < 0 and along_ridge > 0


cdef bint newton_peak(Likelihood* likelihood, double b, double v, Maximum* top) noexcept nogil:
    """Run Newton's method, and say whether it ended on a peak that rounding cannot have made."""
    cdef Tracked tracked
    cdef double[2] x = [b, v]
    cdef double[14] work
    cdef double se_log_b, se_v, score_b, score_v
    tracked.likelihood = likelihood
    if not (newton(objective, &tracked, 2, x, NEWTON_STEPS, work)
            and record(top, x[0], x[1], tracked.last, tracked.noise)):
        return False
    # The decrement also vanishes on the way to an edge, but there the steps stay long.
    se_log_b, se_v = top.root[0][0] / top.b, top.root[1][1]
    score_b = tracked.last.b * top.root[0][0] + tracked.last.v * top.root[1][0]
    score_v = tracked.last.v * se_v
    return (fabs(score_b) * se_log_b + fabs(score_v) * se_v < 1e-8
            and (se_log_b * se_log_b + se_v * se_v) * top.noise < 1e-7)


cdef Status verdict(End end, const Curve* curve, const Probe* best) noexcept nogil:
    if end == NOWHERE:
        return GAVE_UP
    if end != PEAK and curve.form != KNOWN_B:
        return CONCENTRATES if end == HIGH_END else SPREADS
    if curve.form != KNOWN_B:
        end = <End>best.inner_end
    if end != PEAK:
        return SHORTENS if end == HIGH_END else LENGTHENS
    return FOUND


cdef double starting_v(const Likelihood* likelihood, double b) noexcept nogil:
    return solve_v(likelihood, Quantity(LOG_CUMULATIVE_HAZARD, 0),
                   log(-log1p(-likelihood.share)), b, 0)


cdef bint has_one_peak(const Likelihood* likelihood) noexcept nogil:
    """With both parameters free. Under right censoring alone that holds for every law here."""
    return not (may_have_rivals(likelihood) and (likelihood.truncated or likelihood.intervals))


cdef bint is_too_wide(const Likelihood* likelihood) noexcept nogil:
    """Whether the times span over 1e500, so that a peak can lie beyond the end of a line."""
    cdef double first = INFINITY, last = -INFINITY
    cdef Py_ssize_t i
    for i in range(likelihood.points):
        first = min(first, likelihood.y[i]) if likelihood.d[i] else first
        last = max(last, likelihood.y[i])
    return last - first > 1151 and not (<Law>likelihood.law).concave


cdef Status maximize_both(Likelihood* likelihood, double b, Maximum* top) noexcept nogil:
    cdef double v = starting_v(likelihood, b), noise = 0
    cdef Curve curve = ridge(likelihood)
    cdef Line line = line_of(&curve)
    cdef Probe best
    cdef Status status
    cdef Jet f
    if newton_peak(likelihood, b, v, top):
        if has_one_peak(likelihood):
            return FOUND
        b, v = top.b, top.v
    if is_too_wide(likelihood):
        return GAVE_UP
    best = probe_near(&curve, b, v)
    status = verdict(summit(&line, &best), &curve, &best)
    if status != FOUND:
        return status
    f = evaluate(likelihood, best.b, best.v, &noise)
    return FOUND if record(top, best.b, best.v, f, noise) else GAVE_UP


cdef bint has_one_free(const Likelihood* likelihood, Known known) noexcept nogil:
    return known.index >= 0 or (<Law>likelihood.law).k == 1


cdef Curve free_curve(Likelihood* likelihood, Known known) noexcept nogil:
    if known.index < 0:
        return known_b(likelihood, 1)
    return level_curve(
        likelihood, Quantity(known.index, 0),
        to_working(&likelihood.frame, (<Law>likelihood.law).kinds[known.index], known.value),
    )


cdef Status maximize_one(Likelihood* likelihood, Known known, double b,
                         Maximum* top) noexcept nogil:
    cdef Curve curve = free_curve(likelihood, known)
    cdef Line line = line_of(&curve)
    cdef Probe best, last
    cdef End end
    cdef Status status
    cdef double se
    if curve.form == KNOWN_B:
        b = curve.b
    best = probe_near(&curve, b, starting_v(likelihood, b))
    end = summit(&line, &best) if may_have_rivals(likelihood) else climb(&line, &best)
    status = verdict(end, &curve, &best)
    if status != FOUND:
        return status
    last = best  # one more Newton step gives the remaining digits
    if 0 < fabs(last.slope / last.curvature) < 1e-6:
        line.f(line.context, last.x - last.slope / last.curvature, &last, &best)
    se = 1 / sqrt(-best.curvature)
    if curve.form != KNOWN_B and fabs(best.slope) * se * fmin(se, 1) > 1e-2:
        return GAVE_UP  # still rising where the derivatives overflow
    top.b, top.v, top.value, top.noise = best.b, best.v, best.value, best.noise
    top.root[0][0], top.root[1][0] = best.db * se, best.dv * se
    top.root[0][1] = top.root[1][1] = 0
    return FOUND if isfinite(se) else GAVE_UP


cdef Status maximize(Likelihood* likelihood, Known known, Maximum* top) noexcept nogil:
    cdef bint one_free = has_one_free(likelihood, known)
    cdef double b, spread = likelihood.spread
    if likelihood.verdict != FOUND and not (one_free and likelihood.verdict == ONE_POINT):
        return likelihood.verdict
    if known.index >= 0 and (<Law>likelihood.law).kinds[known.index] == LOCATION:
        # What counts is the spread about the known location, which may be far from the data.
        spread = hypot(spread, to_working(&likelihood.frame, LOCATION, known.value))
    b = (<Law>likelihood.law).b_for_spread(spread)
    if one_free:
        return maximize_one(likelihood, known, b, top)
    return maximize_both(likelihood, b, top)


cdef Status describe(const Likelihood* likelihood, Known known, const Maximum* top,
                     Report* report) noexcept nogil:
    cdef Jet working
    cdef Kind kind
    cdef double value, unit
    cdef int i, j
    for i in range((<Law>likelihood.law).k):
        kind = (<Law>likelihood.law).kinds[i]
        working = measure(likelihood, Quantity(i, 0), top.b, top.v)
        value = from_working(&likelihood.frame, kind, working.value)
        unit = likelihood.frame.unit if kind == LOCATION else 1
        if i == known.index:
            value, unit = known.value, 0
        elif not (isfinite(value) if kind == LOCATION else DBL_MIN <= value < INFINITY):
            return OUT_OF_RANGE
        for j in range(2):
            report.root[i][j] = unit * (working.b * top.root[0][j] + working.v * top.root[1][j])
        report.params[i] = value
        report.se[i] = hypot(report.root[i][0], report.root[i][1])
        if kind != LOCATION:
            report.se[i] *= value
    return FOUND


cdef bint estimate_by_formula(Law law, const Rows* rows, Report* report) noexcept nogil:
    # For the exponential it is the time on test over the failures.
    cdef double exposure = 0, failures = 0, count, low, high, entry
    cdef Py_ssize_t i
    if not law.memoryless:
        return False
    for i in range(rows.n):
        low, high, entry = rows.low[i], rows.high[i], 0 if rows.entry == NULL else rows.entry[i]
        if not (0 <= entry <= low and high > 0 and (high == low) | (high == INFINITY)):
            return False
        count = 1 if rows.counts == NULL else rows.counts[i]
        failures += count * (high < INFINITY)
        exposure += (count + (0 if rows.removals == NULL else rows.removals[i])) * (low - entry)
    report.params[0] = exposure / failures
    report.root[0][0], report.root[0][1] = 1 / sqrt(failures), 0
    report.se[0] = report.params[0] * report.root[0][0]
    report.loglik, report.evaluations = -failures * (log(report.params[0]) + 1), 0
    return 1e-290 < report.params[0] < INFINITY


cdef Status estimate(Law law, const Rows* rows, Known known, double* work,
                     bint (*interrupted)() noexcept nogil, Report* report) noexcept nogil:
    cdef Likelihood data
    cdef Maximum top
    cdef Status status
    if known.index < 0 and estimate_by_formula(law, rows, report):
        return FOUND
    load_rows(&data, law, rows, NULL, work)
    data.interrupted = interrupted
    status = maximize(&data, known, &top)
    if data.stopped or status != FOUND:
        return STOPPED if data.stopped else status
    report.loglik, report.evaluations = top.value + data.jacobian, data.evaluations
    return describe(&data, known, &top, report)
