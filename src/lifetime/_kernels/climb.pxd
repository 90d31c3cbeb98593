# The highest point of a function of one variable, or the end of the line towards which it keeps
# rising. A rise that rounding could explain does not count.

cdef struct Probe:
    double x
    double value  # -inf where it cannot be computed
    double slope, curvature, noise
    # The rest belongs to the function: the point (b, v) at x, its derivative in x, and the end
    # that a search inside the function ran to.
    double b, v, db, dv
    int inner_end

# Fills `out` for this x. `near` is an earlier probe, from which inner searches can start.
ctypedef void (*Function)(void* context, double x, const Probe* near, Probe* out) noexcept nogil

cdef struct Line:
    Function f
    void* context
    bint logarithmic   # x is a log, so steps of 1 matter everywhere; otherwise they grow with |x|
    bint peaked        # it is known to fall away at both ends
    double limit       # |x| beyond this is the end of the line
    double hopeless    # `survey` turns back once the value is this far below the best

cdef enum End:
    LOW_END = -1
    PEAK = 0
    HIGH_END = 1
    NOWHERE = 2  # no finite value was found


# Go uphill from the probe `best`, and leave there the highest point reached.
cdef End climb(const Line* line, Probe* best) noexcept nogil

# Walk from `start` in one direction and climb every further rise. Replace `best` by what is
# higher, and return the End that it belongs to; `end` is that of `best` on entry.
cdef End survey(const Line* line, Probe start, int direction, Probe* best, End end) noexcept nogil

# `climb`, and then `survey` both ways.
cdef End summit(const Line* line, Probe* best) noexcept nogil
