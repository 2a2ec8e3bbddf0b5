/* Following a model's edits, at the cost of the patches that they touch. */
#include "engine/frame/scene.h"

/* Faces are in the order of their parts, and within a part in that of their sources. */
static const scene_face *first_face_of(const scene *s, size_t part, size_t source) {
    size_t low = 0, high = s->faces.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const scene_face *f = &s->faces.at[middle];
        if (f->part < part || (f->part == part && f->source < source))
            low = middle + 1;
        else
            high = middle;
    }
    return s->faces.at + low;
}

static const scene_part *part_numbered(const scene *s, size_t number) {
    for (const scene_part *part = s->parts.at; part < s->parts.at + s->parts.count; part++)
        if (part->part == number)
            return part;
    return NULL;
}

static void note_rewritten(task *t, const scene *s, const scene_part *part, const scene_face *f,
                           const piece_range *pieces, rewritten_runs *runs) {
    size_t width = (size_t)pieces->count[V];
    for (int row = pieces->first[U]; row < pieces->first[U] + pieces->count[U]; row++) {
        size_t first = patch_number(f, row, pieces->first[V]);
        for (size_t k = 0; k < part_placements(s->model, f->part); k++)
            PUSH_TMP(t, *runs,
                     {first + k * part->patch_count, width, s->patches.at[first].first_word,
                      width * patch_size(f->surface)});
    }
}

static bool follow_change(task *t, scene *s, const face_change *c, rewritten_runs *rewritten) {
    const scene_part *part = part_numbered(s, face_part(model_face(s->model, c->face)));
    if (!part || !part->is_plain)
        return false;

    const scene_face *first = first_face_of(s, part->part, c->face), *f = first;
    for (; f < s->faces.at + s->faces.count && f->source == c->face; f++) {
        piece_range pieces;
        rect_pieces(f->surface, &c->area, pieces.first, pieces.count);
        if (f->trimmed || !links_hold(s, f, &pieces))
            return false;
        note_rewritten(t, s, part, f, &pieces, rewritten);
        write_patches(t, s, part, f, &pieces, true);
    }
    return f > first;
}

bool scene_follow(task *t, scene *s, rewritten_runs *rewritten) {
    face_changes changes;
    if (!model_changes(t, s->model, s->revision, &changes))
        return false;

    /* An item that was built again has freed the surface that a neighbour's link would be checked against. */
    for (size_t i = 0; i < changes.count; i++)
        if (!changes.at[i].is_local)
            return false;
    for (size_t i = 0; i < changes.count; i++)
        if (!follow_change(t, s, &changes.at[i], rewritten))
            return false;
    s->revision = s->model->revision;
    return true;
}
