/* geomdl's JSON: NURBS curves and surfaces, with trims in the surface's own knot range. */
#include "formats/nurbs/outline.h"
#include "formats/readers.h"

typedef LIST(const batten_trim *) trim_list;

static const double *read_points(task *t, const json *from, size_t *count, const double **weights) {
    const json *control = require(t, from, "control_points");
    const double *points = as_points(t, require(t, control, "points"), "control_points.points", count);

    size_t weight_count;
    *weights = as_numbers(t, json_member(control, "weights"), "control_points.weights", &weight_count);
    if (*weights && weight_count != *count)
        reject(t, "it has %zu weights and %zu points", weight_count, *count);
    return points;
}

static batten_curve read_spline(task *t, const json *from) {
    batten_curve c = {.size = sizeof c,
                      .name = get_string(t, from, "name"),
                      .degree = (int)as_whole(t, require(t, from, "degree"), "degree", 1, MAX_DEGREE)};
    c.points = read_points(t, from, &c.count, &c.weights);
    c.knots = as_numbers(t, require(t, from, "knotvector"), "knotvector", &c.knot_count);
    return c;
}

static bool is_set(const json *value) {
    return json_is(value, JSON_TRUE) || json_number(value) != 0;
}

static void read_trim(task *t, const json *from, const rect *range, size_t loop, int depth, trim_list *trims) {
    const char *type = get_string(t, from, "type");
    if (type && !strcmp(type, "container") && depth < 8) {
        const json *members = get_array(t, from, "data");
        for (size_t i = 0; i < json_length(members); i++) {
            size_t place = place_enter(t, ".data[%zu]", i);
            read_trim(t, json_item(members, i), range, loop, depth + 1, trims);
            place_leave(t, place);
        }
        return;
    }

    batten_curve c = {.size = sizeof c, .degree = 1};
    if (type && !strcmp(type, "freeform"))
        c.points = as_points(t, require(t, from, "points"), "points", &c.count);
    else
        c = read_spline(t, from);
    if (c.count < 2)
        reject(t, "a trim needs at least 2 points");

    for (size_t k = 0; k < 3 * c.count; k++)
        ((double *)c.points)[k] =
            k % 3 == 2 ? 0 : (c.points[k] - range->low[k % 3]) / (range->high[k % 3] - range->low[k % 3]);

    batten_trim own = {.size = sizeof own, .curve = STASH(t, c), .loop = loop};
    PUSH_TMP(t, *trims, STASH(t, own));
}

static vec end_of(const batten_trim *own, bool last) {
    return load3(own->curve->points + (last != own->reversed ? 3 * (own->curve->count - 1) : 0));
}

/* The curves of a container follow each other, but run either way, and their `sense` does not say which. */
static void chain(const batten_trim **loop, size_t count) {
    for (size_t i = 0; i < count && count > 1; i++) {
        const batten_trim *other = loop[i ? i - 1 : 1];
        double gaps[2];
        for (int last = 0; last < 2; last++)
            gaps[last] = least(norm(end_of(loop[i], last) - end_of(other, true)),
                               i ? INFINITY : norm(end_of(loop[i], last) - end_of(other, false)));
        ((batten_trim *)loop[i])->reversed = i ? gaps[1] < gaps[0] : gaps[0] < gaps[1] - 1e-6;
    }
}

/* A trim removes what it encloses, unless it is reversed, when it keeps only that. */
static void read_trims(task *t, const json *list, batten_surface *s) {
    rect range;
    for (int d = 0; d < 2; d++) {
        spline_term(t, &(knot_rule){s->degree[d], s->count[d], s->knots[d], s->knot_count[d], false, false});
        range.low[d] = s->knots[d][s->degree[d]];
        range.high[d] = s->knots[d][s->count[d]];
    }

    trim_list trims = {0};
    bool outer = false;
    for (size_t i = 0; i < json_length(list); i++) {
        const json *from = json_item(list, i);
        size_t place = place_enter(t, ".trims.data[%zu]", i);
        outer = outer || is_set(json_member(from, "reversed")) || is_set(json_member(from, "sense"));
        size_t before = trims.count;
        read_trim(t, from, &range, i, 0, &trims);
        if (trims.count > before)
            chain(trims.at + before, trims.count - before);
        place_leave(t, place);
    }

    if (trims.count && !outer)
        PUSH_TMP(t, trims, whole_outline(t, &UNIT_RECT, SIZE_MAX));
    s->trims = trims.at;
    s->trim_count = trims.count;
}

static batten_surface read_surface(task *t, const json *from) {
    static const char *const keys[2][3] = {{"degree_u", "size_u", "knotvector_u"},
                                           {"degree_v", "size_v", "knotvector_v"}};
    batten_surface s = {.size = sizeof s, .name = get_string(t, from, "name")};
    for (int d = 0; d < 2; d++) {
        s.degree[d] = (int)as_whole(t, require(t, from, keys[d][0]), keys[d][0], 1, MAX_DEGREE);
        s.count[d] = as_whole(t, require(t, from, keys[d][1]), keys[d][1], 2, MAX_POINTS);
        s.knots[d] = as_numbers(t, require(t, from, keys[d][2]), keys[d][2], &s.knot_count[d]);
    }

    size_t count;
    s.points = read_points(t, from, &count, &s.weights);
    if (count != s.count[U] * s.count[V])
        reject(t, "it has %zu points, and size_u and size_v ask for %zu by %zu", count, s.count[U], s.count[V]);

    s.flip = is_set(json_member(from, "reversed")) || is_set(json_member(from, "sense"));
    if (json_member(from, "trims"))
        read_trims(t, get_array(t, json_member(from, "trims"), "data"), &s);
    return s;
}

void read_geomdl(task *t, batten_model *model, const json *root) {
    const json *shape = json_member(root, "shape"), *list = get_array(t, shape, "data");
    const char *type = get_string(t, shape, "type");
    bool curves = type && !strcmp(type, "curve");
    if (!curves && (!type || strcmp(type, "surface") != 0))
        reject(t, "shape.type is \"%.40s\"; batten reads geomdl's curves and surfaces", type ? type : "");
    if (!json_length(list))
        reject(t, "shape.data lists nothing");

    for (size_t i = 0; i < json_length(list); i++) {
        size_t mark = scratch_mark(t), place = place_enter(t, "shape.data[%zu]", i);
        union {
            batten_curve curve;
            batten_surface surface;
        } own;
        if (curves)
            own.curve = read_spline(t, json_item(list, i));
        else
            own.surface = read_surface(t, json_item(list, i));

        place_leave(t, place);
        model_add(t, model, curves ? BATTEN_CURVES : BATTEN_SURFACES, &own);
        scratch_release(t, mark);
    }

    widen_join(t, model);
}
