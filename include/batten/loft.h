/* From sections to a solid: matching any list of curves, and reading tables of points. docs/lofting.md is the guide. */
#ifndef BATTEN_LOFT_H
#define BATTEN_LOFT_H

#include "model.h"

typedef enum batten_closure { BATTEN_SECTIONS_AUTO, BATTEN_SECTIONS_OPEN, BATTEN_SECTIONS_CLOSED } batten_closure;

typedef struct batten_loft_options {
    size_t size;
    const char *name;
    const batten_interpolation *generatrix; /* `closed` makes a ring */
    batten_closure sections;
    double corner; /* points that turn by more degrees are corners; by default each is judged by its neighbours */
    bool no_align; /* keeps each section's first point and direction, and so a twist that is meant */
    bool no_caps;
    bool mirror; /* adds the image in the plane y = 0: of each half of a hull's section, or of a whole wing */
} batten_loft_options;
#define BATTEN_LOFT_OPTIONS(...) BATTEN_STRUCT(batten_loft_options, __VA_ARGS__)

/* Matches the sections, and adds a loft through them. A section is any curve. Measured points, whose corners are to
 * be found, are a BATTEN_CURVE_THROUGH with no `interpolation`. The log says what was understood. */
BATTEN_API bool batten_model_add_loft(batten_model *model, const batten_curve *const *sections, size_t count,
                                      const batten_loft_options *options, batten_error *error);

typedef enum batten_layout {
    BATTEN_LAYOUT_AUTO,
    BATTEN_LAYOUT_POINTS,
    BATTEN_LAYOUT_AIRFOIL,
    BATTEN_LAYOUT_STATIONS,
    BATTEN_LAYOUT_OFFSETS,
    BATTEN_LAYOUT_HEIGHTS
} batten_layout;

typedef struct batten_table_options {
    size_t size;
    batten_layout layout;
    const char *columns;  /* their meanings in order, as in "section,x,-,z,y"; default: from the header */
    double scale[3];      /* of x, y and z; 0 is 1 */
    double chord, span;   /* of a wing that is made of airfoil files alone, or whose table gives shares of them */
    double trailing_edge; /* the least thickness of each airfoil's */
    int blades;           /* copies about the Z axis, the first included */
    bool cant;            /* a wing's sections stand square to its span */
    bool true_twist;      /* they turn from station to station, where their points would otherwise go straight */
} batten_table_options;
#define BATTEN_TABLE_OPTIONS(...) BATTEN_STRUCT(batten_table_options, __VA_ARGS__)

/* Adds the surface that the files describe. An empty model takes the units that their headers state. */
BATTEN_API bool batten_model_loft_files(batten_model *model, const char *const *paths, size_t count,
                                        const batten_table_options *table, const batten_loft_options *options,
                                        batten_error *error);
/* Adds a curve that is like `pattern`, with a file's points in place of its own. */
BATTEN_API bool batten_model_fit_file(batten_model *model, const char *path, const batten_table_options *table,
                                      const batten_curve *pattern, batten_error *error);

#endif
