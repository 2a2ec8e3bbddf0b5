/* Giving a surface its trims in bulk. A CAD file has millions, and most are straight. */
#include "engine/model/model.h"

#include <string.h>

/* What all straight trims share. Nothing writes to a trim's basis. */
static double line_knots[] = {0, 0, 1, 1};
static int line_spans[] = {1};
static term line_term = {TERM_SPLINE, .degree = 1, .count = 2, .knots = line_knots};
static const basis line_basis = {&line_term, 1, 2, 2, 1, line_knots + 1, line_spans, false};

static bool is_straight(const batten_curve *c) {
    return c->type == BATTEN_CURVE_NURBS && c->count == 2 && c->degree == 1;
}

static size_t numbers_in(const batten_curve *c) {
    return 3 * c->count +
           (is_straight(c) ? 2 * sizeof(vec) / sizeof(double) : c->knot_count + (c->weights ? c->count : 0));
}

/* Copies numbers to the next free place. */
static const double *keep_numbers(double **next, const double *from, size_t count) {
    double *kept = from ? memcpy(*next, from, count * sizeof *from) : NULL;
    *next += from ? count : 0;
    return kept;
}

typedef struct {
    batten_trim trim;
    batten_curve curve;
} trim_definition;

void give_trims(task *t, item *it, const batten_trim *trims, size_t count) {
    size_t numbers = 0;
    for (size_t i = 0; i < count; i++)
        numbers += numbers_in(trims[i].curve);
    size_t bytes = count * (sizeof(trim) + sizeof(trim_definition) + sizeof(void *)) + numbers * sizeof(double);
    trim *built = allocate(t, t->keep, 1, bytes, false);
    trim_definition *definitions = (trim_definition *)(built + count);
    const batten_trim **list = (const batten_trim **)(definitions + count);
    double *next = (double *)(list + count);

    for (size_t i = 0; i < count; i++) {
        const batten_curve *from = trims[i].curve;
        batten_curve *c = &definitions[i].curve;
        check_points(t, "a trim", from->points, from->count);
        definitions[i] =
            (trim_definition){trims[i], is_straight(from) ? *BATTEN_CURVE(.count = 2, .degree = 1) : *from};
        definitions[i].trim.curve = c;
        list[i] = &definitions[i].trim;
        c->points = keep_numbers(&next, from->points, 3 * from->count);
        c->knots = keep_numbers(&next, c->knots, c->knot_count);
        c->weights = keep_numbers(&next, c->weights, c->count);

        built[i] = (trim){{line_basis, (vec *)next}, trims[i].loop, trims[i].edge, trims[i].reversed, trims[i].pole};
        if (is_straight(c))
            keep_numbers(
                &next,
                (double[]){c->points[0], c->points[1], c->points[2], 0, c->points[3], c->points[4], c->points[5], 0},
                8);
        else
            built[i].curve = build_curve(t, c);
    }

    it->as.surface.trims = list;
    it->sheets->trims = built;
    it->as.surface.trim_count = it->sheets->trim_count = count;
}

void set_trim_edge(item *it, size_t index, size_t edge) {
    ((batten_trim *)it->as.surface.trims[index])->edge = ((trim *)it->sheets->trims)[index].edge = edge;
}
