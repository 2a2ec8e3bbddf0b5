/* Asking a face's sizing about a place. */
#include "engine/plan/sizing/sizing.h"

/* The share of a cell's own steps in the metric, which keeps it from degenerating where the surface is flat. */
#define GRID_SHARE 0.7F

void cell_set_counts(cell *c, const int count[2]) {
    for (int d = 0; d < 2; d++) {
        c->step[d] = (c->area.high[d] - c->area.low[d]) / ((double)count[d] + border_steps(c->borders[d]));
        double first = c->area.low[d] + c->step[d] * (c->borders[d] & 1 ? 1 : 0.5);
        c->along[d] = (samples){first, first + c->step[d] * (count[d] - 1), count[d]};
    }
}

/* The first fundamental form, in which lengths are those in space. */
static vecf true_metric(const sizing *z, uv p) {
    const face *f = z->face;
    tangents at = surface_tangents(f->surface, &f->within, p);
    vec x = at.by[U] * ((f->within.high[U] - f->within.low[U]) / z->accuracy->size);
    vec y = at.by[V] * ((f->within.high[V] - f->within.low[V]) / z->accuracy->size);
    return narrow((vec){dot(x, x), dot(x, y), dot(y, y), 0});
}

double round_step(const face *f, const accuracy *a, double u) {
    double radius = f->revolved->radius[0] + f->revolved->radius[1] * u;
    return least(a->angle, sqrt(8 * a->unit / most(radius, a->unit)));
}

double longest_at(const sizing *z, uv p) {
    const accuracy *a = z->accuracy;
    if (z->face->kind != CONE)
        return a->longest_edge;
    const revolved *r = z->face->revolved;
    double around = round_step(z->face, a, p.at[U]) * (r->radius[0] + r->radius[1] * p.at[U]);
    return around > FINEST_STEP * a->longest_edge ? least(LONGEST_ASPECT * around, a->longest_edge) : a->longest_edge;
}

vecf metric_at(const sizing *z, uv p) {
    if (z->face->kind == PLANE)
        return z->metric;
    if (z->accuracy->longest_edge > 0)
        return true_metric(z, p);
    if (!z->cells.count)
        return z->metric;
    size_t at = lattice_box(z, p);
    const cell *c = &z->cells.at[z->cell_at[at]];
    const rect *r = &z->face->within;
    float size[2] = {(float)(r->high[U] - r->low[U]), (float)(r->high[V] - r->low[V])};

    /* The steps of a cell that has no grid are only as long as the cell. */
    bool has_grid = c->along[U].count && c->along[V].count;
    float h = has_grid ? (float)c->step[U] : leastf(1 / c->density[U], size[U]);
    float k = has_grid ? (float)c->step[V] : leastf(1 / c->density[V], size[V]);

    /* The second fundamental form in those steps, with its eigenvalues made positive. */
    float a = z->curvature[at][UU] * h * h, m = z->curvature[at][UV] * h * k, b = z->curvature[at][VV] * k * k;
    float scale = 8 / mostf(fabsf(a) + fabsf(b) + fabsf(m), 8);
    a *= scale, m *= scale, b *= scale;
    float determinant = fabsf(a * b - m * m), inverse = 1 / sqrtf(a * a + 2 * m * m + b * b + 2 * determinant + 1e-9F);
    float x = size[U] / h, y = size[V] / k;
    return (vecf){((a * a + m * m + determinant) * inverse + GRID_SHARE) * x * x, m * (a + b) * inverse * x * y,
                  ((b * b + m * m + determinant) * inverse + GRID_SHARE) * y * y, 0};
}

double grid_steps(const sizing *z, uv from, uv to) {
    if (!z->cells.count)
        return 0;
    const cell *c = cell_under(z, uv_mix(from, to, 0.5));
    double steps = 0;
    for (int d = 0; d < 2; d++) {
        bool is_one_step_wide = c->borders[d] == 3 && !c->along[d].count;
        steps = most(steps, is_one_step_wide ? 0 : fabs(to.at[d] - from.at[d]) * c->density[d]);
    }
    return steps;
}
