/* A loft's guides, with how they are to be skinned. A panel is the part of that between two creases. */
#ifndef ENGINE_LOFT_PANEL_H
#define ENGINE_LOFT_PANEL_H

#include "engine/loft/rails.h"
#include "engine/model/model.h"

/* The guides are points, or are alike but for their points. */
typedef struct skin {
    const batten_curve **guides;
    const section *sections; /* that they came from */
    size_t count;
    batten_interpolation generatrix; /* with parameters */
    batten_surface pattern;          /* has the name, the caps and the copies */
    bool mirror;                     /* adds its image in the plane y = 0 */
    rail_list rails;
    bool true_twist;
    bool is_default; /* nobody chose the method */
    size_t overlap;  /* the guides at each end that only shape it: those of a twisted ring, which is a long way round */
} skin;

INLINE batten_surface loft_of(const skin *s) {
    batten_surface loft = s->pattern;
    loft.type = BATTEN_SURFACE_LOFT;
    loft.u = &s->generatrix;
    loft.guides = s->guides;
    loft.guide_count = s->count;
    return loft;
}

#endif
