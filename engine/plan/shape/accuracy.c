/* A part's size, and from it the rounding that its vertices may suffer. */
#include "engine/plan/shape/accuracy.h"
#include "geom/bend.h"
#include "geom/round.h"

#include <float.h>

/* With no angle asked for, this one keeps triangles from folding over. */
#define WIDEST_ANGLE (125 * RADIANS)
/* The share of the tolerance for cutting series off, and for taking a surface as a plane, a cone or an extrusion. */
#define SLACK (2 * PROXY_SHARE + 0.004)
/* How far a surface may swell beyond its samples, as a share of their box. */
#define SWELL 0.15

enum { MOST_INTERVALS = 6 };

/* The functions of a line or an arc at even steps. */
static void sample_round_basis(const basis *b, int intervals, double values[][3]) {
    for (int i = 0; i <= intervals; i++) {
        double at = (double)i / intervals;
        if (basis_is_arc(b)) {
            values[i][0] = 1;
            cosine_sine(b->terms[1].sweep * at, &values[i][1]);
        } else {
            values[i][0] = 1 - at;
            values[i][1] = at;
        }
    }
}

WIDEST static void add_round_samples(const surface *s, const int intervals[2], box *b) {
    double values[2][MOST_INTERVALS + 1][3];
    for (int d = 0; d < 2; d++)
        sample_round_basis(&s->along[d], intervals[d], values[d]);

    for (int i = 0; i <= intervals[U]; i++) {
        vec ring[3] = {{0}};
        for (int k = 0; k < 3 * s->along[U].size; k++)
            ring[k % 3] += s->net[k] * values[U][i][k / 3];
        for (int j = 0; j <= intervals[V]; j++)
            box_add(b, ring[0] + ring[1] * values[V][j][1] + ring[2] * values[V][j][2]);
    }
}

static box sampled_box(const surface *s) {
    const basis *along = s->along;
    int intervals[2];
    for (int d = 0; d < 2; d++) {
        int if_curved = along[d].pieces > 3 ? MOST_INTERVALS : 3;
        intervals[d] = along[d].size == 2 ? 1 : if_curved;
    }

    box b = EMPTY_BOX;
    if (is_round(s)) {
        add_round_samples(s, intervals, &b);
        return b;
    }
    for (int i = 0; i <= intervals[U]; i++)
        for (int j = 0; j <= intervals[V]; j++)
            box_add(&b, surface_at(s, (uv){{(double)i / intervals[U], (double)j / intervals[V]}}));

    /* Those samples could miss much of a large net. One of low degree lies close to its control points. */
    bool is_plain = along[U].term_count + along[V].term_count == 2;
    if (is_plain && along[U].pieces * along[V].pieces > 9 && along[U].width + along[V].width < 13)
        for (size_t i = 0; i < (size_t)along[U].size * along[V].size; i++)
            box_add(&b, s->rational ? s->net[i] / s->net[i][3] : s->net[i]);
    return b;
}

/* The most that an evaluator's arithmetic can add. It works on each patch from a point of that patch. */
static double evaluator_rounding(const surface *s, double size) {
    double longest = 0;
    for (int d = 0; d < 2; d++)
        for (int k = 0; k < s->along[d].pieces; k++)
            longest = most(longest, s->along[d].breaks[k + 1] - s->along[d].breaks[k]);
    double operations = (1 + 0.25 * (s->along[U].width + s->along[V].width)) * (s->rational ? 1.5 : 1);
    return size * least(1, 2 * longest) * FLT_EPSILON * operations;
}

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
    for (size_t i = 0; p->number && i < part_placements(p->model, p->number); i++) {
        motion m = part_placement(p->model, p->number, i);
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

accuracy accuracy_of(const part *p, const mesh_limits *limits) {
    accuracy a = {.tolerance = limits->tolerance, .is_for_exchange = limits->is_for_exchange};
    a.angle = limits->angle > 0 ? least(limits->angle, WIDEST_ANGLE) : WIDEST_ANGLE;
    a.angle_cosine = (float)cos(a.angle) - 4 * FLT_EPSILON;

    box all = EMPTY_BOX;
    for (size_t k = 0; k < p->source_count; k++) {
        const item *it = model_face(p->model, p->sources[k]);
        for (const sheet *s = it->sheets; s < it->sheets + it->sheet_count; s++) {
            box own = sampled_box(&s->surface);
            a.rounding = most(a.rounding, evaluator_rounding(&s->surface, box_diagonal(&own)));
            box_add(&all, own.low);
            box_add(&all, own.high);
        }
    }
    a.size = box_diagonal(&all);
    a.center = (all.low + all.high) / 2;

    /* A coordinate is rounded by half a step when it is evaluated, and again if it is written in other units. */
    vec largest = {0};
    for (int k = 0; k < 3; k++)
        largest[k] = most(-all.low[k], all.high[k]) + SWELL * (all.high[k] - all.low[k]);
    a.rounding += norm(float_steps(largest));
    add_placements(p, largest, &a);

    a.join = p->model->join > 0 ? p->model->join : least(1e-6 * a.size, a.tolerance / 20);
    a.join = most(a.join, 64 * DBL_EPSILON * norm(largest));
    a.unit = a.tolerance * (1 - SLACK) - a.rounding;
    a.longest_edge = limits->longest_edge > 0 ? limits->longest_edge * (1 - 1e-5) - 4 * a.rounding : 0;
    return a;
}
