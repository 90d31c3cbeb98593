/* Many short location-scale samples, one in each lane, with z = b y + v. */
#include "lanes.h"

/* Fill job->work with the standardised times of `count` rows, and choose the start. */
INLINE Block load_block(const LaneJob *job, const double *times, ptrdiff_t count)
{
    ptrdiff_t m = job->m;
    vec least, most;
    Block block = {.sound = gather_rows(job, times, count, &least, &most)};
    block.origin = most;
    block.unit = job->logged ? splat(1) : most - least;
    block.sound &= job->logged ? less(splat(1e-150), least) & less(most, splat(1e150))
                               : less(splat(1e-150), block.unit) & less(block.unit, splat(1e150));

    vec inverse = 1 / (job->logged ? most : block.unit), sum = splat(0), squares = splat(0);
    for (ptrdiff_t j = 0; j < m; j++) {
        vec t = load(job->work + j * LANES);
        vec y = job->logged ? log_ratio(t, most, inverse) : (t - most) * inverse;
        store(job->work + j * LANES, y);
        sum += y;
    }
    block.centre = sum * (1.0 / (double)m);
    for (ptrdiff_t j = 0; j < m; j++) {
        vec y = load(job->work + j * LANES) - block.centre;
        store(job->work + j * LANES, y);
        squares += y * y;
    }
    block.b = job->known_b ? job->known_b * block.unit
                           : job->sd / vsqrt(squares * (1.0 / (double)m));
    block.v = splat(job->mean);
    return block;
}

/* The sums of the terms in z and, if asked for, of their values. */
INLINE Local sum_block(const LaneJob *job, StandardLaw law, const Block *block, vec *value)
{
    Local at = no_terms();
    vec one = splat(1), whole = splat(0), sum = splat(0);
    for (ptrdiff_t j = 0; j < job->m; j++) {
        vec y = load(job->work + j * LANES);
        Term term = term_at(law, value != NULL, job->removals[j] != 0, block->b * y + block->v, one,
                            splat(job->removals[j]));
        add_term(&at, y, one, term.g, term.h, term.t);
        sum += term.gain - term.loss;
        if (law == LOGISTIC) {
            whole += term.whole;
            at.b += term.whole * y;
        }
    }
    at.v += whole;
    if (value != NULL)
        *value = sum;
    return at;
}

/* In the extreme value law the best v for this b is known, and moving there rescales the sums. */
INLINE Local at_best_v(Local at, Block *block, mask moving, double m)
{
    vec factor = m / at.vv, first = factor * at.bv, second = factor * at.bb, count = splat(m);
    block->v = where(moving, block->v + vlog(factor), block->v);
    /* The failures' y sum to zero. */
    return (Local){-first, splat(0), second, first, count, factor * at.bbb, second, first, count};
}

/* Add the term m log b. A known b gets no gradient and no tie to v instead. */
INLINE Local with_spread(const LaneJob *job, Local at, vec b)
{
    vec sigma = 1 / b, zero = splat(0), m = splat((double)job->m);
    if (job->known_b)
        return (Local){zero, at.v, m, zero, at.vv, zero, zero, zero, at.vvv};
    add_term(&at, sigma, zero, m, m, -2 * m);
    return at;
}

/* Map the estimate and its covariance to the family's parameters, and write them out. */
INLINE void report(const LaneJob *job, const Block *block, const Step *step, vec loglik,
                   ptrdiff_t row)
{
    ptrdiff_t count = job->rows - row, k = job->spread < 0 ? 1 : 2;
    vec sigma = 1 / block->b, shift = -block->v * sigma;
    vec location = block->centre + shift, spread;
    vec by_location = block->unit, by_b;  /* the derivatives of the reported parameters */
    if (job->shape_scale) {
        location = by_location = block->origin * vexp(location);
        spread = block->b;
        by_b = splat(1);
    } else {
        location = (job->logged ? vlog(block->origin) : block->origin) + block->unit * location;
        spread = sigma * block->unit;
        by_b = -spread * sigma;
    }
    by_location = -by_location * sigma;
    vec with_b = shift * step->bb + step->bv;
    vec location_se = vabs(by_location) * vsqrt(shift * (with_b + step->bv) + step->vv);
    vec spread_se = vabs(by_b) * vsqrt(step->bb);

    store_parameter(job, k, job->location, row, location, location_se);
    if (k == 2) {
        store_parameter(job, k, job->spread, row, spread, spread_se);
        store_covariance(job, row, by_location * by_b * with_b);
    }
    mask sound = block->sound & less(splat(1e-150), location_se)
                 & less(location_se, splat(1e150)) & is_finite(spread_se);
    store_some(job->loglik + row, 1, count, where(sound, loglik, splat(NAN)));
}

INLINE void fit_block(const LaneJob *job, StandardLaw law, ptrdiff_t row)
{
    double m = (double)job->m;
    Block block = load_block(job, job->times + row * job->m, job->rows - row);
    mask moving = block.sound;
    Local at;
    Step step;
    vec value;
    for (int i = 0; i < MAX_STEPS && any(moving); i++) {
        at = sum_block(job, law, &block, NULL);
        if (law == EXTREME_VALUE)
            at = at_best_v(at, &block, moving, m);
        step = halley_step(with_spread(job, at, block.b));
        /* b stays positive. */
        advance(&block, &step, vmin(splat(1), 0.6 * block.b / vabs(step.db)), moving);
        moving &= is_far(&step, m);
    }
    for (int i = 0;; i++) {
        at = with_spread(job, sum_block(job, law, &block, &value), block.b);
        step = halley_step(at);
        moving = but_not(block.sound, is_last(&step, m));
        if (i == MAX_LAST_STEPS || !any(moving))
            break;
        advance(&block, &step, splat(1), moving);
    }

    vec each = vlog(block.b / block.unit) - (law == NORMAL ? LOG_SQRT_2PI : 0);
    if (job->logged)
        each = each - vlog(block.origin) - block.centre;
    value += m * each + 0.5 * step.decrement;
    block.sound &= positive(block.b);
    step = finish(&block, at, &step, m);
    if (job->known_b)
        step.bb = splat(0);
    report(job, &block, &step, value, row);
}

void ON_PATH(fit_lanes)(const LaneJob *shared)
{
    const LaneJob job = *shared;  /* a local copy, which no store can alias */
    for (ptrdiff_t row = 0; row < job.rows; row += LANES) {
        if (job.law == EXTREME_VALUE)
            fit_block(&job, EXTREME_VALUE, row);
        else if (job.law == NORMAL)
            fit_block(&job, NORMAL, row);
        else
            fit_block(&job, LOGISTIC, row);
    }
}
