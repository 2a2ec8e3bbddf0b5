#include "engine/brep/sense.h"
#include "engine/brep/side.h"

/* The cosine between the normals of faces that are tangent. */
#define TANGENT 0.999

static vec outward_normal(const body *bd, const side *s, double along) {
    const face *f = face_of(bd, s);
    vec point, normal = surface_normal(f->surface, &f->within, side_uv(bd, s, along), &point);
    return f->flip ? -normal : normal;
}

bool doubles_back(task *t, const body *bd, const face *f) {
    if (f->kind != TORUS)
        return false;

    /* One knife edge is common enough, where a round cut grazes a wall. */
    int knife_edges = 0;
    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++) {
        const edge *e = edge_of(bd, s);
        if (e->uses != 2 || e->pole)
            continue;
        const side *first = first_use(bd, e), *mate = first == s ? next_use(bd, s) : first;
        if (face_of(bd, mate) == f || !face_of(bd, mate)->surface)
            continue;

        double cosine = dot(outward_normal(bd, s, 0.5), outward_normal(bd, mate, side_follow(t, bd, s, 0.5, mate)));
        if (cosine > TANGENT)
            return false;
        knife_edges += cosine < -TANGENT;
    }
    return knife_edges > 1;
}
