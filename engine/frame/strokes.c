#include "engine/frame/strokes.h"

enum { MOST_HALVINGS = 8 };

#define MOST_MISS 2e-7         /* as a share of the size */
#define MOST_NORMAL_MISS 0.004 /* past which a seam shows as a line on a smooth skin */

uint32_t pack_normal(vec n) {
    n /= fabs(n[0]) + fabs(n[1]) + fabs(n[2]) + 1e-300;
    double x = n[2] >= 0 ? n[0] : copysign(1 - fabs(n[1]), n[0]), y = n[2] >= 0 ? n[1] : copysign(1 - fabs(n[0]), n[1]);
    return (uint32_t)(uint16_t)(int16_t)(x * 32767) | (uint32_t)(uint16_t)(int16_t)(y * 32767) << 16;
}

static void add_cubics(task *t, stroke_list *to, const path *of, const path_point p[4]) {
    stroke own = of->style;
    to->is_full = to->is_full || to->count + of->part->count > MOST_STROKES;
    for (size_t n = 0; n < of->part->count && !to->is_full; n++, own.color += of->color_step) {
        motion m = shown_motion(of->part, n);
        for (int k = 0; k < 4; k++) {
            own.a[k] = narrow(moved(&m, p[k].a) - to->center);
            own.b[k] = narrow(moved(&m, p[k].b) - to->center);
        }
        for (int k = 0; k < 4; k++)
            own.normals[k / 2][k % 2] = pack_normal(turned(&m, p[k % 2 ? 3 : 0].normals[k / 2]));
        PUSH(t, *to, own);
    }
}

/* The control point beside a of the cubic through a, b, c and d at thirds. */
static vec control_point(vec a, vec b, vec c, vec d) {
    return a + ((b - a) * 18 - (c - a) * 9 + (d - a) * 2) / 6;
}

static bool is_close(const stroke_list *to, const path_point at[4], const path_point *at_a_sixth) {
    double miss = norm((at[0].a * 5 + at[1].a * 15 - at[2].a * 5 + at[3].a) / 16 - at_a_sixth->a);
    double normal_miss = 0;
    for (int k = 0; k < 4; k++) {
        int face = k / 2, third = 1 + k % 2;
        vec between = unit(at[0].normals[face] * (3.0 - third) + at[3].normals[face] * (double)third);
        normal_miss = most(normal_miss, norm(between - at[third].normals[face]));
    }
    return !(miss > MOST_MISS * to->size || normal_miss > MOST_NORMAL_MISS);
}

static void add_stretch(task *t, stroke_list *to, const path *p, double from, double until, int depth) {
    path_point at[4], check = p->at(t, p->context, mix(from, until, 1.0 / 6));
    for (int k = 0; k < 4; k++)
        at[k] = p->at(t, p->context, mix(from, until, k / 3.0));
    if (!is_close(to, at, &check) && depth < MOST_HALVINGS && !to->is_full) {
        add_stretch(t, to, p, from, (from + until) / 2, depth + 1);
        add_stretch(t, to, p, (from + until) / 2, until, depth + 1);
        return;
    }

    path_point controls[4] = {
        at[0],
        {control_point(at[0].a, at[1].a, at[2].a, at[3].a), control_point(at[0].b, at[1].b, at[2].b, at[3].b), {{0}}},
        {control_point(at[3].a, at[2].a, at[1].a, at[0].a), control_point(at[3].b, at[2].b, at[1].b, at[0].b), {{0}}},
        at[3]};
    add_cubics(t, to, p, controls);
}

void add_path(task *t, stroke_list *to, const path *p, double from, double until) {
    add_stretch(t, to, p, from, until, 0);
}

void add_line(task *t, stroke_list *to, stroke style, const shown_part *part, const vec ends[2]) {
    path_point p[4] = {0};
    for (int k = 0; k < 4; k++)
        p[k].a = p[k].b = ends[0] + (ends[1] - ends[0]) * (k / 3.0);
    add_cubics(t, to, &(path){.style = style, .part = part}, p);
}
