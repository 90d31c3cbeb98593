/* What the solvers share that fit one short sample in each lane.
 *
 * They work in coordinates (b, v) in which the log-likelihood is concave: a point where its
 * gradient vanishes is the maximum, however it was reached. So there is no line search and no
 * diagnosis here. A row that is odd in any way is marked, and the general solver takes it. A lane
 * stops moving once it has settled, so no result depends on the neighbouring rows.
 *
 * Third derivatives cost little beside an exponential. With them a step cubes the error, and the
 * last step carries the information along, so that three passes over a sample are usual. */
#ifndef LIFETIME_LANES_H
#define LIFETIME_LANES_H

#include "laws.h"

#define MAX_STEPS 16
#define MAX_LAST_STEPS 2  /* repeats of the pass that is meant to be the last */

typedef struct {
    vec origin, unit, centre;  /* y is log(t/origin) or (t - origin)/unit, less the centre */
    vec b, v;
    mask sound;
} Block;

/* The gradient at a point, the information, and the derivatives of that. */
typedef struct { vec b, v, bb, bv, vv, bbb, bbv, bvv, vvv; } Local;

/* The inverse information, and the step with Newton's decrement. */
typedef struct { vec bb, bv, vv, db, dv, decrement; } Step;

/* Copy `count` rows of times into job->work, side by side. Return which are finite and in order. */
INLINE mask gather_rows(const LaneJob *job, const double *times, ptrdiff_t count, vec *least,
                        vec *most)
{
    ptrdiff_t offsets[LANES];
    for (int i = 0; i < LANES; i++)
        offsets[i] = i < count ? i * job->m : 0;
    vec previous = *least = *most = gather(times, offsets);
    mask sound = is_finite(previous);
    for (ptrdiff_t j = 0; j < job->m; j++) {
        vec t = gather(times + j, offsets);
        sound &= job->ascending ? at_most(previous, t) : is_finite(t);
        *least = vmin(*least, t);
        *most = vmax(*most, t);
        store(job->work + j * LANES, t);
        previous = t;
    }
    return sound;
}

INLINE Local no_terms(void)
{
    vec zero = splat(0);
    return (Local){zero, zero, zero, zero, zero, zero, zero, zero, zero};
}

/* Add a function of b x + v w, given g, h and t as in a Term. */
INLINE void add_term(Local *at, vec x, vec w, vec g, vec h, vec t)
{
    vec xx = x * x, ww = w * w, tx = t * x, tw = t * w;
    at->b += g * x;
    at->v += g * w;
    at->bb += h * xx;
    at->bv += h * (x * w);
    at->vv += h * ww;
    at->bbb += tx * xx;
    at->bbv += tw * xx;
    at->bvv += tx * ww;
    at->vvv += tw * ww;
}

/* The information after a step, to first order. */
INLINE Local moved(Local at, vec db, vec dv)
{
    at.bb += at.bbb * db + at.bbv * dv;
    at.bv += at.bbv * db + at.bvv * dv;
    at.vv += at.bvv * db + at.vvv * dv;
    return at;
}

INLINE Step newton_step(Local at)
{
    vec inverse = 1 / (at.bb * at.vv - at.bv * at.bv);
    Step step = {.bb = at.vv * inverse, .bv = -at.bv * inverse, .vv = at.bb * inverse};
    step.db = step.bb * at.b + step.bv * at.v;
    step.dv = step.bv * at.b + step.vv * at.v;
    step.decrement = vabs(step.db * at.b + step.dv * at.v);
    return step;
}

/* Halley's step takes the information from half way along Newton's, unless that changes much. */
INLINE Step halley_step(Local at)
{
    Step first = newton_step(at), second = newton_step(moved(at, 0.5 * first.db, 0.5 * first.dv));
    mask near = less(vabs(second.decrement - first.decrement), 0.5 * first.decrement)
                & positive(second.bb) & positive(second.vv);
    first.db = where(near, second.db, first.db);
    first.dv = where(near, second.dv, first.dv);
    return first;
}

/* Take a share of the step in the lanes that are moving. */
INLINE void advance(Block *block, const Step *step, vec length, mask moving)
{
    block->b = where(moving, block->b + length * step->db, block->b);
    block->v = where(moving, block->v + length * step->dv, block->v);
}

/* Whether the point after this step is likely to need more than a last one. */
INLINE mask is_far(const Step *step, double m) { return less(splat(1e-4 * m), step->decrement); }

/* Whether a step can be the last: the square of its length is lost in the information. */
INLINE mask is_last(const Step *step, double m)
{
    return less(step->decrement, splat(1e-12 * m)) & less(vabs(step->dv), splat(2e-6));
}

/* Take the last step, and return the inverse information at its end. */
INLINE Step finish(Block *block, Local at, const Step *step, double m)
{
    block->sound &= is_last(step, m);
    block->b += step->db;
    block->v += step->dv;
    return newton_step(moved(at, step->db, step->dv));
}

INLINE void store_parameter(const LaneJob *job, ptrdiff_t k, int place, ptrdiff_t row, vec value,
                            vec se)
{
    ptrdiff_t count = job->rows - row;
    store_some(job->params + place * job->rows + row, 1, count, value);
    store_some(job->se + place * job->rows + row, 1, count, se);
    store_some(job->cov + row * k * k + place * (k + 1), k * k, count, se * se);
}

INLINE void store_covariance(const LaneJob *job, ptrdiff_t row, vec value)
{
    store_some(job->cov + 4 * row + 1, 4, job->rows - row, value);
    store_some(job->cov + 4 * row + 2, 4, job->rows - row, value);
}

/* A product of positive finite factors, which spares a logarithm for each. */
typedef struct { vec fraction, exponent; } Product;

INLINE Product no_factors(void) { return (Product){splat(1), splat(0)}; }

INLINE void multiply(Product *product, vec factor)
{
    vec exponent;
    product->fraction = split(product->fraction * factor, &exponent);
    product->exponent += exponent;
}

INLINE vec log_of(const Product *product)
{
    return vlog(product->fraction) + LOG_2 * product->exponent;
}

#endif
