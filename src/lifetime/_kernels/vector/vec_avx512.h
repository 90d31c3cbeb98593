/* Eight lanes: AVX-512 F and DQ. */
#include <immintrin.h>

#define LANES 8
#define PATH_NAME "avx512"
#define ON_PATH(name) name##_avx512

typedef double vec __attribute__((vector_size(64)));
typedef __mmask8 mask;

INLINE vec splat(double x) { return _mm512_set1_pd(x); }
INLINE vec load(const double *x) { return _mm512_loadu_pd(x); }
INLINE void store(double *x, vec value) { _mm512_storeu_pd(x, value); }
INLINE vec load_first(const double *x, ptrdiff_t count, vec fill)
{
    return _mm512_mask_loadu_pd(fill, (mask)((1 << count) - 1), x);
}
INLINE void store_first(double *x, ptrdiff_t count, vec value)
{
    _mm512_mask_storeu_pd(x, (mask)((1 << count) - 1), value);
}
INLINE double total(vec x) { return _mm512_reduce_add_pd(x); }
/* Plain loads: microcode updates have made the gather instruction slow on many processors. */
INLINE vec gather(const double *x, const ptrdiff_t *at)
{
    return _mm512_setr_pd(x[at[0]], x[at[1]], x[at[2]], x[at[3]],
                          x[at[4]], x[at[5]], x[at[6]], x[at[7]]);
}
INLINE mask less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE mask at_most(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE int any(mask m) { return m; }
INLINE vec where(mask m, vec yes, vec no) { return _mm512_mask_blend_pd(m, no, yes); }
INLINE vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
INLINE vec vmin(vec a, vec b) { return _mm512_min_pd(a, b); }
INLINE vec vabs(vec x) { return _mm512_abs_pd(x); }
INLINE vec vsqrt(vec x) { return _mm512_sqrt_pd(x); }
INLINE vec times_power_of_two(vec x, vec k) { return _mm512_scalef_pd(x, k); }

/* The f in [1, 2) with x = f 2^exponent, for positive finite x. */
INLINE vec split(vec x, vec *exponent)
{
    *exponent = _mm512_getexp_pd(x);
    return _mm512_getmant_pd(x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_src);
}

#include "vec_math.h"
