/* A stop that is missed costs triangles, and not the tolerance: the bounds hold across corners and creases too. */
#include "engine/plan/edges/stops.h"
#include "engine/brep/side.h"
#include "geom/bend.h"
#include "geom/crease.h"

/* A trim that turns by more than this at a knot has a corner there. */
#define CORNER_ANGLE (12 * RADIANS)
/* In s. Stops nearer than this are one. */
#define NEAREST_STOPS 1e-6

/* At a sharp knot the curve passes through a control point. It is smooth if that is in line with its neighbours. */
static bool may_have_corner(const curve *c, int piece) {
    if (!is_sharp_knot(&c->basis, piece))
        return false;
    const term *last = &c->basis.terms[c->basis.term_count - 1];
    const vec *at = c->points + last->column + c->basis.spans[piece * c->basis.term_count - 1];
    if (!term_has_knots(last) || c->basis.term_count > 2)
        return true;
    vec before = at[0] - at[-1], after = at[1] - at[0];
    return !(norm(cross(before, after)) < 1e-4 * dot(before, after));
}

static void add_corners(task *t, const shape *sh, const side *s, number_list *stops) {
    const basis *b = &s->curve->basis;
    for (int piece = 1; piece < b->pieces; piece++) {
        double along = (b->breaks[piece] - s->range[0]) / (s->range[1] - s->range[0]);
        if (along < NEAREST_STOPS || along > 1 - NEAREST_STOPS || !may_have_corner(s->curve, piece))
            continue;

        vec here = side_point(&sh->body, s, along), before = side_point(&sh->body, s, along - NEAREST_STOPS);
        if (angle_between(here - before, side_point(&sh->body, s, along + NEAREST_STOPS) - here) > CORNER_ANGLE)
            PUSH_TMP(t, *stops, side_follow(t, &sh->body, s, along, first_use(&sh->body, edge_of(&sh->body, s))));
    }
}

/* The s at which parameter d passes `line`, between two places on either side of it, by the Illinois method. */
static double find_crossing(const shape *sh, const side *s, int d, double line, const double between[2]) {
    double at[2] = {between[0], between[1]}, miss[2], found = at[0];
    for (int k = 0; k < 2; k++)
        miss[k] = side_uv(&sh->body, s, at[k]).at[d] - line;

    for (int round = 0, last = -1; round < 40; round++) {
        found = mix(at[0], at[1], miss[0] / (miss[0] - miss[1]));
        double own = side_uv(&sh->body, s, found).at[d] - line;
        if (fabs(own) < 1e-13)
            break;
        int replaced = (own < 0) != (miss[0] < 0);
        miss[!replaced] /= replaced == last ? 2 : 1;
        at[replaced] = found;
        miss[replaced] = own;
        last = replaced;
    }
    return found;
}

static void add_crease_crossings(task *t, const shape *sh, const side *s, number_list *stops) {
    const face *f = face_of(&sh->body, s);
    double whole[2] = {0, 1};
    number_list probes = s->curve ? side_probes(t, &sh->body, s, 4) : (number_list){whole, 2, 2};
    uv to = s->ends[0];
    for (size_t i = 1; i < probes.count; i++) {
        uv from = to;
        to = side_uv(&sh->body, s, probes.at[i]);
        for (int d = 0; d < 2; d++) {
            double low = least(from.at[d], to.at[d]), high = most(from.at[d], to.at[d]);
            bool runs_along = high - low < HAIRLINE * (f->within.high[d] - f->within.low[d]);
            int first = runs_along ? f->crease_count[d] : interval_of(f->creases[d], f->crease_count[d], low);
            for (int k = first; k < f->crease_count[d] && f->creases[d][k] <= high; k++) {
                if (f->creases[d][k] <= low)
                    continue;
                double along = find_crossing(sh, s, d, f->creases[d][k], probes.at + i - 1);
                PUSH_TMP(t, *stops, side_follow(t, &sh->body, s, along, first_use(&sh->body, edge_of(&sh->body, s))));
            }
        }
    }
    if (s->curve)
        release(t, probes.at);
}

void find_stops(task *t, const shape *sh, const edge *e, number_list *stops) {
    stops->count = 0;
    for (const side *s = first_use(&sh->body, e); s; s = next_use(&sh->body, s)) {
        const face *f = face_of(&sh->body, s);
        if (s->curve && !f->cap && !basis_is_arc(&s->curve->basis))
            add_corners(t, sh, s, stops);
        if (f->crease_count[U] || f->crease_count[V])
            add_crease_crossings(t, sh, s, stops);
    }

    /* Two faces often ask for nearly the same stop. */
    const side *first = first_use(&sh->body, e);
    const double negligible = most(sh->accuracy.unit / 100, 4 * sh->accuracy.rounding);
    size_t kept = 0, count = stops->count ? sort_distinct(stops->at, stops->count, NEAREST_STOPS) : 0;
    vec before = first->points[0];
    for (size_t k = 0; k < count; k++) {
        double at = stops->at[k];
        vec here = side_point(&sh->body, first, at);
        bool repeats = norm(here - before) < negligible || (at > 0.5 && norm(here - first->points[1]) < negligible);
        if (at > NEAREST_STOPS && at < 1 - NEAREST_STOPS && (e->pole || !repeats)) {
            stops->at[kept++] = at;
            before = here;
        }
    }
    stops->count = kept;
    PUSH_TMP(t, *stops, 1);
}
