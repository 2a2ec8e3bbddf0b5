/* A plate with many holes, for the tests and the benchmark of pictures. */
#ifndef TESTS_PLATE_H
#define TESTS_PLATE_H

#include <batten/batten.h>

#define PLATE_THICKNESS 0.2
#define PLATE_HOLE 0.3 /* a hole's radius, as a share of their spacing */

/* The unit square, from z = 0 up, with `side` by `side` round holes. It has 6 faces and one for each hole, and the top
 * is the first. `part` is as a surface's. */
bool add_plate(batten_model *model, int side, size_t part, batten_error *error);
/* The top alone. */
bool add_holed_face(batten_model *model, int side, size_t part, batten_error *error);
/* A part with `side` by `side` placements, 1.25 apart along X and Y. */
bool add_field(batten_model *model, int side, batten_error *error);

#endif
