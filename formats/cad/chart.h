/* A chart takes points in space to a surface's parameters. */
#ifndef FORMATS_CAD_CHART_H
#define FORMATS_CAD_CHART_H

#include "formats/cad/face.h"

/* A border of the parameters that is one point in space. */
typedef struct chart_pole {
    int direction; /* the parameter that is constant along it */
    bool is_high;
    double at;
    vec point;
} chart_pole;

typedef struct chart {
    const cad_surface *analytic; /* a cone or a torus, or else */
    const surface *bounded;
    double period[2]; /* 0 where it is not closed */
    chart_pole poles[4];
    int pole_count;
    double size; /* of the face */
    double gap;  /* the most by which a point has missed the surface so far */
} chart;

/* A cone or a torus is first restated so that the face lies on the near side of its axis, and no edge crosses a pole.
 */
chart chart_of_analytic(cad_face *f, double size);
/* An edge that passes a pole has no curve in (u, v). Any axis serves a sphere, so one is taken that the edges avoid.
 * Returns whether the axis changed. */
bool aim_sphere(task *t, cad_face *f);
chart chart_of_bounded(const surface *s, double size);

typedef struct chart_place {
    uv at;
    double speeds[2]; /* the lengths of the derivatives */
    double distance;
} chart_place;

/* With a guess, which may be NULL, the result is in the period that is nearest to it. */
chart_place chart_locate(chart *c, vec point, const uv *guess);

/* The pole that a point is at, or NULL. */
const chart_pole *pole_at(const chart *c, vec point);

#endif
