/* Curves as both CAD formats have them: with their own parameters, and perhaps without ends. All is scratch. */
#ifndef FORMATS_CAD_CURVES_H
#define FORMATS_CAD_CURVES_H

#include "geom/curve.h"
#include <batten/model.h>

typedef enum cad_curve_kind {
    CAD_LINE,      /* origin + a t */
    CAD_ELLIPSE,   /* origin + a cos t + b sin t */
    CAD_HYPERBOLA, /* origin + a cosh t + b sinh t */
    CAD_PARABOLA,  /* origin + a t^2 + 2 b t */
    CAD_SPLINE,
    CAD_COMPOSITE /* member k runs from t = k to k + 1 */
} cad_curve_kind;

typedef struct cad_spline {
    batten_curve definition;
    curve built; /* over 0 to 1 */
} cad_spline;

typedef struct cad_curve {
    cad_curve_kind kind;
    bool is_endless;
    vec origin, a, b;
    const cad_spline *spline;
    const struct cad_curve *members;
    double domain[2]; /* of a spline or a composite */
    double period;    /* 0 unless it is closed */
    double range[2];  /* the stretch that is meant, from its start to its end, which may be the lower */
} cad_curve;

cad_curve cad_segment(vec from, vec to);
/* A whole line, ellipse, hyperbola or parabola. */
cad_curve cad_conic(cad_curve_kind kind, vec origin, vec a, vec b);
cad_curve cad_spline_curve(task *t, batten_curve definition);
cad_curve cad_polyline(task *t, const double *points, size_t count);
cad_curve cad_composite(task *t, const cad_curve *members, size_t count);

/* At s from 0 to 1 along its range. */
vec cad_curve_at(const cad_curve *c, double s);
/* The parameter of the point that is nearest to this one. */
double cad_curve_locate(const cad_curve *c, vec point);

/* Sets the range between two parameters. On a closed curve `forward` says which way round, and equal ones mean all. */
void cad_curve_trim(cad_curve *c, double from, double to, bool forward);
/* The same between two points. */
void cad_curve_trim_at(cad_curve *c, vec from, vec to, bool forward);

/* Values of s from 0 to 1, between which it has no corner and turns once at most. */
number_list cad_curve_breaks(task *t, const cad_curve *c);

/* Its range as a model's curve, with s as the parameter. What the model has no form for is fitted. */
batten_curve cad_curve_definition(task *t, const cad_curve *c);
/* The same with a parameter that is even in length. */
batten_curve definition_by_length(task *t, const cad_curve *c);
/* A copy of a model's curve under an affine map. */
batten_curve moved_definition(task *t, const batten_curve *c, const motion *m);

#endif
