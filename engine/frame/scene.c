/* Building a scene. A coarse plan tells which way each face looks, which edges are shared, and where the caps are. */
#include "engine/frame/scene.h"

#include <string.h>

uint32_t color_of(const scene *s, size_t source) {
    const double *c = face_color(model_face(s->model, source));
    return c ? RGB(255 * c[0], 255 * c[1], 255 * c[2]) : RGB(168, 186, 208);
}

static const surface *drawn_surface(const face *f) {
    return f->stated ? f->stated : f->surface;
}

static void add_scene_face(task *t, scene *s, const shape *sh, const face *f, bool flip) {
    scene_face own = {drawn_surface(f), f->trimmed ? f->within : UNIT_RECT, f->source, sh->part.number, flip,
                      f->trimmed,       .first_patch = s->patches.count};
    own.trims = f->trimmed ? write_trims(t, s, sh, f) : 0;
    rect_pieces(own.surface, &own.within, own.pieces.first, own.pieces.count);
    size_t count = (size_t)own.pieces.count[U] * own.pieces.count[V], words = patch_size(own.surface);
    if (s->patches.count + count * part_placements(s->model, sh->part.number) > s->patch_limit)
        fail(t, BATTEN_ERROR_LIMIT, "the model has more than the %zu patches that this device can draw",
             s->patch_limit);
    for (size_t k = 0; k < count; k++)
        PUSH(t, s->patches, {.first_word = (uint32_t)(s->words.count + k * words)});
    s->words.count += count * words;
    PUSH(t, s->faces, own);
}

typedef struct {
    const shape *shape;
    const side *first, *other;
    bool flip;
} shared_edge;

static path_point edge_point(task *t, const void *context, double along) {
    const shared_edge *e = context;
    const face *f = face_of(e->shape, e->first);
    path_point p;
    p.normal =
        surface_normal(f->surface, &f->within, side_uv(e->shape, e->first, along), &p.a) * (e->flip ? -1.0 : 1.0);
    p.b = e->other ? side_point(e->shape, e->other, side_follow(t, e->shape, e->first, along, e->other)) : p.a;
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

static void add_edges(task *t, scene *s, const shape *sh, const orientation *facing, const size_t *drawn) {
    for (const edge *e = sh->edges.at; e && e < sh->edges.at + sh->edges.count; e++) {
        shared_edge own = {sh, first_use(sh, e), NULL, facing[first_use(sh, e)->face].flip};
        own.other = e->uses > 1 ? &sh->sides.at[own.first->next_use] : NULL;
        bool stitched = own.other;
        for (const side *use = own.first; use; use = next_use(sh, use))
            stitched = stitched && is_stitched(s, &s->faces.at[drawn[use->face] - 1], use);
        s->closed = s->closed && (own.other || e->pole) && e->uses <= 2;
        if (e->pole || stitched)
            continue;
        uint32_t patch = (uint32_t)s->faces.at[drawn[own.first->face] - 1].first_patch;
        path p = {edge_point, &own, {.color = patch, .half_width = 1.2F, .lift = -1.5F}, sh->part.number};
        if (!own.other)
            p.style = (stroke){.color = RGB(225, 30, 90), .half_width = 1.3F, .lift = 4};
        size_t mark = scratch_mark(t);
        number_list probes = side_probes(t, sh, own.first, 1);
        for (size_t k = 1; k < probes.count; k++)
            add_path(t, s, own.other ? &s->seams : &s->open_edges, &p, probes.at[k - 1], probes.at[k]);
        scratch_release(t, mark);
    }
}

static void add_part(task *t, const shape *sh, const orientation *facing, void *argument) {
    scene *s = argument;
    size_t mark = scratch_mark(t), placements = part_placements(s->model, sh->part.number),
           *drawn = TMP(t, size_t, sh->faces.count);
    scene_part part = {sh->part.number, s->faces.count, 0, s->patches.count, 0, (s->words.count + 2) / 3, false};
    size_t seams = s->seams.count, trims = s->trims.count;
    size_t first_word = s->words.count;
    s->words.count = 3 * (part.first_placement + placements);
    for (size_t i = 0; i < sh->faces.count; i++) {
        const face *f = &sh->faces.at[i];
        if (s->faces.count == part.first_face || s->faces.at[s->faces.count - 1].surface != drawn_surface(f))
            add_scene_face(t, s, sh, f, facing[i].flip);
        drawn[i] = s->faces.count;
    }
    part.face_count = s->faces.count - part.first_face;
    part.patch_count = s->patches.count - part.first_patch;
    RESERVE_IN(t, t->keep, s->words, s->words.count);
    memset(s->words.at + first_word, 0, (s->words.count - first_word) * sizeof(vecf));
    for (size_t k = 0; k < placements; k++) {
        motion m = part_placement(s->model, sh->part.number, k);
        for (size_t c = 0; c < 3; c++)
            s->words.at[3 * (part.first_placement + k) + c] =
                narrow((vec){m.row[0][c], m.row[1][c], m.row[2][c], mirrors(&m) ? -1 : 1});
    }
    for (size_t k = part.patch_count; k < placements * part.patch_count; k++)
        PUSH(t, s->patches, s->patches.at[part.first_patch + k % part.patch_count]);
    for (const scene_face *f = s->faces.at + part.first_face; f < s->faces.at + s->faces.count; f++)
        write_patches(t, s, &part, f, &f->pieces, false);
    link_patches(t, s, &part);
    add_edges(t, s, sh, facing, drawn);
    part.is_plain = s->seams.count == seams && s->trims.count == trims;
    PUSH(t, s->parts, part);
    scratch_release(t, mark);
}

void scene_build(task *t, scene *s) {
    s->revision = s->model->revision;
    s->closed = true;
    PUSH(t, s->trims, 0);
    if (model_face_count(s->model))
        plan_inspect(t, s->model, &(mesh_limits){.tolerance = most(s->size / 100, 1e-5 * norm(s->center))}, add_part,
                     s);
}
