# The C-level interface of lifetime. docs/embedding.md is its manual.
#
# Every function returns a status, keeps no state, and may run in many threads at once. Buffers
# belong to the caller. Unless the status is SUCCESS the results are NaN (they are left alone if
# the family, and so their length, is unknown).
#
# A sample is m >= 1 ascending failure times, with removals[i] units withdrawn at times[i].
# `removals` may be NULL for none, and without any the times may be in any order. `params` holds the
# k parameters of a family in its order, and a matrix has k rows of k, one after another.

from libc.stdint cimport int64_t


# numpy's own bitgen_t is accepted. It is declared here so that numpy's headers are not needed.
cdef extern from *:
    "struct bitgen;"
    struct bitgen
    ctypedef bitgen bitgen_t "struct bitgen"


cpdef public enum:  # statuses
    SUCCESS "LIFETIME_SUCCESS" = 0
    BAD_INPUT "LIFETIME_BAD_INPUT" = 1
    NO_ESTIMATE "LIFETIME_NO_ESTIMATE" = 2          # valid data, on which the result does not exist
    NUMERICAL_ERROR "LIFETIME_NUMERICAL_ERROR" = 3  # a solver gave up, or a value overflowed
    UNSUPPORTED "LIFETIME_UNSUPPORTED" = 4          # the function does not take this family
    TOO_LARGE "LIFETIME_TOO_LARGE" = 5              # over a stated limit on work or memory
    NO_MEMORY "LIFETIME_NO_MEMORY" = 6

cpdef public enum:  # families
    WEIBULL "LIFETIME_WEIBULL" = 1                        # shape, scale
    LOGNORMAL "LIFETIME_LOGNORMAL" = 2                    # mu, sigma
    LOGLOGISTIC "LIFETIME_LOGLOGISTIC" = 3                # shape, scale
    EXTREME_VALUE "LIFETIME_EXTREME_VALUE" = 4            # loc, scale
    NORMAL "LIFETIME_NORMAL" = 5                          # loc, scale
    LOGISTIC "LIFETIME_LOGISTIC" = 6                      # loc, scale
    EXPONENTIAL "LIFETIME_EXPONENTIAL" = 7                # scale
    HALF_NORMAL "LIFETIME_HALF_NORMAL" = 8                # scale
    GAMMA "LIFETIME_GAMMA" = 9                            # shape, scale
    BIRNBAUM_SAUNDERS "LIFETIME_BIRNBAUM_SAUNDERS" = 10   # alpha, beta
    BURR12 "LIFETIME_BURR12" = 11                         # c, k
    INVERSE_GAUSSIAN "LIFETIME_INVERSE_GAUSSIAN" = 12     # mean, shape
    LINDLEY "LIFETIME_LINDLEY" = 13                       # rate
    EXPONENTIAL2 "LIFETIME_EXPONENTIAL2" = 14             # loc, scale
    WEIBULL3 "LIFETIME_WEIBULL3" = 15                     # shape, scale, loc

# These are far from the families, so that one given for the other is BAD_INPUT.
cpdef public enum:  # precedence statistics
    PRECEDENCE "LIFETIME_PRECEDENCE" = 101
    MAXIMAL "LIFETIME_MAXIMAL" = 102
    WEIGHTED "LIFETIME_WEIGHTED" = 103
    WEIGHTED_MAXIMAL "LIFETIME_WEIGHTED_MAXIMAL" = 104
    RANK_SUM_MINIMAL "LIFETIME_RANK_SUM_MINIMAL" = 105
    RANK_SUM_MAXIMAL "LIFETIME_RANK_SUM_MAXIMAL" = 106
    RANK_SUM_EXPECTED "LIFETIME_RANK_SUM_EXPECTED" = 107


# The maximum likelihood estimate, the inverse of the observed information, and the maximum.
# `cov` and `loglik` may be NULL.
cdef api int fit_mle(int family, Py_ssize_t m, const double *times, const int64_t *removals,
                     double *params, double *cov, double *loglik) noexcept nogil

# The log-likelihood at any parameters, with its gradient and minus its Hessian in them. `score`
# and `information` may be NULL. The two families with a threshold are UNSUPPORTED.
cdef api int log_likelihood(int family, Py_ssize_t m, const double *times, const int64_t *removals,
                            const double *params, double *loglik, double *score,
                            double *information) noexcept nogil

# One E-step and one M-step, from `params` to `updated`, which may be the same buffer. It takes
# NORMAL, LOGNORMAL, EXTREME_VALUE, WEIBULL and BIRNBAUM_SAUNDERS.
cdef api int em_step(int family, Py_ssize_t m, const double *times, const int64_t *removals,
                     const double *params, double *updated) noexcept nogil

# The m ascending failure times of one experiment, from m standard exponential draws. Only one
# thread at a time may use a generator.
cdef api int draw_sample(int family, Py_ssize_t m, const int64_t *removals, const double *params,
                         bitgen_t *generator, double *times) noexcept nogil

# n1 units of X ran beside a sample of Y with r failures and these removals. counts[0] of them
# failed before the first failure of Y, counts[1] between its first and second, and so on.
cdef api int precedence_statistic(int statistic, int64_t n1, Py_ssize_t r, const int64_t *counts,
                                  const int64_t *removals, double *value) noexcept nogil

# The exact p-values of that statistic against shorter lives of X (`less`) and longer ones
# (`greater`). Either may be NULL. Two-sided is twice the smaller, at most 1.
cdef api int precedence_pvalue(int statistic, int64_t n1, Py_ssize_t r, const int64_t *removals,
                               double value, double *less, double *greater) noexcept nogil

# The statistic of the spacings test, from ascending times, or log times for a family in them.
# weights[i] is 1 over the expected gap before times[i]: for the exponential, the units at risk. A
# `located` family has an unknown location, and drops the first gap.
cdef api int spacings_statistic(Py_ssize_t m, const double *times, const double *weights,
                                bint located, double *value) noexcept nogil
