/* Looking a finished loft over, for what its designer would not want. These only sample it. */
#ifndef ENGINE_LOFT_WARNINGS_H
#define ENGINE_LOFT_WARNINGS_H

#include "engine/loft/section.h"

/* One surface of a loft. */
typedef struct lofted {
    const surface *surface;
    const double *parameters; /* of its sections along u, and for a ring 1 */
    size_t count, first;      /* of those sections, among the loft's */
    bool ring;
    batten_method method;
    bool is_default; /* nobody chose the method */
} lofted;

/* Each returns whether it warned. */
bool warn_of_crossing(task *t, const lofted *l);
bool warn_of_swelling(task *t, const lofted *l);
/* Of interpolated sections that round off what was probably a corner. */
void warn_of_rounding(task *t, const section *sections, size_t count);

#endif
