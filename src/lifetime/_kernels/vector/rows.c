/* Loops along one long array, and the table of this path. */
#include "laws.h"

void ON_PATH(fit_lanes)(const LaneJob *job);
void ON_PATH(fit_fatigue_lanes)(const LaneJob *job);
void ON_PATH(fit_groups)(const GroupJob *job);
void ON_PATH(blend)(double *y, double a, const double *x, double b, ptrdiff_t n);
double ON_PATH(sum)(const double *x, ptrdiff_t n);
double ON_PATH(advance_runs)(const RunStage *stage);

/* In field data a branch on whether a unit failed is a coin toss, and costs more than all this. */
static int split_rows(const double *low, const double *high, ptrdiff_t n, double birth, double *t,
                      double *d, double *r, RowSpan *span)
{
    vec failures = splat(0), first = splat(INFINITY), last = splat(-INFINITY);
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec start = load_some(low + i, n - i, low[i]), end = load_some(high + i, n - i, INFINITY);
        mask failed = less(end, splat(INFINITY));
        if (any(at_most(start, splat(birth)) | (failed & less(start, end))))
            return 0;
        vec count = where(failed, splat(1), splat(0));
        store_some(t + i, 1, n - i, start);
        store_some(d + i, 1, n - i, count);
        store_some(r + i, 1, n - i, 1 - count);
        failures += count;
        first = vmin(first, end);
        last = vmax(last, start);
    }
    *span = (RowSpan){total(failures), -greatest(-first), greatest(last)};
    return 1;
}

static RowMoments shift_rows(double *y, const double *d, const double *r, ptrdiff_t n, double shift)
{
    vec zero = splat(0), first = zero, second = zero, later = zero, widest = zero;
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec x = load_some(y + i, n - i, shift) - shift, weighted = load_some(d + i, n - i, 0) * x;
        store_some(y + i, 1, n - i, x);
        first += weighted;
        second += weighted * x;
        later += where(at_most(zero, x), vmax(load_some(r + i, n - i, 0), zero), zero);
        widest = vmax(x, widest);
    }
    return (RowMoments){total(first), total(second), total(later), greatest(widest)};
}

static double dot(const double *x, const double *y, ptrdiff_t n)
{
    vec sum = splat(0);
    for (ptrdiff_t i = 0; i < n; i += LANES)
        sum += load_some(x + i, n - i, 0) * load_some(y + i, n - i, 0);
    return total(sum);
}

static void log_ratios(const double *t, ptrdiff_t n, double origin, double *y)
{
    /* A ratio that could leave the range of doubles is taken as a difference of logs. */
    int moderate = 1e-290 < origin && origin < 1e290;
    vec least = splat(moderate ? origin * 1e-290 : INFINITY), most = splat(origin * 1e290);
    vec base = splat(origin), inverse = splat(1 / origin);
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec x = load_some(t + i, n - i, origin), value = log_ratio(x, base, inverse);
        mask far = at_most(x, least) | at_most(most, x);
        if (any(far))
            value = where(far, vlog(x) - vlog(base), value);
        store_some(y + i, 1, n - i, value);
    }
}

static void log1p_ratios(const double *x, ptrdiff_t n, double unit, double *y)
{
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec ratio = load_some(x + i, n - i, 0) / unit, u = 1 + ratio;
        vec value = vlog(u) + (ratio - (u - 1)) / u;
        store_some(y + i, 1, n - i, where(positive(u), value, splat(-INFINITY)));
    }
}

static void exp_ratios(double *y, ptrdiff_t n, double origin)
{
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec x = load_some(y + i, n - i, 0), value = origin * vexp(x);
        mask far = less(splat(700), vabs(x));
        if (any(far)) {
            vec half = vexp(0.5 * x);
            value = where(far, origin * half * half, value);
        }
        store_some(y + i, 1, n - i, value);
    }
}

static void expm1s(double *x, ptrdiff_t n)
{
    for (ptrdiff_t i = 0; i < n; i += LANES)
        store_some(x + i, 1, n - i, vexpm1(load_some(x + i, n - i, 0)));
}

static void normal_tails(const double *z, ptrdiff_t n, NormalTails *tails)
{
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        NormalTail tail = normal_tail(load_some(z + i, n - i, 0), 1);
        store(tails->log_sf + i, -tail.cumulative);
        store(tails->hazard + i, tail.hazard);
        store(tails->excess + i, tail.gap);
    }
}

static void power_series(const double *c, int terms, const double *x, ptrdiff_t n, double *y)
{
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec at = load_some(x + i, n - i, 0), sums[JET_PARTS];
        for (int k = 0; k < JET_PARTS; k++)
            sums[k] = splat(0);
        for (int j = terms - 1; j >= 0; j--)
            for (int k = 0; k < JET_PARTS; k++)
                sums[k] = sums[k] * at + c[j * JET_PARTS + k];
        for (int k = 0; k < JET_PARTS; k++)
            store_some(y + i * JET_PARTS + k, JET_PARTS, n - i, sums[k]);
    }
}

static void invert_hazards(StandardLaw law, double *x, ptrdiff_t n)
{
    for (ptrdiff_t i = 0; i < n; i += LANES)
        store_some(x + i, 1, n - i, invert_hazard(law, load_some(x + i, n - i, 1)));
}

INLINE LaneSums sum_law(StandardLaw law, const double *y, const double *d, const double *r,
                        ptrdiff_t n, double b, double v)
{
    LaneSums sums = no_sums();
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        /* Spare lanes repeat a real row with no weight: an invented row could overflow. */
        vec x = load_some(y + i, n - i, y[i]);
        add_row(&sums, law, 1, 1, x, b * x + v, load_some(d + i, n - i, 0),
                load_some(r + i, n - i, 0));
    }
    return sums;
}

static void sum_rows(StandardLaw law, const double *y, const double *d, const double *r,
                     ptrdiff_t n, double b, double v, RowSums *sums)
{
    LaneSums s = law == EXTREME_VALUE ? sum_law(EXTREME_VALUE, y, d, r, n, b, v)
                 : law == NORMAL      ? sum_law(NORMAL, y, d, r, n, b, v)
                                      : sum_law(LOGISTIC, y, d, r, n, b, v);
    *sums = (RowSums){total(s.value), total(s.size), total(s.d), total(s.whole) + total(s.g),
                      total(s.gy),    total(s.h),    total(s.hy), total(s.hyy)};
}

const VectorPath ON_PATH(path) = {
    PATH_NAME, split_rows, shift_rows, log_ratios, log1p_ratios, exp_ratios, expm1s, normal_tails,
    power_series, invert_hazards, sum_rows, ON_PATH(fit_lanes), ON_PATH(fit_fatigue_lanes),
    ON_PATH(fit_groups), ON_PATH(blend), ON_PATH(sum), dot, ON_PATH(advance_runs),
};
