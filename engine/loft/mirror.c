#include "engine/loft/mirror.h"

void check_one_side(task *t, section *all, size_t count) {
    box whole = EMPTY_BOX;
    for (section *s = all; s < all + count; s++)
        for (size_t j = 0; j < s->count; j++)
            box_add(&whole, s->points[j]);
    double near = 1e-9 * box_diagonal(&whole);
    if (whole.low[1] < -near && whole.high[1] > near)
        reject(t, "to be mirrored, the sections must lie on one side of y = 0, and they reach from %g to %g",
               whole.low[1], whole.high[1]);

    for (section *s = all; s < all + count; s++)
        for (vec *p = s->points; p < s->points + s->count; p++)
            (*p)[1] = fabs((*p)[1]) <= near ? 0 : (*p)[1];
}

bool are_whole_outlines(task *t, section *all, size_t count) {
    bool all_face_plane = true, all_close_off_plane = true;
    for (section *s = all; s < all + count; s++) {
        section_measure(t, s);
        bool repeats_start = norm(s->points[0] - s->points[s->count - 1]) <= 1e-6 * s->length;
        bool has_area = norm(s->normal) > 1e-6 * s->length * s->length;
        bool faces_plane = has_area && fabs(unit(s->normal)[1]) > M_SQRT1_2;
        all_face_plane = all_face_plane && faces_plane && looks_closed(s);

        all_close_off_plane = all_close_off_plane && repeats_start;
        for (size_t j = 0; j < s->count && !faces_plane; j++)
            all_close_off_plane = all_close_off_plane && s->points[j][1] != 0;
    }
    return all->wing.is_airfoil || all_face_plane || all_close_off_plane;
}

static bool runs_down(const section *s) {
    return s->points[0][2] > s->points[s->count - 1][2];
}

void prepare_halves(task *t, section *all, size_t count) {
    bool touches[2] = {false, false};
    for (section *s = all; s < all + count; s++) {
        if (runs_down(s) != runs_down(all))
            section_reverse(t, s);
        bool is_inner = s > all && s + 1 < all + count; /* a stem may lie in the plane from end to end */
        for (size_t end = 0; end < 2; end++)
            touches[end] = touches[end] || (is_inner && s->points[end * (s->count - 1)][1] == 0);
        s->bounded = !s->judged;
    }

    for (section *s = all; s < all + count; s++)
        for (int end = 0; end < 2; end++) {
            section_reverse(t, s);
            if (touches[end] && s->points[s->count - 1][1] != 0) {
                s->points[s->count] = s->points[s->count - 1] * (vec){1, 0, 1, 0};
                s->corners[s->count++ - 1] = true;
            }
        }
}
