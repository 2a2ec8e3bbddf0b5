/* Surfaces as both CAD formats have them. Most have no bounds until a face gives them some. All is scratch. */
#ifndef FORMATS_CAD_SURFACES_H
#define FORMATS_CAD_SURFACES_H

#include "formats/cad/curves.h"
#include "geom/surface.h"

/* Their parameters are in a model's order. With e = x cos v + y sin v: */
typedef enum cad_surface_kind {
    CAD_PLANE,      /* origin + u x + v y */
    CAD_CONE,       /* origin + (radius + u slope[0]) e + u slope[1] z */
    CAD_TORUS,      /* origin + (radius + tube cos u) e + tube sin u z; a sphere has a radius of 0 */
    CAD_EXTRUSION,  /* profile(v) + u z */
    CAD_REVOLUTION, /* profile(u), turned by v about z through the origin */
    CAD_BOUNDED     /* a model's surface */
} cad_surface_kind;

typedef struct cad_frame {
    vec origin, x, y, z; /* the axes are of unit length, and may be left-handed */
} cad_frame;

typedef struct cad_surface {
    cad_surface_kind kind;
    bool reversed; /* the file's normal is against that of these parameters */
    cad_frame frame;
    double radius, tube, slope[2];
    cad_curve profile;
    batten_surface bounded;
} cad_surface;

/* `x` need not be square to `z`, and may be zero. */
cad_frame frame_of(task *t, vec origin, vec z, vec x);
cad_frame moved_frame(const cad_frame *f, const motion *m);
/* By how much an affine map that keeps shapes enlarges them. */
INLINE double scale_of(const motion *m) {
    return norm(m->row[0]);
}

/* These have the normal that both formats give them: away from the axis, or from the middle of the tube. */
cad_surface cad_cone(cad_frame frame, double radius, double half_angle);
cad_surface cad_torus(task *t, cad_frame frame, double radius, double tube);
/* These have STEP's normal. Where they are planes, cones or tori, they become those. */
cad_surface cad_extrusion(task *t, const cad_curve *profile, vec direction);
cad_surface cad_revolution(task *t, const cad_curve *profile, vec origin, vec axis);

/* A ruled surface from one curve at u = 0 to the other. */
batten_surface ruled_between(task *t, batten_curve first, batten_curve second);
batten_surface revolved_about(task *t, batten_curve profile, vec origin, vec axis, double from, double to);

/* Gives the profile of an extrusion or a revolution ends beyond a box, if it has none. */
void limit_profile(cad_surface *s, const box *reach);
/* Then turns it into a bounded surface that reaches through a box. */
void bound_sweep(task *t, cad_surface *s, const box *reach);
/* The model's surface for a plane, a cone or a torus over a rectangle of its parameters. */
batten_surface analytic_definition(task *t, const cad_surface *s, const rect *over);

/* Moves a surface along the file's normal. What has no closed form is fitted. */
void offset_surface(task *t, cad_surface *s, double distance);

#endif
