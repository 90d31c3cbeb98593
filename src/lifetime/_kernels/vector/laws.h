/* The three standard laws, on vectors: likelihood terms and inverse cumulative hazards. */
#ifndef LIFETIME_LAWS_H
#define LIFETIME_LAWS_H

#include "path.h"
#include "vec.h"

#define LOG_SQRT_2PI 0.9189385332046728
#define LOG_2 0.6931471805599453

/* RowSums, lane by lane, but with a part of g kept apart in `whole`. */
typedef struct { vec value, size, d, whole, g, gy, h, hy, hyy; } LaneSums;

INLINE LaneSums no_sums(void)
{
    vec zero = splat(0);
    return (LaneSums){zero, zero, zero, zero, zero, zero, zero, zero, zero};
}

/* log(t/origin). Near the origin it keeps the digits that rounding the ratio would lose. */
INLINE vec log_ratio(vec t, vec origin, vec inverse)
{
    vec ratio = t * inverse, excess = (t - origin) * inverse;
    mask near = less(vabs(excess), splat(0.5));
    ratio = where(near, 1 + excess, ratio);
    return vlog(ratio) + where(near, (excess - (ratio - 1)) * (2 - ratio), splat(0));
}

/* h(x) - x for x >= 0, with h the normal hazard. The polynomial comes from
 * tools/normal_hazard_coefficients.py. */
INLINE vec normal_excess(vec x)
{
    static const double c[30] = {
    /* highest power first; error 1.5e-17 */
        -2.8460765997866093e-08, 2.4980980184265374e-08, 2.647945700736663e-07,
        -3.4638615197394996e-07, -1.0205033754780521e-06, 2.2048119670035113e-06,
        1.2351049543176194e-06, -8.023624282000317e-06, 6.841325414588088e-06,
        1.402349216002582e-05, -4.313503701525989e-05, 2.2053256410080834e-05,
        0.00010842442531022823, -0.00023635031910593308, -3.5254213443684073e-06,
        0.000760070956223514, -0.0010814002951812778, -0.0007879895972313888,
        0.004398070849790098, -0.004041614482017188, -0.006933593707280708,
        0.0222324129150875, -0.014677291755175698, -0.04060626225270103,
        0.11308979127835032, -0.08631347401691757, -0.18497224415261287,
        0.738635001014321, -1.4046037904528013, 1.8650396712584212,
    };
    vec inverse = 1 / (x + 5), t = (x - 5) * inverse, q = t * t;
    vec odd = splat(c[0]), even = splat(c[1]);
    for (int i = 2; i < 30; i += 2) {
        odd = odd * q + c[i];
        even = even * q + c[i + 1];
    }
    return (odd * t + even) * inverse;
}

/* -log S(z), if `with_value`; the hazard; and the hazard less z. */
typedef struct { vec cumulative, hazard, gap; } NormalTail;

INLINE NormalTail normal_tail(vec z, int with_value)
{
    mask upper = positive(z);
    vec log_density = -0.5 * z * z - LOG_SQRT_2PI, density = vexp(log_density);
    vec x = vabs(z), excess = normal_excess(x), mirror = x + excess;
    vec odds = density / (mirror - density);  /* of the tail beyond x */
    NormalTail tail = {.cumulative = splat(0), .hazard = where(upper, mirror, odds * mirror)};
    if (with_value) {  /* one logarithm serves both tails; see vlog1p */
        vec u = where(upper, mirror, 1 + odds);
        tail.cumulative = vlog(u) + where(upper, -log_density, (odds - (u - 1)) * (2 - u));
    }
    tail.gap = where(upper, excess, tail.hazard + x);
    return tail;
}

/* rho = d log f(z) + r log S(z) = gain - loss, with rho' = whole + g, -rho'' = h, h' = t. */
typedef struct { vec gain, loss, whole, g, h, t; } Term;

/* The term of d failures and r survivors. Callers pass constants for the law and the flags, so
 * that the compiler drops what is not needed. */
INLINE Term term_at(StandardLaw law, int with_value, int with_survivors, vec z, vec d, vec r)
{
    Term term = {.gain = d * z, .loss = splat(0), .whole = splat(0), .t = splat(0)};
    if (law == EXTREME_VALUE) {
        term.loss = term.h = term.t = (d + r) * vexp(z);
        term.g = d - term.h;
    } else if (law == LOGISTIC) {
        vec odds = vexp(-vabs(z)), large = 1 / (1 + odds), small = odds * large;
        vec weight = 2 * d + r;
        if (with_value)
            term.loss = weight * (vmax(z, splat(0)) + vlog1p(odds));
        /* Far in the tails rho' is nearly a whole number. Those cancel exactly in a sum of their
         * own, which leaves the small remainders that place the maximum. */
        term.whole = where(positive(z), d - weight, d);
        term.g = weight * where(positive(z), small, -small);
        term.h = weight * small * large;
        term.t = term.h * where(positive(z), small - large, large - small);
    } else {
        term.gain = d * (-0.5 * z * z);
        term.g = -d * z;
        term.h = d;
        if (with_survivors) {
            NormalTail tail = normal_tail(z, with_value);
            term.loss = r * tail.cumulative;
            term.g = term.g - r * tail.hazard;
            term.h = term.h + r * tail.hazard * tail.gap;
            term.t = r * tail.hazard * (tail.gap * (tail.gap + tail.hazard) - 1);
        }
    }
    return term;
}

/* Add that term at z = b y + v. */
INLINE void add_row(LaneSums *sums, StandardLaw law, int with_value, int with_survivors,
                    vec y, vec z, vec d, vec r)
{
    Term term = term_at(law, with_value, with_survivors, z, d, r);
    if (with_value) {
        sums->value += term.gain - term.loss;
        sums->size += vabs(term.gain) + vabs(term.loss);
        sums->d += d;
    }
    if (law == LOGISTIC) {
        sums->whole += term.whole;
        sums->gy += term.whole * y;
    }
    sums->g += term.g;
    sums->gy += term.g * y;
    sums->h += term.h;
    sums->hy += term.h * y;
    sums->hyy += term.h * y * y;
}

/* The x >= 0 with -log S(x) = depth >= log 2, for the normal law. */
INLINE vec normal_depth_inverse(vec depth)
{
    /* The start is within 0.03 of the root, and each Halley step cubes the error. */
    vec s = vsqrt(depth) * 1.4142135623730951;
    vec x = vmax(s - 1 / (0.5568 + 0.2652 * s), splat(0));
    for (int step = 0; step < 2; step++) {
        vec excess = normal_excess(x), hazard = x + excess;
        vec newton = ((0.5 * x * x - depth) + vlog(hazard) + LOG_SQRT_2PI) / hazard;
        x = x - newton / (1 - 0.5 * newton * excess);
    }
    return x;
}

INLINE vec invert_hazard(StandardLaw law, vec cumulative)
{
    if (law == EXTREME_VALUE)
        return vlog(cumulative);
    vec log_cdf = vlog(-vexpm1(-cumulative));
    if (law == LOGISTIC)
        return cumulative + log_cdf;
    vec x = normal_depth_inverse(vmax(cumulative, -log_cdf));
    return where(less(cumulative, splat(LOG_2)), -x, x);
}

#endif
