/* Four lanes: AVX2 with fused multiply-add. */
#include <immintrin.h>

#define LANES 4
#define PATH_NAME "avx2"
#define ON_PATH(name) name##_avx2

typedef double vec __attribute__((vector_size(32)));
typedef __m256i mask;

INLINE vec splat(double x) { return _mm256_set1_pd(x); }
INLINE vec load(const double *x) { return _mm256_loadu_pd(x); }
INLINE void store(double *x, vec value) { _mm256_storeu_pd(x, value); }
INLINE mask first_lanes(ptrdiff_t count)
{
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
}
INLINE vec load_first(const double *x, ptrdiff_t count, vec fill)
{
    mask first = first_lanes(count);
    return _mm256_blendv_pd(fill, _mm256_maskload_pd(x, first), (vec)first);
}
INLINE void store_first(double *x, ptrdiff_t count, vec value)
{
    _mm256_maskstore_pd(x, first_lanes(count), value);
}
INLINE double total(vec x) { return (x[0] + x[2]) + (x[1] + x[3]); }
INLINE vec gather(const double *x, const ptrdiff_t *at)
{
    return _mm256_setr_pd(x[at[0]], x[at[1]], x[at[2]], x[at[3]]);
}
INLINE mask less(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE mask at_most(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LE_OQ); }
INLINE int any(mask m) { return _mm256_movemask_pd((vec)m); }
INLINE vec where(mask m, vec yes, vec no) { return _mm256_blendv_pd(no, yes, (vec)m); }
INLINE vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
INLINE vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
INLINE vec vabs(vec x) { return _mm256_andnot_pd(splat(-0.0), x); }
INLINE vec vsqrt(vec x) { return _mm256_sqrt_pd(x); }

/* 2^k for a whole k from -1022 to 1023: the sum leaves the biased exponent in the low bits. */
INLINE vec power_of_two(vec k) { return (vec)_mm256_slli_epi64((mask)(k + (0x1p52 + 1023)), 52); }

/* x 2^k, by two factors so that it overflows and underflows as a product does. */
INLINE vec times_power_of_two(vec x, vec k)
{
    vec half = (0.5 * k + 0x1.8p52) - 0x1.8p52;
    return x * power_of_two(half) * power_of_two(k - half);
}

/* The f in [1, 2) with x = f 2^exponent, for positive finite x. */
INLINE vec split(vec x, vec *exponent)
{
    mask tiny = less(x, splat(DBL_MIN));
    mask bits = (mask)where(tiny, x * 0x1p54, x);
    vec biased = (vec)(_mm256_srli_epi64(bits, 52) | (mask)splat(0x1p52));
    *exponent = biased - where(tiny, splat(0x1p52 + 1023 + 54), splat(0x1p52 + 1023));
    return (vec)((bits & _mm256_set1_epi64x(0xfffffffffffff)) | (mask)splat(1));
}

#include "vec_math.h"
