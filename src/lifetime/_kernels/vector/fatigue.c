/* Many short Birnbaum-Saunders samples, one in each lane.
 *
 * With s and c the sinh and the cosh of log(t/origin)/2, the cdf is Phi(z), z = b s + v c, and the
 * density is phi(z) (b c + v s)/(2 t). So the log-likelihood is concave in (b, v), on b > |v|. Then
 * alpha = 2/sqrt(b^2 - v^2), and beta = origin (b - v)/(b + v). */
#include "lanes.h"

/* Fill job->work with s and then c for `count` rows, and choose the start. */
INLINE Block load_block(const LaneJob *job, const double *times, ptrdiff_t count, vec *logs)
{
    double *s = job->work, *c = s + job->m * LANES, share = 1.0 / (double)job->m;
    vec least, most, mean = splat(0), squares = splat(0), level = splat(0);
    Block block = {.sound = gather_rows(job, times, count, &least, &most)};
    block.sound &= less(splat(1e-75), least) & less(most, splat(1e75)) & less(most, 1e20 * least);
    block.origin = vsqrt(least * most);

    Product roots = no_factors();
    for (ptrdiff_t j = 0; j < job->m * LANES; j += LANES) {
        vec t = load(s + j), half = 0.5 / vsqrt(t * block.origin);
        vec odd = (t - block.origin) * half, even = (t + block.origin) * half;
        store(s + j, odd);
        store(c + j, even);
        multiply(&roots, half);
        mean += odd;
        squares += odd * odd;
        level += even;
    }
    /* The sum of -log(2 t), since 1/(2 t) = 2 origin half^2. */
    *logs = 2 * log_of(&roots) + (double)job->m * vlog(2 * block.origin);
    mean *= share;
    block.b = job->sd / vsqrt(squares * share - mean * mean);
    block.v = (job->mean - block.b * mean) / (level * share);
    block.b = vmax(block.b, 1.2 * vabs(block.v));
    return block;
}

/* The sums of the terms and, if asked for, the log-likelihood but for its constants. */
INLINE Local sum_block(const LaneJob *job, const Block *block, vec *value)
{
    const double *odd = job->work, *even = odd + job->m * LANES;
    vec one = splat(1), sum = splat(0);
    Local at = no_terms();
    Product slopes = no_factors();
    for (ptrdiff_t j = 0; j < job->m; j++) {
        vec s = load(odd + j * LANES), c = load(even + j * LANES);
        vec slope = block->b * c + block->v * s, inverse = 1 / slope;
        Term term = term_at(NORMAL, value != NULL, job->removals[j] != 0,
                            block->b * s + block->v * c, one, splat(job->removals[j]));
        add_term(&at, s, c, term.g, term.h, term.t);
        add_term(&at, c * inverse, s * inverse, one, one, splat(-2));  /* log(slope) */
        sum += term.gain - term.loss;
        if (value != NULL)
            multiply(&slopes, slope);
    }
    if (value != NULL)
        *value = sum + log_of(&slopes);
    return at;
}

/* The share of a step that keeps both b + v and b - v positive. */
INLINE vec safe_length(const Block *block, const Step *step)
{
    vec fall = vmax(vabs(step->db + step->dv) / (block->b + block->v),
                    vabs(step->db - step->dv) / (block->b - block->v));
    return vmin(splat(1), 0.6 / fall);
}

INLINE void report(const LaneJob *job, const Block *block, const Step *step, vec loglik,
                   ptrdiff_t row)
{
    vec b = block->b, v = block->v, inverse = 1 / ((b - v) * (b + v));
    vec alpha = 2 * vsqrt(inverse), beta = block->origin * (b - v) / (b + v);
    /* The gradients of alpha and beta are (-b, v) and (v, -b), times these. */
    vec first = alpha * inverse, second = 2 * beta * inverse, tie = 2 * b * v * step->bv;
    vec alpha_se = first * vsqrt(b * b * step->bb + v * v * step->vv - tie);
    vec beta_se = second * vsqrt(v * v * step->bb + b * b * step->vv - tie);
    vec mixed = (b * b + v * v) * step->bv - b * v * (step->bb + step->vv);
    store_parameter(job, 2, 0, row, alpha, alpha_se);
    store_parameter(job, 2, 1, row, beta, beta_se);
    store_covariance(job, row, first * second * mixed);
    /* Near the edge b = |v| these lose digits, and on it there is no estimate. */
    mask sound = block->sound & less(vabs(v), 0.999 * b) & is_finite(alpha_se + beta_se);
    store_some(job->loglik + row, 1, job->rows - row, where(sound, loglik, splat(NAN)));
}

void ON_PATH(fit_fatigue_lanes)(const LaneJob *shared)
{
    const LaneJob job = *shared;  /* a local copy, which no store can alias */
    double m = (double)job.m;
    for (ptrdiff_t row = 0; row < job.rows; row += LANES) {
        vec logs, value;
        Block block = load_block(&job, job.times + row * job.m, job.rows - row, &logs);
        mask moving = block.sound;
        Local at;
        Step step;
        for (int i = 0; i < MAX_STEPS && any(moving); i++) {
            step = halley_step(sum_block(&job, &block, NULL));
            advance(&block, &step, safe_length(&block, &step), moving);
            moving &= is_far(&step, m);
        }
        for (int i = 0;; i++) {
            at = sum_block(&job, &block, &value);
            step = halley_step(at);
            moving = but_not(block.sound, is_last(&step, m));
            if (i == MAX_LAST_STEPS || !any(moving))
                break;
            advance(&block, &step, safe_length(&block, &step), moving);
        }
        value += logs - m * LOG_SQRT_2PI + 0.5 * step.decrement;
        step = finish(&block, at, &step, m);
        report(&job, &block, &step, value, row);
    }
}
