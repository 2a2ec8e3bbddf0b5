/* Building a scene. The bodies tell which way each face looks, which edges are shared, and where the caps are. */
#include "engine/frame/build.h"
#include "base/platform/sort.h"
#include "engine/brep/facets.h"
#include "engine/brep/side.h"
#include "engine/brep/topology.h"
#include "engine/frame/links.h"
#include "engine/frame/patches.h"
#include "engine/frame/trims.h"

#include <string.h>

static const surface *drawn_surface(const face *f) {
    return f->stated ? f->stated : f->surface;
}

static void add_scene_face(task *t, scene *s, const scene_part *part, const body *bd, const face *f) {
    scene_face own = {
        drawn_surface(f), f->trimmed ? f->within : UNIT_RECT, f->source, part->shown->part.number, f->flip, f->trimmed,
        .is_cap = f->cap, .first_patch = s->patches.count};
    bool goes_on = s->faces.count && s->faces.at[s->faces.count - 1].source == f->source;
    own.source_patch = goes_on ? s->faces.at[s->faces.count - 1].source_patch : own.first_patch;
    own.trims = f->trimmed ? write_trims(t, s, bd, f) : 0;
    rect_pieces(own.surface, &own.within, own.pieces.first, own.pieces.count);
    size_t count = (size_t)own.pieces.count[U] * own.pieces.count[V], words = own.patch_words = patch_size(own.surface);
    size_t of_part = s->patches.count - part->first_patch + count;
    if (part->first_patch + of_part * part->shown->count > s->patch_limit)
        fail(
            t, BATTEN_ERROR_LIMIT,
            "with its placements, the model has more than the %zu patches that this device can tessellate for a camera",
            s->patch_limit);
    for (size_t k = 0; k < count; k++)
        PUSH(t, s->patches, {.first_word = (uint32_t)(s->words.count + k * words)});
    s->words.count += count * words;
    PUSH(t, s->faces, own);
}

typedef struct {
    const body *body;
    const side *first, *other;
} shared_edge;

static vec normal_on(const shared_edge *e, const side *own, double along, vec *point) {
    const face *f = face_of(e->body, own);
    vec normal = surface_normal(f->surface, &f->within, side_uv(e->body, own, along), point);
    return f->flip ? -normal : normal;
}

static path_point edge_point(task *t, const void *context, double along) {
    const shared_edge *e = context;
    path_point p;
    p.normals[0] = normal_on(e, e->first, along, &p.a);
    p.normals[1] = normal_on(e, e->other, side_follow(t, e->body, e->first, along, e->other), &p.b);
    return p;
}

static bool is_stitched(const scene *s, const scene_face *f, const side *own) {
    int along = own->ends[0].at[U] == own->ends[1].at[U] ? V : U;
    double at = own->ends[0].at[!along];
    if (f->trimmed || (at > 0 && at < 1))
        return !f->trimmed;
    for (int k = 0; k < f->pieces.count[along]; k++) {
        size_t across = at > 0 ? (size_t)f->pieces.count[!along] - 1 : 0,
               patch = along == V ? across * f->pieces.count[V] + k : (size_t)k * f->pieces.count[V] + across;
        if (!s->patches.at[f->first_patch + patch].neighbours[(along == V ? 0 : 2) + (at > 0)])
            return false;
    }
    return true;
}

static void add_seams(task *t, scene *s, const scene_part *part, const body *bd, const size_t *drawn) {
    if (is_tessellated_body(bd)) {
        s->closed = s->closed && bd->is_closed;
        return;
    }

    for (const edge *e = bd->edges.at; e && e < bd->edges.at + bd->edges.count; e++) {
        shared_edge own = {bd, first_use(bd, e), NULL};
        own.other = e->uses > 1 ? &bd->sides.at[own.first->next_use] : NULL;
        bool stitched = own.other;
        for (const side *use = own.first; use; use = next_use(bd, use))
            stitched = stitched && is_stitched(s, &s->faces.at[drawn[use->face] - 1], use);
        s->closed = s->closed && (own.other || e->pole) && e->uses <= 2;
        if (e->pole || stitched || !own.other)
            continue;
        for (const side *use = own.first; use; use = next_use(bd, use))
            s->faces.at[drawn[use->face] - 1].has_seams = true;

        uint32_t patch = (uint32_t)s->faces.at[drawn[own.first->face] - 1].first_patch;
        path p = {edge_point,
                  &own,
                  {.color = patch, .half_width = 1.2F, .lift = -1.5F},
                  part->shown,
                  (uint32_t)part->patch_count};
        size_t mark = scratch_mark(t);
        number_list probes = side_probes(t, bd, own.first, 1);
        for (size_t k = 1; k < probes.count; k++)
            add_path(t, &s->seams, &p, probes.at[k - 1], probes.at[k]);
        scratch_release(t, mark);
    }
}

/* Each triangle is a patch with one side collapsed. They share their bases. */
static void add_triangles(task *t, scene *s, const scene_part *part, const body *bd, const face *f) {
    size_t count = f->facets->triangle_count;
    surface *flats = NEW_RAW(t, surface, count);
    vec *nets = NEW_RAW(t, vec, 4 * count);
    for (size_t i = 0; i < count; i++) {
        static const size_t corners[4] = {0, 2, 1, 2};
        for (size_t k = 0; k < 4; k++)
            nets[4 * i + k] = facet_point(f->facets, i, corners[k]);
        flats[i] = (surface){{line_basis, line_basis}, nets + 4 * i, false};
        add_scene_face(t, s, part, bd, &(face){&flats[i], .source = f->source, .flip = f->flip});
    }
}

/* A face of one of a part's bodies. */
typedef struct {
    const body *body;
    const face *face;
    size_t *drawn; /* 1 + the scene's face that shows it */
} listed_face;

/* A scene's faces are in the order of their sources, and then come the caps. */
static int by_source(const void *first, const void *second) {
    const face *a = ((const listed_face *)first)->face, *b = ((const listed_face *)second)->face;
    if (a->cap != b->cap)
        return a->cap - b->cap;
    return (a->source > b->source) - (a->source < b->source);
}

/* Returns, for each body, which of the scene's faces shows each of its own. Scratch. */
static size_t **add_faces(task *t, scene *s, const scene_part *part, const part_bodies *bodies) {
    size_t **drawn = TMP_RAW(t, size_t *, bodies->count);
    LIST(listed_face) faces = {0};
    for (size_t i = 0; i < bodies->count; i++) {
        const body *bd = bodies->at[i];
        drawn[i] = TMP(t, size_t, bd->faces.count);
        for (size_t k = 0; k < bd->faces.count; k++)
            PUSH_TMP(t, faces, {bd, &bd->faces.at[k], &drawn[i][k]});
    }
    merge_sort(faces.at, faces.count, sizeof *faces.at, by_source);

    for (const listed_face *own = faces.at; own < faces.at + faces.count; own++) {
        if (own->face->kind == TESSELLATED)
            add_triangles(t, s, part, own->body, own->face);
        else if (own == faces.at || s->faces.at[s->faces.count - 1].surface != drawn_surface(own->face))
            add_scene_face(t, s, part, own->body, own->face);
        *own->drawn = s->faces.count;
    }
    return drawn;
}

static void add_part(task *t, scene *s, const shown_part *shown, const part_bodies *bodies) {
    scene_part part = {shown, .first_face = s->faces.count, .first_patch = s->patches.count,
                       .first_placement = (s->words.count + 2) / 3};
    size_t mark = scratch_mark(t), placements = part.shown->count;

    size_t first_word = s->words.count;
    s->words.count = 3 * (part.first_placement + placements);
    size_t **drawn = add_faces(t, s, &part, bodies);
    part.face_count = s->faces.count - part.first_face;
    part.patch_count = s->patches.count - part.first_patch;

    RESERVE_IN(t, t->keep, s->words, s->words.count);
    memset(s->words.at + first_word, 0, (s->words.count - first_word) * sizeof(vecf));
    for (size_t k = 0; k < placements; k++) {
        motion m = shown_motion(part.shown, k);
        for (size_t c = 0; c < 3; c++)
            s->words.at[3 * (part.first_placement + k) + c] =
                narrow((vec){m.row[0][c], m.row[1][c], m.row[2][c], mirrors(&m) ? -1 : 1});
    }

    for (size_t k = part.patch_count; k < placements * part.patch_count; k++)
        PUSH(t, s->patches, s->patches.at[part.first_patch + k % part.patch_count]);
    for (const scene_face *f = s->faces.at + part.first_face; f < s->faces.at + s->faces.count; f++)
        write_patches(t, s, &part, f, &f->pieces, false);
    link_patches(t, s, &part);
    for (size_t i = 0; i < bodies->count; i++)
        add_seams(t, s, &part, bodies->at[i], drawn[i]);
    PUSH(t, s->parts, part);
    scratch_release(t, mark);
}

void scene_build(task *t, scene *s) {
    s->revision = s->model->revision;
    s->closed = true;
    s->seams = (stroke_list){.center = s->center, .size = s->size};
    PUSH(t, s->trims, 0);

    part_list parts = {0};
    for (size_t i = 0; i < s->shown->parts.count; i++)
        if (s->shown->parts.at[i].count)
            PUSH_TMP(t, parts, s->shown->parts.at[i].part);
    const part_bodies *bodies = bodies_of_parts(t, t->keep, parts, 0);
    for (const shown_part *p = s->shown->parts.at; p < s->shown->parts.at + s->shown->parts.count; p++) {
        if (p->count && bodies->count)
            add_part(t, s, p, bodies);
        bodies += p->count > 0;
    }

    if (s->seams.is_full)
        fail(t, BATTEN_ERROR_LIMIT,
             "with its placements, the model's seams take more than the %d strokes that a frame has", MOST_STROKES);
}
