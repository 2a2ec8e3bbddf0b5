/* STEP's points, frames, curves and surfaces. All is scratch.
 * The standard defines surfaces by curves and curves on surfaces, so those two readers call each other. */
#ifndef FORMATS_STEP_GEOMETRY_H
#define FORMATS_STEP_GEOMETRY_H

#include "formats/cad/assembly.h"
#include "formats/step/values.h"

/* What geometry is read with. Everything comes out in the setting's product. */
typedef struct step_reading {
    task *task;
    const step_file *file;
    const cad_setting *setting;
    int depth;     /* of curves and surfaces that are made of others */
    size_t visits; /* to them, for this face */
} step_reading;

/* Fails if geometry is nested too deeply, or used over and over. The caller takes 1 off the depth afterwards. */
void go_deeper(step_reading *r, entity e);

vec read_step_point(const step_reading *r, entity e);
vec read_vector(const step_reading *r, entity e);
cad_frame read_frame(const step_reading *r, entity e);
/* The motion from a frame's or a transformation operator's own coordinates, in millimetres. */
motion read_placement(const step_reading *r, entity e);

/* Whether it is a B-spline in any of its forms, and then its definition. */
bool read_spline_curve(const step_reading *r, entity e, batten_curve *c);
bool read_spline_surface(const step_reading *r, entity e, batten_surface *s);

/* A surface with the file's own parameters, for curves that are given in those. */
typedef struct step_patch {
    step_type type;
    cad_surface surface;
    surface built; /* if it is a spline */
    double offset, length_unit, angle_unit;
} step_patch;

step_patch read_patch(step_reading *r, entity e);
cad_curve curve_on_patch(task *t, const step_patch *p, const cad_curve *flat);

cad_curve read_step_curve(step_reading *r, entity e);
/* Sets the face's surface and offset. */
void read_step_surface(step_reading *r, entity e, cad_face *f);

#endif
