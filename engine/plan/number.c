/* Numbering a part's vertices. Faces that meet smoothly share a vertex; across a crease each has its own, and takes
 * its position from the first. */
#include "engine/plan/shape.h"

#include <stdlib.h>

#define SMOOTH_COSINE 0.99985 /* of one degree */

typedef struct {
    shape *shape;
    bool *smooth;                   /* for each edge */
    int *wedges;                    /* sets of sides, each standing for its start, that share a vertex there */
    size_t *edge_first;             /* for each edge, the first of its inner points' places in `positions` */
    size_t *side_first;             /* for each side, the same in `vertices` */
    uint32_t *positions, *vertices; /* 1 + the loose vertex, for each point, and for each wedge or side's station */
    LIST(loose_vertex) loose;
    uint32_t **numbers; /* for each face's nodes */
} numbering;

static vec face_normal(const face *f, uv p) {
    vec normal = surface_normal(f->mesh.surface, &f->mesh.within, p, NULL);
    return f->mesh.flip ? -normal : normal;
}

static void find_smooth(task *t, void *argument, size_t index) {
    const numbering *n = argument;
    const shape *sh = n->shape;
    const edge *e = &sh->edges.at[index];
    const side *a = &sh->sides.at[e->side], *b = e->uses == 2 ? &sh->sides.at[a->next_use] : NULL;
    bool smooth = b && !sh->faces.at[a->face].failure && !sh->faces.at[b->face].failure;
    for (int k = 0, probes = e->samples.count > 8 ? 7 : 3; k < probes && smooth; k++) {
        double s = 0.01 + 0.98 * k / (probes - 1);
        smooth =
            dot(face_normal(&sh->faces.at[a->face], side_uv(sh, a, s)),
                face_normal(&sh->faces.at[b->face], side_uv(sh, b, side_follow(t, sh, a, s, b, -1)))) > SMOOTH_COSINE;
    }
    n->smooth[index] = smooth;
}

static void find_wedges(task *t, numbering *n) {
    const shape *sh = n->shape;
    size_t count = sh->sides.count, points = count, slots = count;
    n->smooth = TMP(t, bool, sh->edges.count);
    parallel_for(t, sh->edges.count, find_smooth, n);
    n->wedges = TMP_RAW(t, int, count);
    n->edge_first = TMP_RAW(t, size_t, sh->edges.count);
    n->side_first = TMP_RAW(t, size_t, count);
    for (size_t i = 0; i < sh->edges.count; points += sh->edges.at[i++].samples.count)
        n->edge_first[i] = points;
    for (size_t i = 0; i < count; slots += edge_of(sh, &sh->sides.at[i++])->samples.count) {
        n->wedges[i] = (int)i;
        n->side_first[i] = slots;
    }
    for (int i = 0; i < (int)count; i++) {
        const side *s = &sh->sides.at[i];
        int first = edge_of(sh, s)->side;
        if (s->pole)
            set_join(n->wedges, i, s->next);
        if (n->smooth[s->edge]) {
            set_join(n->wedges, s->backwards ? s->next : i, first);
            set_join(n->wedges, s->backwards ? i : s->next, sh->sides.at[first].next);
        }
    }
    n->positions = TMP(t, uint32_t, points);
    n->vertices = TMP(t, uint32_t, slots);
}

static uint32_t loose_number(task *t, numbering *n, uint32_t face_index, const node *own) {
    const shape *sh = n->shape;
    uint32_t unshared[2] = {0, 0}, *vertex = &unshared[0], *position = &unshared[1];
    if (own->key) {
        const side *s = &sh->sides.at[own->side];
        size_t sample = own->key & UINT32_MAX;
        bool corner = !(own->key >> 32);
        position = &n->positions[corner ? sample - 1 : n->edge_first[s->edge] + sample];
        vertex = &n->vertices[corner ? (size_t)set_find(n->wedges, own->side)
                                     : n->side_first[n->smooth[s->edge] ? edge_of(sh, s)->side : own->side] + sample];
    }
    if (!*vertex) {
        *vertex = (uint32_t)n->loose.count + 1;
        *position = *position ? *position : *vertex;
        PUSH_TMP(t, n->loose, {own->at, face_index, *position - 1});
    }
    return *vertex - 1;
}

/* Where the limits of the normal round a pole differ, its one vertex gets the mean of the normals near it. */
static void find_tips(task *t, numbering *n, const uint32_t *renumbered, body *b) {
    enum { PROBES = 8 };
    const shape *sh = n->shape;
    struct {
        vec first, sum;
        bool pointed;
    } *tips = NULL;
    for (int i = 0; i < (int)sh->sides.count; i++) {
        const side *s = &sh->sides.at[i];
        const face *f = &sh->faces.at[s->face];
        if (!s->pole || f->failure)
            continue;
        tips = tips ? tips : allocate(t, &t->scratch, sh->sides.count, sizeof *tips, true);
        __typeof__(tips) own = &tips[set_find(n->wedges, i)];
        for (int k = 0; k < PROBES; k++) {
            uv p = side_uv(sh, s, (k + 0.5) / PROBES), near = p;
            int across = fabs(s->ends[1].at[U] - s->ends[0].at[U]) > fabs(s->ends[1].at[V] - s->ends[0].at[V]) ? V : U;
            near.at[across] = mix(p.at[across], rect_point(&f->mesh.within, 0.5, 0.5).at[across], 0.1);
            vec limit = face_normal(f, p);
            own->first = norm(own->first) > 0 ? own->first : limit;
            own->pointed = own->pointed || dot(limit, own->first) < SMOOTH_COSINE;
            own->sum += face_normal(f, near);
        }
    }
    for (size_t i = 0; tips && i < sh->sides.count; i++)
        if (tips[i].pointed && n->vertices[i] && norm(tips[i].sum) > 1e-9) {
            vecf mean = narrow(unit(tips[i].sum));
            PUSH(t, b->tips, {renumbered[n->vertices[i] - 1], {mean[0], mean[1], mean[2]}});
        }
}

static int compare_numbers(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Copies a face into the body, and numbers its blocks' vertices and their rims. */
static void keep_face(task *t, const face *f, uint32_t *numbers, const uint32_t *renumbered, body *b, mesh_face *kept) {
    size_t mark = scratch_mark(t), count = 0;
    *kept = f->mesh;
    kept->blocks = f->mesh.block_count ? NEW_RAW(t, grid_block, f->mesh.block_count) : NULL;
    kept->block_count = 0;
    for (size_t k = 0; k < f->mesh.block_count; k++)
        if (f->mesh.blocks[k].along[U].count) {
            f->mesh.blocks[k].first_vertex = (uint32_t)b->vertices;
            kept->blocks[kept->block_count++] = f->mesh.blocks[k];
            b->vertices += block_vertices(&f->mesh.blocks[k]);
            b->triangles += block_triangles(&f->mesh.blocks[k]);
        }
    uint64_t *order = TMP_RAW(t, uint64_t, f->nodes.count);
    for (size_t i = 0; i < f->nodes.count; i++) {
        numbers[i] = numbers[i] ? renumbered[numbers[i] - 1] : 0;
        if (f->nodes.at[i].block >= 0)
            order[count++] =
                ((uint64_t)f->mesh.blocks[f->nodes.at[i].block].first_vertex + (uint64_t)f->nodes.at[i].station) << 32 |
                i;
    }
    qsort(order, count, sizeof *order, compare_numbers);
    for (size_t r = 0; r < count; r++) {
        numbers[order[r] & UINT32_MAX] = (uint32_t)(b->loose_count + b->rims.count);
        PUSH(t, b->rims, (uint32_t)(order[r] >> 32));
    }
    scratch_release(t, mark);
    for (size_t k = 0; k < kept->triangle_count; k++)
        for (int i = 0; i < 3; i++)
            kept->triangles[k][i] = numbers[kept->triangles[k][i]];
    if (kept->triangles)
        pool_adopt(t->keep, kept->triangles);
    b->triangles += kept->triangle_count;
}

body number_vertices(task *t, shape *sh) {
    size_t mark = scratch_mark(t);
    numbering n = {.shape = sh, .numbers = TMP(t, uint32_t *, sh->faces.count)};
    find_wedges(t, &n);
    for (uint32_t index = 0; index < sh->faces.count; index++) {
        face *f = &sh->faces.at[index];
        if (f->failure) {
            f->nodes.count = f->mesh.triangle_count = f->mesh.block_count = 0;
            f->mesh.triangles = NULL;
        }
        uint32_t *numbers = n.numbers[index] = TMP(t, uint32_t, f->nodes.count);
        for (size_t k = 0; k < 3 * f->mesh.triangle_count; k++)
            numbers[f->mesh.triangles[k / 3][k % 3]] = 1;
        for (size_t i = 0; i < f->nodes.count; i++)
            if (numbers[i] && f->nodes.at[i].nudged)
                loose_number(t, &n, index, &f->nodes.at[i]);
    }
    for (uint32_t index = 0; index < sh->faces.count; index++) {
        const face *f = &sh->faces.at[index];
        uint32_t *numbers = n.numbers[index];
        for (size_t i = 0; i < f->nodes.count; i++)
            numbers[i] = numbers[i] && f->nodes.at[i].block < 0 ? 1 + loose_number(t, &n, index, &f->nodes.at[i]) : 0;
    }
    body b = {.part = sh->part,
              .face_count = sh->faces.count,
              .loose_count = n.loose.count,
              .vertices = n.loose.count,
              .gap = sh->gap};
    b.loose = NEW_RAW(t, loose_vertex, n.loose.count);
    uint32_t *renumbered = TMP_RAW(t, uint32_t, n.loose.count), count = 0;
    for (int copies = 0; copies < 2; copies++) {
        b.distinct_count = count;
        for (size_t i = 0; i < n.loose.count; i++)
            if ((n.loose.at[i].position != i) == copies) {
                b.loose[renumbered[i] = count++] = n.loose.at[i];
                b.loose[renumbered[i]].position = renumbered[n.loose.at[i].position];
            }
    }
    find_tips(t, &n, renumbered, &b);
    b.faces = NEW_RAW(t, mesh_face, sh->faces.count);
    for (size_t i = 0; i < sh->faces.count; i++)
        keep_face(t, &sh->faces.at[i], n.numbers[i], renumbered, &b, &b.faces[i]);
    for (size_t i = 0; i < sh->edges.count; i++) {
        const edge *e = &sh->edges.at[i];
        int live = 0;
        const side *first = &sh->sides.at[e->side];
        EACH_USE(sh, e, use) {
            live += !sh->faces.at[use->face].failure;
            bool comparable = !sh->faces.at[use->face].failure && !sh->faces.at[first->face].failure &&
                              !sh->faces.at[use->face].mesh.cap;
            for (size_t n = e->samples.count - 1, k = 1; comparable && k < n; k++)
                b.gap = most(b.gap, norm(first->stations[k].point - use->stations[use->backwards ? n - k : k].point));
        }
        b.open_edges += live == 1 && !e->pole ? e->samples.count - 1 : 0;
        b.gap = most(b.gap, e->gap);
    }
    scratch_release(t, mark);
    return b;
}
