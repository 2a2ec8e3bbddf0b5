#include "engine/plan/findings.h"
#include "engine/brep/topology.h"

#include <inttypes.h>

void add_plan_findings(task *t, pool *in, finding_list *list, const body_plan *b) {
    const body *bd = b->body;
    if (!bd)
        return;

    add_body_findings(t, in, list, bd);
    if (b->miswound_edges)
        add_finding(t, in, list, FOUND_MISWOUND, place_in_body(bd, b->miswound_source),
                    "no side of it can be outside for all of its neighbours; %" PRIu64
                    " edges of the mesh are miswound",
                    b->miswound_edges);
    if (b->nonmanifold_edges)
        add_finding(t, in, list, FOUND_NONMANIFOLD, place_in_body(bd, b->nonmanifold_source),
                    "the body touches itself here, and the mesh has more than two triangles on %" PRIu64
                    " of its edges",
                    b->nonmanifold_edges);

    for (const unproven_face *f = b->unproven; f < b->unproven + b->unproven_faces; f++) {
        batten_diagnostic place = place_in_body(bd, f->source);
        place.distance = f->distance;
        bool is_approximate = face_error(model_face(bd->model, f->source)) > f->distance / 4;
        add_finding(t, in, list, FOUND_UNPROVEN, place, "it is proven only to within %.2g, as %s",
                    rounded_up(f->distance),
                    is_approximate ? "its surface could not be fitted more closely" : "its edges do not fit it");
    }
}
