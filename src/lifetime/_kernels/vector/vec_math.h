/* Branch-free exp and log for the wide paths, good to about two units in the last place. */

/* log 2 in two parts; the first has 32 bits, so its product with an exponent is exact. */
#define LOG2_HIGH 0x1.62e42feep-1
#define LOG2_LOW 0x1.a39ef35793c76p-33

/* expm1(r) for |r| <= log(2)/2, by the Taylor series. Odd and even terms are summed apart,
 * which halves the chain of dependent operations. */
INLINE vec small_expm1(vec r)
{
    vec q = r * r;
    vec even = 1.0 / 479001600 * q + 1.0 / 3628800;
    vec odd = 1.0 / 6227020800 * q + 1.0 / 39916800;
    even = (((even * q + 1.0 / 40320) * q + 1.0 / 720) * q + 1.0 / 24) * q + 0.5;
    odd = (((odd * q + 1.0 / 362880) * q + 1.0 / 5040) * q + 1.0 / 120) * q + 1.0 / 6;
    return (odd * r + even) * q + r;
}

INLINE vec vexp(vec x)
{
    /* In this order of arguments a NaN passes through the clamps. */
    x = vmin(splat(750), vmax(splat(-750), x));
    vec k = (x * 1.4426950408889634 + 0x1.8p52) - 0x1.8p52;  /* the nearest whole number */
    vec r = (x - k * LOG2_HIGH) - k * LOG2_LOW;
    return times_power_of_two(1 + small_expm1(r), k);
}

INLINE vec vexpm1(vec x)
{
    return where(less(vabs(x), splat(0.3465)), small_expm1(x), vexp(x) - 1);
}

/* For positive finite x only: log f = 2 atanh((f - 1)/(f + 1)), with f brought near 1. */
INLINE vec vlog(vec x)
{
    vec k, f = split(x, &k);
    mask high = less(splat(1.4142135623730951), f);
    f = where(high, 0.5 * f, f) - 1;
    k = where(high, k + 1, k);
    vec s = f / (2 + f), q = s * s, q2 = q * q;
    vec first = (((2.0 / 19 * q2 + 2.0 / 15) * q2 + 2.0 / 11) * q2 + 2.0 / 7) * q2 + 2.0 / 3;
    vec second = (((2.0 / 21 * q2 + 2.0 / 17) * q2 + 2.0 / 13) * q2 + 2.0 / 9) * q2 + 2.0 / 5;
    /* 2 s = f - s f, and f is exact. */
    return k * LOG2_HIGH + (f - (s * (f - q * (second * q + first)) - k * LOG2_LOW));
}

/* For -1/2 <= x <= 1: what rounding takes from 1 + x is put back, to first order. */
INLINE vec vlog1p(vec x)
{
    vec u = 1 + x;
    return vlog(u) + (x - (u - 1)) * (2 - u);
}
