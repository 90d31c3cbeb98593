# The vector code, by the path chosen at run time. vector/path.h documents every field.

from libc.stdint cimport int64_t


cdef extern from "path.h":
    enum: MAX_LANES
    enum: GROUP_SUMS
    enum: ROW_BLOCK

    ctypedef enum StandardLaw:
        EXTREME_VALUE
        NORMAL
        LOGISTIC

    ctypedef struct RowSums:
        double value, size, d, g, gy, h, hy, hyy

    ctypedef struct NormalTails:
        double log_sf[ROW_BLOCK]
        double hazard[ROW_BLOCK]
        double excess[ROW_BLOCK]

    ctypedef struct RowSpan:
        double failures, first_failure, last_time

    ctypedef struct RowMoments:
        double first, second, later, widest

    ctypedef struct LaneJob:
        StandardLaw law
        bint logged, shape_scale, ascending
        int location, spread
        double known_b, mean, sd
        Py_ssize_t rows, m
        const double* times
        const double* removals
        double* work
        double* params
        double* se
        double* cov
        double* loglik

    ctypedef struct GroupJob:
        Py_ssize_t rows, stride, k
        bint marginal
        const int64_t* starts
        const double* x
        const double* units
        const double* failures
        double* work
        double* sums
        double* scale
        double* loglik
        double* loc

    ctypedef struct RunStage:
        Py_ssize_t n, longest
        bint promote
        const double* p
        const double* q
        double* lower
        double* equal

    ctypedef struct VectorPath:
        const char* name
        bint split_rows(const double* low, const double* high, Py_ssize_t n, double birth,
                        double* t, double* d, double* r, RowSpan* span) noexcept nogil
        RowMoments shift_rows(double* y, const double* d, const double* r, Py_ssize_t n,
                              double shift) noexcept nogil
        void log_ratios(const double* t, Py_ssize_t n, double origin, double* y) noexcept nogil
        void log1p_ratios(const double* x, Py_ssize_t n, double unit, double* y) noexcept nogil
        void exp_ratios(double* y, Py_ssize_t n, double origin) noexcept nogil
        void expm1s(double* x, Py_ssize_t n) noexcept nogil
        void normal_tails(const double* z, Py_ssize_t n, NormalTails* tails) noexcept nogil
        void power_series(const double* c, int terms, const double* x, Py_ssize_t n,
                          double* y) noexcept nogil
        void invert_hazards(StandardLaw law, double* x, Py_ssize_t n) noexcept nogil
        void sum_rows(StandardLaw law, const double* y, const double* d, const double* r,
                      Py_ssize_t n, double b, double v, RowSums* sums) noexcept nogil
        void fit_lanes(const LaneJob* job) noexcept nogil
        void fit_fatigue_lanes(const LaneJob* job) noexcept nogil
        void fit_groups(const GroupJob* job) noexcept nogil
        void blend(double* y, double a, const double* x, double b, Py_ssize_t n) noexcept nogil
        double sum(const double* x, Py_ssize_t n) noexcept nogil
        double dot(const double* x, const double* y, Py_ssize_t n) noexcept nogil
        double advance_runs(const RunStage* stage) noexcept nogil


cdef const VectorPath* vector_path() noexcept nogil
