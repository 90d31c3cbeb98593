/* One lane, in standard C, with the exp and log of the C library. */
#define LANES 1
#define PATH_NAME "baseline"
#define ON_PATH(name) name##_baseline

typedef double vec;
typedef int mask;

INLINE vec splat(double x) { return x; }
INLINE vec load(const double *x) { return *x; }
INLINE void store(double *x, vec value) { *x = value; }
INLINE vec load_first(const double *x, ptrdiff_t count, vec fill) { return count ? *x : fill; }
INLINE void store_first(double *x, ptrdiff_t count, vec value) { if (count) *x = value; }
INLINE double total(vec x) { return x; }
INLINE vec gather(const double *x, const ptrdiff_t *offsets) { return x[*offsets]; }
INLINE mask less(vec a, vec b) { return a < b; }
INLINE mask at_most(vec a, vec b) { return a <= b; }
INLINE int any(mask m) { return m; }
INLINE vec where(mask m, vec yes, vec no) { return m ? yes : no; }
INLINE vec vmax(vec a, vec b) { return a > b ? a : b; }
INLINE vec vmin(vec a, vec b) { return a < b ? a : b; }
INLINE vec vabs(vec x) { return fabs(x); }
INLINE vec vsqrt(vec x) { return sqrt(x); }
INLINE vec vexp(vec x) { return exp(x); }
INLINE vec vexpm1(vec x) { return expm1(x); }
INLINE vec vlog(vec x) { return log(x); }
INLINE vec vlog1p(vec x) { return log1p(x); }

/* The f in [1, 2) with x = f 2^exponent, for positive finite x. */
INLINE vec split(vec x, vec *exponent)
{
    int power = 0;
    x = frexp(x, &power);
    *exponent = power - 1;
    return 2 * x;
}
