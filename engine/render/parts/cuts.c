/* The plane cuts an instance's triangles in segments, and a sweep upwards fills them with trapezoids. That asks nothing
 * of the outline but that it is closed, so solids may touch or overlap. */
#include "engine/render/parts/cuts.h"
#include "base/platform/sort.h"
#include "shaders/frame.h"

#include <stdlib.h>

/* Of each trapezoid with those above and below, whose corners lie elsewhere on its sides. */
#define OVERLAP_PIXELS 0.02

enum { LAYERS = 16 }; /* as far apart, so that the cuts of parts that overlap do not fight */

typedef struct segment {
    double x[2], y[2]; /* from the lower end */
    int winding;

    /* The trapezoid that it is the left side of. */
    const struct segment *right;
    double since, until;
} segment;

typedef struct {
    vec origin, across, up, normal;
    double overlap;
    facets made;

    /* Of the instance in hand. */
    LIST(segment) segments;
    uint32_t color, face;
} cutting;

static void cut_triangle(task *t, cutting *c, const seen_instance *own, vec plane, size_t triangle) {
    vec corners[3];
    double heights[3];
    for (size_t k = 0; k < 3; k++) {
        corners[k] = widen(facet_corner(own->facets, 3 * triangle + k));
        heights[k] = above(plane, corners[k]);
    }
    if ((heights[0] > 0) == (heights[1] > 0) && (heights[1] > 0) == (heights[2] > 0))
        return;

    /* Both triangles of an edge work from its kept end, and so find the very same point. */
    segment s = {.winding = 1};
    for (int k = 0; k < 3; k++) {
        bool comes_back = heights[k] > 0;
        int kept = comes_back ? (k + 1) % 3 : k, gone = comes_back ? k : (k + 1) % 3;
        if (heights[kept] > 0 || heights[gone] <= 0)
            continue;
        vec step = (corners[gone] - corners[kept]) * (heights[kept] / (heights[kept] - heights[gone]));
        vec p = moved(&own->motion, corners[kept] + step);
        s.x[comes_back] = dot(p, c->across);
        s.y[comes_back] = dot(p, c->up);
    }

    if (s.y[0] > s.y[1])
        s = (segment){.x = {s.x[1], s.x[0]}, {s.y[1], s.y[0]}, -1};
    if (!c->segments.count)
        c->color = own->facets->vertices.at[own->facets->indices.at[3 * triangle]].color | 0xff000000;
    if (s.y[0] < s.y[1])
        PUSH_TMP(t, c->segments, s);
}

static double x_at(const segment *s, double y) {
    return mix(s->x[0], s->x[1], (y - s->y[0]) / (s->y[1] - s->y[0]));
}

static void add_trapezoid(task *t, cutting *c, const segment *left) {
    if (!left->right)
        return;

    uint32_t first = (uint32_t)c->made.vertices.count;
    for (int k = 0; k < 4; k++) {
        double y = k < 2 ? left->since : left->until, x = x_at(k % 2 ? left->right : left, y);
        vec p = c->origin + c->across * x + c->up * (y + (k < 2 ? -c->overlap : c->overlap));
        PUSH_TMP(t, c->made.vertices, facet_vertex_at(narrow(p), narrow(c->normal), c->color, c->face));
    }

    static const uint32_t corners[] = {0, 1, 2, 2, 1, 3};
    for (size_t k = 0; k < COUNT(corners); k++)
        PUSH_TMP(t, c->made.indices, first + corners[k]);
}

/* The active segments all span the slab. A trapezoid grows for as long as it has the same two sides. */
static void fill_slab(task *t, cutting *c, segment **active, size_t count, const double slab[2]) {
    double middle = (slab[0] + slab[1]) / 2;
    for (size_t i = 1; i < count; i++)
        for (size_t k = i; k && x_at(active[k], middle) < x_at(active[k - 1], middle); k--)
            SWAP(active[k], active[k - 1]);

    segment *left = NULL;
    int winding = 0;
    for (size_t i = 0; i < count; i++) {
        left = winding ? left : active[i];
        winding += active[i]->winding;
        if (winding)
            continue;

        if (left->right != active[i] || left->until != slab[0]) {
            add_trapezoid(t, c, left);
            left->right = active[i];
            left->since = slab[0];
        }
        left->until = slab[1];
    }
}

static int by_lower_end(const void *a, const void *b) {
    double x = ((const segment *)a)->y[0], y = ((const segment *)b)->y[0];
    return (x > y) - (x < y);
}

static void fill_outline(task *t, cutting *c) {
    segment *all = c->segments.at, **active = TMP_RAW(t, segment *, c->segments.count);
    double *levels = TMP_RAW(t, double, 2 * c->segments.count);
    merge_sort(all, c->segments.count, sizeof *all, by_lower_end);
    for (size_t k = 0; k < 2 * c->segments.count; k++)
        levels[k] = all[k / 2].y[k % 2];
    size_t level_count = sort_distinct(levels, 2 * c->segments.count, 0);

    for (size_t level = 0, count = 0, next = 0; level + 1 < level_count; level++) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++)
            if (active[i]->y[1] > levels[level])
                active[kept++] = active[i];
        for (count = kept; next < c->segments.count && all[next].y[0] <= levels[level]; next++)
            active[count++] = &all[next];
        fill_slab(t, c, active, count, levels + level);
    }

    for (size_t i = 0; i < c->segments.count; i++)
        add_trapezoid(t, c, &all[i]);
    release(t, active);
    release(t, levels);
}

static void fill_cut(task *t, cutting *c, const sight *s, const seen_instance *own) {
    vec plane = plane_before(s->section, &own->motion);
    c->segments.count = 0;
    c->origin = c->normal * (c->overlap * (double)(own->instance % LAYERS) - s->section[3]);
    c->face = IS_CUT | (uint32_t)(own->instance + 0x400);
    for (size_t i = 0; i < own->facets->clusters.count; i++) {
        const cluster *near = &own->facets->clusters.at[i];
        if (fabs(above(plane, widen(near->ball))) <= 1.001 * near->ball[3])
            for (size_t k = near->first; k < near->first + near->count; k++)
                cut_triangle(t, c, own, plane, k);
    }

    if (c->segments.count)
        fill_outline(t, c);
}

facets fill_cuts(task *t, const sight *s, const seen_list *seen) {
    cutting c = {.normal = s->section * (vec){1, 1, 1, 0}, .overlap = OVERLAP_PIXELS * s->constants.pixel};
    c.across = perpendicular(c.normal);
    c.up = cross(c.normal, c.across);

    for (size_t i = 0; i < seen->count; i++)
        if (seen->at[i].is_cut && seen->at[i].facets->is_closed)
            fill_cut(t, &c, s, &seen->at[i]);
    return c.made;
}
