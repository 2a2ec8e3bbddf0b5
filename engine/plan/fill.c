/* Filling a face with a triangulation round its blocks, which is kept and carried on with as its edges gain samples. */
#include "engine/plan/fill.h"

/* The size of the second fundamental form, with a share of the cell's own steps so that it never degenerates. */
static vecf metric_at(const filling *fl, uv p) {
    const face *f = fl->face;
    size_t at = lattice_box(f, p);
    const cell *c = &f->cells.at[f->cell_at[at]];
    float h = (float)c->step[U], k = (float)c->step[V];
    if (!c->along[U].count || !c->along[V].count) { /* its steps are only as long as the cell */
        h = leastf(1 / c->density[U], (float)(f->mesh.within.high[U] - f->mesh.within.low[U]));
        k = leastf(1 / c->density[V], (float)(f->mesh.within.high[V] - f->mesh.within.low[V]));
    }
    float a = f->curvature[at][UU] * h * h, m = f->curvature[at][UV] * h * k, b = f->curvature[at][VV] * k * k,
          det = fabsf(a * b - m * m);
    float inverse = 1 / sqrtf(a * a + 2 * m * m + b * b + 2 * det + 1e-9F), floor = 0.7F;
    float x = (float)(f->mesh.within.high[U] - f->mesh.within.low[U]) / h,
          y = (float)(f->mesh.within.high[V] - f->mesh.within.low[V]) / k;
    return (vecf){((a * a + m * m + det) * inverse + floor) * x * x, m * (a + b) * inverse * x * y,
                  ((b * b + m * m + det) * inverse + floor) * y * y, 0};
}

int32_t on_lattice(const face *f, int d, double at) {
    return (int32_t)((at - f->mesh.within.low[d]) / (f->mesh.within.high[d] - f->mesh.within.low[d]) * LATTICE_SIZE +
                     0.5);
}

int add_node(task *t, filling *fl, node n) {
    face *f = fl->face;
    RESERVE_IN(t, t->keep, f->nodes, f->nodes.count + 1);
    RESERVE_IN(t, t->keep, fl->mesh.sites, f->nodes.count + 1);
    node *own = &f->nodes.at[f->nodes.count];
    *own = n;
    site *s = &fl->mesh.sites.at[fl->mesh.sites.count++];
    s->edge = -1;
    for (int d = 0; d < 2; d++) {
        double reach = KINK_REACH * (f->mesh.within.high[d] - f->mesh.within.low[d]);
        int zone = interval_of(f->zones[d].at, (int)f->zones[d].count - 1, n.at.at[d] + reach);
        s->on_line[d] = zone && n.at.at[d] - f->zones[d].at[zone] < reach;
        if (s->on_line[d])
            own->at.at[d] = f->zones[d].at[zone];
        s->at[d] = on_lattice(f, d, own->at.at[d]);
    }
    s->metric = f->cells.count ? metric_at(fl, own->at) : fl->flat_metric;
    return (int)f->nodes.count++;
}

static void list_triangles(task *t, filling *fl) {
    face *f = fl->face;
    size_t count = 0;
    for (size_t k = 0; k < fl->mesh.triangles.count; k++)
        count += fl->mesh.triangles.at[k].state & INSIDE;
    release(t, f->mesh.triangles);
    f->mesh.triangles = NULL;
    f->mesh.triangles = allocate(t, t->keep, count, sizeof *f->mesh.triangles, false);
    f->mesh.triangle_count = 0;
    for (size_t k = 0; k < fl->mesh.triangles.count; k++) {
        const triangle *own = &fl->mesh.triangles.at[k];
        bool kept = own->state & INSIDE;
        for (int i = 0; i < 3 && kept; i++) { /* a triangle with an edge on a pole has no area */
            point_key key = f->nodes.at[own->point[i]].key;
            kept = !key || key != f->nodes.at[own->point[(i + 1) % 3]].key;
            f->mesh.triangles[f->mesh.triangle_count][i] = (uint32_t)own->point[i];
        }
        f->mesh.triangle_count += kept;
    }
}

/* What the later stages need to know of the listed triangles. */
WIDEST static void weigh(filling *fl) {
    face *f = fl->face;
    const corner_point *c = fl->corners.at;
    vec center = fl->shape->center;
    f->volume = 0;
    f->box = EMPTY_BOX;
    for (size_t i = FRAME_POINTS; i < f->nodes.count; i++) {
        box_add(&f->box, c[i].point);
        if (f->nodes.at[i].side >= 0)
            fl->shape->sides.at[f->nodes.at[i].side].stations[f->nodes.at[i].station].point = c[i].point;
    }
    for (size_t k = 0; k < f->mesh.triangle_count; k++)
        f->volume += dot(c[f->mesh.triangles[k][0]].point - center,
                         cross(c[f->mesh.triangles[k][1]].point - center, c[f->mesh.triangles[k][2]].point - center));
}

/* Returns NULL if edges have to be split first, or the face failed. */
static filling *start_filling(task *t, const shape *sh, face *f) {
    pool_clear(f->memory);
    f->nodes = (__typeof__(f->nodes)){0};
    f->chords = (__typeof__(f->chords)){0};
    f->splits = (__typeof__(f->splits)){0};
    f->mesh.triangles = NULL;
    f->mesh.triangle_count = f->mesh.block_count = 0;
    f->unproven = false;
    if (!f->flat && !f->proxy.breaks[U])
        make_proxy(t, sh, f);
    filling *fl = NEW(t, filling, 1);
    *fl = (filling){.shape = sh, .face = f};
    if (f->flat) {
        tangents at = surface_tangents(f->mesh.surface, NULL, rect_point(&f->mesh.within, 0.5, 0.5));
        vec x = at.by[U] * ((f->mesh.within.high[U] - f->mesh.within.low[U]) / sh->size),
            y = at.by[V] * ((f->mesh.within.high[V] - f->mesh.within.low[V]) / sh->size);
        fl->flat_metric = narrow((vec){dot(x, x), dot(x, y), dot(y, y), 0});
    }
    size_t expected = 8;
    for (int i = 0; i < f->side_count; i++) {
        const side *own = sides_of(sh, f) + i;
        expected += (size_t)segments_of(sh, own);
        if (own->pole)
            fl->poles[fl->poles[0] && fl->poles[0] != (point_key)own->corner + 1] = (point_key)own->corner + 1;
        fl->doubles = fl->doubles || own->pole || (own->next_use >= 0 && sh->sides.at[own->next_use].face == own->face);
    }
    for (size_t i = 0; i < f->cells.count; i++)
        expected += 3 * (size_t)(f->cells.at[i].along[U].count + f->cells.at[i].along[V].count);
    triangulation_start(t, t->keep, &fl->mesh, expected);
    RESERVE_IN(t, t->keep, f->nodes, expected);
    for (int k = 0; k < FRAME_POINTS; k++)
        PUSH(t, f->nodes, {.side = -1, .block = -1});
    if (!fill_boundary(t, fl))
        return NULL;
    if (f->nodes.count > 64 && f->cells.count)
        triangulation_relax(&fl->mesh);
    if (!place_blocks(t, fl))
        return NULL;
    if (!f->flat || fl->mesh.forced)
        triangulation_relax(&fl->mesh);
    return fl;
}

/* Frees what can be made again, should the face have to be filled afresh. */
static void drop_filling(task *t, filling *fl) {
    face *f = fl->face;
    void *const spare[] = {fl->mesh.sites.at, fl->mesh.triangles.at, fl->mesh.stack.at,    fl->corners.at,
                           fl->merged,        f->proxy.pieces,       f->proxy.coefficients};
    for (size_t k = 0; k < COUNT(spare); k++)
        release(t, spare[k]);
    f->proxy = (proxy){0};
    f->nodes.at = resize(t, t->keep, f->nodes.at, f->nodes.capacity = f->nodes.count, sizeof(node));
}

void fill_face(task *t, const shape *sh, face *f) {
    size_t mark = scratch_mark(t);
    pool *outer = t->keep;
    t->keep = f->memory;
    f->pending = false;
    filling *fl = f->filling;
    if (fl)
        fl->mesh.task = t;
    if (!fl || !extend_boundary(t, fl))
        fl = start_filling(t, sh, f);
    if (fl) {
        refine(t, fl);
        list_triangles(t, fl);
        list_chords(t, sh, f);
    }
    if (fl && !f->failure)
        weigh(fl);
    f->filling = fl && !fl->tangled && f->nodes.count <= sh->keeps ? fl : NULL;
    if (fl && !f->filling)
        drop_filling(t, fl);
    t->keep = outer;
    scratch_release(t, mark);
}
