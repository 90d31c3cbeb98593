"""The law of the largest weighted run.

For a threshold t, stage i allows a run of t // weights[i] at most. Two vectors over j hold the mass
whose maximum so far is below t and equal to t; a longer run counts as above at once.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport ldexp
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from lifetime._kernels.chains.chain cimport (
    DONE, NO_MEMORY, SCALE, STOPPED, Experiment, Step, probability, raise_for,
    should_stop, step_from, table_cost, unseen_states
)
from lifetime._kernels.kahan cimport Sum, add
from lifetime._kernels.simd cimport MAX_LANES, RunStage, vector_path

import numpy as np


cdef enum:
    STEPS_PER_STAGE = 100
    STEPS_PER_CHANCE = 12  # for the divisions in step_from
    LONGEST_DIRECT = 32    # beyond this, working in blocks beats the vector path


cdef int64_t weighted_maximum(const int64_t* weights, const int64_t* m,
                              Py_ssize_t r) noexcept nogil:
    cdef int64_t largest = 0
    cdef Py_ssize_t i
    for i in range(r):
        largest = max(largest, weights[i] * m[i])
    return largest


cdef bint runs_within(int64_t t, const int64_t* weights, const int64_t* low, const int64_t* high,
                      Py_ssize_t r, int64_t* m) noexcept nogil:
    """Make each run as long as t allows; False if even that falls behind `low`."""
    cdef int64_t failed = 0
    cdef Py_ssize_t i
    for i in range(r):
        m[i] = min(high[i] - failed, t // weights[i])
        failed += m[i]
        if failed < low[i]:
            return False
    return True


cdef void least_runs(const int64_t* weights, const int64_t* low, const int64_t* high,
                     Py_ssize_t r, int64_t* m) noexcept nogil:
    # Splitting a tied group between stages can beat both of the extreme orders.
    cdef int64_t too_small = -1, enough = weights[0] * high[r - 1], middle
    while enough - too_small > 1:
        middle = too_small + (enough - too_small) // 2
        if runs_within(middle, weights, low, high, r, m):
            enough = middle
        else:
            too_small = middle
    runs_within(enough, weights, low, high, r, m)


cdef void greatest_runs(const int64_t* weights, const int64_t* low, const int64_t* high,
                        Py_ssize_t r, int64_t* m) noexcept nogil:
    cdef Py_ssize_t i, best = 0
    cdef int64_t largest = weights[0] * high[0], failed = 0
    for i in range(1, r):
        if weights[i] * (high[i] - low[i - 1]) > largest:
            best, largest = i, weights[i] * (high[i] - low[i - 1])
    for i in range(r):
        m[i] = (low[i] if i < best else high[i]) - failed
        failed += m[i]


cdef inline int64_t longest_run(const Chain* chain, int64_t weight, int64_t t) noexcept nogil:
    """The longest run that t allows, or n1 + 1 if it allows more than there can be."""
    return min(t // weight, chain.n1 + 1)


cdef int64_t last_column(const Chain* chain, const int64_t* weights, int64_t t) noexcept nogil:
    """The greatest j that mass reaches without going above t."""
    cdef int64_t reach = 0
    cdef Py_ssize_t i
    for i in range(chain.r):
        reach = min(chain.n1, reach + longest_run(chain, weights[i], t))
    return reach


cdef inline int64_t work_rows(const Chain* chain) noexcept nogil:
    cdef int64_t states = unseen_states(chain, chain.r - 1)
    return 3 * states if states > 1 else 7


cdef Cost split_cost(const Chain* chain, const int64_t* weights, int64_t t) noexcept nogil:
    cdef Cost cost = table_cost(chain)
    cdef double states = unseen_states(chain, chain.r - 1), run, reach = 0, steps
    cdef Py_ssize_t i
    for i in range(chain.r):
        run = min(longest_run(chain, weights[i], t), chain.n1)
        reach = min(<double>chain.n1, reach + run)
        if states > 1:
            steps = 2 * STEPS_PER_CHANCE * (run + 1) * (reach + 1 - run / 2)
            steps *= unseen_states(chain, i)
        else:
            steps = (STEPS_PER_CHANCE + min(run, <double>LONGEST_DIRECT)) * (reach + 1)
        cost.steps += steps + STEPS_PER_STAGE
    cost.doubles += work_rows(chain) * (reach + 1 + 2 * MAX_LANES)
    return cost


cdef inline double shrunk(double value, double p) noexcept nogil:
    """Multiply by a chance, and drop the result before it is subnormal."""
    value *= p
    return value if value > ldexp(1, -1000) else 0


cdef double advance_long_runs(const RunStage* stage, double* scratch) noexcept nogil:
    """Do what `advance_runs` does, in a time that does not grow with the longest run.

    Cut the j into blocks of that length. A run that ends in a block began in it or in the one
    before, so each new mass is a running sum from the left plus a running sum from the right.
    """
    cdef Py_ssize_t k = stage.longest, n = stage.n, start = (n - 1) // k * k, j
    cdef double* to_lower = scratch
    cdef double* to_equal = scratch + n
    cdef double* leaving = scratch + 2 * n
    cdef double product, lower, equal, lower_full, equal_full
    cdef double unit = ldexp(1, -80)  # of a product of chances, which matters down to 1e-324
    while start >= 0:
        # From the block before: what reaches `start` and may still go on to j.
        product, lower, equal = 1 / unit, 0, 0
        for j in range(start + k - 1, start - 1, -1):
            lower_full = equal_full = 0
            if start:
                product = shrunk(product, stage.p[j - k])
                lower_full = stage.lower[j - k] * unit * product
                equal_full = stage.equal[j - k] * unit * product
            if j < n:
                to_lower[j] = lower + (0 if stage.promote else lower_full)
                to_equal[j] = equal + equal_full + (lower_full if stage.promote else 0)
                leaving[j] = lower_full + equal_full
            lower, equal = lower + lower_full, equal + equal_full
        product, lower, equal = 1 / unit, 0, 0
        for j in range(start, min(start + k, n)):
            lower, equal = lower + stage.lower[j], equal + stage.equal[j]
            stage.lower[j] = (lower + to_lower[j] * unit * product) * stage.q[j]
            stage.equal[j] = (equal + to_equal[j] * unit * product) * stage.q[j]
            product = shrunk(product, stage.p[j])
            lower, equal = shrunk(lower, stage.p[j]), shrunk(equal, stage.p[j])
            leaving[j] = leaving[j] * unit * product
        start -= k
    return vector_path().sum(leaving, n)


cdef Status sweep_seen(const Chain* chain, const int64_t* weights, int64_t t, int64_t width,
                       double* work, Sum* above) noexcept nogil:
    """Run the chain on (i, j). `work` holds rows for lower, equal, p and q, and three spare."""
    cdef double* p = work + 2 * width
    cdef double* q = work + 3 * width
    cdef RunStage stage = RunStage(1, 0, False, p, q, work, work + width)
    cdef double unpolled = 0
    cdef Step step
    cdef Py_ssize_t i, j
    for i in range(chain.r):
        stage.longest, stage.promote = longest_run(chain, weights[i], t), t % weights[i] == 0
        stage.n = min(chain.n1 + 1, stage.n + stage.longest)
        for j in range(stage.n):
            step = step_from(chain, i, 0, j)
            p[j], q[j] = step.x, step.seen
        if stage.longest <= LONGEST_DIRECT:
            add(above, vector_path().advance_runs(&stage))
        else:
            add(above, advance_long_runs(&stage, work + 4 * width))
        if should_stop(chain, &unpolled, <double>LONGEST_DIRECT * stage.n + STEPS_PER_STAGE):
            return STOPPED
    return DONE


cdef void advance_unseen(const Chain* chain, Py_ssize_t i, int64_t g, int64_t length, int64_t n,
                         int64_t width, double* running, double* ended) noexcept nogil:
    """Take one step from the runs of one length. `running` is indexed by where a run began."""
    cdef bint last = g + 1 == unseen_states(chain, i)
    cdef int64_t j
    cdef double mass
    cdef Step step
    for j in range(length, n):
        step, mass = step_from(chain, i, g, j), running[j - length]
        ended[j] += mass * step.seen
        running[j - length] = mass * step.x
        if not last:
            running[width + j - length] += mass * step.unseen


cdef Status sweep_unseen(const Chain* chain, const int64_t* weights, int64_t t, int64_t width,
                         double* work, Sum* above) noexcept nogil:
    """Run the chain where withdrawn units fail unseen, which does not end a run.

    `work` holds blocks, with a row for each g, for lower, equal, and the runs under way.
    """
    cdef int64_t block = width * unseen_states(chain, chain.r - 1), n = 1, size, longest, length, g
    cdef double* running = work + 2 * block
    cdef double* ended
    cdef double unpolled = 0
    cdef Py_ssize_t i, layer
    for i in range(chain.r):
        longest, size = longest_run(chain, weights[i], t), width * unseen_states(chain, i)
        n = min(chain.n1 + 1, n + longest)
        for layer in range(1, -1, -1):  # equal first, since lower adds to it
            ended = work + layer * block
            memcpy(running, ended, size * sizeof(double))
            memset(ended, 0, size * sizeof(double))
            for length in range(longest + 1):
                if length * weights[i] == t:
                    ended = work + block
                for g in range(unseen_states(chain, i)):
                    advance_unseen(chain, i, g, length, n, width, running + g * width,
                                   ended + g * width)
                if should_stop(chain, &unpolled, STEPS_PER_CHANCE * size):
                    return STOPPED
            add(above, vector_path().sum(running, size))
    return DONE


cdef Status split_at(const Chain* chain, const int64_t* weights, int64_t t,
                     Split* out) noexcept nogil:
    cdef int64_t states = unseen_states(chain, chain.r - 1)
    cdef int64_t width = last_column(chain, weights, t) + 1 + MAX_LANES, block = states * width
    cdef double* memory = <double*>calloc(work_rows(chain) * width + MAX_LANES, sizeof(double))
    if memory == NULL:
        return NO_MEMORY
    cdef double* work = memory + MAX_LANES
    cdef Sum above = Sum(0, 0)
    cdef Status status
    work[0] = ldexp(1, SCALE)
    if states == 1:
        status = sweep_seen(chain, weights, t, width, work, &above)
    else:
        status = sweep_unseen(chain, weights, t, width, work, &above)
    out.below = probability(vector_path().sum(work, block))
    out.at = probability(vector_path().sum(work + block, block))
    out.above = probability(above.value)
    free(memory)
    return status


def statistic(const int64_t[::1] weights, const int64_t[::1] m):
    """The value of S for the runs m."""
    return weighted_maximum(&weights[0], &m[0], m.shape[0])


def extreme_runs(const int64_t[::1] weights, const int64_t[::1] low, const int64_t[::1] high):
    """The runs of the orders with the least and the greatest S, given bounds on their sums."""
    runs = np.empty((2, low.shape[0]), np.int64)
    cdef int64_t[:, ::1] m = runs
    with nogil:
        least_runs(&weights[0], &low[0], &high[0], low.shape[0], &m[0, 0])
        greatest_runs(&weights[0], &low[0], &high[0], low.shape[0], &m[1, 0])
    return runs[0], runs[1]


def cost(Experiment experiment, const int64_t[::1] weights, int64_t t):
    """The steps and the doubles that `splits` would take for one threshold."""
    cdef Cost total = split_cost(&experiment.chain, &weights[0], t)
    return total.steps, total.doubles


def splits(Experiment experiment, const int64_t[::1] weights, const int64_t[::1] thresholds):
    """Rows of P(S < t), P(S = t) and P(S > t), with a column for each threshold."""
    cdef const Chain* chain = experiment.ready()
    result = np.empty((3, thresholds.shape[0]))
    cdef double[:, ::1] out = result
    cdef Split split
    cdef Status status
    cdef Py_ssize_t k
    for k in range(thresholds.shape[0]):
        with nogil:
            status = split_at(chain, &weights[0], thresholds[k], &split)
        raise_for(status)
        PyErr_CheckSignals()
        out[0, k], out[1, k], out[2, k] = split.below, split.at, split.above
    return result
