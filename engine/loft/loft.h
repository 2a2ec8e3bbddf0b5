/* Lofting any list of curves. Its stages, in order:
 *
 *   section.c    finds each section's corners, and a spline through its points, which slopes.c corrects
 *   match.c      turns the sections alike, and follows each corner through all of them, as a track
 *   rails.c      finds where rails meet the sections, and puts tracks there
 *   guides.c     restates each run between two tracks over one set of knots
 *   skin.c       adds the surfaces through the guides, which gordon.c bends onto the rails
 *   crossing.c   and bulge.c look those over, and warn
 *
 * body.c runs these once for the outside, and again for each hole and for the inside of a wall. */
#ifndef ENGINE_LOFT_LOFT_H
#define ENGINE_LOFT_LOFT_H

#include "engine/loft/section.h"
#include "engine/model/model.h"
#include <batten/loft.h>

enum { SUMMARY_SIZE = 900 };

typedef struct loft_request {
    section *sections;
    size_t count;
    section_list rails;
    batten_loft_options options;
    batten_interpolation generatrix; /* in place of the options' */
    batten_method usual_method;      /* for sections of this kind, if the generatrix names none */
    size_t copies;                   /* about the Z axis */
    bool true_twist;
    bool inside;                /* it lines a hole or a cavity */
    char summary[SUMMARY_SIZE]; /* of what was understood, for the caller to report */
    struct lofted_skin {
        size_t first, panels; /* among the model's surfaces, where each is followed by its image if it has one */
        bool has_image, is_closed;
        const double *parameters; /* of the sections, unless it is a twisted ring */
    } made;
} loft_request;

/* End 0 is the first, and end 1 the last. */
INLINE batten_ends end_flag(int end) {
    return end ? BATTEN_LAST_END : BATTEN_FIRST_END;
}

INLINE const surface *lofted_panel(const batten_model *model, const struct lofted_skin *s, size_t index) {
    return &model_face(model, s->first + index * (1 + s->has_image))->sheets->surface;
}

loft_request start_loft(task *t, const batten_loft_options *options);
/* Lets the ends of a ring join that are two fits of one section, whose length is given. */
void join_fitted_ends(task *t, batten_model *model, double girth);
void loft_sections(task *t, batten_model *model, loft_request *request);
/* The same for sections that are polygons whose corners match one by one, and may coincide. */
void loft_polygons(task *t, batten_model *model, loft_request *request);

#endif
