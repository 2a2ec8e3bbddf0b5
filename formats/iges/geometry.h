/* IGES's curves and surfaces. Each is read under the matrices of the entities that own it. All is scratch. */
#ifndef FORMATS_IGES_GEOMETRY_H
#define FORMATS_IGES_GEOMETRY_H

#include "formats/cad/face.h"
#include "formats/iges/file.h"

typedef struct iges_reading {
    task *task;
    const iges_file *file;
    int depth;     /* of entities that are made of others */
    size_t visits; /* to them, for this face */
} iges_reading;

/* Starts on an entity that is within `outer`, and returns the map from its own coordinates. Fails if entities are
 * nested too deeply, or used over and over. The caller takes 1 off the depth afterwards. */
motion enter_geometry(iges_reading *r, uint32_t e, const motion *outer);

cad_curve read_iges_curve(iges_reading *r, uint32_t e, const motion *outer);

typedef struct iges_surface {
    bool has_parameters;  /* the file's curves in its parameters can be used */
    motion to_parameters; /* from those to a bounded surface's own */
    uint32_t boundary;    /* a plane's own curve, or 0 */
    motion to_product;    /* of that curve */
    int type;             /* of a surface of solids, if it has axes for curves in its parameters; else 0 */
    double length_unit;   /* of those parameters */
    iges_cursor rest;     /* after its own parameters, or with no place */
} iges_surface;

/* Sets the face's surface and offset. */
iges_surface read_iges_surface(iges_reading *r, uint32_t e, const motion *outer, cad_face *f);

/* A curve in the parameters of a surface that has a `type`. Their angles are in degrees. */
cad_curve curve_on_analytic(task *t, const iges_surface *on, const cad_surface *s, const cad_curve *flat);

/* The Bezier points of a cubic that is given by its powers, over 0 to `width`. Both are `step` apart. */
void cubic_to_bezier(vec *points, size_t step, double width);
/* The knots of cubic pieces that meet at these breaks. */
double *knots_of_cubics(task *t, const double *breaks, size_t pieces);

#endif
