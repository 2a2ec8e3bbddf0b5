/* Adding up the area, volume, centre and inertia of bodies, wherever they are placed. */
#ifndef ENGINE_BREP_MEASURES_H
#define ENGINE_BREP_MEASURES_H

#include "engine/brep/integrate.h"

#include <batten/brep.h>

/* Moments about a point near what they are of, so that they keep their digits far from the origin. */
typedef struct totals {
    vec origin;
    moments skin;
    moments closed;   /* of the bodies that are */
    moments weighted; /* the same, each times its density */
    bool is_any_open, lacks_density, has_origin;
} totals;

totals measure_body(task *t, const body *bd);
/* Only its area and its volume, quickly, and mostly to within a per cent. */
totals estimate_body(task *t, const body *bd);
/* Of faces `first` to `end` - 1, as a skin. */
totals measure_faces(task *t, const body *bd, size_t first, size_t end);
void add_totals(totals *sum, const totals *more, const motion *placement);
batten_measures state_totals(const totals *sum, const batten_model *model);

#endif
