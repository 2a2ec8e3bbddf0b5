#include "engine/plan/shape.h"
#include "geom/crease.h"
#include "geom/proxy.h"

/* A tear that is narrower than this share of the tolerance is none. */
#define SLIGHT_TEAR 5e-4

static const surface *moved_copy(task *t, const surface *s, const motion *by) {
    surface made = surface_moved(t, s, by);
    return duplicate(t, &made, 1, sizeof made);
}

static void move_faces(task *t, body *bd, const motion *by) {
    face before = {0};
    for (face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++) {
        const face own = *f;
        if (own.surface)
            f->surface = own.surface == before.surface ? f[-1].surface : moved_copy(t, own.surface, by);
        if (own.stated)
            f->stated = own.stated == before.stated ? f[-1].stated : moved_copy(t, own.stated, by);
        if (own.revolved) {
            revolved *copy = duplicate(t, own.revolved, 1, sizeof *copy);
            copy->center = moved(by, copy->center);
            f->revolved = copy;
        }
        before = own;
    }
}

shape shape_of(task *t, pool *lasting, pool *working, const body *bd, const vec *origin, const accuracy *a) {
    shape sh = {*bd, *a};
    pool *outer = t->keep;
    t->keep = working;
    sh.body.precision = a->tolerance;
    sh.body.faces.at = duplicate(t, bd->faces.at, bd->faces.count, sizeof(face));

    if (norm(*origin) > 0) {
        const motion back = translation(-*origin);
        sh.body.sides.at = duplicate(t, bd->sides.at, bd->sides.count, sizeof(side));
        for (size_t k = 0; k < 2 * bd->sides.count; k++)
            sh.body.sides.at[k / 2].points[k % 2] -= *origin;
        t->keep = lasting;
        move_faces(t, &sh.body, &back);
    }
    t->keep = outer;
    return sh;
}

/* Creases that are a hairline apart count as one, and whatever lies between them as a tear. */
static void list_creases_along(task *t, const shape *sh, face *f, int d) {
    number_list found = find_creases(t, f->surface, &f->within, d, sh->accuracy.tolerance);
    if (!found.count)
        return;

    double hairline = HAIRLINE * (f->within.high[d] - f->within.low[d]), before = f->within.low[d];
    size_t kept = 0;
    for (size_t i = 0; i < found.count; i++) {
        double at = found.at[i], beside = at - before < hairline ? before : f->within.high[d];
        if (fabs(at - beside) >= hairline) {
            before = found.at[kept++] = at;
            continue;
        }
        double tear = width_between(f->surface, &f->within, d, least(at, beside), most(at, beside));
        if (tear > SLIGHT_TEAR * sh->accuracy.tolerance)
            f->doubt = most(f->doubt, tear);
    }
    f->creases[d] = duplicate(t, found.at, kept, sizeof(double));
    f->crease_count[d] = (int)kept;
}

void list_creases(task *t, const shape *sh, face *f) {
    for (int d = 0; d < 2 && f->trimmed && f->kind == FREE_FORM; d++)
        list_creases_along(t, sh, f, d);
}
