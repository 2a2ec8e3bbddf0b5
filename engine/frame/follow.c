#include "engine/frame/follow.h"
#include "engine/frame/links.h"
#include "engine/frame/patches.h"

static bool is_face_of(const scene *s, const scene_face *f, size_t source) {
    return f < s->faces.at + s->faces.count && f->source == source;
}

/* Points a source's faces at the sheets that were built in the place of theirs, if those have the same patches. */
static bool take_new_sheets(const scene *s, size_t source) {
    const item *it = model_face(s->model, source);
    scene_face *first = first_face_of(s, face_part(it), source);
    size_t count = 0;
    for (scene_face *f = first; is_face_of(s, f, source); f++, count++) {
        if (f->trimmed || f->has_seams || count == it->sheet_count)
            return false;

        const surface *fresh = f->surface = &it->sheets[count].surface;
        patch_class old = s->classes.at[s->patches.at[f->first_patch].class_number].class;
        bool has_same_pieces =
            fresh->along[U].pieces == f->pieces.count[U] && fresh->along[V].pieces == f->pieces.count[V];
        if (!has_same_pieces || !same_class(old, patch_class_of(fresh)) || patch_size(fresh) != f->patch_words)
            return false;
    }
    return count == it->sheet_count;
}

static void note_rewritten(task *t, const scene *s, const scene_part *part, const scene_face *f,
                           const piece_range *pieces, rewritten_runs *runs) {
    size_t width = (size_t)pieces->count[V];
    for (int row = pieces->first[U]; row < pieces->first[U] + pieces->count[U]; row++) {
        size_t first = patch_number(f, row, pieces->first[V]);
        for (size_t k = 0; k < part->shown->count; k++)
            PUSH_TMP(t, *runs,
                     {first + k * part->patch_count, width, s->patches.at[first].first_word, width * f->patch_words});
    }
}

static bool reaches_border(const rect *area) {
    return least(area->low[U], area->low[V]) <= 0 || most(area->high[U], area->high[V]) >= 1;
}

static bool follow_change(task *t, scene *s, const scene_part *part, const face_change *c, rewritten_runs *rewritten) {
    const rect *area = c->is_local ? &c->area : &UNIT_RECT;
    const scene_face *first = first_face_of(s, part->shown->part.number, c->face), *f = first;
    for (; is_face_of(s, f, c->face); f++) {
        /* Seams and caps lie on a face's border. */
        if (f->is_cap && !reaches_border(area))
            continue;
        if (f->trimmed || (f->has_seams && reaches_border(area)))
            return false;

        piece_range pieces;
        rect_pieces(f->surface, area, pieces.first, pieces.count);
        if (!links_hold(s, f, &pieces))
            return false;
        note_rewritten(t, s, part, f, &pieces, rewritten);
        write_patches(t, s, part, f, &pieces, true);
    }
    return f > first;
}

static const scene_part *part_with(const scene *s, const face_change *c) {
    return part_numbered(s, face_part(model_face(s->model, c->face)));
}

bool scene_follow(task *t, scene *s, rewritten_runs *rewritten) {
    face_changes changes;
    if (!model_changes(t, s->model, s->revision, &changes))
        return false;

    /* An item that was built again has freed the surface that a neighbour's link would be checked against. */
    for (const face_change *c = changes.at; c && c < changes.at + changes.count; c++)
        if (!c->is_local && part_with(s, c) && !take_new_sheets(s, c->face))
            return false;
    for (const face_change *c = changes.at; c && c < changes.at + changes.count; c++)
        if (part_with(s, c) && !follow_change(t, s, part_with(s, c), c, rewritten))
            return false;

    s->revision = s->model->revision;
    return true;
}
