/* A face's patches: their nets, and the bounds from which the device chooses rates. */
#include "engine/frame/patches.h"
#include "engine/frame/colors.h"
#include "geom/bend.h"

#include <string.h>

typedef struct {
    scene *scene;
    const scene_part *part;
    const scene_face *face;
    piece_range pieces;
    uint32_t class_number;
    bool keep_corners;
} writing;

/* Bounds over quarters of a piece are tighter than over the whole. */
static void find_bends(task *t, const writing *w, const rect *area, scene_patch *p) {
    pool *outer = keep_briefly(t);
    proxy near = proxy_make(t, w->face->surface, area, 1e-7 * w->scene->size);
    t->keep = outer;
    double size[2] = {area->high[U] - area->low[U], area->high[V] - area->low[V]};
    memset(p->bend, 0, sizeof p->bend);
    for (int quarter = 0; quarter < 4; quarter++) {
        rect part = rect_at(rect_point(area, 0.5, 0.5));
        rect_add(&part, rect_point(area, quarter & 1, quarter >> 1));
        bend b = bend_over(&near, &part, (double[]){0, 0}, &part);
        for (int k = 0; k < 3; k++)
            p->bend[k] = mostf(p->bend[k], (float)(norm(widen(abs4(b.middle[k]) + b.spread[k])) * near.unit *
                                                   size[k == VV] * size[k != UU]));
    }
}

static void write_patch(task *t, void *argument, size_t index) {
    const writing *w = argument;
    const scene_face *f = w->face;
    scene *s = w->scene;
    int piece[2] = {w->pieces.first[U] + (int)index / w->pieces.count[V],
                    w->pieces.first[V] + (int)index % w->pieces.count[V]};
    scene_patch *first = &s->patches.at[patch_number(f, piece[U], piece[V])];
    const double *bu = f->surface->along[U].breaks + piece[U], *bv = f->surface->along[V].breaks + piece[V];
    rect area = {{bu[0], bv[0]}, {bu[1], bv[1]}};
    patch_write(f->surface, piece, f->flip, s->words.at + first->first_word);
    find_bends(t, w, &area, first);
    vec corners[4], middle = {0}, origin = widen(s->words.at[first->first_word]) * (vec){1, 1, 1, 0};
    for (int k = 0; k < 4; k++)
        middle += (corners[k] = surface_at(f->surface, rect_point(&area, k >> 1, k & 1))) / 4;
    double radius = 0;
    for (int k = 0; k < 4; k++)
        radius = most(radius, norm(corners[k] - middle) + (first->bend[UU] + first->bend[VV]) / 8);
    for (int d = 0; d < 2; d++) {
        uv a = rect_point(&area, d ? 0.5 : 0.02, d ? 0.02 : 0.5), b = rect_point(&area, d ? 0.5 : 0.98, d ? 0.98 : 0.5);
        first->turn[d] =
            (float)angle_between(surface_normal(f->surface, NULL, a, NULL), surface_normal(f->surface, NULL, b, NULL));
    }
    for (size_t k = 0; k < w->part->shown->count; k++) {
        scene_patch *p = first + k * w->part->patch_count;
        motion m = shown_motion(w->part->shown, k);
        vecf placed = narrow(moved(&m, origin) - s->center);
        memcpy(p->origin, &placed, sizeof p->origin);
        memmove(p->bend, first->bend, sizeof p->bend);
        memmove(p->turn, first->turn, sizeof p->turn);
        p->sphere = narrow(moved(&m, middle) - s->center + (vec){0, 0, 0, radius + 1e-6 * s->size});
        p->placement = (uint32_t)(w->part->first_placement + k);
        p->area = narrow((vec){bu[0], bv[0], bu[1] - bu[0], bv[1] - bv[0]});
        p->color = color_of(s->model, s->is_marked, f->source) | (uint32_t)(f->flip != mirrors(&m)) << 24;
        p->trims = f->trims;
        p->face = (uint32_t)(f->source_patch + k * w->part->patch_count);
        p->class_number = w->class_number;
        for (int c = 0; c < 4; c++) {
            vec place = moved(&m, corners[c]) - s->center,
                old = {p->corners[c][0], p->corners[c][1], p->corners[c][2], 0};
            placed = narrow(w->keep_corners && norm(place - old) < 2e-7 * s->size ? old : place);
            memcpy(p->corners[c], &placed, sizeof p->corners[c]);
        }
    }
}

static uint32_t class_number_of(task *t, scene *s, patch_class class) {
    for (uint32_t k = 0; k < s->classes.count; k++)
        if (same_class(s->classes.at[k].class, class))
            return k;
    PUSH(t, s->classes, {class, 0});
    return (uint32_t)s->classes.count - 1;
}

void write_patches(task *t, scene *s, const scene_part *part, const scene_face *f, const piece_range *pieces,
                   bool keep_corners) {
    writing w = {s, part, f, *pieces, class_number_of(t, s, patch_class_of(f->surface)), keep_corners};
    parallel_for(t, (size_t)pieces->count[U] * pieces->count[V], write_patch, &w);

    float *largest = &s->classes.at[w.class_number].bend;
    for (int row = pieces->first[U]; row < pieces->first[U] + pieces->count[U]; row++) {
        const scene_patch *first = &s->patches.at[patch_number(f, row, pieces->first[V])];
        for (const scene_patch *p = first; p < first + pieces->count[V]; p++) {
            *largest = mostf(*largest, p->bend[UU] + 2 * p->bend[UV] + p->bend[VV]);
            for (size_t k = 0; k < part->shown->count; k++)
                s->reach = most(s->reach, norm(widen(p[k * part->patch_count].sphere)) + p->sphere[3]);
        }
    }
}
