/* The cells of a grid that the part touches are walls, and a flood finds those outside them. Each side between the two
 * becomes a quad, whose corners are drawn in to the nearest points of the part. */
#include "engine/render/parts/wrap.h"

typedef enum { UNREACHED, TOUCHED, OUTSIDE } cell_kind;

/* A cell, and the corner of the grid that is its lowest. */
typedef struct {
    vecf nearest; /* point of the part; the fourth number is 0 for none, or its nearness */
    uint32_t triangle;
    uint32_t point; /* in the skin, plus 1 */
    cell_kind kind;
} voxel;

typedef struct {
    vecf origin;
    float cell;
    size_t strides[3], count;
    voxel *voxels;
} grid;

static void touch(const grid *g, vecf point, uint32_t triangle) {
    vecf at = (point - g->origin) / g->cell, lowest = {floorf(at[0]), floorf(at[1]), floorf(at[2]), 0};
    voxel *own = g->voxels + (size_t)lowest[0] + (size_t)lowest[1] * g->strides[1] + (size_t)lowest[2] * g->strides[2];
    own->kind = TOUCHED;

    for (size_t k = 0; k < 8; k++) {
        size_t x = k & 1, y = k >> 1 & 1, z = k >> 2;
        vecf way = lowest + (vecf){(float)x, (float)y, (float)z, 0} - at;
        voxel *corner = own + x + y * g->strides[1] + z * g->strides[2];
        point[3] = 4 - dotf(way, way);
        if (point[3] > corner->nearest[3]) {
            corner->nearest = point;
            corner->triangle = triangle;
        }
    }
}

/* At steps of half a cell, in rows that fan out from the corner across from its shortest side. */
static void touch_triangle(const grid *g, const part_mesh *m, uint32_t triangle) {
    vecf p[3];
    for (int k = 0; k < 3; k++)
        p[k] = narrow(position_of(&m->vertices[m->triangles[triangle][k]]));
    for (int k = 1; k < 3; k++)
        if (normf(p[0] - p[3 - k]) < normf(p[1] - p[2]))
            SWAP(p[0], p[k]);

    int rows = (int)(2 * mostf(normf(p[1] - p[0]), normf(p[2] - p[0])) / g->cell) + 1;
    for (int i = 0; i <= rows; i++) {
        float share = (float)i / (float)rows;
        vecf from = p[0] + (p[1] - p[0]) * share, across = (p[2] - p[1]) * share;
        int steps = (int)(2 * normf(across) / g->cell) + 1;
        for (int k = 0; k <= steps; k++)
            touch(g, from + across * ((float)k / (float)steps), triangle);
    }
}

/* The grid has a margin all round, so a step that runs off the end of a row lands outside too. */
static void flood(task *t, const grid *g) {
    size_t *waiting = TMP_RAW(t, size_t, g->count), count = 1;
    g->voxels[waiting[0] = 0].kind = OUTSIDE;
    while (count) {
        size_t own = waiting[--count];
        for (int way = 0; way < 6; way++) {
            size_t next = way < 3 ? own + g->strides[way] : own - g->strides[way - 3];
            if (next < g->count && g->voxels[next].kind == UNREACHED)
                g->voxels[waiting[count++] = next].kind = OUTSIDE;
        }
    }
}

static void add_corner(task *t, skin *s, voxel *corner) {
    if (!corner->point) {
        PUSH_TMP(t, s->points, corner->nearest * (vecf){1, 1, 1, 0});
        PUSH_TMP(t, s->origins, corner->triangle);
        corner->point = (uint32_t)s->points.count;
    }
    PUSH_TMP(t, s->corners, corner->point - 1);
}

/* The low side of a cell across an axis, if it parts the outside from a wall. */
static void add_side(task *t, skin *s, const grid *g, voxel *own, int axis) {
    bool faces_up = own->kind == OUTSIDE;
    if (faces_up == (own[-(ptrdiff_t)g->strides[axis]].kind == OUTSIDE))
        return;

    size_t first = g->strides[(axis + (faces_up ? 1 : 2)) % 3], second = g->strides[(axis + (faces_up ? 2 : 1)) % 3];
    const size_t steps[] = {0, first, second, second, first, first + second};
    for (size_t k = 0; k < COUNT(steps); k++)
        add_corner(t, s, own + steps[k]);
}

skin wrap(task *t, const part_mesh *m, const box *all, double cell) {
    const double margin = 1.5; /* in cells */
    grid g = {narrow(all->low - (vec){1, 1, 1, 0} * (margin * cell)), (float)cell, .count = 1};
    for (int k = 0; k < 3; k++) {
        g.strides[k] = g.count;
        g.count *= (size_t)ceil((all->high[k] - all->low[k]) / cell + 2 * margin) + 1;
    }
    g.voxels = TMP(t, voxel, g.count);

    for (uint32_t i = 0; i < m->triangle_count; i++)
        touch_triangle(&g, m, i);
    flood(t, &g);

    skin s = {0};
    for (size_t i = g.strides[2]; i < g.count; i++)
        for (int axis = 0; axis < 3; axis++)
            add_side(t, &s, &g, &g.voxels[i], axis);
    return s;
}
