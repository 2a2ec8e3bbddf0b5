/* Looking for a loft that bulges well beyond its sections: between them, or between their points. */
#include "engine/loft/warnings.h"

enum { RING_POINTS = 48, RINGS_IN_SPAN = 4 };

/* Shares of the size or the volume that straight lines would give. A fair shape from a few sections stays under them.
 */
#define MOST_OVERSHOOT 0.12
#define MOST_GAIN 0.08
#define MOST_ROUNDING 0.05

#define CHINE_TURN 20 /* degrees: a point that turns by less does not look like a corner */

typedef struct {
    vec middle;
    double area, radius;
} ring;

static ring ring_at(const surface *s, double u) {
    vec points[RING_POINTS + 1], moment = {0}, area = {0};
    double length = 0;
    for (int j = 0; j <= RING_POINTS; j++)
        points[j] = surface_at(s, (uv){{u, (double)j / RING_POINTS}});
    for (int j = 0; j < RING_POINTS; j++) {
        vec a = points[j] - points[0], b = points[j + 1] - points[0];
        moment += (a + b) * (norm(b - a) / 2);
        length += norm(b - a);
        area += cross(a, b) / 2;
    }

    ring r = {length > 0 ? points[0] + moment / length : points[0], norm(area), 0};
    for (int j = 0; j <= RING_POINTS; j++)
        r.radius = most(r.radius, norm(points[j] - r.middle));
    return r;
}

bool warn_of_swelling(task *t, const lofted *l) {
    double volume = 0, straight_volume = 0, overshoot = 0;
    size_t worst = 0;
    ring end = ring_at(l->surface, l->parameters[0]);
    for (size_t span = 0; span < l->count - !l->ring && l->method != BATTEN_LINEAR; span++) {
        ring start = end;
        end = ring_at(l->surface, l->parameters[span + 1]);
        for (int k = 0; k < RINGS_IN_SPAN; k++) {
            double share = (k + 0.5) / RINGS_IN_SPAN, length = norm(end.middle - start.middle);
            ring own = ring_at(l->surface, mix(l->parameters[span], l->parameters[span + 1], share));
            double side = mix(sqrt(start.area), sqrt(end.area), share),
                   excess = own.radius / most(start.radius, end.radius) - 1;
            volume += own.area * length;
            straight_volume += side * side * length;
            worst = excess > overshoot ? span : worst;
            overshoot = most(excess, overshoot);
        }
    }

    if (overshoot > MOST_OVERSHOOT && l->method != BATTEN_MONOTONE) {
        report(t, BATTEN_WARNING,
               "between sections %zu and %zu the loft bulges %.0f%% beyond the larger of them; --method monotone or "
               "--method linear avoids that",
               l->first + worst + 1, l->first + (worst + 1) % l->count + 1, least(100 * overshoot, 1e6));
        return true;
    }
    bool gains = l->is_default && straight_volume > 0 && volume > (1 + MOST_GAIN) * straight_volume;
    if (gains)
        report(t, BATTEN_WARNING,
               "the loft bulges between its sections, and has %.0f%% more volume than with straight sides; --method "
               "linear gives those",
               100 * (volume / straight_volume - 1));
    return gains;
}

/* The sharpest turn that is not a corner, or 0 if the section turns evenly, as a circle of few points does. */
static double sharpest_turn(const section *s) {
    double sharpest = 0, gentlest = INFINITY;
    size_t count = 0;
    for (size_t j = 0; j < s->count; j++)
        if (!s->corners[j]) {
            sharpest = most(sharpest, turn_at(s, (long)j));
            gentlest = least(gentlest, turn_at(s, (long)j));
            count++;
        }
    return count >= 3 && sharpest < 1.3 * gentlest ? 0 : sharpest;
}

void warn_of_rounding(task *t, const section *sections, size_t count) {
    double area = 0, gain = 0, corner = INFINITY;
    for (const section *s = sections; s < sections + count; s++) {
        /* Half a hull is closed by its deck and the centre plane, so its area is swept from where they meet. */
        vec top = s->points[s->points[0][2] > s->points[s->count - 1][2] ? 0 : s->count - 1];
        vec from = s->bounded ? top * (vec){1, 0, 1, 0} : top;
        vec polygon = {0}, rounding = {0};
        for (size_t j = 0; j < segment_count(s); j++) {
            vec a = s->points[j], b = s->points[(j + 1) % s->count];
            vec middle = section_at(s, (s->places[j] + s->places[j + 1]) / 2, NULL);
            polygon += cross(a - from, b - from) / 2;
            rounding += cross(middle - a, b - a) * (2.0 / 3); /* by Archimedes, for a parabola */
        }

        area += norm(polygon);
        double turn = sharpest_turn(s);
        if (!s->judged && (s->closed || s->bounded) && turn > CHINE_TURN) {
            gain += norm(polygon + rounding) - norm(polygon);
            corner = least(corner, turn);
        }
    }

    if (gain > MOST_ROUNDING * area)
        report(
            t, BATTEN_WARNING,
            "the sections bulge between their points, and have %.0f%% more area than with straight sides; if they have "
            "corners, such as a hard chine, --corner %.0f keeps those",
            100 * gain / area, 5 * floor(0.9 * corner / 5));
}
