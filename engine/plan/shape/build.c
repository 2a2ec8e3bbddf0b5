/* The steps that make a shape. */
#include "engine/plan/shape/build.h"
#include "engine/plan/shape/caps.h"
#include "engine/plan/shape/faces.h"
#include "engine/plan/shape/join.h"
#include "engine/plan/shape/poles.h"
#include "engine/plan/shape/side.h"

shape build_shape(task *t, const part *p, const accuracy *a) {
    shape sh = {.part = *p, .accuracy = *a};
    if (a->size > 0)
        add_faces(t, &sh);
    if (!sh.sides.count)
        return sh;

    link_loops(&sh);
    find_poles(t, &sh);
    join_sides(t, &sh);
    add_caps(t, &sh);
    return sh;
}

void release_shape(task *t, shape *sh) {
    release(t, sh->faces.at);
    release(t, sh->sides.at);
    release(t, sh->edges.at);
    *sh = (shape){.part = sh->part};
}
