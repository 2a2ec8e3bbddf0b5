#include "engine/brep/outline.h"

size_t end_of_run(const body *bd, size_t first, face_start level) {
    size_t end = first + 1;
    while (end < bd->faces.count && bd->faces.at[end].start > level)
        end++;
    return end;
}

static bool is_inner(const body *bd, const side *s, size_t first, size_t end) {
    const side *other = other_use(bd, s);
    bool is_between_patches =
        s->is_cut && edge_of(bd, s)->uses == 2 && other->is_cut && other->backwards != s->backwards;
    return is_between_patches && (size_t)other->face >= first && (size_t)other->face < end;
}

side_loops outline_of_run(task *t, const body *bd, size_t first, size_t end) {
    int lowest = (int)bd->sides.count, count = 0;
    for (size_t i = first; i < end; i++) {
        lowest = bd->faces.at[i].side_count ? MIN(lowest, bd->faces.at[i].first_side) : lowest;
        count += bd->faces.at[i].side_count;
    }

    const side *sides = bd->sides.at;
    int *next = TMP_RAW(t, int, count);
    bool *is_traced = TMP(t, bool, count);
    side_loops loops = {0};
    for (int start = lowest; start < lowest + count; start++) {
        if (is_traced[start - lowest] || is_inner(bd, &sides[start], first, end))
            continue;

        /* At a cut, the loop goes on in the next patch. */
        side_loop own = {next, 0};
        for (int index = start; !is_traced[index - lowest]; own.count++) {
            is_traced[index - lowest] = true;
            *next++ = index;
            for (index = sides[index].next; is_inner(bd, &sides[index], first, end);)
                index = other_use(bd, &sides[index])->next;
        }
        PUSH_TMP(t, loops, own);
    }
    return loops;
}
