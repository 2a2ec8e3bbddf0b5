#include "engine/render/parts/facets.h"
#include "engine/frame/colors.h"
#include "engine/render/parts/decimate.h"

#include <string.h>

enum { CLUSTER_TRIANGLES = 1024 };
enum { CROWD_TRIANGLES = 100000 }; /* over all instances, below which decimating would cost more than it saves */

#define SMOOTH_ANGLE (25 * RADIANS)
#define PLANNED_SHARE 0.25 /* of a crowd's tolerance; the rest is for decimating */

facet_vertex facet_vertex_at(vecf position, vecf normal, uint32_t color, uint32_t source) {
    facet_vertex v = {{position[0], position[1], position[2]}, .color = color, .face = source};
    for (int k = 0; k < 3; k++)
        v.normal[k] = (int8_t)(127 * normal[k] + copysignf(0.5F, normal[k]));
    return v;
}

typedef struct {
    const part *part;
    const bool *is_marked;
    part_mesh mesh;
    facets *facets;

    vecf *points;      /* by position_number() */
    uint32_t *gone_to; /* NULL unless it is decimated */
    uint32_t *copies;  /* each vertex's latest */
} making;

static uint32_t point_of(const making *m, uint32_t vertex) {
    uint32_t own = position_number(m->mesh.body, vertex);
    return m->gone_to ? m->gone_to[own] : own;
}

static uint32_t *decimated(task *t, const making *m, size_t point_count) {
    uint32_t(*welded)[3] = allocate(t, &t->scratch, m->mesh.triangle_count, sizeof *welded, false);
    for (size_t k = 0; k < 3 * m->mesh.triangle_count; k++)
        welded[k / 3][k % 3] = point_of(m, m->mesh.triangles[k / 3][k % 3]);
    return decimate(t, m->points, point_count, welded, m->mesh.triangle_count,
                    (float)((1 - PLANNED_SHARE) * m->facets->tolerance));
}

static void add_corner(task *t, making *m, uint32_t vertex, uint32_t source, uint32_t color) {
    facets *f = m->facets;
    uint32_t *copy = &m->copies[vertex];
    if (*copy == UINT32_MAX || f->vertices.at[*copy].face != source) {
        *copy = (uint32_t)f->vertices.count;
        vecf normal = narrow(normal_of(&m->mesh.vertices[vertex]));
        PUSH_IN(t, f->memory, f->vertices, facet_vertex_at(m->points[point_of(m, vertex)], normal, color, source));
    }
    PUSH_IN(t, f->memory, f->indices, *copy);
}

static void add_clusters(task *t, facets *f, size_t from, bool is_transparent) {
    for (size_t end = f->indices.count / 3, count; from < end; from += count) {
        count = MIN(end - from, CLUSTER_TRIANGLES);
        vecf low = facet_corner(f, 3 * from), high = low;
        for (size_t k = 3 * from; k < 3 * (from + count); k++) {
            low = min4(low, facet_corner(f, k));
            high = max4(high, facet_corner(f, k));
        }

        vecf ball = (low + high) / 2 + (vecf){0, 0, 0, normf(high - low) / 2};
        PUSH_IN(t, f->memory, f->clusters, {ball, (uint32_t)from, (uint32_t)count, is_transparent});
        box_add(&f->box, widen(low));
        box_add(&f->box, widen(high));
    }
}

static void add_triangles(task *t, making *m, bool transparent_ones) {
    size_t first = m->facets->indices.count / 3;
    for (size_t i = 0, end = 0; i < m->mesh.triangle_count; i = end) {
        uint32_t source = m->mesh.faces[i]->source;
        while (end < m->mesh.triangle_count && m->mesh.faces[end]->source == source)
            end++;
        uint32_t opacity = (uint32_t)(255 * (1 - face_transparency(model_face(m->part->model, source))));
        if ((opacity < 255) != transparent_ones)
            continue;

        uint32_t color = color_of(m->part->model, m->is_marked, source) | opacity << 24;
        for (; i < end; i++) {
            const uint32_t *own = m->mesh.triangles[i];
            uint32_t a = point_of(m, own[0]), b = point_of(m, own[1]), c = point_of(m, own[2]);
            for (int k = 0; k < 3 && a != b && b != c && c != a; k++)
                add_corner(t, m, own[k], source, color);
        }
    }
    add_clusters(t, m->facets, first, transparent_ones);
}

void facets_make(task *t, batten_engine *engine, const part *p, const bool *is_marked, facets *f) {
    mesh_limits limits = f->crowd ? (mesh_limits){.tolerance = PLANNED_SHARE * f->tolerance}
                                  : (mesh_limits){.tolerance = f->tolerance, SMOOTH_ANGLE};
    making m = {.part = p, is_marked, mesh_alone(t, engine, p, limits), f};
    f->box = EMPTY_BOX;
    f->is_closed = m.mesh.body && !m.mesh.body->open_edges;

    m.points = TMP(t, vecf, m.mesh.vertex_count);
    for (uint32_t i = 0; i < m.mesh.vertex_count; i++)
        m.points[point_of(&m, i)] = narrow(position_of(&m.mesh.vertices[i]));
    if (f->crowd * m.mesh.triangle_count > CROWD_TRIANGLES)
        m.gone_to = decimated(t, &m, m.mesh.vertex_count);

    m.copies = memset(TMP_RAW(t, uint32_t, m.mesh.vertex_count), 0xff, m.mesh.vertex_count * sizeof(uint32_t));
    add_triangles(t, &m, false);
    add_triangles(t, &m, true);

    open_edge_list open = find_open_edges(t, &m.mesh);
    for (size_t i = 0; i < open.count; i++) {
        uint32_t a = point_of(&m, open.at[i].ends[0]), b = point_of(&m, open.at[i].ends[1]);
        for (int k = 0; k < 2 && a != b; k++)
            PUSH_IN(t, f->memory, f->open_edges, m.points[k ? b : a]);
    }
    f->is_made = true;
}
