#include "engine/render/parts/facets.h"
#include "engine/frame/colors.h"
#include "engine/render/parts/decimate.h"
#include "engine/render/parts/wrap.h"

#include <string.h>

enum { CLUSTER_TRIANGLES = 1024 };

/* Shares of a crowd's tolerance, which add up to how far a skin may be from its part. It spans gaps within a cell. */
#define PLANNED_SHARE 0.15
#define CELL_SHARE 0.9
#define DECIMATED_SHARE 0.95
#define WRAPPING_COST 200 /* in triangles drawn, for each square cell of a part's diagonal */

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

    uint32_t *copies; /* each vertex's latest */
} making;

static void add_corner(task *t, making *m, uint32_t vertex, uint32_t source, uint32_t color) {
    facets *f = m->facets;
    uint32_t *copy = &m->copies[vertex];
    if (*copy == UINT32_MAX || f->vertices.at[*copy].face != source) {
        *copy = (uint32_t)f->vertices.count;
        vecf normal = narrow(normal_of(&m->mesh.vertices[vertex]));
        PUSH_IN(t, f->memory, f->vertices,
                facet_vertex_at(narrow(position_of(&m->mesh.vertices[vertex])), normal, color, source));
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
        for (; i < end; i++)
            for (int k = 0; k < 3; k++)
                add_corner(t, m, m->mesh.triangles[i][k], source, color);
    }
    add_clusters(t, m->facets, first, transparent_ones);
}

/* A corner keeps the part's own normal where that fits, and the triangle takes the face that fits it best. */
static void add_skin_triangle(task *t, const making *m, const skin *s, const uint32_t corners[3]) {
    const float least_fit = 0.75F;
    const vecf *p = s->points.at;
    vecf flat = narrow(unit(widen(crossf(p[corners[1]] - p[corners[0]], p[corners[2]] - p[corners[0]])))), normals[3];
    uint32_t source = 0;
    float best_fit = -1;
    for (int k = 0; k < 3; k++) {
        uint32_t under = s->origins.at[corners[k]];
        vecf normal = narrow(normal_of(&m->mesh.vertices[m->mesh.triangles[under][0]]));
        float fit = dotf(normal, flat);
        normals[k] = fit > least_fit ? normal : flat;
        source = fabsf(fit) > best_fit ? m->mesh.faces[under]->source : source;
        best_fit = mostf(fabsf(fit), best_fit);
    }

    facets *f = m->facets;
    uint32_t color = color_of(m->part->model, m->is_marked, source) | 0xff000000;
    for (int k = 0; k < 3; k++) {
        PUSH_IN(t, f->memory, f->indices, (uint32_t)f->vertices.count);
        PUSH_IN(t, f->memory, f->vertices, facet_vertex_at(p[corners[k]], normals[k], color, source));
    }
}

/* Returns false, and adds nothing, if a skin would cost more than it saves in one picture. */
static bool add_skin(task *t, const making *m) {
    facets *f = m->facets;
    box all = EMPTY_BOX;
    for (size_t i = 0; i < m->mesh.vertex_count; i++)
        box_add(&all, position_of(&m->mesh.vertices[i]));
    double cell = CELL_SHARE * f->tolerance, cells = box_diagonal(&all) / cell;
    if (!((double)f->crowd * (double)m->mesh.triangle_count > WRAPPING_COST * cells * cells))
        return false;

    skin s = wrap(t, &m->mesh, &all, cell);
    const uint32_t *gone_to = decimate(t, s.points.at, s.points.count, (const uint32_t(*)[3])s.corners.at,
                                       s.corners.count / 3, (float)(DECIMATED_SHARE * f->tolerance));
    for (const uint32_t *own = s.corners.at; own < s.corners.at + s.corners.count; own += 3) {
        const uint32_t left[3] = {gone_to[own[0]], gone_to[own[1]], gone_to[own[2]]};
        if (left[0] != left[1] && left[1] != left[2] && left[2] != left[0])
            add_skin_triangle(t, m, &s, left);
    }

    if (f->indices.count / 3 >= m->mesh.triangle_count)
        f->indices.count = f->vertices.count = 0;
    add_clusters(t, f, 0, false);
    return f->indices.count;
}

void facets_make(task *t, batten_engine *engine, const part *p, const bool *is_marked, facets *f) {
    mesh_limits limits = {.tolerance = f->crowd ? PLANNED_SHARE * f->tolerance : f->tolerance, f->crowd ? 0 : f->angle};
    making m = {p, is_marked, mesh_alone(t, engine, p, limits), .facets = f};
    f->box = EMPTY_BOX;
    f->is_closed = m.mesh.is_closed;

    f->distance = f->tolerance * (PLANNED_SHARE + CELL_SHARE + DECIMATED_SHARE);
    if (!f->crowd || !add_skin(t, &m)) {
        f->distance = limits.tolerance;
        m.copies = memset(TMP_RAW(t, uint32_t, m.mesh.vertex_count), 0xff, m.mesh.vertex_count * sizeof(uint32_t));
        add_triangles(t, &m, false);
        add_triangles(t, &m, true);
    }

    open_edge_list open = find_open_edges(t, &m.mesh);
    for (size_t k = 0; k < 2 * open.count; k++)
        PUSH_IN(t, f->memory, f->open_edges, narrow(position_of(&m.mesh.vertices[open.at[k / 2].ends[k % 2]])));
    f->is_made = true;
}
