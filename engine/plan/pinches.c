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

/* The face across a node's edge, if the node is at no corner and the edge has no third side; else -1. */
static int sole_neighbour(const shape *sh, const node *n) {
    const side *s = &sh->sides.at[n->side];
    return n->key >> 32 && edge_of(sh, s)->uses <= 2 ? other_use(sh, s)->face : -1;
}

/* Two points can be joined twice only if they lie together on another face, or if one lies twice on this face. */
static bool may_double(const shape *sh, const face *f, const node *a, const node *b) {
    if (a->key >> 32 && a->key >> 32 == b->key >> 32)
        return a->key + 1 != b->key && b->key + 1 != a->key;
    int one = sole_neighbour(sh, a), other = sole_neighbour(sh, b), own = (int)(f - sh->faces.at);
    return one == other || one < 0 || other < 0 || one == own || other == own;
}

void list_chords(task *t, const shape *sh, face *f) {
    f->chords.count = 0;
    for (size_t k = 0; k < f->mesh.triangle_count; k++)
        for (int i = 0, before = 2; i < 3; before = i++) {
            const node *a = &f->nodes.at[f->mesh.triangles[k][before]], *b = &f->nodes.at[f->mesh.triangles[k][i]];
            if (a->key && b->key && may_double(sh, f, a, b)) {
                PUSH(t, f->chords, MIN(a->key, b->key));
                PUSH(t, f->chords, MAX(a->key, b->key));
            }
        }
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
        for (size_t k = 0; !f->failure && k < f->chords.count; k += 2)
            PUSH_TMP(t, chords, {f->chords.at[k], f->chords.at[k + 1], index, 0});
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
