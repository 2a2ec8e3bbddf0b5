/* Each open side must run beside other open sides, or be short enough to shrink to a point. */
#include "engine/brep/gaps.h"
#include "engine/brep/join.h"
#include "engine/brep/side.h"
#include "geom/box_tree.h"

enum { PROBES = 8 }; /* on a side */

/* A gap is no wider than this share of the body, and of the length of its sides. */
#define WIDEST_GAP 5e-3
#define SLENDER 0.1

typedef struct {
    const body *draft;
    int_list sides;
    double *lengths;
    box_tree tree;
    int_list near;
    double reach;
} survey;

static box box_of_side(const body *bd, const side *s, double *length) {
    box own = {s->points[0], s->points[0]};
    vec before = s->points[0];
    int steps = !s->curve && face_of(bd, s)->kind == PLANE ? 1 : PROBES;
    *length = 0;
    for (int k = 1; k <= steps; k++) {
        vec after = side_point(bd, s, (double)k / steps);
        box_add(&own, after);
        *length += norm(after - before);
        before = after;
    }
    return box_widened(own, steps > 1 ? *length / (4 * PROBES) : 0);
}

/* The distance from a point of one open side to the nearest other, or infinity. `partner` is tried first, unless it is
 * -1, and becomes that one. */
static double distance_to_others(task *t, survey *s, int own, const vec *point, int *partner) {
    const body *bd = s->draft;
    double best = *partner < 0 ? INFINITY : side_nearest(t, bd, &bd->sides.at[s->sides.at[*partner]], point).distance;
    box around = box_widened((box){*point, *point}, least(best, s->reach));
    box_tree_find(t, &s->tree, &around, &s->near);

    for (const int *k = s->near.at, tried = *partner; k < s->near.at + s->near.count; k++) {
        if (*k == own || *k == tried || !boxes_meet(&s->tree.boxes[*k], &around))
            continue;
        double distance = side_nearest(t, bd, &bd->sides.at[s->sides.at[*k]], point).distance;
        if (distance < best) {
            best = distance;
            *partner = *k;
            around = box_widened((box){*point, *point}, best);
        }
    }
    return best <= s->reach ? best : INFINITY;
}

static int shell_of(const survey *s, int open_side) {
    return face_of(s->draft, &s->draft->sides.at[s->sides.at[open_side]])->shell;
}

/* How far a side has to move. Joins its shell's set to those of the sides beside it, unless it only shrinks. */
static double gap_at(task *t, survey *s, int own, int *sets, bool *has_partner) {
    const side *open = &s->draft->sides.at[s->sides.at[own]];
    double widest = 0, length = s->lengths[own];
    for (int k = 0, partner = -1; k < PROBES; k++) {
        /* From the middle, which is the likeliest to be far from all others. */
        vec point = side_point(s->draft, open, fmod(0.5 + (k + 0.3) / PROBES, 1));
        widest = most(widest, distance_to_others(t, s, own, &point, &partner));
        if (widest > SLENDER * length)
            return length <= s->reach ? length : INFINITY;
        set_join(sets, shell_of(s, own), shell_of(s, partner));
    }
    has_partner[shell_of(s, own)] = true;
    return widest;
}

double *measure_gaps(task *t, const body *draft) {
    survey s = {draft, .reach = WIDEST_GAP * draft->extent.size};
    for (int i = 0; i < (int)draft->sides.count; i++)
        if (is_sewable(draft, &draft->sides.at[i], NULL))
            PUSH_TMP(t, s.sides, i);
    if (s.sides.count < 2)
        return NULL;

    box *boxes = TMP_RAW(t, box, s.sides.count);
    s.lengths = TMP_RAW(t, double, s.sides.count);
    for (size_t i = 0; i < s.sides.count; i++)
        boxes[i] = box_of_side(draft, &draft->sides.at[s.sides.at[i]], &s.lengths[i]);
    s.tree = box_tree_make(t, boxes, s.sides.count);

    int count = (int)draft->shells.count, *sets = TMP_RAW(t, int, count);
    double *gaps = TMP(t, double, count);
    bool *has_partner = TMP(t, bool, count);
    for (int i = 0; i < count; i++)
        sets[i] = i;
    for (int i = 0; i < (int)s.sides.count; i++) {
        int own = shell_of(&s, i);
        if (isfinite(gaps[own]) && isfinite(gaps[set_find(sets, own)]))
            gaps[own] = most(gaps[own], gap_at(t, &s, i, sets, has_partner));
        else
            gaps[own] = INFINITY;
    }

    for (int i = 0; i < count; i++) {
        int root = set_find(sets, i);
        gaps[root] = most(gaps[root], gaps[i]);
        has_partner[root] |= has_partner[i];
    }
    bool is_any_finite = false;
    for (int i = count; i--;) {
        int root = set_find(sets, i);
        gaps[i] = has_partner[root] ? gaps[root] : INFINITY;
        is_any_finite |= isfinite(gaps[i]);
    }
    return is_any_finite ? gaps : NULL;
}
