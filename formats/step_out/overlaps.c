#include "formats/step_out/overlaps.h"
#include "engine/brep/side.h"
#include "formats/cad/chart.h"

/* In parameters: how far apart two places are if they are different ones. */
#define ELSEWHERE 0.02
/* As a share of the body: how far the surface strays between them, if they are not just one pole or one rest. */
#define DETOUR 1e-4

static bool lands_elsewhere(const body *bd, chart *c, const side *s) {
    uv own = side_uv(bd, s, 0.43);
    vec point = face_at(face_of(bd, s), own);
    uv found = chart_locate(c, point, &(uv){{0.5, 0.5}}).at;
    for (int d = 0; d < 2; d++)
        found.at[d] += c->period[d] * round(own.at[d] - found.at[d]);

    uv between = uv_mix(own, found, 0.5);
    for (int d = 0; d < 2; d++)
        between.at[d] -= c->period[d] * floor(between.at[d]);
    bool is_apart = fabs(found.at[U] - own.at[U]) + fabs(found.at[V] - own.at[V]) > ELSEWHERE;
    return is_apart && norm(surface_at(c->bounded, between) - point) > DETOUR * bd->extent.size;
}

typedef struct {
    const body *body;
    bool *overlaps;
} searching;

static void search_face(task *t, void *argument, size_t index) {
    (void)t;
    const searching *own = argument;
    const body *bd = own->body;
    const face *f = &bd->faces.at[index];
    if (f->kind != FREE_FORM)
        return;

    chart c = chart_of_bounded(f->surface, bd->extent.size);
    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count && !own->overlaps[index]; s++)
        own->overlaps[index] = !s->pole && lands_elsewhere(bd, &c, s);
}

const face *find_overlapping_face(task *t, const body *bd) {
    searching own = {bd, TMP(t, bool, bd->faces.count)};
    parallel_for(t, bd->faces.count, search_face, &own);
    for (size_t i = 0; i < bd->faces.count; i++)
        if (own.overlaps[i])
            return &bd->faces.at[i];
    return NULL;
}
