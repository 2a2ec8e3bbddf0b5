/* Running the stages of lofting (loft.h). */
#include "engine/loft/loft.h"

#include <stdio.h>
#include <string.h>

static void decide_closure(task *t, section *all, size_t count, const batten_loft_options *options) {
    size_t votes = 0;
    for (size_t i = 0; i < count; i++)
        votes += looks_closed(&all[i]);
    bool closed =
        !options->mirror && (options->sections ? options->sections == BATTEN_SECTIONS_CLOSED : 2 * votes >= count);
    if (votes && votes < count && !options->sections && !options->mirror)
        report(t, BATTEN_WARNING,
               "%zu of the %zu sections look closed, and all are taken as %s; --sections open or closed settles it",
               votes, count, closed ? "closed" : "open");
    for (section *s = all; closed && s < all + count; s++) {
        section_close(s);
        if (s->count < 3)
            reject(t, "section %zu has %zu points; a closed section needs at least 3", s->number + 1, s->count);
    }
}

/* Halves must lie on one side. Where only some reach the plane, the others get a point on it, as a flat keel has. */
static void prepare_halves(task *t, section *all, size_t count) {
    box whole = EMPTY_BOX;
    for (section *s = all; s < all + count; s++)
        for (size_t j = 0; j < s->count; j++)
            box_add(&whole, s->points[j]);
    double near = 1e-9 * box_diagonal(&whole);
    if (whole.low[1] < -near && whole.high[1] > near)
        reject(t, "to be mirrored, the sections must lie on one side of y = 0, and they reach from %g to %g",
               whole.low[1], whole.high[1]);
    bool touches[2] = {false, false};
    for (section *s = all; s < all + count; s++) {
        if ((s->points[0][2] > s->points[s->count - 1][2]) != (all->points[0][2] > all->points[all->count - 1][2]))
            section_reverse(t, s);
        for (size_t end = 0; end < 2; end++) {
            vec *p = &s->points[end * (s->count - 1)];
            (*p)[1] = fabs((*p)[1]) <= near ? 0 : (*p)[1];
            touches[end] = touches[end] || ((*p)[1] == 0 && s > all && s + 1 < all + count);
        }
    }
    for (section *s = all; s < all + count; s++)
        for (int end = 0; end < 2; end++) {
            section_reverse(t, s);
            if (touches[end] && s->points[s->count - 1][1] != 0) {
                s->points[s->count] = s->points[s->count - 1] * (vec){1, 0, 1, 0};
                s->corners[s->count++ - 1] = true;
            }
        }
}

static void summarise(task *t, const section *all, size_t count, const section *curved, size_t corners,
                      const batten_loft_options *options) {
    size_t fewest = SIZE_MAX, most_points = 0;
    for (size_t i = 0; i < count; i++) {
        fewest = MIN(fewest, all[i].count);
        most_points = MAX(most_points, all[i].count);
    }
    char range[64], sharp[64] = "";
    snprintf(range, sizeof range, fewest < most_points ? "%zu to %zu" : "%zu", fewest, most_points);
    if (corners)
        snprintf(sharp, sizeof sharp, ", with %zu corner%s", corners, corners > 1 ? "s" : "");
    report(t, BATTEN_NOTE, "%zu %s sections of %s points%s%s; method %s", count, curved->closed ? "closed" : "open",
           range, sharp, options->mirror ? ", mirrored" : "",
           method_names[options->generatrix->method ? options->generatrix->method : BATTEN_CUBIC]);
}

static size_t most_corners(const section *all, size_t count) {
    size_t top = 0;
    for (const section *s = all; s < all + count; s++) {
        size_t own = 0;
        for (size_t j = !s->closed; j < segment_count(s); j++)
            own += s->corners[j];
        top = MAX(top, own);
    }
    return top;
}

static bool are_alike(const section *a, const section *b) {
    return a->count == b->count && !memcmp(a->points, b->points, a->count * sizeof(vec));
}

/* The parameters are written down, so that editing one guide does not move the others. */
static double *guide_parameters(task *t, const batten_interpolation *how, const batten_curve *const *guides,
                                size_t count) {
    enum { PROBES = 24 };
    rows probes = {TMP_RAW(t, vec, count * PROBES), count, PROBES, 0};
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < PROBES; j++)
            probes.at[i * PROBES + j] = load3(guides[i]->points + 3 * (j * guides[i]->count / PROBES));
    return space_rows(t, how, BATTEN_CHORD, &probes, "section");
}

typedef struct {
    const surface *surface;
    const batten_interpolation *how;
    size_t count;
} looking;

static void look_for_crossing(task *t, void *argument) {
    const looking *l = argument;
    warn_of_crossing(t, l->surface, l->how->parameters, l->count, l->how->closed);
}

void loft_sections(task *t, batten_model *model, section *all, size_t count, const batten_loft_options *given) {
    STRUCT_READ(batten_loft_options, options, given);
    STRUCT_READ(batten_interpolation, how, options.generatrix);
    options.generatrix = &how;
    if (!(options.corner >= 0 && options.corner <= 180) || (unsigned)options.sections > BATTEN_SECTIONS_CLOSED)
        reject(t, "the corner angle must be from 0 to 180 degrees, and sections open or closed");
    size_t kept = 0, curved_count = 0;
    section *curved = TMP_RAW(t, section, count);
    for (size_t i = 0; i < count; i++) {
        all[i].number = i;
        if (!all[i].count)
            reject(t, "section %zu has no points", i + 1);
        if (i && !how.parameters &&
            (are_alike(&all[i], &all[kept - 1]) || (how.closed && i + 1 == count && are_alike(&all[i], all))))
            report(t, BATTEN_NOTE, "section %zu repeats its neighbour, and is left out", i + 1);
        else if ((all[kept++] = all[i]).count > 1)
            curved[curved_count++] = all[i];
    }
    check_interpolation(t, &how, count = kept, "section");
    if (!curved_count)
        reject(t, "every section is a single point");
    decide_closure(t, curved, curved_count, &options);
    if (options.mirror)
        prepare_halves(t, curved, curved_count);
    for (section *s = curved; s < curved + curved_count; s++) {
        find_corners(s, options.corner);
        section_measure(t, s);
    }
    pool *outer = keep_briefly(t);
    match_sections(t, curved, curved_count, &options);
    const batten_curve *made = make_guides(t, curved, curved_count, options.mirror),
                       **guides = TMP(t, const batten_curve *, count);
    t->keep = outer;
    for (size_t i = 0, k = 0; i < count; i++) {
        batten_curve *point = all[i].count > 1 ? NULL : TMP(t, batten_curve, 1);
        if (point)
            *point = *BATTEN_CURVE(.type = BATTEN_CURVE_POINT, .points = (const double *)all[i].points, .count = 1);
        else
            all[i].count = curved[k].count;
        guides[i] = point ? point : &made[k++];
    }
    how.parameters = guide_parameters(t, &how, guides, count);
    how.parameter_count = count + how.closed;
    summarise(t, all, count, curved, most_corners(curved, curved_count), &options);
    size_t place = t->place_length ? place_enter(t, ": ") : 0;
    model_add(t, model, BATTEN_SURFACES,
              BATTEN_SURFACE(.type = BATTEN_SURFACE_LOFT, .name = options.name, .u = &how, .guides = guides,
                             .guide_count = count,
                             .caps = !options.no_caps && !how.closed && (curved->closed || options.mirror)));
    place_leave(t, place);
    if (t->hooks.log &&
        !task_try(
            t, look_for_crossing,
            &(looking){&model_face(model, model->items[BATTEN_SURFACES].count - 1)->sheets->surface, &how, count}))
        report(t, BATTEN_WARNING, "there was no memory to look for places where the loft crosses itself");
}

typedef struct {
    batten_model *model;
    const batten_curve *const *curves;
    size_t count;
    const batten_loft_options *options;
} lofting;

static void loft(task *t, void *argument) {
    const lofting *l = argument;
    if (l->count > MAX_POINTS / 16 || (l->count && !l->curves))
        reject(t, "the sections are missing, or there are more than %d", MAX_POINTS / 16);
    section *all = TMP_RAW(t, section, l->count);
    for (size_t i = 0; i < l->count; i++) {
        size_t place = place_enter(t, "section %zu", i + 1);
        STRUCT_READ(batten_curve, given, l->curves[i]);
        if (given.type == BATTEN_CURVE_POINT || (given.type == BATTEN_CURVE_THROUGH && !given.interpolation)) {
            all[i] = section_of_points(t, given.points, given.count);
        } else {
            given = copy_curve(t, &given);
            curve built = build_curve(t, &given);
            all[i] = section_of_curve(t, &built);
        }
        place_leave(t, place);
    }
    loft_sections(t, l->model, all, l->count, l->options);
}

bool batten_model_add_loft(batten_model *model, const batten_curve *const *sections, size_t count,
                           const batten_loft_options *options, batten_error *error) {
    return model_run(model, loft, &(lofting){model, sections, count, options}, error);
}
