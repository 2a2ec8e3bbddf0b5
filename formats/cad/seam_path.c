/* A straight way serves nearly always. Otherwise the loops are triangulated over a few periods, and the way leads from
 * triangle to triangle. The loops stand as their control polygons, in units in which the band is about 1 by 1. */
#include "formats/cad/seam_path.h"
#include "geom/constraints.h"

/* How far a seam keeps from the loops' points, away from its own ends. */
#define CLEARANCE 2e-3

enum { ALONG, ACROSS };
enum { NO_RIM = 2 };

typedef struct {
    uv at; /* along and across */
    int rim;
    size_t corner; /* 1 + the trim that starts here, or 0 */
    bool starts_loop;
} band_point;

typedef struct {
    const band *band;
    LIST(band_point) points;
    double low, width; /* across */
} layout;

static void add_loop(task *t, layout *l, const uv_loop *loop, int rim) {
    int d = l->band->along;
    for (size_t i = 0; i < loop->trims.count; i++) {
        const uv_trim *own = &loop->trims.at[i];
        for (size_t k = 0; k < own->curve.count - (i + 1 < loop->trims.count); k++) {
            uv p = trim_point(own, k);
            PUSH_TMP(t, l->points, {{{p.at[d] / l->band->period, p.at[!d]}}, rim, k ? 0 : i + 1, !i && !k});
        }
    }
}

static layout lay_out(task *t, const band *b) {
    layout l = {b, .low = INFINITY};
    for (int rim = 0; rim < 2; rim++)
        add_loop(t, &l, b->rims[rim], rim);
    for (size_t i = 0; i < b->holes->count; i++)
        add_loop(t, &l, &b->holes->at[i], NO_RIM);

    double high = -INFINITY;
    for (size_t i = 0; i < l.points.count; i++) {
        l.low = least(l.low, l.points.at[i].at.at[ACROSS]);
        high = most(high, l.points.at[i].at.at[ACROSS]);
    }
    l.width = high > l.low ? high - l.low : 1;
    for (size_t i = 0; i < l.points.count; i++)
        l.points.at[i].at.at[ACROSS] = (l.points.at[i].at.at[ACROSS] - l.low) / l.width;
    return l;
}

static double side_of(uv a, uv b, uv p) {
    return (b.at[0] - a.at[0]) * (p.at[1] - a.at[1]) - (b.at[1] - a.at[1]) * (p.at[0] - a.at[0]);
}

static bool is_in_way(uv a, uv b, uv p, uv q) {
    const double touching = 1e-9;
    uv way = {b.at - a.at};
    double square = way.at[0] * way.at[0] + way.at[1] * way.at[1], sides[2] = {side_of(a, b, p), side_of(a, b, q)};
    double share = ((p.at[0] - a.at[0]) * way.at[0] + (p.at[1] - a.at[1]) * way.at[1]) / square;
    if (share > 1e-6 && share < 1 - 1e-6 &&
        fabs(sides[0]) < CLEARANCE * sqrt(square) * least(1, 8 * least(share, 1 - share)))
        return true;

    double ends[2] = {side_of(p, q, a), side_of(p, q, b)};
    return least(sides[0], sides[1]) < -touching && most(sides[0], sides[1]) > touching &&
           least(ends[0], ends[1]) < -touching && most(ends[0], ends[1]) > touching;
}

static bool is_clear(const layout *l, uv a, uv b) {
    double low = least(a.at[ALONG], b.at[ALONG]) - CLEARANCE, high = most(a.at[ALONG], b.at[ALONG]) + CLEARANCE;
    for (const band_point *p = l->points.at; p + 1 < l->points.at + l->points.count; p++) {
        double first = ceil(low - most(p[0].at.at[ALONG], p[1].at.at[ALONG]));
        for (int k = 0; k < 4 && !p[1].starts_loop; k++) {
            uv shift = {{first + k, 0}};
            if (least(p[0].at.at[ALONG], p[1].at.at[ALONG]) + shift.at[ALONG] > high)
                break;
            if (is_in_way(a, b, (uv){p[0].at.at + shift.at}, (uv){p[1].at.at + shift.at}))
                return false;
        }
    }
    return true;
}

static void add_to_path(task *t, const layout *l, uv p, seam_path *path) {
    uv own;
    own.at[l->band->along] = p.at[ALONG] * l->band->period;
    own.at[!l->band->along] = l->low + p.at[ACROSS] * l->width;
    PUSH_TMP(t, path->points, own);
}

/* Takes the clear way between two corners that leans least. */
static bool find_straight(task *t, const layout *l, seam_path *path) {
    enum { MOST_TRIES = 64 };
    const band_point *end = l->points.at + l->points.count, *second = l->points.at;
    while (second->rim == 0)
        second++;

    double least_lean = INFINITY;
    int tries = 0;
    for (const band_point *a = l->points.at; a < second && tries < MOST_TRIES && least_lean > 1e-9; a++)
        for (const band_point *b = second; a->corner && b < end && b->rim == 1 && tries < MOST_TRIES; b++) {
            uv to = b->at;
            to.at[ALONG] += round(a->at.at[ALONG] - to.at[ALONG]);
            double lean = fabs(to.at[ALONG] - a->at.at[ALONG]);
            if (!b->corner || lean >= least_lean || (tries++, !is_clear(l, a->at, to)))
                continue;
            least_lean = lean;
            path->corners[0] = a->corner - 1;
            path->corners[1] = b->corner - 1;
            path->points.count = 0;
            add_to_path(t, l, a->at, path);
            add_to_path(t, l, to, path);
        }
    return path->points.count;
}

enum { COPIES = 5, MIDDLE_COPY = 2, PERIODS = 16 }; /* of the loops, and that the lattice holds */

typedef struct {
    triangulation mesh;
    int *placed; /* the site of each copy of each point */
    double origin;
} band_mesh;

static uv site_place(const band_mesh *m, int site_index) {
    const int32_t *at = m->mesh.sites.at[site_index].at;
    return (uv){{m->origin + (double)at[ALONG] * PERIODS / LATTICE_SIZE, (double)at[ACROSS] * PERIODS / LATTICE_SIZE}};
}

static void triangulate_band(task *t, const layout *l, band_mesh *m) {
    size_t count = l->points.count;
    m->origin = l->points.at->at.at[ALONG] - PERIODS / 2.0;
    m->placed = TMP_RAW(t, int, COPIES *count);
    triangulation_start(t, &t->scratch, &m->mesh, COPIES * count);
    for (int copy = 0; copy < COPIES; copy++) {
        double shift = 0;
        for (const band_point *p = l->points.at; p < l->points.at + count; p++) {
            shift = p->starts_loop ? round(l->points.at->at.at[ALONG] - p->at.at[ALONG]) + copy - MIDDLE_COPY : shift;
            double along = clamp((p->at.at[ALONG] + shift - m->origin) / PERIODS, 0, 1);
            PUSH_TMP(t, m->mesh.sites,
                     {{(int32_t)lround(along * LATTICE_SIZE),
                       (int32_t)(clamp(p->at.at[ACROSS], 0, 1) / PERIODS * LATTICE_SIZE)},
                      {1, 0, 1, 0},
                      .edge = -1});
        }
    }
    triangulation_insert_all(&m->mesh, FRAME_POINTS, (int)m->mesh.sites.count, m->placed);

    /* A rim's next copy starts where it ends, but for the gap at that corner. */
    constraints walls = {0};
    for (size_t i = 1; i < COPIES * count; i++)
        if (!l->points.at[i % count].starts_loop)
            constrain_segment(t, &m->mesh, &walls, m->placed[i - 1], m->placed[i]);
}

/* Breadth first, which keeps to wide triangles. Returns the half-edge from a corner of the second rim that it ends at.
 */
static int search_triangles(task *t, const layout *l, const band_mesh *m, int *entered_by,
                            const band_point **corner_at) {
    const triangulation *mesh = &m->mesh;
    int_list queue = {0};
    for (size_t i = 0; i < COPIES * l->points.count; i++) {
        const band_point *p = &l->points.at[i % l->points.count];
        if (!p->corner || p->rim == NO_RIM || (p->rim == 0 && i / l->points.count != MIDDLE_COPY))
            continue;
        corner_at[m->placed[i]] = p;
        int first = mesh->sites.at[m->placed[i]].edge, e = first;
        do
            if (p->rim == 0 && !entered_by[edge_owner(e)]) {
                entered_by[edge_owner(e)] = -1 - e;
                PUSH_TMP(t, queue, edge_owner(e));
            }
        while ((e = turn_left(mesh, e)) != first);
    }

    for (size_t next = 0; next < queue.count; next++) {
        const triangle *own = &mesh->triangles.at[queue.at[next]];
        if (MIN(MIN(own->point[0], own->point[1]), own->point[2]) < FRAME_POINTS)
            continue;
        for (int k = 0; k < 3; k++) {
            if (corner_at[own->point[k]] && corner_at[own->point[k]]->rim == 1)
                return half_edge(queue.at[next], k);
            if (!own->flags[k] && !entered_by[edge_owner(own->twin[k])]) {
                entered_by[edge_owner(own->twin[k])] = 1 + own->twin[k];
                PUSH_TMP(t, queue, edge_owner(own->twin[k]));
            }
        }
    }
    reject(t, "no seam can be found between its loops");
}

/* The corner's own place, in the period of its site. */
static uv exact_corner(const band_mesh *m, const band_point *corner, int site_index) {
    return (uv){{corner->at.at[ALONG] + round(site_place(m, site_index).at[ALONG] - corner->at.at[ALONG]),
                 corner->at.at[ACROSS]}};
}

static void find_winding(task *t, const layout *l, seam_path *path) {
    band_mesh m;
    triangulate_band(t, l, &m);
    int *entered_by = TMP(t, int, m.mesh.triangles.count); /* 1 + a half-edge, or -1 - one that leaves a corner */
    const band_point **corner_at = TMP(t, const band_point *, m.mesh.sites.count);
    int e = search_triangles(t, l, &m, entered_by, corner_at), last = edge_start(&m.mesh, e);

    LIST(uv) back = {0};
    PUSH_TMP(t, back, exact_corner(&m, corner_at[last], last));
    for (e = entered_by[edge_owner(e)]; e > 0; e = entered_by[edge_owner(edge_twin(&m.mesh, e - 1))])
        PUSH_TMP(t, back,
                 uv_mix(site_place(&m, edge_start(&m.mesh, e - 1)), site_place(&m, edge_end(&m.mesh, e - 1)), 0.5));
    int first = edge_start(&m.mesh, -1 - e);
    PUSH_TMP(t, back, exact_corner(&m, corner_at[first], first));
    path->corners[0] = corner_at[first]->corner - 1;
    path->corners[1] = corner_at[last]->corner - 1;

    /* It leaves out each point that it can see past. */
    for (size_t i = back.count - 1, from = i; i < back.count; i--)
        if (i == 0 || i == from || !is_clear(l, back.at[from], back.at[i - 1]))
            add_to_path(t, l, back.at[from = i], path);
}

seam_path find_seam(task *t, const band *b) {
    layout l = lay_out(t, b);
    seam_path path = {0};
    if (!find_straight(t, &l, &path))
        find_winding(t, &l, &path);
    return path;
}
