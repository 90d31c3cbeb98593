/* Many short location-scale samples, one in each lane.
 *
 * Newton's method in (b, v), z = b y + v, where the log-likelihood is concave: a point where
 * its gradient vanishes is the maximum, however it was reached. So there is no line search and
 * no diagnosis here. A row that is odd in any way is marked, and the general solver takes it.
 * A lane stops moving once it has settled, so no result depends on the neighbouring rows. */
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

INLINE LaneSums sum_block(const LaneJob *job, StandardLaw law, int with_value, const Block *block)
{
    LaneSums sums = no_sums();
    for (ptrdiff_t j = 0; j < job->m; j++) {
        vec y = load(job->work + j * LANES);
        add_row(&sums, law, with_value, job->removals[j] != 0, y, block->b * y + block->v,
                splat(1), splat(job->removals[j]));
    }
    sums.g += sums.whole;
    return sums;
}

INLINE Step newton_step(const LaneJob *job, const LaneSums *sums, vec b)
{
    if (job->known_b) {
        vec zero = splat(0), dv = sums->g / sums->h;
        return (Step){zero, zero, 1 / sums->h, zero, dv, vabs(dv * sums->g)};
    }
    vec sigma = 1 / b, own = (double)job->m * sigma;  /* the slope of m log b */
    return solve_step(sums->gy + own, sums->g, sums->hyy + own * sigma, sums->hy, sums->h);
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
    for (int i = 0; i < MAX_STEPS && any(moving); i++) {
        LaneSums sums = sum_block(job, law, 0, &block);
        if (law == EXTREME_VALUE) {
            /* The best v for this b is known, and moving there only rescales the sums. */
            vec factor = m / sums.h;
            block.v = where(moving, block.v + vlog(factor), block.v);
            sums.g = splat(0);
            sums.h = splat(m);
            sums.hy *= factor;
            sums.hyy *= factor;
            sums.gy = -sums.hy;  /* the failures' y sum to zero */
        }
        Step step = newton_step(job, &sums, block.b);
        vec length = vmin(splat(1), 0.6 * block.b / vabs(step.db));  /* b stays positive */
        moving = advance(&block, &step, length, moving, m);
    }

    LaneSums sums = sum_block(job, law, 1, &block);
    Step step = newton_step(job, &sums, block.b);
    vec each = vlog(block.b / block.unit) - (law == NORMAL ? LOG_SQRT_2PI : 0);
    if (job->logged)
        each = each - vlog(block.origin) - block.centre;
    finish(&block, &step, m);
    report(job, &block, &step, sums.value + m * each, row);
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
