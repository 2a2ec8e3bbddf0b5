/* Finding where rails meet a loft's sections. A rail is held as a section is. All of it is scratch. */
#ifndef ENGINE_LOFT_RAILS_H
#define ENGINE_LOFT_RAILS_H

#include "engine/loft/section.h"

enum { MAX_RAILS = 64 };

typedef struct rail {
    section line;
    double *places; /* its own, at each of the loft's sections; they rise or fall, and a ring has one more */
    vec *meetings;  /* the point of each section that it passes */
    bool is_image;  /* it is the line's image in the plane y = 0 */
    bool on_corners;
} rail;

typedef LIST(rail) rail_list;

/* Fails unless each line meets all of the loft's sections, in their order. `outlines` are interpolated copies of those
 * that are more than a point, and get their pins. A section at which a rail has a corner becomes a crease. */
rail_list meet_rails(task *t, const section_list *lines, section *sections, size_t count, section *outlines, bool ring);
/* Moves the tracks of matched outlines onto the rails that follow them. Fails if rails cross tracks or each other. */
void seat_rails(task *t, rail_list *rails, section *outlines, size_t count);
/* For a loft of halves: adds the image of each rail that is not in the plane y = 0. */
void mirror_rails(task *t, rail_list *rails, size_t section_count);

#endif
