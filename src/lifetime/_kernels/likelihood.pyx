"""The log-likelihood of a sample under any censoring and truncation."""

from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport INFINITY, expm1, fabs, fmax, fmin, isfinite, log, sqrt

from lifetime._kernels.jet cimport add, constant, log_add, log_complement, plus, subtract, times
from lifetime._kernels.law cimport Point, make_frame, restore, scaled_difference, standardize
from lifetime._kernels.simd cimport RowMoments, RowSpan, vector_path
from lifetime._kernels.special cimport LOG_2, SHORT_RULE, log_ratio


cdef enum:
    ROWS_BETWEEN_POLLS = 100000
    BLOCK = 32768  # rows that are summed at once, so that Ctrl-C need not wait for them all


cdef class ThresholdSolver:
    cdef Status fit(self, const Rows* rows, double* work, double* params, double* cov,
                    double* loglik) noexcept nogil:
        return GAVE_UP


cdef inline bint is_interval(const Rows* rows, Py_ssize_t i) noexcept nogil:
    return (rows.low[i] < rows.high[i]) & (rows.high[i] < INFINITY)


cdef inline Py_ssize_t most_points(const Rows* rows) noexcept nogil:
    return rows.n if rows.entry == NULL else 2 * rows.n


cdef Py_ssize_t count_intervals(const Rows* rows) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    for i in range(rows.n if rows.high != rows.low else 0):
        count += is_interval(rows, i)
    return count


cdef Py_ssize_t work_size(const Rows* rows) noexcept nogil:
    return 3 * most_points(rows) + 5 * count_intervals(rows)


cdef inline void add_point(Likelihood* self, double t, double d, double r) noexcept nogil:
    self.y[self.points], self.d[self.points], self.r[self.points] = t, d, r
    self.points += 1


cdef bint collect_plain(Likelihood* self, const Rows* rows, double birth,
                        RowSpan* span) noexcept nogil:
    """`collect` on the vector path, if each row is one failure or one survivor, seen from birth."""
    cdef Py_ssize_t i
    if not (rows.counts == NULL and rows.entry == NULL and vector_path().split_rows(
        rows.low, rows.high, rows.n, birth, self.y, self.d, self.r, span
    )):
        return False
    for i in range(rows.n if rows.removals != NULL else 0):
        self.r[i] += rows.removals[i]
    self.points = rows.n
    return True


cdef void collect(Likelihood* self, const Rows* rows, double birth, RowSpan* span) noexcept nogil:
    """Sort the rows into terms, still in time. `span` gets the least high and the greatest low."""
    cdef double latest_low = birth, earliest_high = INFINITY
    cdef double low, high, entry, count, events = 0
    cdef Py_ssize_t i, j, room = count_intervals(rows)
    self.high, self.width = self.low + room, self.low + 2 * room
    self.weight, self.late = self.low + 3 * room, self.low + 4 * room
    for i in range(rows.n):
        low, high = rows.low[i], rows.high[i]
        count = 1 if rows.counts == NULL else rows.counts[i]
        entry = birth if rows.entry == NULL else rows.entry[i]
        if count == 0:
            continue
        if high <= birth or entry < birth or -INFINITY < low < birth:
            self.verdict, self.bad_row = OUTSIDE_SUPPORT, i
            return
        if low <= entry:
            low = entry
            if high == INFINITY:
                continue
        elif low > latest_low:
            latest_low = low
        if entry > birth:
            self.truncated = True
            if low > entry:
                add_point(self, entry, 0, -count)
        if high == INFINITY:
            add_point(self, low, 0, count)
            continue
        events += count
        earliest_high = high if high < earliest_high else earliest_high
        if low == high:
            add_point(self, low, count, 0 if rows.removals == NULL else rows.removals[i])
        else:
            j = self.intervals
            self.low[j], self.high[j] = low if low > birth else -INFINITY, high
            self.weight[j], self.late[j] = count, low == entry > birth
            self.intervals += 1
    span[0] = RowSpan(events, earliest_high, latest_low)


cdef void standardize_terms(Likelihood* self) noexcept nogil:
    cdef const Frame* frame = &self.frame
    cdef Py_ssize_t i
    if frame.logged:
        vector_path().log_ratios(self.y, self.points, frame.origin, self.y)
    else:
        for i in range(self.points):
            self.y[i] = standardize(frame, self.y[i])
    for i in range(self.intervals):
        if self.low[i] > -INFINITY:
            self.width[i] = (log_ratio(self.high[i], self.low[i]) if frame.logged
                             else scaled_difference(self.high[i], self.low[i], frame.unit))
            self.low[i] = standardize(frame, self.low[i])
        self.high[i] = standardize(frame, self.high[i])


cdef inline double middle(const Likelihood* self, Py_ssize_t i, double first,
                          double last) noexcept nogil:
    """The middle of an interval within the span, since 1e99 may stand for an open end."""
    return 0.5 * (fmax(self.low[i], first) + fmin(self.high[i], last))


cdef double centre_terms(Likelihood* self, double first) noexcept nogil:
    """Move the origin to the mean failure, note what a start needs, and return the sum of d y."""
    cdef double total = vector_path().dot(self.d, self.y, self.points), origin, shift, y, half
    cdef Py_ssize_t i
    for i in range(self.intervals):
        total += self.weight[i] * middle(self, i, first, 0)
    origin = fmin(restore(&self.frame, total / self.events), DBL_MAX)
    shift = standardize(&self.frame, origin)
    self.frame = make_frame(self.frame.logged, origin, self.frame.unit)
    cdef RowMoments sums = vector_path().shift_rows(self.y, self.d, self.r, self.points, shift)
    for i in range(self.intervals):
        self.low[i] -= shift
        self.high[i] -= shift
        y = middle(self, i, first - shift, -shift)
        half = fmin(self.high[i], -shift) - y  # of its width within the span
        sums.second += self.weight[i] * (y * y + half * half / 3)
        sums.widest = fmax(sums.widest, y)
    self.share = 0.5 * self.events / (self.events + sums.later)
    # The second bound keeps a late survivor from overflowing exp(b y) at the start.
    self.spread = fmax(sqrt(sums.second / self.events), sums.widest / (2 + log(self.events)))
    if self.spread == 0:
        self.spread = 1
    return sums.first


cdef void load_rows(Likelihood* self, Law law, const Rows* rows, const Frame* frame,
                    double* work) noexcept nogil:
    cdef Py_ssize_t i, points = most_points(rows)
    cdef double birth = 0 if law.logged else -INFINITY, first, last, failures, total
    cdef RowSpan span
    self.law = <void*>law
    self.y, self.d, self.r, self.low = work, work + points, work + 2 * points, work + 3 * points
    self.points = self.intervals = self.evaluations = self.unpolled = 0
    self.truncated = self.stopped = False
    self.verdict, self.bad_row, self.interrupted = FOUND, -1, NULL

    if not collect_plain(self, rows, birth, &span):
        collect(self, rows, birth, &span)
    if self.verdict == OUTSIDE_SUPPORT:
        return
    self.events = failures = span.failures
    if self.events == 0:
        self.verdict = NO_FAILURES
    elif span.last_time == birth:
        self.verdict = NO_SURVIVAL
    elif span.last_time <= span.first_failure:
        self.verdict = ONE_POINT

    # Every row meets the stretch from `first` to `last`.
    first, last = min(span.first_failure, span.last_time), max(span.first_failure, span.last_time)
    if frame != NULL:
        self.frame = frame[0]
    elif self.verdict == NO_FAILURES or self.verdict == NO_SURVIVAL:
        return
    elif law.logged:
        self.frame = make_frame(True, last, 1)
    else:
        self.frame = make_frame(False, last, fmin(last - first, DBL_MAX) or fabs(last) or 1)
    standardize_terms(self)
    total = (centre_terms(self, standardize(&self.frame, first)) if frame == NULL
             else vector_path().dot(self.d, self.y, self.points))
    for i in range(self.intervals):
        failures -= self.weight[i]
    self.jacobian = (-total - failures * self.frame.log_origin if law.logged
                     else -failures * log(self.frame.unit))


cdef bint integrate_density(Law law, const Point* p, double high, double width,
                            Jet* result) noexcept nogil:
    """The log probability of an interval by quadrature, unless the density varies too much."""
    cdef double least = INFINITY, most = -INFINITY
    cdef Jet term, total
    cdef int i
    for i in range(SHORT_RULE.n):
        term = law.log_density(p, high - width * SHORT_RULE.nodes[i])
        least, most = fmin(least, term.value), fmax(most, term.value)
        term = plus(term, log(width * SHORT_RULE.weights[i]))
        total = term if i == 0 else log_add(total, term)
    if not most - least < 0.05:
        return False
    result[0] = total
    return True


cdef Jet interval_term(const Likelihood* self, const Point* p, Py_ssize_t i,
                       double* size) noexcept nogil:
    """log(F(high) - F(low)), from whichever tail is the smaller."""
    cdef double low = self.low[i], high = self.high[i]
    cdef Jet log_sf, outer, gap, result, divisor = constant(0)
    if low == -INFINITY:
        result = (<Law>self.law).log_tail(p, high, False)
        size[0] = fabs(result.value)
        return result
    log_sf = (<Law>self.law).log_tail(p, low, True)
    if self.late[i]:
        divisor = log_sf
        if log_sf.value == -INFINITY:  # the hazard has overflowed, so failure is certain
            size[0] = 0
            return constant(0)
    if log_sf.value < -LOG_2:
        outer = log_sf
        gap = subtract((<Law>self.law).log_tail(p, high, True), outer)
        result = constant(0) if self.late[i] else outer
    else:
        outer = (<Law>self.law).log_tail(p, high, False)
        gap = subtract((<Law>self.law).log_tail(p, low, False), outer)
        result = subtract(outer, divisor)
    # In a narrow interval the two tails cancel.
    if gap.value > -0.01 and integrate_density(<Law>self.law, p, high, self.width[i], &gap):
        size[0] = fabs(gap.value) + fabs(divisor.value)
        return subtract(gap, divisor)
    result = add(result, log_complement(gap))
    size[0] = fabs(result.value) + fabs(outer.value) / expm1(-gap.value)
    return result


cdef inline bint should_stop(Likelihood* self, Py_ssize_t rows) noexcept nogil:
    """Note some rows that are about to be summed, and look for Ctrl-C now and then."""
    self.unpolled += rows
    if self.unpolled > ROWS_BETWEEN_POLLS and self.interrupted != NULL and not self.stopped:
        self.unpolled, self.stopped = 0, self.interrupted()
    return self.stopped


cdef Jet evaluate(Likelihood* self, double b, double v, double* noise) noexcept nogil:
    cdef Point p
    cdef Jet total = constant(0)
    cdef double size = self.events * (1 + fabs(log(b))), term_size = 0
    cdef Py_ssize_t i = 0, n, terms = self.points + self.intervals
    noise[0] = 0
    self.evaluations += 1
    if self.stopped or not (0 < b < INFINITY and isfinite(v)):
        return constant(-INFINITY)

    (<Law>self.law).move_to(&p, &self.frame, b, v)
    while i < self.points:
        n = min(<Py_ssize_t>BLOCK, self.points - i)
        if should_stop(self, n):
            return constant(-INFINITY)
        total = add(total, (<Law>self.law).sum_rows(&p, self.y + i, self.d + i, self.r + i, n,
                                                    &size))
        i += n
    for i in range(self.intervals):
        if should_stop(self, 1):
            return constant(-INFINITY)
        total = add(total, times(interval_term(self, &p, i, &term_size), self.weight[i]))
        size += self.weight[i] * term_size
    # Rounding v itself moves every term.
    size += fabs(v) * sqrt(self.events) * sqrt(fabs(total.vv)) + self.events * p.blur
    if not isfinite(size + total.value + total.b + total.v + total.bb + total.bv):
        return constant(-INFINITY)
    noise[0] = DBL_EPSILON * (32 + sqrt(<double>terms)) * size
    return total
