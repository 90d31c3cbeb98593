# The log-likelihood of a sample under any censoring and truncation, for any law.

from libc.math cimport fabs, isfinite
from libc.stdint cimport int64_t

from lifetime._kernels.jet cimport Jet
from lifetime._kernels.law cimport Frame, Law


cpdef enum Status:
    FOUND
    OUTSIDE_SUPPORT  # a positive law, and a negative time or a failure at zero
    NO_FAILURES
    NO_SURVIVAL      # no unit is known to have lived for any time
    ONE_POINT        # one failure time fits every row
    SPREADS          # the likelihood keeps rising as b falls to 0
    CONCENTRATES     # ... as b grows
    LENGTHENS        # ... as v falls, which makes the lives longer
    SHORTENS         # ... as v grows
    NO_PEAK          # a threshold has no local maximum before the first failure
    OUT_OF_RANGE     # the estimate is beyond the range of doubles
    GAVE_UP
    STOPPED          # by Ctrl-C


# Row i holds counts[i] units that failed in (low, high], or at low == high, and were watched
# from entry[i]. With a failure, removals[i] more were withdrawn.
cdef struct Rows:
    Py_ssize_t n
    const double* low
    const double* high
    const int64_t* counts    # NULL: one each
    const int64_t* removals  # NULL: none
    const double* entry      # NULL: from the start

cdef struct Likelihood:
    void* law
    Frame frame
    # Terms d log f(y) + r log S(y). Late entry is a negative r.
    Py_ssize_t points
    double* y
    double* d
    double* r
    # Terms weight log(F(high) - F(low)). The width is kept, since high - low loses digits.
    Py_ssize_t intervals
    double* low
    double* high
    double* width
    double* weight
    # 1 where low is the age at entry, and the term is divided by S(low). Dividing in the sum
    # instead would cancel, since such a unit can be likely even where S(low) is minute.
    double* late
    double jacobian  # added to the log-likelihood of y, it gives that of the times
    double events    # units known to have failed
    bint truncated
    Status verdict   # FOUND, or what the data alone say against an estimate
    Py_ssize_t bad_row
    double spread, share  # for the start: a scale for y, and a guess at F(0)
    Py_ssize_t evaluations
    # Asked now and then whether to stop; may be NULL. After a stop every value is -inf.
    bint (*interrupted)() noexcept nogil
    Py_ssize_t unpolled
    bint stopped


# The estimate of a family whose support starts at a parameter, where the regular solver does not
# apply. The rows are valid failures with their removals; `work` holds 5 doubles for each.
cdef class ThresholdSolver:
    cdef Status fit(self, const Rows* rows, double* work, double* params, double* cov,
                    double* loglik) noexcept nogil


cdef Py_ssize_t work_size(const Rows* rows) noexcept nogil

# Standardise the rows into `work`, in `frame` or, if that is NULL, in one centred on the failures.
cdef void load_rows(Likelihood* self, Law law, const Rows* rows, const Frame* frame,
                    double* work) noexcept nogil

# The log-likelihood of y, or -inf where it or a derivative is out of range. `noise` gets a bound
# on its rounding error, below which differences mean nothing.
cdef Jet evaluate(Likelihood* self, double b, double v, double* noise) noexcept nogil


cdef inline bint is_swamped(double value, double noise) noexcept nogil:
    """Whether rounding has left a result of `evaluate` too few digits to report."""
    return noise > 1e-3 * (1 + fabs(value))


cdef inline bint is_valid_row(const double* times, Py_ssize_t m, bint logged,
                              bint ascending) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(m):
        if not isfinite(times[j]) or (logged and times[j] <= 0):
            return False
        if ascending and j > 0 and times[j] < times[j - 1]:
            return False
    return True
