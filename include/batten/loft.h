/* From sections to a solid: lofts, sweeps, and tables of points. docs/lofting.md and docs/parts.md are the guides. */
#ifndef BATTEN_LOFT_H
#define BATTEN_LOFT_H

#include "model.h"

typedef enum batten_closure { BATTEN_SECTIONS_AUTO, BATTEN_SECTIONS_OPEN, BATTEN_SECTIONS_CLOSED } batten_closure;

typedef enum batten_ends { BATTEN_NO_END, BATTEN_FIRST_END, BATTEN_LAST_END, BATTEN_BOTH_ENDS } batten_ends;

typedef struct batten_loft_options {
    size_t size;
    const char *name;
    const batten_interpolation *generatrix; /* `closed` makes a ring */
    batten_closure sections;
    double corner; /* points that turn by more degrees are corners; by default each is judged by its neighbours */
    bool no_align; /* keeps each section's first point and direction, and so a twist that is meant */
    bool no_caps;
    bool mirror; /* adds the image in the plane y = 0: of each half of a hull's section, or of a whole wing */
    const batten_curve *const *rails; /* that the surface passes through as well; given as sections are */
    size_t rail_count;
    double wall;        /* makes it hollow, with a wall of this thickness inside the surface */
    batten_ends open;   /* where the cavity has a rim, and no floor */
    batten_ends square; /* where the loft leaves its section along that one's normal */
} batten_loft_options;
#define BATTEN_LOFT_OPTIONS(...) BATTEN_STRUCT(batten_loft_options, __VA_ARGS__)

/* Matches the sections, and adds a loft through them. A section is any curve. Measured points, whose corners are to
 * be found, are a BATTEN_CURVE_THROUGH with no `interpolation`. One that lies inside another, in its plane, is a
 * hole. The log says what was understood. */
BATTEN_API bool batten_model_add_loft(batten_model *model, const batten_curve *const *sections, size_t count,
                                      const batten_loft_options *options, batten_error *error);

typedef struct batten_sweep_options {
    size_t size;
    const char *name;
    const batten_interpolation *path; /* through measured points; `closed` makes a ring */
    double corner;                    /* of measured points, in the profile and the path, as for a loft */
    double twist;                     /* in degrees, counter-clockwise about the path */
    double end_scale;                 /* of the profile; 0 is 1 */
    double wall;                      /* as for a loft, as is `open` */
    batten_ends open;
    batten_closure profile;
    bool no_caps;
} batten_sweep_options;
#define BATTEN_SWEEP_OPTIONS(...) BATTEN_STRUCT(batten_sweep_options, __VA_ARGS__)

/* Carries a profile in the plane z = 0 along a path, by its origin. The profile is one outline, or several, of which
 * those that lie in others are holes. All are given as a loft's sections are. */
BATTEN_API bool batten_model_add_sweep(batten_model *model, const batten_curve *const *profile, size_t count,
                                       const batten_curve *path, const batten_sweep_options *options,
                                       batten_error *error);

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
    const char *rails;    /* a file of them */
    double base;          /* makes heights a solid, whose flat bottom lies so far under their lowest point */
} batten_table_options;
#define BATTEN_TABLE_OPTIONS(...) BATTEN_STRUCT(batten_table_options, __VA_ARGS__)

/* Adds the surface that the files describe. An empty model takes the units that their headers state. */
BATTEN_API bool batten_model_loft_files(batten_model *model, const char *const *paths, size_t count,
                                        const batten_table_options *table, const batten_loft_options *options,
                                        batten_error *error);
/* Adds the sweep of a table of x and y, or an airfoil, along a table of x, y and z. Either may be a model file. */
BATTEN_API bool batten_model_sweep_files(batten_model *model, const char *profile, const char *path,
                                         const batten_table_options *table, const batten_sweep_options *options,
                                         batten_error *error);
/* Adds a curve that is like `pattern`, with a file's points in place of its own. */
BATTEN_API bool batten_model_fit_file(batten_model *model, const char *path, const batten_table_options *table,
                                      const batten_curve *pattern, batten_error *error);

#endif
