/* The log of a model's edits. */
#include "engine/model/changes.h"
#include "base/platform/sort.h"

#include <stdlib.h>

void change_log_open(task *t, pool *in, change_log *log) {
    if (!log->entries)
        log->entries = allocate(t, in, REMEMBERED_CHANGES, sizeof(change), true);
}

void change_log_add(change_log *log, const change *made) {
    log->entries[made->revision % REMEMBERED_CHANGES] = *made;
}

/* Of a face's changes, one that is not local comes first, and then takes in the others. */
static int by_face(const void *a, const void *b) {
    const face_change *x = a, *y = b;
    if (x->face != y->face)
        return x->face < y->face ? -1 : 1;
    if (x->is_local != y->is_local)
        return x->is_local - y->is_local;
    return (x->area.low[U] > y->area.low[U]) - (x->area.low[U] < y->area.low[U]);
}

static bool overlap(const rect *a, const rect *b) {
    return a->low[U] < b->high[U] && b->low[U] < a->high[U] && a->low[V] < b->high[V] && b->low[V] < a->high[V];
}

static void merge(face_changes *changes) {
    merge_sort(changes->at, changes->count, sizeof *changes->at, by_face);
    face_change *last = changes->at;
    for (const face_change *next = last + 1; next < changes->at + changes->count; next++) {
        if (next->face == last->face && (!last->is_local || overlap(&next->area, &last->area))) {
            rect_add(&last->area, rect_point(&next->area, 0, 0));
            rect_add(&last->area, rect_point(&next->area, 1, 1));
        } else {
            *++last = *next;
        }
    }
    changes->count = (size_t)(last + 1 - changes->at);
}

bool change_log_read(task *t, const change_log *log, uint64_t since, uint64_t now, size_t surfaces,
                     face_changes *changes) {
    *changes = (face_changes){0};
    for (uint64_t revision = since + 1; revision <= now; revision++) {
        const change *own = log->entries ? &log->entries[revision % REMEMBERED_CHANGES] : NULL;
        if (!own || own->revision != revision || own->kind == BATTEN_PARTS)
            return false;
        if (own->kind != BATTEN_CURVES)
            PUSH_TMP(t, *changes,
                     {own->index + (own->kind == BATTEN_SOLIDS ? surfaces : 0), own->is_local,
                      own->is_local ? own->area : UNIT_RECT});
    }

    if (changes->count)
        merge(changes);
    return true;
}
