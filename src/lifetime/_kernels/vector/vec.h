/* `vec` holds LANES doubles and takes + - * /, with scalars too; `mask` is one truth value for
 * each lane. A vec_*.h file gives the other operations for one instruction set. */
#ifndef LIFETIME_VEC_H
#define LIFETIME_VEC_H

#include <float.h>
#include <math.h>
#include <stddef.h>

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

#if defined(LIFETIME_AVX512)
#include "vec_avx512.h"
#elif defined(LIFETIME_AVX2)
#include "vec_avx2.h"
#else
#include "vec_baseline.h"
#endif

INLINE mask positive(vec x) { return less(splat(0), x); }

INLINE mask but_not(mask a, mask b) { return a & (a ^ b); }

INLINE mask is_finite(vec x) { return less(vabs(x), splat(INFINITY)); }

/* The next min(count, LANES) values, with `fill` in the lanes beyond them. */
INLINE vec load_some(const double *x, ptrdiff_t count, double fill)
{
    return count >= LANES ? load(x) : load_first(x, count, splat(fill));
}

/* Write the first min(count, LANES) lanes, `stride` apart. */
INLINE void store_some(double *x, ptrdiff_t stride, ptrdiff_t count, vec value)
{
    double lanes[LANES];
    if (stride == 1 && count >= LANES) {
        store(x, value);
    } else if (stride == 1) {
        store_first(x, count, value);
    } else {
        store(lanes, value);
        for (int i = 0; i < LANES && i < count; i++)
            x[i * stride] = lanes[i];
    }
}

INLINE double greatest(vec x)
{
    double lanes[LANES], most = -INFINITY;
    store(lanes, x);
    for (int i = 0; i < LANES; i++)
        most = lanes[i] > most ? lanes[i] : most;
    return most;
}

#endif
