"""The kernels for Cython, C and numba, without the GIL.

The functions cannot be called from Python. ``cimport`` them from ``lifetime.cython_api``, include
``lifetime.h`` from `lifetime.get_include`, or take their addresses from ``__pyx_capi__``. The codes
of the statuses, the families and the precedence statistics are also plain integers here.

Examples
--------
>>> from lifetime import cython_api
>>> cython_api.SUCCESS, cython_api.WEIBULL
(0, 1)
>>> "fit_mle" in cython_api.__pyx_capi__
True
"""

from libc.math cimport INFINITY, NAN, floor, isfinite, isnan
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free, malloc

from lifetime._kernels.assess cimport differentiate
from lifetime._kernels.chains.chain cimport DONE, Chain, Cost, Status as ChainStatus, new_chain
from lifetime._kernels.chains.linear cimport Window, fill_window, weighted_sum, window_cost
from lifetime._kernels.chains.maxima cimport Split, split_at, split_cost, weighted_maximum
from lifetime._kernels.curves cimport store_parameters
from lifetime._kernels.em cimport Sweep
from lifetime._kernels.gof.statistics cimport spacings_statistic as spacings_of_row
from lifetime._kernels.law cimport Frame, Law, Point, move_to_member, restore_all
from lifetime._kernels.likelihood cimport (
    FOUND,
    GAVE_UP,
    Likelihood,
    Rows,
    Status,
    ThresholdSolver,
    is_valid_row,
    load_rows,
)
from lifetime._kernels.maximum cimport Known, Report, estimate, store_covariance
from lifetime._kernels.scans cimport accumulate_row, keep_row_ascending

from lifetime import _checks
from lifetime._fitting import em as _em
from lifetime.families import _registry
from lifetime.precedence import _budget, _design

# The names of the codes, in their order. Cython binds the codes themselves after this file has run.
_STATUSES = "success bad_input no_estimate numerical_error unsupported too_large no_memory"
_FAMILIES = """
    weibull lognormal loglogistic extreme_value normal logistic exponential half_normal gamma
    birnbaum_saunders burr12 inverse_gaussian lindley exponential2 weibull3
"""
_STATISTICS = """
    precedence maximal weighted weighted_maximal rank_sum_minimal rank_sum_maximal rank_sum_expected
"""
__all__ = sorted(f"{_STATUSES} {_FAMILIES} {_STATISTICS}".upper().split())


cdef extern from "numpy/random/distributions.h":
    void random_standard_exponential_fill(bitgen_t*, Py_ssize_t, double*) noexcept nogil


cdef enum:
    MAX_PARAMETERS = 3
    SMALL = 1024  # values of work space that go on the stack


# What the Python objects say of a family or a statistic, copied at import and never changed.

cdef struct Family:
    void* law
    void* sweep   # NULL without EM
    void* solver  # NULL without a threshold
    int k, loc    # the number of parameters, and the place of the threshold or -1
    bint positive_times
    bint[MAX_PARAMETERS] positive

cdef struct Statistic:
    int constant, per_unit, per_failure, halves
    bint linear

cdef Family[16] FAMILIES  # by code
cdef Statistic[7] STATISTICS  # by code, from PRECEDENCE
cdef int64_t MAX_UNITS = _checks.MAX_UNITS
cdef double MAX_STEPS = _budget.MAX_STEPS, MAX_DOUBLES = _budget.MAX_DOUBLES
cdef list owned = []  # the objects that the table points to


cdef copy_family(Family* entry, family):
    cdef Law law = family._law
    cdef Sweep sweep = _em.sweep_of(family)
    cdef ThresholdSolver solver = getattr(family, "_solver", None)
    owned.extend([law, sweep, solver])
    entry.law = <void*>law
    entry.sweep = NULL if sweep is None else <void*>sweep
    entry.solver = NULL if solver is None else <void*>solver
    entry.k, entry.positive_times = len(family.parameters), family._positive_times
    entry.loc = -1 if solver is None else family.parameters.index("loc")
    for i, positive in enumerate(family._positive):
        entry.positive[i] = positive


cdef copy_tables():
    for code, name in enumerate(_FAMILIES.split(), WEIBULL):
        copy_family(&FAMILIES[code], _registry.as_family(name))
    for place, name in enumerate(_STATISTICS.split()):
        STATISTICS[place] = _design.STATISTICS[name]._asdict()


copy_tables()


cdef inline const Family* family_of(int code) noexcept nogil:
    return &FAMILIES[code] if WEIBULL <= code <= WEIBULL3 else NULL


cdef inline void* borrow(void* small, Py_ssize_t n, size_t each) noexcept nogil:
    """Room for n times `each` values of 8 bytes, in `small` if they fit. NULL if there is none."""
    return small if n * each <= SMALL else malloc(n * each * 8)


cdef inline void give_back(void* work, void* small) noexcept nogil:
    if work != small:
        free(work)


cdef inline void store(double* out, const double* values, Py_ssize_t n, int status) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n if out != NULL else 0):
        out[i] = values[i] if status == SUCCESS else NAN


cdef inline int64_t count_units(Py_ssize_t m, const int64_t* removals) noexcept nogil:
    """The units on test, or -1 if this is no scheme."""
    cdef uint64_t n = m, seen = 0, most = MAX_UNITS
    cdef Py_ssize_t i
    if not 1 <= m <= MAX_UNITS:
        return -1
    # Without a branch: a negative count, or a sum that nears overflow, leaves a high bit in `seen`.
    for i in range(m if removals != NULL else 0):
        n += <uint64_t>removals[i]
        seen |= n | <uint64_t>removals[i]
    return <int64_t>n if n <= most and seen < 2 * most else -1


cdef inline bint is_sample(const Family* family, const Rows* rows) noexcept nogil:
    cdef int64_t n = count_units(rows.n, rows.removals)
    return (n > 0 and rows.low != NULL
            and is_valid_row(rows.low, rows.n, family.positive_times, n > rows.n))


cdef inline bint is_member(const Family* family, const double* params) noexcept nogil:
    cdef int i
    if params == NULL:
        return False
    for i in range(family.k):
        if not isfinite(params[i]) or (family.positive[i] and params[i] <= 0):
            return False
    return True


cdef int maximize(const Family* family, const Rows* rows, double* params, double* cov,
                  double* loglik) noexcept nogil:
    cdef double[SMALL] small
    cdef double* work = <double*>borrow(small, rows.n, 3 if family.solver == NULL else 5)
    cdef Report report
    cdef Status status
    if work == NULL:
        return NO_MEMORY
    if family.solver != NULL:
        status = (<ThresholdSolver>family.solver).fit(rows, work, params, cov, loglik)
    else:
        status = estimate(<Law>family.law, rows, Known(-1, 0), work, NULL, &report)
        if status == FOUND:
            store(params, report.params, family.k, SUCCESS)
            store_covariance(<Law>family.law, &report, cov)
            loglik[0] = report.loglik
    give_back(work, small)
    return SUCCESS if status == FOUND else NUMERICAL_ERROR if status == GAVE_UP else NO_ESTIMATE


cdef api int fit_mle(int family, Py_ssize_t m, const double *times, const int64_t *removals,
                     double *params, double *cov, double *loglik) noexcept nogil:
    cdef const Family* entry = family_of(family)
    cdef Rows rows = Rows(m, times, times, NULL, removals, NULL)
    cdef double[MAX_PARAMETERS] found
    cdef double[MAX_PARAMETERS * MAX_PARAMETERS] matrix
    cdef double top
    cdef int status = BAD_INPUT, k = 0 if entry == NULL else entry.k
    if entry != NULL and params != NULL and is_sample(entry, &rows):
        status = maximize(entry, &rows, found, matrix, &top)
    store(params, found, k, status)
    store(cov, matrix, k * k, status)
    store(loglik, &top, 1, status)
    return status


cdef double* load_at(Likelihood* data, Point* point, const Family* family, const Rows* rows,
                     const double* params, double* small) noexcept nogil:
    """Load the rows in the frame of a member. Return the work space, to be given back, or NULL."""
    cdef Frame frame = move_to_member(<Law>family.law, point, params)
    cdef double* work = <double*>borrow(small, rows.n, 3)
    if work != NULL:
        load_rows(data, <Law>family.law, rows, &frame, work)
    return work


cdef api int log_likelihood(int family, Py_ssize_t m, const double *times, const int64_t *removals,
                            const double *params, double *loglik, double *score,
                            double *information) noexcept nogil:
    cdef const Family* entry = family_of(family)
    cdef Rows rows = Rows(m, times, times, NULL, removals, NULL)
    cdef double[SMALL] small
    cdef double[2] gradient
    cdef double[4] matrix
    cdef double value
    cdef double* work
    cdef Likelihood data
    cdef Point point
    cdef int status = NO_MEMORY, k = 0 if entry == NULL else entry.k
    if entry != NULL and entry.solver != NULL:
        status = UNSUPPORTED
    elif not (entry != NULL and loglik != NULL and is_member(entry, params)
              and is_sample(entry, &rows)):
        status = BAD_INPUT
    else:
        work = load_at(&data, &point, entry, &rows, params, small)
        if work != NULL:
            status = (SUCCESS if differentiate(&data, &point, params, &value, gradient, matrix)
                      else NUMERICAL_ERROR)
        give_back(work, small)
    store(loglik, &value, 1, status)
    store(score, gradient, k, status)
    store(information, matrix, k * k, status)
    return status


cdef api int em_step(int family, Py_ssize_t m, const double *times, const int64_t *removals,
                     const double *params, double *updated) noexcept nogil:
    cdef const Family* entry = family_of(family)
    cdef Rows rows = Rows(m, times, times, NULL, removals, NULL)
    cdef double[SMALL] small
    cdef double[2] moved
    cdef double* work
    cdef Likelihood data
    cdef Point point
    cdef int status = NO_MEMORY
    if entry != NULL and entry.sweep == NULL:
        status = UNSUPPORTED
    elif not (entry != NULL and updated != NULL and is_member(entry, params)
              and is_sample(entry, &rows)):
        status = BAD_INPUT
    else:
        work = load_at(&data, &point, entry, &rows, params, small)
        if work != NULL and data.verdict != FOUND:
            status = NO_ESTIMATE
        elif work != NULL:
            (<Sweep>entry.sweep).apply(&data, True, &point.b, &point.v)
            store_parameters(&data, point.b, point.v, moved)
            status = SUCCESS if is_member(entry, moved) else NUMERICAL_ERROR
        give_back(work, small)
    store(updated, moved, 0 if entry == NULL else entry.k, status)
    return status


cdef int draw(const Family* family, Py_ssize_t m, const int64_t* removals, int64_t at_risk,
              const double* params, bitgen_t* generator, double* times) noexcept nogil:
    cdef double[SMALL] small
    cdef double[2] own  # the parameters of the law, which are all but a threshold
    cdef double* mean_gaps = <double*>borrow(small, m, 1)
    cdef Point point
    cdef Py_ssize_t i
    if mean_gaps == NULL:
        return NO_MEMORY
    for i in range(m):
        mean_gaps[i] = at_risk
        at_risk -= 1 if removals == NULL else 1 + removals[i]
    for i in range(m):  # apart, so that the divisions vectorise
        mean_gaps[i] = 1 / mean_gaps[i]
    random_standard_exponential_fill(generator, m, times)
    accumulate_row(times, mean_gaps, m)
    give_back(mean_gaps, small)

    for i in range((<Law>family.law).k):
        own[i] = params[i + (0 <= family.loc <= i)]
    cdef Frame frame = move_to_member(<Law>family.law, &point, own)
    (<Law>family.law).invert(&point, times, m)
    restore_all(&frame, times, m)
    for i in range(m if family.loc >= 0 else 0):
        times[i] += params[family.loc]
    return SUCCESS if keep_row_ascending(times, m) else NUMERICAL_ERROR


cdef api int draw_sample(int family, Py_ssize_t m, const int64_t *removals, const double *params,
                         bitgen_t *generator, double *times) noexcept nogil:
    cdef const Family* entry = family_of(family)
    cdef int64_t n = count_units(m, removals)
    cdef int status = BAD_INPUT
    if entry != NULL and n > 0 and generator != NULL and times != NULL and is_member(entry, params):
        status = draw(entry, m, removals, n, params, generator, times)
    if status != SUCCESS:
        store(times, NULL, m if m <= MAX_UNITS else 0, status)
    return status


# A statistic is T, where 2 T = origin + halves S, and S is the sum or the maximum of weighted runs.
cdef struct Design:
    const Statistic* kind
    int64_t* at_risk
    int64_t* weights  # follows `at_risk` in one piece of work space
    double origin, top  # the greatest S


cdef int load_design(Design* design, int statistic, int64_t n1, Py_ssize_t r,
                     const int64_t* removals, int64_t* small) noexcept nogil:
    """Whatever the status, `design.at_risk` is to be given back."""
    cdef int64_t n2 = count_units(r, removals)
    cdef Py_ssize_t i
    design.at_risk = NULL
    if not (PRECEDENCE <= statistic <= RANK_SUM_EXPECTED and 1 <= n1 <= MAX_UNITS and n2 > 0):
        return BAD_INPUT
    cdef const Statistic* kind = &STATISTICS[statistic - PRECEDENCE]
    design.at_risk = <int64_t*>borrow(small, r, 2)
    if design.at_risk == NULL:
        return NO_MEMORY
    design.kind, design.weights = kind, design.at_risk + r
    for i in range(r):
        design.at_risk[i] = n2
        design.weights[i] = kind.constant + kind.per_unit * n2 + kind.per_failure * (r - i)
        n2 -= 1 if removals == NULL else 1 + removals[i]
    design.top = <double>n1 * design.weights[0]
    design.origin = n1 * (n1 + 1.0) - kind.halves * design.top if kind.halves < 0 else 0
    # Beyond this, doubles could not tell neighbouring values apart.
    return SUCCESS if max(design.origin, 2 * design.top) < MAX_UNITS else TOO_LARGE


cdef api int precedence_statistic(int statistic, int64_t n1, Py_ssize_t r, const int64_t *counts,
                                  const int64_t *removals, double *value) noexcept nogil:
    cdef int64_t[SMALL] small
    cdef double found
    cdef Design design
    cdef int status = load_design(&design, statistic, n1, r, removals, small)
    if status == SUCCESS:
        # Counts add up as removals do.
        if counts == NULL or value == NULL or not r <= count_units(r, counts) <= r + n1:
            status = BAD_INPUT
        elif design.kind.linear:
            found = weighted_sum(design.weights, counts, r)
        else:
            found = weighted_maximum(design.weights, counts, r)
    if status == SUCCESS:
        found = (design.origin + design.kind.halves * found) / 2
    give_back(design.at_risk, small)
    store(value, &found, 1, status)
    return status


cdef int64_t reduce_weights(int64_t* weights, Py_ssize_t r) noexcept nogil:
    """Take out the greatest common divisor, which saves work in proportion, and return it."""
    cdef int64_t divisor = 0, rest
    cdef Py_ssize_t i
    for i in range(r):
        rest = weights[i] if divisor != 1 else 0
        while rest:
            divisor, rest = rest, divisor % rest
    for i in range(r if divisor > 1 else 0):
        weights[i] //= divisor
    return divisor


cdef int split_law(const Design* design, int64_t n1, Py_ssize_t r, int64_t score,
                   Split* split) noexcept nogil:
    cdef Chain chain = new_chain(n1, design.at_risk, r, 1, False)
    cdef Window window = Window(score, score, &split.at, 0, 0)
    cdef ChainStatus status
    cdef Cost cost = (window_cost(&chain, design.weights, score, score) if design.kind.linear
                      else split_cost(&chain, design.weights, score))
    if cost.steps > MAX_STEPS or cost.doubles > MAX_DOUBLES:
        return TOO_LARGE
    if design.kind.linear:
        status = fill_window(&chain, design.weights, &window)
        split.below, split.above = window.below, window.above
    else:
        status = split_at(&chain, design.weights, score, split)
    return SUCCESS if status == DONE else NO_MEMORY


cdef api int precedence_pvalue(int statistic, int64_t n1, Py_ssize_t r, const int64_t *removals,
                               double value, double *less, double *greater) noexcept nogil:
    cdef int64_t[SMALL] small
    cdef double score = 0, at_least, at_most
    cdef int64_t divisor
    cdef Design design
    cdef Split split = Split(0, 0, 0)
    cdef int status = load_design(&design, statistic, n1, r, removals, small)
    if isnan(value):
        status = BAD_INPUT
    if status == SUCCESS:
        score = (2 * value - design.origin) / design.kind.halves
        split.below, split.above = score > design.top, score < 0
    if status == SUCCESS and 0 <= score <= design.top:
        divisor = reduce_weights(design.weights, r)
        status = split_law(&design, n1, r, <int64_t>score // divisor, &split)
        if score != floor(score) or <int64_t>score % divisor:  # it lies between two values
            split.below, split.at = split.below + split.at, 0
    give_back(design.at_risk, small)
    # The totals differ from 1 by rounding. Dividing by them makes a certain event exactly 1.
    at_least = (split.above + split.at) / (split.above + split.at + split.below)
    at_most = (split.below + split.at) / (split.below + split.at + split.above)
    store(less, &at_least, 1, status)
    store(greater, &at_most, 1, status)
    return status


cdef int fault_of_spacings(Py_ssize_t m, const double* times, const double* weights,
                           bint located) noexcept nogil:
    """Say why there is no statistic. Asking only then keeps the checks out of a good call."""
    cdef Py_ssize_t i
    if not is_valid_row(times, m, False, True) or (times[0] < 0 and not located):
        return BAD_INPUT
    for i in range(located, m):
        if not 0 < weights[i] < INFINITY:
            return BAD_INPUT
    return NO_ESTIMATE if times[m - 1] == (times[0] if located else 0) else NUMERICAL_ERROR


cdef api int spacings_statistic(Py_ssize_t m, const double *times, const double *weights,
                                bint located, double *value) noexcept nogil:
    located = located != 0
    if m < 2 + located or times == NULL or weights == NULL or value == NULL:
        store(value, NULL, 1, BAD_INPUT)
        return BAD_INPUT
    value[0] = spacings_of_row(times, weights, m, located)
    return fault_of_spacings(m, times, weights, located) if isnan(value[0]) else SUCCESS
