"""A system of like components, as a law in the coordinates of one component."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, exp, expm1, fabs, fmax, fmin, log, log1p
from libc.stdint cimport int64_t, uint8_t

from lifetime._kernels.fitting cimport SampleLikelihood
from lifetime._kernels.jet cimport add, chain, constant, linear, log_complement, times
from lifetime._kernels.likelihood cimport FOUND, ONE_POINT
from lifetime._kernels.location_scale cimport LocationScale
from lifetime._kernels.maximum cimport Maximum, maximize
from lifetime._kernels.signals cimport raise_pending
from lifetime._kernels.simd cimport EXTREME_VALUE, vector_path

import numpy as np

from lifetime._kernels.order import RankMixture


cdef enum:
    LARGEST_PLAIN = 900  # components; 2**n times n**3 must be a double
    SHARES = 7


cdef struct Powers:  # of a polynomial's terms: the log of their sum, and the moments of k in it
    double log_total, mean, variance


cdef inline Powers sum_plainly(const Polynomial* terms, double cdf, double sf) noexcept nogil:
    """Horner's rule in the odds, from the end at which they are below 1.

    In place of a log, it gives the sum over the powers of F and S at that end.
    """
    cdef Py_ssize_t j, end = terms.first if cdf <= sf else terms.last, side = 1 if cdf <= sf else -1
    cdef double odds = cdf / sf if cdf <= sf else sf / cdf
    cdef double total = 0, first = 0, second = 0, c
    for j in range(terms.last - terms.first, -1, -1):
        c = terms.plain[end + side * j]
        total, first, second = total * odds + c, first * odds + j * c, second * odds + j * j * c
    c = 1 / total
    return Powers(total, end + side * first * c, (second - first * c * first) * c)


cdef inline Jet in_log_sf(const Polynomial* terms, Powers k, Jet log_sf, double cdf,
                          double sf) noexcept nogil:
    """The jet of the log of a sum. Dividing by F first keeps its square from underflowing."""
    return chain(times(log_sf, 1 / cdf), k.log_total, (terms.degree - k.mean) * cdf - k.mean * sf,
                 k.variance - k.mean * sf)


cdef Powers sum_in_logs(const Polynomial* terms, double log_cdf, double log_sf) noexcept nogil:
    cdef double best = -INFINITY, total = 0, first = 0, second = 0, term
    cdef Py_ssize_t k, peak = terms.first
    for k in range(terms.first, terms.last + 1):
        term = terms.logs[k] + k * log_cdf + (terms.degree - k) * log_sf
        if term > best:
            best, peak = term, k
    for k in range(terms.first, terms.last + 1):
        term = terms.logs[k] + k * log_cdf + (terms.degree - k) * log_sf - best
        if term > -45:
            term = exp(term)
            total += term
            first += term * (k - peak)
            second += term * (k - peak) * (k - peak)
    first /= total
    return Powers(best + log(total), peak + first, second / total - first * first)


cdef Polynomial polynomial(const double[:, :, ::1] tables, int row, Py_ssize_t degree):
    cdef Polynomial terms = Polynomial(0, degree, degree, &tables[0, row, 0], NULL)
    while terms.logs[terms.first] == -INFINITY:
        terms.first += 1
    while terms.logs[terms.last] == -INFINITY:
        terms.last -= 1
    if degree <= LARGEST_PLAIN:
        terms.plain = &tables[1, row, 0]
    return terms


cdef class SystemLaw(Law):
    """Takes the law of a component, and the logs of a signature that sums to 1."""

    def __cinit__(self, Law component not None, log_signature):
        cdef Py_ssize_t n = len(log_signature)
        cdef double low, high
        self.component, self.single = component, n == 1
        self.k, self.logged, self.kinds = component.k, component.logged, component.kinds
        self.concave = self.single and component.concave
        self.gumbel = (isinstance(component, LocationScale)
                       and (<LocationScale>component).standard == EXTREME_VALUE)
        top = np.flatnonzero(log_signature > -INFINITY).max() + 1
        self.ranks = RankMixture(n, log_signature[:top])

        logs = np.column_stack([RankMixture(n, log_signature).coefficients(),
                                [0, -INFINITY, -INFINITY]])
        with np.errstate(over="ignore", under="ignore"):
            self.tables = np.array([logs, np.exp(logs)])
        self.below, self.above = polynomial(self.tables, 0, n), polynomial(self.tables, 1, n)
        self.exactly = polynomial(self.tables, 2, n - 1)
        self.cost = 1 + top // 16

        self.landmarks = [self.component_hazard(1e-14), self.component_hazard(log(2)),
                          self.component_hazard(32)]
        low, high = self.component_hazard(log(4 / 3.0)), self.component_hazard(log(4))
        self.widen = log(9) / log(expm1(high) / expm1(low))
        self.lumpy = not is_log_concave(self.ranks, log(self.component_hazard(1e-5)),
                                        log(self.component_hazard(12)))

    cdef double component_hazard(self, double cumulative) noexcept nogil:
        if self.single:
            return cumulative
        self.ranks.invert(NULL, &cumulative, 1)
        return exp(cumulative)

    cdef Jet log_sum(self, const Polynomial* terms, const Point* p, double y,
                     Jet log_sf) noexcept nogil:
        cdef double sf, cdf
        cdef Py_ssize_t end
        cdef Jet log_cdf
        cdef Powers k
        if log_sf.value == -INFINITY:
            return constant(0 if terms.last == terms.degree else -INFINITY)
        if log_sf.value > -1e-100:  # it may have underflowed, and the derivatives with it
            log_cdf = self.component.log_tail(p, y, False)
            if log_cdf.value == -INFINITY:
                return constant(terms.logs[0])
            k = sum_in_logs(terms, log_cdf.value, 0)
            return chain(log_cdf, k.log_total, k.mean, k.variance)
        sf = exp(log_sf.value)
        cdf = 1 - sf if sf < 0.9 else -expm1(log_sf.value)
        if terms.plain == NULL:
            k = sum_in_logs(terms, log_complement(log_sf).value, log_sf.value)
        else:
            k, end = sum_plainly(terms, cdf, sf), terms.first if cdf <= sf else terms.last
            k.log_total = log(k.log_total) + (terms.degree - end) * log_sf.value
            if end:
                k.log_total += end * (log1p(-sf) if sf < 0.5 else log(cdf))
        return in_log_sf(terms, k, log_sf, cdf, sf)

    cdef void log_densities(self, const Point* p, const double* y, int n, Jet* out) noexcept nogil:
        cdef const Polynomial* terms = &self.exactly
        cdef double[BLOCK] sf, log_cdf, totals, ends
        cdef Jet[BLOCK] log_sf
        cdef double cdf, z
        cdef Powers k
        cdef int i
        if self.gumbel:
            for i in range(n):
                sf[i] = p.b * y[i] + p.v
            exponentiate(sf, n)
            for i in range(n):
                z = p.b * y[i] + p.v
                log_sf[i] = chain(linear(z, y[i], 1), -sf[i], -sf[i], -sf[i])
                out[i] = add(p.shared[0], add(linear(z, y[i], 1), log_sf[i]))
        else:
            for i in range(n):
                out[i] = self.component.log_density(p, y[i])
                if not self.single:
                    log_sf[i] = self.component.log_tail(p, y[i], True)
        if self.single:
            return
        for i in range(n):
            sf[i] = log_sf[i].value
        exponentiate(sf, n)
        for i in range(n):
            z = log_sf[i].value
            if terms.plain == NULL or not -500 < z < -1e-100:
                out[i] = add(out[i], self.log_sum(terms, p, y[i], log_sf[i]))
                totals[i], log_cdf[i], ends[i] = 1, 1, 0
                continue
            cdf = 1 - sf[i]
            if z > -0.003:
                cdf = -z * (1 + z * (0.5 + z * (1 / 6.0 + z * (1 / 24.0 + z * (1 / 120.0)))))
            k = sum_plainly(terms, cdf, sf[i])
            totals[i], log_cdf[i] = k.log_total, cdf
            ends[i] = terms.first if cdf <= sf[i] else terms.last
            k.log_total = (terms.degree - ends[i]) * z
            out[i] = add(out[i], in_log_sf(terms, k, log_sf[i], cdf, sf[i]))
        vector_path().log_ratios(totals, n, 1, totals)
        vector_path().log_ratios(log_cdf, n, 1, log_cdf)
        for i in range(n):
            out[i].value += totals[i] + ends[i] * log_cdf[i]

    cdef Jet log_density(self, const Point* p, double y) noexcept nogil:
        cdef Jet own = self.component.log_density(p, y)
        if self.single:
            return own
        return add(own, self.log_sum(&self.exactly, p, y, self.component.log_tail(p, y, True)))

    cdef Jet log_tail(self, const Point* p, double y, bint upper) noexcept nogil:
        cdef Jet log_sf, tail
        if self.single:
            return self.component.log_tail(p, y, upper)
        log_sf = self.component.log_tail(p, y, True)
        tail = self.log_sum(&self.above if upper else &self.below, p, y, log_sf)
        if tail.value > -0.1:  # near 1, the other tail has the digits
            return log_complement(self.log_sum(&self.below if upper else &self.above, p, y, log_sf))
        return tail

    cdef Jet parameter(self, const Point* p, int i) noexcept nogil:
        return self.component.parameter(p, i)

    cdef void prepare(self, Point* p) noexcept nogil:
        self.component.prepare(p)

    cdef double log_hazard(self, const Point* p, double y) noexcept nogil:
        return self.component.log_hazard(p, y)

    cdef Jet log_cumulative_hazard(self, const Point* p, double y) noexcept nogil:
        return self.component.log_cumulative_hazard(p, y)

    cdef void invert(self, const Point* p, double* x, Py_ssize_t n) noexcept nogil:
        self.component.invert(p, x, n)

    cdef double b_for_spread(self, double spread) noexcept nogil:
        return self.component.b_for_spread(spread * self.widen)

    cdef Jet sum_rows(self, const Point* p, const double* y, const double* d, const double* r,
                      Py_ssize_t n, double* size) noexcept nogil:
        cdef Jet[BLOCK] block
        cdef Jet term, total = constant(0)
        cdef Py_ssize_t i
        if self.single:
            return self.component.sum_rows(p, y, d, r, n, size)
        for i in range(n):
            if i % BLOCK == 0:
                self.log_densities(p, y + i, min(n - i, <Py_ssize_t>BLOCK), block)
            if d[i] != 0:
                total = add(total, times(block[i % BLOCK], d[i]))
                # A polynomial's terms can be far larger than the log of their sum.
                size[0] += d[i] * (fabs(block[i % BLOCK].value) + self.exactly.last)
            if r[i] != 0:
                term = times(self.log_tail(p, y[i], True), r[i])
                total = add(total, term)
                size[0] += fabs(term.value)
        return total


cdef bint is_log_concave(Law law, double low, double high) noexcept:
    cdef double step = (high - low) / 100, here, before = -INFINITY, rise = INFINITY
    cdef int i
    for i in range(101):
        here = law.log_density(NULL, low + i * step).value
        if here - before > rise + 1e-9:
            return False
        before, rise = here, here - before
    return True


cdef void set_start(Likelihood* likelihood, double share, double spread) noexcept nogil:
    share = -expm1(-(<SystemLaw>likelihood.law).component_hazard(-log1p(-share)))
    likelihood.share, likelihood.spread = fmax(fmin(share, 1 - 1e-15), 1e-300), spread


cdef int aim(Likelihood* likelihood, Known known) except -1 nogil:
    cdef double share = likelihood.share, spread = likelihood.spread, height = -INFINITY
    cdef double best_share = share, best_spread = spread, odds, trial_share, trial_spread
    cdef Maximum top
    cdef int i
    if likelihood.verdict != FOUND and likelihood.verdict != ONE_POINT:
        return 0
    # The failures may lie in any lump of the law, or in several.
    for i in range(3 * SHARES if (<SystemLaw>likelihood.law).lumpy else 0):
        odds = share / (1 - share) * exp(1.2 * (i % SHARES - SHARES // 2))
        trial_share, trial_spread = odds / (1 + odds), spread * exp(1.2 * (i // SHARES) - 0.4)
        set_start(likelihood, trial_share, trial_spread)
        if maximize(likelihood, known, &top) == FOUND and top.value > height + top.noise:
            height, best_share, best_spread = top.value, trial_share, trial_spread
        if likelihood.points * (<SystemLaw>likelihood.law).cost > 1000 and not likelihood.stopped:
            with gil:
                PyErr_CheckSignals()
    set_start(likelihood, best_share, best_spread)
    return 0


def aim_at_peak(SampleLikelihood source not None, int index, double value):
    """Prepare the likelihood of a `SystemLaw`, once, for its `estimate` and its `limits`."""
    if not isinstance(source.law, SystemLaw):
        raise TypeError("the likelihood is not that of a system")
    with nogil:
        aim(&source.likelihood, Known(index, value))
    raise_pending()


def observe(const double[:, ::1] lives, const int64_t[:, ::1] queues, const int64_t[::1] removals):
    """Return the failures that a scheme sees among each row of ascending lives.

    Survivors are withdrawn in the order of the row's queue, a permutation of its places.
    """
    cdef double[:, ::1] out = np.empty((lives.shape[0], removals.shape[0]))
    cdef uint8_t[:, ::1] gone = np.zeros((lives.shape[0], lives.shape[1]), np.uint8)
    cdef Py_ssize_t row, j, failing, leaving
    with nogil:
        for row in range(lives.shape[0]):
            failing = leaving = 0
            for j in range(removals.shape[0]):
                while gone[row, failing]:
                    failing += 1
                out[row, j], gone[row, failing] = lives[row, failing], True
                for _ in range(removals[j]):
                    while gone[row, queues[row, leaving]]:
                        leaving += 1
                    gone[row, queues[row, leaving]] = True
    return out.base
