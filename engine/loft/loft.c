/* Running the stages of lofting (loft.h). */
#include "engine/loft/loft.h"
#include "engine/loft/guides.h"
#include "engine/loft/match.h"
#include "engine/loft/mirror.h"
#include "engine/loft/skin.h"
#include "engine/loft/warnings.h"

#include <stdio.h>
#include <string.h>

/* The sections past a twisted ring's seam. A cubic spline forgets three quarters of a change at each. */
enum { RING_OVERLAP = 10 };
enum { SHARPEST_RAIL = 135 }; /* turn, in degrees */

/* The sections that are not single points. */
typedef struct {
    section *at;
    size_t count;
    guide_closing closing;
} outlines;

loft_request start_loft(task *t, const batten_loft_options *options) {
    loft_request q = {.usual_method = BATTEN_METHOD_DEFAULT};
    struct_read(&q.options, sizeof q.options, options);
    struct_read(&q.generatrix, sizeof q.generatrix, q.options.generatrix);
    if (!(q.options.corner >= 0 && q.options.corner <= 180) || (unsigned)q.options.sections > BATTEN_SECTIONS_CLOSED)
        reject(t, "the corner angle must be from 0 to 180 degrees, and sections open or closed");
    if ((unsigned)q.options.square > BATTEN_BOTH_ENDS)
        reject(t, "the ends that are to be square are unknown");
    return q;
}

static bool are_alike(const section *a, const section *b) {
    return a->count == b->count && !memcmp(a->points, b->points, a->count * sizeof(vec));
}

static void drop_repeats(task *t, loft_request *q) {
    section *all = q->sections;
    size_t kept = 0;
    for (size_t i = 0; i < q->count; i++) {
        all[i].number = i;
        if (!all[i].count)
            reject(t, "section %zu has no points", i + 1);

        bool closes_ring = q->generatrix.closed && i + 1 == q->count && are_alike(&all[i], all);
        if (i && !q->generatrix.parameters && (are_alike(&all[i], &all[kept - 1]) || closes_ring))
            report(t, BATTEN_NOTE, "section %zu repeats its neighbour, and is left out", i + 1);
        else
            all[kept++] = all[i];
    }
    q->count = kept;
}

/* The tangent is as long as the loft, since its parameter runs from 0 to 1. */
static const double *square_tangent(task *t, const loft_request *q, bool at_start) {
    double length = 0;
    for (size_t i = 0; i < q->count; i++) {
        section_measure(t, &q->sections[i]);
        length += i ? norm(q->sections[i].middle - q->sections[i - 1].middle) : 0;
    }

    const section *end = q->sections + (at_start ? 0 : q->count - 1), *later = at_start ? end + 1 : end;
    if (!(norm(end->normal) > 1e-9 * end->length * end->length))
        reject(t, "section %zu is a point or a line, and has no normal; give the tangent as a vector", end->number + 1);
    bool faces_back = dot(end->normal, later->middle - later[-1].middle) < 0;
    double *tangent = TMP_RAW(t, double, 3);
    store3(tangent, unit(end->normal) * (faces_back ? -length : length));
    return tangent;
}

static void choose_tangents(task *t, loft_request *q) {
    batten_interpolation *how = &q->generatrix;
    if (q->count > 1 && q->options.square & BATTEN_FIRST_END)
        how->start_tangent = square_tangent(t, q, true);
    if (q->count > 1 && q->options.square & BATTEN_LAST_END)
        how->end_tangent = square_tangent(t, q, false);

    bool has_tangent = how->start_tangent || how->end_tangent;
    if (q->rails.count && (has_tangent || q->true_twist))
        reject(t, "rails cannot go with end tangents or --true-twist: the rails themselves say how the loft runs");
    if (has_tangent)
        q->usual_method = BATTEN_CUBIC;
}

static skin start_skin(task *t, const loft_request *q) {
    skin s = {.sections = q->sections,
              .count = q->count,
              .generatrix = q->generatrix,
              .pattern = *BATTEN_SURFACE(.name = q->options.name, .copies = {.count = q->copies}, .inside = q->inside),
              .true_twist = q->true_twist,
              .is_default = !q->generatrix.method};
    batten_interpolation *how = &s.generatrix;
    how->method = how->method ? how->method : q->usual_method;
    check_interpolation(t, how, s.count, "section");
    how->whole |= how->method == BATTEN_MONOTONE && s.sections->wing.is_airfoil;
    return s;
}

static void decide_closure(task *t, const outlines *o, batten_closure asked) {
    size_t votes = 0;
    for (size_t i = 0; i < o->count; i++)
        votes += looks_closed(&o->at[i]);
    bool closed = asked ? asked == BATTEN_SECTIONS_CLOSED : 2 * votes >= o->count;
    if (votes && votes < o->count && !asked)
        report(t, BATTEN_WARNING,
               "%zu of the %zu sections look closed, and all are taken as %s; --sections open or closed settles it",
               votes, o->count, closed ? "closed" : "open");

    for (section *s = o->at; closed && s < o->at + o->count; s++) {
        section_close(s);
        if (s->count < 3)
            reject(t, "section %zu has %zu points; a closed section needs at least 3", s->number + 1, s->count);
    }
}

/* Closes the sections or makes halves of them, and finds their corners. Returns whether the loft is to be mirrored
 * as a whole. */
static bool prepare_outlines(task *t, const loft_request *q, outlines *o) {
    *o = (outlines){TMP_RAW(t, section, q->count), 0, AS_SECTIONS};
    if (q->options.mirror && !q->inside)
        check_one_side(t, q->sections, q->count);
    for (size_t i = 0; i < q->count; i++)
        if (q->sections[i].count > 1)
            o->at[o->count++] = q->sections[i];
    if (!o->count)
        reject(t, "every section is a single point");

    bool may_be_whole = q->options.mirror && q->options.sections != BATTEN_SECTIONS_OPEN;
    bool is_whole = may_be_whole && (q->inside || are_whole_outlines(t, o->at, o->count));
    if (q->options.mirror && !is_whole) {
        prepare_halves(t, o->at, o->count);
        o->closing = BY_MIRROR;
    } else {
        decide_closure(t, o, is_whole ? BATTEN_SECTIONS_CLOSED : q->options.sections);
    }

    for (section *s = o->at; s < o->at + o->count; s++) {
        find_corners(s, q->options.corner);
        section_measure(t, s);
    }
    return is_whole;
}

static void summarise(loft_request *q, const outlines *o, batten_method method) {
    size_t fewest = o->count < q->count ? 1 : SIZE_MAX, most_points = 0, corners = 0;
    for (const section *s = o->at; s < o->at + o->count; s++) {
        size_t own = 0;
        for (size_t j = !s->closed; j < segment_count(s); j++)
            own += s->corners[j];
        corners = MAX(corners, own);
        fewest = MIN(fewest, s->count);
        most_points = MAX(most_points, s->count);
    }

    char range[64], sharp[64] = "";
    snprintf(range, sizeof range, fewest < most_points ? "%zu to %zu" : "%zu", fewest, most_points);
    if (corners)
        snprintf(sharp, sizeof sharp, ", with %zu corner%s", corners, corners > 1 ? "s" : "");
    snprintf(q->summary, sizeof q->summary, "%zu %s sections of %s points%s%s; method %s", q->count,
             o->at->closed ? "closed" : "open", range, sharp, q->options.mirror ? ", mirrored" : "",
             method_names[method ? method : BATTEN_CUBIC]);
}

/* Makes corners of the first points that lie this share of the outline from a sharp trailing edge. */
static void mark_shoulders(section *s) {
    const double shoulder = 0.004;
    size_t upper = 1, lower = s->count - 1;
    while (s->places[upper] < shoulder)
        upper++;
    while (s->places[lower] > 1 - shoulder)
        lower--;
    s->corners[0] = s->corners[upper] = s->corners[lower] = true;
}

static void start_at_middle_of_base(task *t, section *s) {
    memmove(s->points + 1, s->points, s->count * sizeof(vec));
    memmove(s->corners + 1, s->corners, s->count * sizeof(bool));
    s->points[0] = (s->points[1] + s->points[s->count]) / 2;
    s->count++;
    section_measure(t, s);
}

/* The base of a blunt trailing edge has nothing to match on a sharp one, and a base that dwindled to a line would be
 * too narrow to mesh. So where a wing has both, the base folds out into the wedge that ends the sharp airfoil. */
static void match_trailing_edges(task *t, const outlines *o) {
    size_t blunt = 0;
    for (size_t i = 0; i < o->count; i++)
        blunt += o->at[i].wing.is_blunt;

    for (section *s = o->at; s < o->at + o->count && blunt && blunt < o->count; s++)
        if (s->wing.is_blunt)
            start_at_middle_of_base(t, s);
        else
            mark_shoulders(s);
}

/* Makes an open loft of a matched ring, which goes on past its seam both ways. */
static void unroll_ring(task *t, outlines *o, skin *s) {
    size_t turn = o->count, count = turn + 1 + 2 * (size_t)RING_OVERLAP, start = turn - RING_OVERLAP % turn;
    const double *given = s->generatrix.parameters;
    if (given && s->generatrix.parameter_count != turn + 1)
        reject(t, "spacing lists %zu parameters, and %zu are needed", s->generatrix.parameter_count, turn + 1);

    section *all = TMP_RAW(t, section, count);
    double *parameters = given ? TMP(t, double, count + 1) : NULL;
    for (size_t i = 0; i < count; i++) {
        size_t from = (start + i) % turn;
        all[i] = section_copy(t, &o->at[from]);
        all[i].tracks = (number_list){0};
        if (given)
            parameters[i + 1] = parameters[i] + given[from + 1] - given[from];
    }
    *o = (outlines){all, count, o->closing};
    interpolate_sections(t, all, count, true, false);
    match_sections(t, all, count, true);

    s->sections = all;
    s->count = count;
    s->overlap = RING_OVERLAP;
    s->generatrix.closed = false;
    s->generatrix.parameters = parameters;
    s->generatrix.parameter_count = given ? count : 0;
}

void join_fitted_ends(task *t, batten_model *model, double girth) {
    box extent = model_rough_box(t, model);
    double gap = 2 * GUIDE_FIT * girth, usual_join = 1e-6 * box_diagonal(&extent);

    /* The planner takes its default from its own box, so that is trusted only with room to spare. */
    if (model->join == 0 && gap > usual_join / 4)
        model->join = most(gap, usual_join);
}

/* The parameters are written down, so that editing one guide does not move the others. */
static void fix_parameters(task *t, skin *s) {
    enum { PROBES = 24 };
    rows probes = {TMP_RAW(t, vec, s->count * PROBES), s->count, PROBES, 0};
    for (size_t i = 0; i < s->count; i++)
        for (size_t j = 0; j < PROBES; j++)
            probes.at[i * PROBES + j] = load3(s->guides[i]->points + 3 * (j * s->guides[i]->count / PROBES));
    s->generatrix.parameters = space_rows(t, &s->generatrix, BATTEN_CHORD, &probes, "section");
    s->generatrix.parameter_count = s->count + s->generatrix.closed;
}

/* `made` has a guide for each section that is more than a point. */
static void take_guides(task *t, skin *s, const batten_curve *made) {
    s->guides = TMP(t, const batten_curve *, s->count);
    for (size_t i = 0; i < s->count; i++) {
        batten_curve *point = s->sections[i].count > 1 ? NULL : TMP(t, batten_curve, 1);
        if (point)
            *point =
                *BATTEN_CURVE(.type = BATTEN_CURVE_POINT, .points = (const double *)s->sections[i].points, .count = 1);
        s->guides[i] = point ? point : made++;
    }
    fix_parameters(t, s);
}

static rail_list take_rails(task *t, const loft_request *q, const outlines *o) {
    bool ring = q->generatrix.closed;
    if (q->rails.count > MAX_RAILS)
        fail(t, BATTEN_ERROR_LIMIT, "there are %zu rails, and the limit is %d", q->rails.count, MAX_RAILS);

    for (size_t k = 0; k < q->rails.count; k++) {
        section *line = &q->rails.at[k];
        if (ring)
            section_close(line);
        if (line->count < 2U + ring)
            reject(t, "rail %zu has %zu distinct points, and needs at least %d", k + 1, line->count, 2 + ring);
        for (long j = 0; j < (long)line->count; j++)
            if (turn_at(line, j) > SHARPEST_RAIL)
                reject(t,
                       "rail %zu turns back at its point %ld; set rails apart with blank lines, or a column of names",
                       k + 1, j + 1);
        prepare_alone(t, line, q->options.corner);
    }

    for (size_t i = 0; i < q->count && q->rails.count; i++) {
        section_measure(t, &q->sections[i]);
        q->sections[i].crease |= q->generatrix.method == BATTEN_LINEAR;
    }
    return meet_rails(t, &q->rails, q->sections, q->count, o->at, ring);
}

static void add_and_record(task *t, batten_model *model, loft_request *q, const skin *s, bool is_closed) {
    size_t first = model->items[BATTEN_SURFACES].count;
    add_skin(t, model, s);
    q->made = (struct lofted_skin){first, (model->items[BATTEN_SURFACES].count - first) / (1 + s->mirror), s->mirror,
                                   is_closed, s->overlap ? NULL : s->generatrix.parameters};
}

void loft_sections(task *t, batten_model *model, loft_request *q) {
    drop_repeats(t, q);
    choose_tangents(t, q);
    skin s = start_skin(t, q);
    outlines o;
    s.mirror = prepare_outlines(t, q, &o);
    bool ring = s.generatrix.closed, align = !q->options.no_align;
    s.pattern.caps = !q->options.no_caps && !ring && (o.at->closed || q->options.mirror);
    summarise(q, &o, s.generatrix.method);

    pool *outer = keep_briefly(t);
    match_trailing_edges(t, &o);
    interpolate_sections(t, o.at, o.count, align, ring);
    s.rails = take_rails(t, q, &o);
    match_sections(t, o.at, o.count, align);
    seat_rails(t, &s.rails, o.at, o.count);
    if (o.closing == BY_MIRROR)
        mirror_rails(t, &s.rails, s.count);

    bool is_plain_ring = ring && o.count == s.count && !s.mirror && !s.generatrix.tangents && !s.rails.count;
    bool may_twist = is_plain_ring && align && o.at->closed;
    if (may_twist && ring_is_twisted(t, o.at, o.count))
        unroll_ring(t, &o, &s);
    take_guides(t, &s, make_guides(t, o.at, o.count, o.closing));
    t->keep = outer;

    if (t->hooks.log && q->options.corner == 0)
        warn_of_rounding(t, o.at, o.count);
    add_and_record(t, model, q, &s, o.at->closed || o.closing == BY_MIRROR);
    if (s.overlap)
        join_fitted_ends(t, model, o.at[RING_OVERLAP].length);
}

void loft_polygons(task *t, batten_model *model, loft_request *q) {
    choose_tangents(t, q);
    skin s = start_skin(t, q);
    batten_curve *guides = TMP_RAW(t, batten_curve, s.count);
    for (size_t i = 0; i < s.count; i++) {
        const section *polygon = &s.sections[i];
        double *points = TMP_RAW(t, double, 3 * polygon->count);
        for (size_t j = 0; j < polygon->count; j++)
            store3(points + 3 * j, polygon->points[j]);
        guides[i] = *BATTEN_CURVE(.points = points, .count = polygon->count, .degree = 1);
    }

    take_guides(t, &s, guides);
    s.pattern.caps = !q->options.no_caps && s.sections->closed;
    s.is_default = false; /* the lines of a table are meant to be fair curves */
    add_and_record(t, model, q, &s, s.sections->closed);
}
