/* An outline is traced step by step beside one stretch of the surface. Where another stretch comes nearer than the
 * wall is thick, the outline has a corner, and goes on beside that one. So whatever is thinner than two walls is left
 * out, and the outline cannot cross itself. */
#include "engine/loft/wall/contour.h"

enum { MOST_STEPS = 40000, HALVINGS = 26, CHORDS = 48 };

/* As shares of the thickness. */
#define SHALLOWEST 0.02 /* half the width of the narrowest cavity */
#define OVERSTEP 1e-6   /* by which another stretch has to be nearer */
#define SHORTEST_STEP 1e-4
#define NEAREST_CORNERS 0.015
#define STEP_FIT 5e-5

#define STEP_TURN (6 * RADIANS)
#define CORNER_TURN (1.5 * RADIANS)
#define SEAM_TURN (0.3 * RADIANS) /* all that OVERSTEP can make of a smooth joint */

typedef struct {
    const distance_field *field;
    double thickness;
    vec normal;
    double size;
} tracer;

typedef struct {
    vec point, direction;
    foot foot;
} stop;

typedef struct {
    vec point, directions[2];
} knot;

typedef LIST(knot) trail;

static vec in_plane(const tracer *tr, vec a) {
    return a - tr->normal * dot(a, tr->normal);
}

static stop stop_at(const tracer *tr, vec point, const foot *f) {
    return (stop){point, unit(cross(f->away, tr->normal)), *f};
}

/* Moves a point within the plane until its foot is the thickness away. It has no foot if that fails. */
static stop settle(const tracer *tr, vec point, foot f) {
    for (int round = 0; round < 12; round++) {
        f = follow_foot(&f, &point);
        vec slope = in_plane(tr, f.away);
        double excess = f.distance - tr->thickness;
        if (fabs(excess) < OVERSTEP / 64 * tr->thickness + 1e-14 * norm(point))
            return stop_at(tr, point, &f);
        if (!(fabs(excess) < norm(slope) * tr->size))
            break;
        point -= slope * (excess / dot(slope, slope));
    }
    return (stop){0};
}

static stop step_from(const tracer *tr, const stop *from, double length) {
    return settle(tr, from->point + from->direction * length, from->foot);
}

static foot intruder(const tracer *tr, const stop *s) {
    return nearest_foot(tr->field, &s->point, tr->thickness * (1 - OVERSTEP));
}

/* Whether the step turns little, and the cubic that stands for it keeps its distance half way. */
static bool is_gentle(const tracer *tr, const stop *from, const stop *to) {
    vec chord = to->point - from->point;
    if (!to->foot.zone || angle_between(from->direction, to->direction) > STEP_TURN ||
        angle_between(from->direction, chord) > STEP_TURN)
        return false;

    vec middle = from->point + chord / 2 + (from->direction - to->direction) * (norm(chord) / 8);
    return fabs(follow_foot(&from->foot, &middle).distance - tr->thickness) <
           STEP_FIT * tr->thickness + 1e-6 * tr->size;
}

/* Shortens a step that has come too near to another stretch, whose foot is given, and is updated. */
static stop find_corner(const tracer *tr, const stop *from, double length, foot *other) {
    stop last_clear = *from;
    double low = 0, high = length;
    for (int round = 0; round < HALVINGS && high - low > OVERSTEP * tr->thickness; round++) {
        stop middle = step_from(tr, from, (low + high) / 2);
        foot near = middle.foot.zone ? intruder(tr, &middle) : *other;
        if (near.zone) {
            high = (low + high) / 2;
            *other = near;
        } else {
            low = (low + high) / 2;
            last_clear = middle;
        }
    }
    *other = follow_foot(other, &last_clear.point);
    return last_clear;
}

/* Knots that all but coincide are one, which is left in the direction of the later. */
static void add_knot(task *t, const tracer *tr, trail *line, knot k) {
    if (angle_between(k.directions[0], k.directions[1]) < SEAM_TURN)
        k.directions[0] = k.directions[1];
    knot *last = &line->at[line->count - 1];
    if (norm(k.point - last->point) < 20 * SHORTEST_STEP * tr->thickness)
        last->directions[1] = k.directions[1];
    else
        PUSH_TMP(t, *line, k);
}

static bool passes(const stop *from, const stop *to, const stop *start) {
    vec chord = to->point - from->point, arm = start->point - from->point;
    double share = dot(arm, chord) / dot(chord, chord);
    return share > 0 && share <= 1 && norm(arm - chord * share) < 0.05 * norm(chord) &&
           angle_between(from->direction, start->direction) < 2 * STEP_TURN;
}

/* It is empty if the outline does not close, as where the plane runs out through an end of the body. */
static trail trace(task *t, const tracer *tr, const stop *start) {
    double shortest = SHORTEST_STEP * tr->thickness, longest = clamp(tr->thickness / 2, tr->size / 150, tr->size / 8);
    double length = longest;
    trail line = {0};
    PUSH_TMP(t, line, {start->point, {start->direction, start->direction}});

    stop here = *start;
    for (int round = 0; round < MOST_STEPS; round++) {
        stop next = step_from(tr, &here, length);
        bool gentle = is_gentle(tr, &here, &next);
        if (!gentle && length > shortest) {
            length /= 2;
            continue;
        }
        if (!next.foot.zone)
            break;

        foot other = intruder(tr, &next);
        if (other.zone)
            next = find_corner(tr, &here, length, &other);
        if (line.count > 2 && passes(&here, &next, start)) {
            add_knot(t, tr, &line, line.at[0]);
            line.at[0].directions[0] = line.at[--line.count].directions[0];
            return line;
        }

        /* A shortest step that is still not gentle has crossed a corner too slight to show as an intruder. */
        vec reaching = other.zone || gentle ? next.direction : here.direction;
        here = other.zone ? stop_at(tr, next.point, &other) : next;
        add_knot(t, tr, &line, (knot){here.point, {reaching, here.direction}});
        length = least(1.5 * length, longest);
    }
    return (trail){0};
}

static double turn_of(const knot *k) {
    return angle_between(k->directions[0], k->directions[1]);
}

/* Near a centre of curvature an outline turns in several small jerks, and the base of a wedge dwindles to nothing.
 * Corners so close together become one, half way between them, which can only thicken the wall. */
static void merge_corners(const tracer *tr, trail *line) {
    size_t kept = 0;
    for (size_t i = 0; i < line->count; i++) {
        knot own = line->at[i];
        size_t last = i;
        for (size_t k = i + 1; k < line->count && turn_of(&own) > CORNER_TURN; k++) {
            if (norm(line->at[k].point - own.point) > NEAREST_CORNERS * tr->thickness)
                break;
            last = turn_of(&line->at[k]) > CORNER_TURN ? k : last;
        }
        own.point = (own.point + line->at[last].point) / 2;
        own.directions[1] = line->at[last].directions[1];
        line->at[kept++] = own;
        i = last;
    }
    line->count = kept;
}

/* Whether one cubic from `first` to `last` passes the knots between them. */
static bool spans(const tracer *tr, const knot *first, const knot *last) {
    vec chord = last->point - first->point, along = unit(chord);
    vec slopes[2] = {first->directions[1] / dot(first->directions[1], along) - along,
                     last->directions[0] / dot(last->directions[0], along) - along};
    if (!(norm(slopes[0]) + norm(slopes[1]) < STEP_TURN))
        return false;

    for (const knot *k = first + 1; k < last; k++) {
        double x = dot(k->point - first->point, along) / norm(chord);
        vec expected = first->point + chord * x + (slopes[0] * (1 - x) - slopes[1] * x) * (x * (1 - x) * norm(chord));
        if (turn_of(k) > 0 || norm(k->point - expected) > 1e-6 * tr->size)
            return false;
    }
    return true;
}

static section section_of_trail(task *t, const tracer *tr, const trail *line) {
    section s = {.points = TMP_RAW(t, vec, line->count + 2),
                 .corners = TMP(t, bool, line->count + 2),
                 .directions = allocate(t, &t->scratch, line->count, sizeof *s.directions, false),
                 .closed = true,
                 .judged = true};
    for (const knot *k = line->at, *kept = k, *end = k + line->count; k < end; k++) {
        if (k > kept && k + 1 < end && spans(tr, kept, k + 1))
            continue;
        kept = k;
        s.points[s.count] = k->point;
        s.corners[s.count] = turn_of(k) > CORNER_TURN;
        s.directions[s.count][0] = k->directions[0];
        s.directions[s.count++][1] = k->directions[1];
    }
    section_measure(t, &s);
    return s;
}

/* Walks from a point of the cavity to its outline. No step is long enough to pass through the wall. */
static stop reach_outline(const tracer *tr, vec inside) {
    foot f = nearest_foot(tr->field, &inside, INFINITY);
    vec way = norm(in_plane(tr, f.away)) > 1e-3 ? -unit(in_plane(tr, f.away)) : perpendicular(tr->normal), outside;
    for (int round = 0; f.distance > tr->thickness; round++) {
        if (round == MOST_STEPS)
            return (stop){0};
        inside = round ? outside : inside;
        outside = inside + way * (f.distance - tr->thickness + least(tr->thickness, tr->size / 8) / 2);
        f = nearest_foot(tr->field, &outside, INFINITY);
    }

    for (int round = 0; round < HALVINGS / 2; round++) {
        vec middle = (inside + outside) / 2;
        foot near = nearest_foot(tr->field, &middle, tr->thickness);
        *(near.zone ? &outside : &inside) = middle;
        f = near.zone ? near : f;
    }
    return settle(tr, outside, f);
}

/* The middle of the chord that leaves side i of the ring squarely. */
static vec middle_of_chord(const polygon *ring, size_t i) {
    vec from = (ring->points[i] + ring->points[(i + 1) % ring->count]) / 2;
    vec along = unit(ring->points[(i + 1) % ring->count] - ring->points[i]), inward = cross(ring->normal, along);
    double width = INFINITY;
    for (size_t k = 0; k < ring->count; k++) {
        vec a = ring->points[k] - from, b = ring->points[(k + 1) % ring->count] - from;
        if (k == i || (dot(a, along) > 0) == (dot(b, along) > 0))
            continue;
        double across = mix(dot(a, inward), dot(b, inward), dot(a, along) / dot(a - b, along));
        width = across > 0 ? least(width, across) : width;
    }
    return isfinite(width) ? from + inward * (width / 2) : from;
}

/* Moves away from the nearest wall, by ever shorter steps, until the point is deep enough. Returns whether it is. */
static bool climb(const tracer *tr, vec *point, double wanted) {
    foot f = nearest_foot(tr->field, point, wanted);
    for (double step = f.distance / 2; f.zone && step > SHALLOWEST / 8 * tr->thickness; step *= 0.8) {
        *point += unit(in_plane(tr, f.away)) * least(step, f.distance / 2);
        f = nearest_foot(tr->field, point, wanted);
    }
    return !f.zone;
}

static bool is_in_any(const section_list *outlines, const vec *point) {
    for (const section *s = outlines->at; s < outlines->at + outlines->count; s++)
        if (surrounds(&(polygon){s->points, s->count, .normal = unit(s->normal)}, point))
            return true;
    return false;
}

static void add_outline_round(task *t, const tracer *tr, const vec *inside, section_list *outlines) {
    stop start = reach_outline(tr, *inside);
    trail line = start.foot.zone ? trace(t, tr, &start) : (trail){0};
    merge_corners(tr, &line);
    if (line.count < 3)
        return;

    section s = section_of_trail(t, tr, &line);
    release(t, line.at);
    for (const section *other = outlines->at; other < outlines->at + outlines->count; other++)
        if (norm(other->middle - s.middle) + fabs(other->length - s.length) < 1e-2 * s.length)
            return;
    if (s.count > 2 && dot(s.normal, tr->normal) > 0)
        PUSH_TMP(t, *outlines, s);
}

section_list cavity_outlines(task *t, const distance_field *field, double thickness, const cutting_plane *plane,
                             const polygon *ring) {
    tracer tr = {field, thickness, plane->normal, ring->reach};
    section_list outlines = {0};
    double wanted = thickness * (1 + SHALLOWEST), best_depth = 0;
    vec best = ring->middle;

    for (size_t k = 0; k < CHORDS; k++) {
        vec point = plane->point + in_plane(&tr, middle_of_chord(ring, k * ring->count / CHORDS) - plane->point);
        if (is_in_any(&outlines, &point))
            continue;
        foot f = nearest_foot(field, &point, wanted);
        if (!f.zone) {
            add_outline_round(t, &tr, &point, &outlines);
        } else if (f.distance > best_depth) {
            best = point;
            best_depth = f.distance;
        }
    }

    if (!outlines.count && best_depth > thickness / 4 && climb(&tr, &best, wanted))
        add_outline_round(t, &tr, &best, &outlines);
    return outlines;
}
