/* A part's size, and from it the rounding that its vertices may suffer. */
#include "engine/plan/accuracy.h"
#include "engine/brep/body.h"
#include "geom/bend.h"

#include <float.h>

/* With no angle asked for, this one keeps triangles from folding over. */
#define WIDEST_ANGLE (125 * RADIANS)
/* The share of the tolerance for cutting series off, and a margin. */
#define SLACK (2 * PROXY_SHARE + 0.004)
/* Smaller triangles make up for the error of a fitted surface, up to this share. Beyond it, the face is unproven. */
#define FIT_SHARE 0.5
/* How far a surface may swell beyond its samples, as a share of their box. */
#define SWELL 0.15

/* The spacing of floats at each of three coordinates. */
static vec float_steps(vec largest) {
    for (int k = 0; k < 3; k++)
        largest[k] = largest[k] > 0 ? ldexp(FLT_EPSILON, ilogb(largest[k])) : 0;
    return largest;
}

static vec absolute(vec a) {
    return (vec){fabs(a[0]), fabs(a[1]), fabs(a[2]), 0};
}

/* Adds the rounding of the part's worst placement to that of its own coordinates, which reach up to `largest`. */
static void add_placements(const part *p, vec largest, accuracy *a) {
    vec steps = float_steps(largest);
    double farthest = 0;
    for (size_t i = 0; i < p->placement_count && is_moved(p); i++) {
        motion m = p->placements[i];
        farthest = most(farthest, norm(shift_of(&m)) + norm(largest));

        vec reach = absolute(shift_of(&m)), placed_steps = {0};
        for (int k = 0; k < 3; k++)
            placed_steps += absolute(m.row[k]) * ((reach[k] + dot(absolute(m.row[k]), largest)) * FLT_EPSILON);
        for (int k = 0; k < 3; k++)
            steps[k] = most(steps[k], placed_steps[k]);
    }
    a->rounding += farthest * FLT_EPSILON / 2;

    /* A part may have no extent along an axis. */
    for (int k = 0; k < 3; k++)
        a->per_step[k] = (float)(1 / most(steps[k], most(norm(steps) / 1024, FLT_MIN)));
}

accuracy accuracy_of(const part *p, const extent *reach, const mesh_limits *limits) {
    accuracy a = {limits->tolerance, .size = reach->size, reach->center - p->origin, .rounding = reach->rounding};
    a.angle = limits->angle > 0 ? least(limits->angle, WIDEST_ANGLE) : WIDEST_ANGLE;
    a.angle_cosine = (float)cos(a.angle) - 4 * FLT_EPSILON;
    const box all = {reach->box.low - p->origin, reach->box.high - p->origin};

    /* A coordinate is rounded by half a step when it is evaluated, and again if it is written in other units. */
    vec largest = {0};
    for (int k = 0; k < 3; k++)
        largest[k] = most(-all.low[k], all.high[k]) + SWELL * (all.high[k] - all.low[k]);
    a.rounding += norm(float_steps(largest));
    add_placements(p, largest, &a);

    /* A surface may be taken as a simpler one, and that as a plane or a cone. */
    a.unit = a.tolerance * (1 - SLACK) - a.rounding - 3 * LIKENESS * a.size;
    a.fit_allowance = least(reach->error, FIT_SHARE * most(a.unit, 0));
    a.unit -= a.fit_allowance;
    a.longest_edge = limits->longest_edge > 0 ? limits->longest_edge * (1 - 1e-5) - 4 * a.rounding : 0;
    return a;
}
