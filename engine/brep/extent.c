#include "engine/brep/extent.h"
#include "geom/round.h"

#include <float.h>

enum { MAX_INTERVALS = 6 };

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
    double values[2][MAX_INTERVALS + 1][3];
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
        int if_curved = along[d].pieces > 3 ? MAX_INTERVALS : 3;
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

extent extent_of(const batten_model *model, const uint32_t *sources, size_t count) {
    extent made = {.box = EMPTY_BOX};
    for (size_t k = 0; k < count; k++) {
        const item *it = model_face(model, sources[k]);
        for (const sheet *s = it->sheets; s < it->sheets + it->sheet_count; s++) {
            box own = sampled_box(&s->surface);
            made.rounding = most(made.rounding, evaluator_rounding(&s->surface, box_diagonal(&own)));
            box_merge(&made.box, &own);
        }
        made.error = most(made.error, face_error(it));
        if (face_is_mesh(it))
            add_mesh_points(it, &NO_MOTION, &made.box);
    }

    made.size = box_diagonal(&made.box);
    made.center = (made.box.low + made.box.high) / 2;
    return made;
}
