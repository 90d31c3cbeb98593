/* What the solvers share that fit one short sample in each lane. */
#ifndef LIFETIME_LANES_H
#define LIFETIME_LANES_H

#include "laws.h"

#define MAX_STEPS 16

typedef struct {
    vec origin, unit, centre;  /* y is log(t/origin) or (t - origin)/unit, less the centre */
    vec b, v;
    mask sound;
} Block;

/* The inverse information in (b, v), and the Newton step with its decrement. */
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

/* From the gradient and the information. */
INLINE Step solve_step(vec gb, vec gv, vec hbb, vec hbv, vec hvv)
{
    vec inverse = 1 / (hbb * hvv - hbv * hbv);
    Step step = {.bb = hvv * inverse, .bv = -hbv * inverse, .vv = hbb * inverse};
    step.db = step.bb * gb + step.bv * gv;
    step.dv = step.bv * gb + step.vv * gv;
    step.decrement = vabs(step.db * gb + step.dv * gv);
    return step;
}

/* Take a share of the step in the lanes that are moving, and return those that still are. */
INLINE mask advance(Block *block, const Step *step, vec length, mask moving, double m)
{
    block->b = where(moving, block->b + length * step->db, block->b);
    block->v = where(moving, block->v + length * step->dv, block->v);
    return moving & less(splat(1e-10 * m), step->decrement);
}

/* Take the last step, which in a sound lane is too short to change the information. */
INLINE void finish(Block *block, const Step *step, double m)
{
    block->sound &= less(step->decrement, splat(1e-18 * m)) & less(vabs(step->dv), splat(1e-8));
    block->b += step->db;
    block->v += step->dv;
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
