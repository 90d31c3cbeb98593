/* Multiply-adds on probability masses, for the Markov chains of the rank tests. */
#include <stdint.h>

#include "path.h"
#include "vec.h"

/* Dropping such masses keeps subnormal numbers, which are slow, out of the chains. */
#define NEGLIGIBLE 0x1p-900

INLINE vec kept(vec x) { return where(less(x, splat(NEGLIGIBLE)), splat(0), x); }

void ON_PATH(blend)(double *y, double a, const double *x, double b, ptrdiff_t n)
{
    if (LANES == 1 || n < LANES) {
        for (ptrdiff_t i = 0; i < n; i++) {
            double value = a * y[i] + b * x[i];
            y[i] = value < NEGLIGIBLE ? 0 : value;
        }
        return;
    }
    /* A store that straddles two cache lines costs as much as two, so the loop is aligned. Two
     * vectors that overlap it cover the ends, and are taken from the old values. */
    vec head = kept(a * load(y) + b * load(x));
    vec tail = kept(a * load(y + n - LANES) + b * load(x + n - LANES));
    for (ptrdiff_t i = -(uintptr_t)y % sizeof(vec) / sizeof(double); i + LANES <= n; i += LANES)
        store(y + i, kept(a * load(y + i) + b * load(x + i)));
    store(y, head);
    store(y + n - LANES, tail);
}

double ON_PATH(sum)(const double *x, ptrdiff_t n)
{
    if (n > 1024) /* by halves, so that the rounding grows with log n */
        return ON_PATH(sum)(x, n / 2) + ON_PATH(sum)(x + n / 2, n - n / 2);
    vec even = splat(0), odd = splat(0);
    double rest = 0;
    ptrdiff_t i = 0;
    for (; i + 2 * LANES <= n; i += 2 * LANES) {
        even += load(x + i);
        odd += load(x + i + LANES);
    }
    for (; i < n; i++)
        rest += x[i];
    return total(even + odd) + rest;
}

double ON_PATH(advance_runs)(const RunStage *stage)
{
    const double *p = stage->p;
    double *lower = stage->lower, *equal = stage->equal;
    vec beyond = splat(0);
    /* Downwards, since the new mass at j needs the old masses at j and before. */
    for (ptrdiff_t j = (stage->n - 1) / LANES * LANES; j >= 0; j -= LANES) {
        ptrdiff_t from = j - stage->longest < -LANES ? -LANES : j - stage->longest;
        /* The runs of full length, and by Horner's rule the sum of the shorter ones. */
        vec lower_full = load(lower + from), lower_short = splat(0);
        vec equal_full = load(equal + from), equal_short = splat(0);
        for (; from < j; from++) {
            vec step = load(p + from);
            lower_full *= step;
            equal_full *= step;
            lower_short = lower_short * step + load(lower + from + 1);
            equal_short = equal_short * step + load(equal + from + 1);
        }
        beyond += (lower_full + equal_full) * load(p + j);
        if (stage->promote)
            equal_full += lower_full;
        else
            lower_short += lower_full;
        store(lower + j, kept(lower_short * load(stage->q + j)));
        store(equal + j, kept((equal_short + equal_full) * load(stage->q + j)));
    }
    return total(beyond);
}
