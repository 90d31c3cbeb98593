/* Extreme value groups that share a scale, one experiment in each lane.
 *
 * With beta = 1/scale the locations can be profiled out, and what is left is strictly concave.
 * Its maximum solves beta h(beta) = count, where h rises: it adds up, over the failures, the mean
 * of their group under the weights exp(beta y), less their own y. A lane stops moving once it has
 * settled, so no result depends on the neighbouring rows. */
#include "path.h"
#include "vec.h"

/* In the unit that load_rows chooses, 1 <= beta <= 1 + 2 log(units), and units <= 2^53. */
#define LEAST_BETA 0.99
#define MOST_BETA 80
#define FREE_STEPS 12  /* after these every other step bisects, so the search always ends */

enum { FAILURES, TOP, TOTAL, MEAN, VARIANCE };  /* a group's places in job->sums */

INLINE double *slot(const GroupJob *job, ptrdiff_t group, int which)
{
    return job->sums + (group * GROUP_SUMS + which) * LANES;
}

/* Fill job->work with y, each value less the largest of its group, in a unit that makes the sum
 * over the failures -count. Return that unit. */
INLINE vec load_rows(const GroupJob *job, ptrdiff_t row, double count)
{
    ptrdiff_t offsets[LANES], first = job->starts[0];
    for (int i = 0; i < LANES; i++)
        offsets[i] = (row + i < job->rows ? row + i : row) * job->stride;

    vec depth = splat(0);
    for (ptrdiff_t i = 0; i < job->k; i++) {
        vec top = splat(-INFINITY);
        for (ptrdiff_t j = job->starts[i]; j < job->starts[i + 1]; j++) {
            vec x = gather(job->x + j, offsets);
            top = vmax(top, x);
            store(job->work + (j - first) * LANES, x);
        }
        for (ptrdiff_t j = job->starts[i]; j < job->starts[i + 1]; j++) {
            vec y = load(job->work + (j - first) * LANES) - top;
            depth -= job->failures[j] * y;
            store(job->work + (j - first) * LANES, y);
        }
        store(slot(job, i, TOP), top);
    }
    vec inverse = count / depth;
    for (ptrdiff_t j = 0; j < job->starts[job->k] - first; j++)
        store(job->work + j * LANES, load(job->work + j * LANES) * inverse);
    return depth / count;
}

/* Take each group's sums at beta. Return h, and its slope in `rise`. */
INLINE vec weigh(const GroupJob *job, vec beta, double count, vec *rise)
{
    vec h = splat(count);
    *rise = splat(0);
    for (ptrdiff_t i = 0; i < job->k; i++) {
        vec sum = splat(0), first = sum, second = sum;
        for (ptrdiff_t j = job->starts[i]; j < job->starts[i + 1]; j++) {
            vec y = load(job->work + (j - job->starts[0]) * LANES);
            vec term = job->units[j] * vexp(beta * y);
            sum += term;
            first += term * y;
            second += term * y * y;
        }
        vec inverse = 1 / sum, mean = first * inverse, variance = second * inverse - mean * mean;
        store(slot(job, i, TOTAL), sum);
        store(slot(job, i, MEAN), mean);
        store(slot(job, i, VARIANCE), variance);
        h += load(slot(job, i, FAILURES)) * mean;
        *rise += load(slot(job, i, FAILURES)) * variance;
    }
    return h;
}

INLINE void fit_rows(const GroupJob *job, ptrdiff_t row, double count)
{
    vec unit = load_rows(job, row, count), low = splat(LEAST_BETA), high = splat(MOST_BETA);
    vec beta = splat(1.6), h, rise, step;  /* a complete sample has its root near here */
    mask sound = positive(unit) & is_finite(unit) & is_finite(1 / unit), moving = sound;
    for (int i = 0;; i++) {
        /* Solve the equation with h replaced by its tangent, which leaves a quadratic. */
        h = weigh(job, beta, count, &rise);
        vec b = h - rise * beta, root = vsqrt(b * b + 4 * count * vmax(rise, splat(0)));
        vec next = where(positive(b), 2 * count / (b + root), (root - b) / (2 * rise));
        step = next - beta;
        moving &= less(1e-6 * beta, vabs(step)) & less(low * (1 + 1e-14), high);
        if (!any(moving))
            break;
        low = where(positive(step), beta, low);
        high = where(positive(step), high, beta);
        vec middle = vsqrt(low * high);
        if (i > FREE_STEPS && i % 2)
            next = middle;
        beta = where(moving, where(less(low, next) & less(next, high), next, middle), beta);
    }
    sound &= at_most(vabs(step), 1e-6 * beta);

    /* The last step is so short that a series carries the sums along it. */
    ptrdiff_t rows = job->rows - row;
    vec scale = where(sound, unit / (beta + step), splat(NAN));
    vec loglik = count * (vlog(beta / unit) - beta) + 0.5 * step * (count / beta - h);
    for (ptrdiff_t i = 0; i < job->k; i++) {
        vec failures = load(slot(job, i, FAILURES));
        vec level = vlog(load(slot(job, i, TOTAL)) / failures);
        loglik -= failures * level;
        level += step * (load(slot(job, i, MEAN)) + 0.5 * step * load(slot(job, i, VARIANCE)));
        store_some(job->loc + row * job->k + i, job->k, rows,
                   load(slot(job, i, TOP)) + scale * level);
    }
    store_some(job->scale + row, 1, rows, scale);
    store_some(job->loglik + row, 1, rows, where(sound, loglik, splat(NAN)));
}

void ON_PATH(fit_groups)(const GroupJob *shared)
{
    const GroupJob job = *shared;  /* a local copy, which no store can alias */
    double count = 0;
    for (ptrdiff_t i = 0; i < job.k; i++) {
        double failures = 0;
        for (ptrdiff_t j = job.starts[i]; j < job.starts[i + 1]; j++)
            failures += job.failures[j];
        store(slot(&job, i, FAILURES), splat(failures));
        count += failures - job.marginal;
    }
    for (ptrdiff_t row = 0; row < job.rows; row += LANES)
        fit_rows(&job, row, count);
}
