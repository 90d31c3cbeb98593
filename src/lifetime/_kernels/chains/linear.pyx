"""The law of a weighted sum of the runs: its probabilities, moments and support.

Stage i has one row of masses, indexed by s = (the sum so far) - j weights[i]. A failure of X leaves
s as it is, so the row is updated in place as j grows. The row holds only those s from which the
final sum can still land in the window; mass that leaves them is counted as below or above at once.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport ldexp, sqrt
from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memset

from lifetime._kernels.chains.chain cimport (
    DONE, NO_MEMORY, SCALE, STOPPED, Experiment, probability, raise_for,
    should_stop, step_from, table_cost, unseen_states
)
from lifetime._kernels.kahan cimport Sum, add
from lifetime._kernels.simd cimport VectorPath, vector_path

import numpy as np


cdef enum:
    STEPS_PER_ROW = 100  # what an update costs before its first multiply-add
    SHORT_ROW = 8192     # a narrow band of such rows fits a second-level cache as it is
    NARROW_BAND = 8      # values of j that cross the stages together
    WIDE_BAND = 32       # the same for long rows, which are cut into slices
    BATCH = 1024         # moves that are made together
    SLICE = 1024         # masses of each move at a time: a batch then fits the cache


cdef struct Stage:
    int64_t weight
    int64_t gap     # weights[0] - weight: the most that one unit of X has added to s
    int64_t low     # the least s in a row
    int64_t width   # of the longest row
    int64_t states  # the rows: one for each g
    double* rows


cdef struct Move:
    double* target        # target <- stay target + enter source; NULL if the mass goes to `side`
    Sum* side
    const double* source
    double stay, enter
    int64_t n
    int64_t s, j, weight  # the first mass, in the row that is being updated


cdef struct Sweep:
    const Chain* chain
    const VectorPath* path
    const Stage* stages
    Window* window
    Sum below, above
    bint batched          # rows are long enough for the cache to matter
    bint stopped
    double unpolled
    Py_ssize_t waiting
    Move* moves           # (BATCH)


cdef int64_t weighted_sum(const int64_t* weights, const int64_t* m, Py_ssize_t r) noexcept nogil:
    cdef int64_t total = 0
    cdef Py_ssize_t i
    for i in range(r):
        total += weights[i] * m[i]
    return total


cdef inline int64_t highest(const Stage* stage, int64_t last, int64_t j) noexcept nogil:
    """The greatest s in a row after j failures of X."""
    return min(j * stage.gap, last - j * stage.weight)


cdef Stage plan_stage(const Chain* chain, const int64_t* weights, Py_ssize_t i, int64_t first,
                      int64_t last) noexcept nogil:
    cdef int64_t low = max(0, first - chain.n1 * weights[i]), peak = last // weights[0]
    cdef Stage stage = Stage(weights[i], weights[0] - weights[i], low, 0, 0, NULL)
    cdef int64_t high = max(highest(&stage, last, peak), highest(&stage, last, peak + 1))
    stage.width = max(0, high - low + 1)
    stage.states = unseen_states(chain, i)
    return stage


cdef inline int64_t last_column(const Chain* chain, const int64_t* weights,
                                int64_t last) noexcept nogil:
    """The j by which all mass has left the rows."""
    return min(chain.n1, last // weights[chain.r - 1] + 1)


cdef Cost window_cost(const Chain* chain, const int64_t* weights, int64_t first,
                      int64_t last) noexcept nogil:
    cdef Cost cost = table_cost(chain)
    cdef double columns = last_column(chain, weights, last) + 1, peak = <double>last / weights[0]
    cdef double height, fall, cells
    cdef Stage stage
    cdef Py_ssize_t i
    for i in range(chain.r):
        # Over j, the length of a row rises to `height` and then falls, both along straight lines.
        stage = plan_stage(chain, weights, i, first, last)
        height = max(0.0, peak * stage.gap - stage.low)
        fall = min(height / stage.weight, chain.n1 - peak)
        cells = height * height / (2.0 * max(1, stage.gap))
        cells += fall * (height - fall * stage.weight / 2)
        cells += STEPS_PER_ROW * columns
        cost.steps += cells * (2.0 * stage.states - 1)
        cost.doubles += <double>stage.width * stage.states + sizeof(Stage) / sizeof(double)
    cost.steps += last - first + 1
    cost.doubles += last - first + 1
    return cost


cdef inline void make_move(const Sweep* sweep, const Move* move, int64_t start,
                           int64_t n) noexcept nogil:
    if move.target == NULL:
        add(move.side, move.enter * sweep.path.sum(move.source + start, n))
    else:
        sweep.path.blend(move.target + start, move.stay, move.source + start, move.enter, n)


cdef void make_waiting_moves(Sweep* sweep) noexcept nogil:
    # No step lowers s + j (weight - least), for any `least` up to the weights of these stages. So
    # all the moves can be made on one slice of that coordinate, in the cache, before the next.
    cdef int64_t least = INT64_MAX, edge = INT64_MAX, following, start, stop
    cdef Move* move
    cdef Py_ssize_t k
    for k in range(sweep.waiting):
        least = min(least, sweep.moves[k].weight)
    for k in range(sweep.waiting):
        move = &sweep.moves[k]
        move.s += move.j * (move.weight - least)
        edge = min(edge, move.s)
    while edge < INT64_MAX and not sweep.stopped:
        following = INT64_MAX
        for k in range(sweep.waiting):
            move = &sweep.moves[k]
            start, stop = max(0, edge - move.s), min(move.n, edge + SLICE - move.s)
            if start < stop:
                make_move(sweep, move, start, stop - start)
            if stop < move.n:
                following = min(following, move.s + max(0, stop))
        edge = following
        sweep.stopped = should_stop(sweep.chain, &sweep.unpolled, sweep.waiting * SLICE)
    sweep.waiting = 0


cdef inline void plan_move(Sweep* sweep, Move move) noexcept nogil:
    if move.n <= 0:
        return
    if not sweep.batched:
        make_move(sweep, &move, 0, move.n)
        return
    sweep.moves[sweep.waiting] = move
    sweep.waiting += 1
    if sweep.waiting == BATCH:
        make_waiting_moves(sweep)


cdef inline int64_t length(const Stage* stage, int64_t last, int64_t j) noexcept nogil:
    return max(0, highest(stage, last, j) - stage.low + 1)


cdef int64_t update_stage(Sweep* sweep, Py_ssize_t i, int64_t j) noexcept nogil:
    """Take the rows of stage i from j - 1 to j, with stage i - 1 at j. Return the work done."""
    cdef const Chain* chain = sweep.chain
    cdef const Stage* stage = &sweep.stages[i]
    cdef const Stage* before = stage - 1 if i else NULL
    cdef int64_t last = sweep.window.last, low = stage.low, weight = stage.weight, g, alone
    cdef int64_t n = length(stage, last, j), held = length(stage, last, j - 1) if j else 0
    cdef int64_t arriving = length(before, last, j) if i else 0
    # The arriving row ends where this one does. What does not fit lies below the window.
    cdef int64_t joining = min(n, arriving), missed = arriving - joining
    cdef double stay, enter
    cdef double* row
    cdef const double* source
    if not (held or arriving or n):
        return 0
    for g in range(stage.states):
        row, alone = stage.rows + g * stage.width, n
        stay = step_from(chain, i, g, j - 1).x if j else 1
        plan_move(sweep, Move(NULL, &sweep.above, row + n, 0, stay, held - n, low + n, j, weight))
        if arriving and g < before.states:
            source, alone = before.rows + g * before.width, n - joining
            enter = step_from(chain, i - 1, g, j).seen
            plan_move(sweep, Move(NULL, &sweep.below, source, 0, enter, missed, before.low, j,
                                  before.weight))
            plan_move(sweep, Move(row + alone, NULL, source + missed, stay, enter, joining,
                                  low + alone, j, weight))
        plan_move(sweep, Move(row, NULL, row, stay, 0, alone, low, j, weight))
        if g:
            enter = step_from(chain, i, g - 1, j).unseen
            plan_move(sweep, Move(row, NULL, row - stage.width, 1, enter, n, low, j, weight))
    return stage.states * (n + STEPS_PER_ROW)


cdef void finish_column(Sweep* sweep, int64_t j) noexcept nogil:
    """End the test after j failures of X: move mass from the last stage to the window."""
    cdef Py_ssize_t i = sweep.chain.r - 1
    cdef const Stage* stage = &sweep.stages[i]
    cdef int64_t n = length(stage, sweep.window.last, j), low = stage.low, weight = stage.weight, g
    cdef int64_t offset = low + j * weight - sweep.window.first, missed = min(n, max(0, -offset))
    cdef const double* row
    cdef double enter
    for g in range(stage.states if n else 0):
        row, enter = stage.rows + g * stage.width, step_from(sweep.chain, i, g, j).seen
        plan_move(sweep, Move(NULL, &sweep.below, row, 0, enter, missed, low, j, weight))
        plan_move(sweep, Move(sweep.window.pmf + max(0, offset), NULL, row + missed, 1, enter,
                              n - missed, low + missed, j, weight))


cdef bint is_settled(Sweep* sweep, int64_t j) noexcept nogil:
    """Whether the mass left in the rows is below the last bit of every result, so may be left."""
    cdef const Window* window = sweep.window
    cdef const Stage* stage
    cdef double least = min(sweep.below.value, sweep.above.value), left = 0
    cdef int64_t s = window.last - window.first, g
    cdef Py_ssize_t i
    while s >= 0 and least > 0:
        least, s = min(least, window.pmf[s]), s - 1
    if least == 0:
        return False
    make_waiting_moves(sweep)
    for i in range(sweep.chain.r - 1, -1, -1):  # the last stages hold the most
        stage = &sweep.stages[i]
        for g in range(stage.states):
            left += sweep.path.sum(stage.rows + g * stage.width, length(stage, window.last, j))
        if left > ldexp(least, -60):
            return False
    return True


cdef Status run_sweep(Sweep* sweep, int64_t columns) noexcept nogil:
    # A band of columns moves through the stages as a slanted front, so that the moves of a batch
    # come back to the same few rows.
    cdef Py_ssize_t r = sweep.chain.r, front, i
    cdef int64_t start = 0, band = WIDE_BAND if sweep.batched else NARROW_BAND, lag, steps
    while start < columns:
        band = min(band, columns - start)
        for front in range(r + band - 1):
            for lag in range(max(0, front - r + 1), min(band, front + 1)):
                i = front - lag
                steps = update_stage(sweep, i, start + lag)
                if i == r - 1:
                    finish_column(sweep, start + lag)
                if sweep.stopped or should_stop(sweep.chain, &sweep.unpolled, steps + 10):
                    return STOPPED
        start += band
        if start % WIDE_BAND == 0 and is_settled(sweep, start - 1):
            break
    make_waiting_moves(sweep)
    return STOPPED if sweep.stopped else DONE


cdef Status fill_window(const Chain* chain, const int64_t* weights, Window* window) noexcept nogil:
    cdef int64_t size = 0, widest = 0, count = window.last - window.first + 1, s
    cdef Py_ssize_t i
    cdef Stage stage
    for i in range(chain.r):
        stage = plan_stage(chain, weights, i, window.first, window.last)
        size, widest = size + stage.width * stage.states, max(widest, stage.width)
    cdef double* rows = <double*>calloc(size, sizeof(double))
    cdef Stage* stages = <Stage*>malloc(chain.r * sizeof(Stage))
    cdef Move* moves = <Move*>malloc(BATCH * sizeof(Move))
    cdef Sweep sweep = Sweep(chain, vector_path(), stages, window, Sum(0, 0), Sum(0, 0),
                             widest > SHORT_ROW, False, 0, 0, moves)
    cdef Status status = NO_MEMORY
    if rows != NULL and stages != NULL and moves != NULL:
        size = 0
        for i in range(chain.r):
            stages[i] = plan_stage(chain, weights, i, window.first, window.last)
            stages[i].rows = rows + size
            size += stages[i].width * stages[i].states
        rows[0] = ldexp(1, SCALE)
        memset(window.pmf, 0, count * sizeof(double))
        status = run_sweep(&sweep, last_column(chain, weights, window.last) + 1)
        for s in range(count):
            window.pmf[s] = probability(window.pmf[s])
    window.below, window.above = probability(sweep.below.value), probability(sweep.above.value)
    free(rows)
    free(stages)
    free(moves)
    return status


cdef void fill_tail(double beyond, const double* pmf, int64_t n, int64_t step,
                    double* tail) noexcept nogil:
    """Write the probability that lies before each value, going from one end of a window."""
    cdef Sum total = Sum(beyond, 0)
    cdef int64_t k
    for k in range(n):
        tail[k * step] = total.value
        add(&total, pmf[k * step])


cdef double null_mean(const Chain* chain, const int64_t* weights) noexcept nogil:
    cdef double survivors = chain.n1, run
    cdef Sum total = Sum(0, 0)
    cdef Py_ssize_t i
    for i in range(chain.r):
        run = survivors / (chain.at_risk[i] + 1.0)
        survivors = run * chain.at_risk[i]
        add(&total, weights[i] * run)
    return total.value


cdef void run_moments(double b, double survivors, double[5][5] out) noexcept nogil:
    """Central moment k of a run, as the polynomial sum of out[k][l] D^l.

    Given survivors + D units of X on test, and b of Y, the run is beta-binomial with shapes 1, b.
    """
    cdef double a = b + 1, n = survivors, unit = b / (a * a * (a + 1))
    cdef double square = 6 + 3 * b / a - 18 * b / (a * a), line = 6 * a + 3 * b - 18 * b / a
    cdef double[3] variance = [unit * n * (n + a), unit * (2 * n + a), unit]
    # The third and fourth moments are the variance times these, over their scales.
    cdef double[3] third = [a + 2 * n, 2, 0]
    cdef double[3] fourth = [(a - 6) * b + (line + square * n) * n, line + 2 * square * n, square]
    cdef int k, power
    memset(out, 0, 25 * sizeof(double))
    out[0][0] = 1
    for k in range(3):
        out[2][k] = variance[k]
        for power in range(3):
            out[3][k + power] += variance[k] * third[power] * (b - 1) / (a * (a + 2))
            out[4][k + power] += variance[k] * fourth[power] / ((a + 2) * (a + 3))


cdef void advance_moments(double[5][5] joint, double[5][5] run, double effect,
                          double kept) noexcept nogil:
    """Take joint[x][y] = E M^x D^y to that of M + effect e and kept D - e, for a run's error e."""
    cdef double[5][5][5] mixed  # E M^x D^y e^k, with each of M and D replaced in turn
    cdef double factor
    cdef int x, y, k, power
    for x in range(5):
        factor = 1
        for y in range(5 - x):
            for k in range(5 - x - y):
                mixed[x][y][k] = 0
                for power in range(k + 1):
                    mixed[x][y][k] += factor * run[k][power] * joint[x][y + power]
            factor *= kept
    # Each pass replaces one more factor of every power, as in Pascal's triangle.
    for power in range(1, 5):
        for x in range(4, power - 1, -1):
            for y in range(5 - x):
                for k in range(5 - x - y):
                    mixed[x][y][k] += effect * mixed[x - 1][y][k + 1]
    for power in range(1, 5):
        for y in range(4, power - 1, -1):
            for x in range(5 - y):
                for k in range(5 - x - y):
                    mixed[x][y][k] -= mixed[x][y - 1][k + 1]
    for x in range(5):
        for y in range(5 - x):
            joint[x][y] = mixed[x][y][0]


cdef Status null_moments(const Chain* chain, const int64_t* weights, Moments* out) noexcept nogil:
    # S - E S is a martingale M: the error of each run times its effect, which is the run's weight
    # less the weight that a surviving unit expects later. The moments of an error are polynomials
    # in D, the surplus of survivors, so the joint moments of M and D close at every order.
    cdef double[5][5] joint, run
    cdef double b, effect, survivors = chain.n1, unpolled = 0
    cdef Py_ssize_t i, r = chain.r
    cdef double* effects = <double*>malloc(r * sizeof(double))
    if effects == NULL:
        return NO_MEMORY
    effects[r - 1] = effect = weights[r - 1]
    for i in range(r - 1, 0, -1):
        b = chain.at_risk[i]
        effects[i - 1] = effect = (weights[i - 1] - weights[i]) + effect * b / (b + 1)
    memset(joint, 0, sizeof(joint))
    joint[0][0] = 1
    for i in range(r):
        b = chain.at_risk[i]
        run_moments(b, survivors, run)
        advance_moments(joint, run, effects[i], b / (b + 1))
        survivors *= b / (b + 1)
        if should_stop(chain, &unpolled, 1000):
            free(effects)
            return STOPPED
    free(effects)
    cdef double var = joint[2][0]
    out.mean, out.var = null_mean(chain, weights), var
    out.skew, out.kurtosis = joint[3][0] / var / sqrt(var), joint[4][0] / var / var - 3
    return DONE


def statistic(const int64_t[::1] weights, const int64_t[::1] m):
    """The value of S for the runs m."""
    return weighted_sum(&weights[0], &m[0], m.shape[0])


def cost(Experiment experiment, const int64_t[::1] weights, int64_t first, int64_t last):
    """The steps and the doubles that `splits` would take."""
    cdef Cost total = window_cost(&experiment.chain, &weights[0], first, last)
    return total.steps, total.doubles


def splits(Experiment experiment, const int64_t[::1] weights, int64_t first, int64_t last):
    """Rows of P(S < t), P(S = t) and P(S > t), with a column for each t from first to last."""
    cdef const Chain* chain = experiment.ready()
    cdef int64_t count = last - first + 1
    result = np.empty((3, count))
    cdef double[:, ::1] out = result
    cdef Window window = Window(first, last, &out[1, 0], 0, 0)
    cdef Status status
    with nogil:
        status = fill_window(chain, &weights[0], &window)
        if status == DONE:
            fill_tail(window.below, &out[1, 0], count, 1, &out[0, 0])
            fill_tail(window.above, &out[1, count - 1], count, -1, &out[2, count - 1])
    raise_for(status)
    return result


def mean(Experiment experiment, const int64_t[::1] weights):
    """The mean of S under the null hypothesis, at a small part of the cost of `moments`."""
    return null_mean(&experiment.chain, &weights[0])


def moments(Experiment experiment, const int64_t[::1] weights):
    """The mean, variance, skewness and excess kurtosis of S under the null hypothesis."""
    cdef Moments result
    cdef Status status
    with nogil:
        status = null_moments(&experiment.chain, &weights[0], &result)
    raise_for(status)
    return result.mean, result.var, result.skew, result.kurtosis


def attainable(int n1, const int64_t[::1] distinct_weights):
    """The values that S can take: the sums of at most n1 weights, with repeats. They descend."""
    fewest = np.full(n1 * distinct_weights[0] + 1, n1 + 1, np.intc)
    cdef int[::1] terms = fewest
    cdef int64_t weight, s
    cdef Py_ssize_t i
    terms[0] = 0
    for i in range(distinct_weights.shape[0]):
        weight = distinct_weights[i]
        with nogil:
            for s in range(weight, terms.shape[0]):
                terms[s] = min(terms[s], terms[s - weight] + 1)
        PyErr_CheckSignals()
    return np.flatnonzero(fewest <= n1)
