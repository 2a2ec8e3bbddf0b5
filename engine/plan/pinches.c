/* Keeping a coarse mesh from pinching, where two of its edges would join the same two points. */
#include "engine/plan/shape.h"

#include <stdlib.h>

/* A closed edge needs three segments, and a curved one that shares both its ends with another needs two. */
void set_least_segments(task *t, shape *sh) {
    size_t mark = scratch_mark(t);
    int *heads = TMP(t, int, sh->sides.count), *later = TMP(t, int, sh->edges.count + 1),
        *far = TMP(t, int, sh->edges.count + 1);
    for (int i = 1; i <= (int)sh->edges.count; i++) {
        edge *e = &sh->edges.at[i - 1];
        int a = sh->sides.at[e->side].corner, b = sh->sides.at[sh->sides.at[e->side].next].corner, tries = 64;
        if (e->pole)
            continue;
        e->least_segments = a == b ? 3 : 1;
        far[i] = MAX(a, b);
        for (int k = heads[MIN(a, b)]; k && tries-- && a != b; k = later[k])
            if (far[k] == far[i])
                e->least_segments = sh->edges.at[k - 1].least_segments = 2;
        later[i] = heads[MIN(a, b)];
        heads[MIN(a, b)] = i;
    }
    scratch_release(t, mark);
}

typedef struct {
    point_key a, b;
    int face, uses;
} chord;

/* Finds pairs of shared points that are joined in more than one place, which would pinch the mesh there. */
bool forbid_doubled_chords(task *t, shape *sh) {
    size_t mark = scratch_mark(t), size = 64, before = sh->forbidden.count;
    LIST(chord) chords = {0};
    for (int index = 0; index < (int)sh->faces.count; index++) {
        const face *f = &sh->faces.at[index];
        for (size_t k = 0; !f->failure && k < 3 * f->mesh.triangle_count; k++) {
            const node *from = &f->nodes.at[f->mesh.triangles[k / 3][k % 3]],
                       *to = &f->nodes.at[f->mesh.triangles[k / 3][(k + 1) % 3]];
            bool along_edge = from->key >> 32 && to->key >> 32 == from->key >> 32 &&
                              (from->key + 1 == to->key || to->key + 1 == from->key);
            if (from->key && to->key && !along_edge)
                PUSH_TMP(t, chords, {MIN(from->key, to->key), MAX(from->key, to->key), index, 0});
        }
    }
    while (size < 2 * chords.count)
        size *= 2;
    chord **table = TMP(t, chord *, size), **firsts = TMP_RAW(t, chord *, chords.count);
    for (size_t i = 0; i < chords.count; i++) {
        chord *own = &chords.at[i];
        size_t at = (own->a * 0x9e3779b97f4a7c15U + own->b) * 0xbf58476d1ce4e5b9U >> 32;
        while (table[at &= size - 1] && (table[at]->a != own->a || table[at]->b != own->b))
            at++;
        firsts[i] = table[at] = table[at] ? table[at] : own;
        firsts[i]->uses++;
    }
    for (size_t i = 0; i < chords.count; i++) {
        const chord *own = &chords.at[i];
        if (firsts[i]->uses <= 2 ||
            (before && bsearch(own, sh->forbidden.at, before / 2, 2 * sizeof(point_key), compare_key_pairs)))
            continue;
        sh->faces.at[own->face].pending = true;
        PUSH(t, sh->forbidden, own->a);
        PUSH(t, sh->forbidden, own->b);
    }
    if (sh->forbidden.count > before)
        qsort(sh->forbidden.at, sh->forbidden.count / 2, 2 * sizeof(point_key), compare_key_pairs);
    scratch_release(t, mark);
    return sh->forbidden.count > before;
}
