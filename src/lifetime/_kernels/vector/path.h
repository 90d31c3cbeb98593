/* The contract between the Cython kernels and the vector code.
 *
 * The sources in this folder are written once, on the type `vec` of vec.h, and compiled once for
 * each instruction set. Each build fills one VectorPath, and dispatch.c says which of them the
 * processor can run. */
#ifndef LIFETIME_PATH_H
#define LIFETIME_PATH_H

#include <stddef.h>
#include <stdint.h>

#define MAX_LANES 8
#define GROUP_SUMS 5
#define ROW_BLOCK 64
#define JET_PARTS 6

typedef enum { EXTREME_VALUE, NORMAL, LOGISTIC } StandardLaw;

/* Sums over rows of rho(z) = d log f(z) + r log S(z), at z = b y + v. */
typedef struct {
    double value;       /* rho, without the constant of the density */
    double size;        /* the sum of the sizes of the terms, which bounds the rounding */
    double d;           /* the number of failures */
    double g, gy;       /* rho' and rho' y */
    double h, hy, hyy;  /* -rho'', times 1, y and y^2 */
} RowSums;

/* The normal law at up to ROW_BLOCK values of z: log S, the hazard, and the hazard less z. */
typedef struct { double log_sf[ROW_BLOCK], hazard[ROW_BLOCK], excess[ROW_BLOCK]; } NormalTails;

/* What `split_rows` learns of failures and survivors. */
typedef struct { double failures, first_failure, last_time; } RowSpan;

/* Sums over rows at y, of d failures and r survivors. */
typedef struct {
    double first, second;  /* d y and d y^2 */
    double later;          /* the positive r at y >= 0 */
    double widest;         /* the greatest y, or 0 */
} RowMoments;

/* Samples that share one scheme, to be fitted one in each lane. */
typedef struct {
    StandardLaw law;
    int logged;              /* the law is that of log t */
    int shape_scale;         /* report 1/sigma and exp(mu), not sigma and mu */
    int location, spread;    /* places in the parameter order; spread is -1 if there is none */
    double known_b;          /* 1/sigma if it is known, else 0 */
    double mean, sd;         /* of the plotting positions, which give the start */
    int ascending;           /* leave a row alone unless it ascends */
    ptrdiff_t rows, m;
    const double *times;     /* (rows, m) */
    const double *removals;  /* (m) */
    double *work;            /* (2 m, MAX_LANES) */
    double *params, *se;     /* (k, rows) */
    double *cov;             /* (rows, k, k) */
    double *loglik;          /* (rows); NaN marks a row that is left to the general solver */
} LaneJob;

/* Experiments whose extreme value groups share a scale, to be fitted one in each lane. */
typedef struct {
    ptrdiff_t rows, stride, k;
    int marginal;             /* count one failure less in each group */
    const int64_t *starts;    /* (k + 1); group i is the columns from starts[i] to starts[i + 1] */
    const double *x;          /* (rows, stride) */
    const double *units;      /* (stride); positive */
    const double *failures;   /* (stride); those of the units that failed there */
    double *work;             /* (the columns of the groups, MAX_LANES) */
    double *sums;             /* (k, GROUP_SUMS, MAX_LANES) */
    double *scale, *loglik;   /* (rows); NaN where there is no estimate */
    double *loc;              /* (rows, k) */
} GroupJob;

/* One stage of a chain on j = 0..n-1: a run of steps to j + 1, each with the chance p[j], which
 * ends with the chance q[j]. Every array has MAX_LANES zeros before it and after it. */
typedef struct {
    ptrdiff_t n;
    ptrdiff_t longest;      /* the longest run that stays in the chain */
    int promote;            /* a run of just that length moves its mass from lower to equal */
    const double *p, *q;
    double *lower, *equal;  /* the masses, updated in place */
} RunStage;

typedef struct {
    const char *name;
    /* Copy the times to t, and set (d, r) to (1, 0) where high = low and to (0, 1) where it is inf.
     * Return 0 if a row is neither, or is not after `birth`. */
    int (*split_rows)(const double *low, const double *high, ptrdiff_t n, double birth, double *t,
                      double *d, double *r, RowSpan *span);
    /* y <- y - shift, and the sums there */
    RowMoments (*shift_rows)(double *y, const double *d, const double *r, ptrdiff_t n,
                             double shift);
    /* y = log(t/origin), for positive finite t. The arrays may be the same. */
    void (*log_ratios)(const double *t, ptrdiff_t n, double origin, double *y);
    /* y = log(1 + x/unit), or -inf where that has no logarithm or is NaN. It must not overflow. */
    void (*log1p_ratios)(const double *x, ptrdiff_t n, double unit, double *y);
    /* y <- origin exp(y) */
    void (*exp_ratios)(double *y, ptrdiff_t n, double origin);
    /* x <- exp(x) - 1 */
    void (*expm1s)(double *x, ptrdiff_t n);
    void (*normal_tails)(const double *z, ptrdiff_t n, NormalTails *tails);
    /* y[i] = the sum over j of c[j] x[i]^j, where each c[j] and y[i] is JET_PARTS values */
    void (*power_series)(const double *c, int terms, const double *x, ptrdiff_t n, double *y);
    /* x <- the z at which the cumulative hazard of the law is x, for positive finite x */
    void (*invert_hazards)(StandardLaw law, double *x, ptrdiff_t n);
    void (*sum_rows)(StandardLaw law, const double *y, const double *d, const double *r,
                     ptrdiff_t n, double b, double v, RowSums *sums);
    void (*fit_lanes)(const LaneJob *job);
    /* Birnbaum-Saunders samples. Of the job it reads the fields from `mean` on. */
    void (*fit_fatigue_lanes)(const LaneJob *job);
    void (*fit_groups)(const GroupJob *job);
    /* y <- a y + b x, for values >= 0; a result below 2^-900 becomes 0. x may be y. */
    void (*blend)(double *y, double a, const double *x, double b, ptrdiff_t n);
    double (*sum)(const double *x, ptrdiff_t n);
    double (*dot)(const double *x, const double *y, ptrdiff_t n);
    /* Advance the masses by one stage, and return the mass whose run would be longer. */
    double (*advance_runs)(const RunStage *stage);
} VectorPath;

/* The paths that this processor can run, from the baseline up; NULL past the last. */
const VectorPath *runnable_path(int index);

#endif
