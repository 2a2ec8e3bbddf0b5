/* Lofting any list of curves. Its stages, in order:
 *
 *   section.c    finds each section's corners, and a spline through its points, which slopes.c corrects
 *   match.c      turns the sections alike, and follows each corner through all of them, as a track
 *   guides.c     restates each run between two tracks over one set of knots
 *   skin.c       adds the surfaces through the guides
 *   crossing.c   and bulge.c look those over, and warn */
#ifndef ENGINE_LOFT_LOFT_H
#define ENGINE_LOFT_LOFT_H

#include "engine/loft/section.h"
#include "engine/model/model.h"
#include <batten/loft.h>

enum { SUMMARY_SIZE = 900 };

typedef struct loft_request {
    section *sections;
    size_t count;
    batten_loft_options options;
    batten_interpolation generatrix; /* in place of the options' */
    batten_method usual_method;      /* for sections of this kind, if the generatrix names none */
    size_t copies;                   /* about the Z axis */
    bool true_twist;
    char summary[SUMMARY_SIZE]; /* of what was understood, for the caller to report */
} loft_request;

loft_request start_loft(task *t, const batten_loft_options *options);
void loft_sections(task *t, batten_model *model, loft_request *request);
/* The same for sections that are polygons whose corners match one by one, and may coincide. */
void loft_polygons(task *t, batten_model *model, loft_request *request);

#endif
