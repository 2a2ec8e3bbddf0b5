/* Reading the model file (docs/model-file.md). */
#include "formats/readers.h"

#include <stdio.h>

const char *const curve_type_names[] = {"nurbs", "through", "fit", "ellipse", "wave", "point"};
const char *const surface_type_names[] = {"nurbs", "grid", "loft", "revolution", "mesh"};
const char *const body_type_names[] = {"sheet", "solid", "wire"};

#define INTERPOLATION_KEYS "method spacing degree closed start_tangent end_tangent tangents inner whole "
#define ELLIPSE_KEYS "type name center a b angles "
#define SURFACE_KEYS "type name flip caps inside copies loops color transparency part body line entity error "

static void read_inner(task *t, const json *spans, batten_interpolation *how) {
    size_t each = json_length(json_item(spans, 0));
    for (size_t i = 0; i < json_length(spans); i++)
        if (each < 2 || each > 4 || json_length(json_item(spans, i)) != each)
            reject(t, "inner[%zu] must be a list of 2, 3 or 4 points, as many as in every other span", i);

    how->inner_count = each * json_length(spans);
    if (!how->degree && each && how->method == BATTEN_LAGRANGE)
        how->degree = (int)each + 1;

    double *inner = TMP_RAW(t, double, 3 * how->inner_count);
    for (size_t i = 0; i < how->inner_count; i++) {
        const json *point = json_item(json_item(spans, i / each), i % each);
        char key[64];
        snprintf(key, sizeof key, "inner[%zu][%zu]", i / each, i % each);
        if (json_is(point, JSON_NULL))
            inner[3 * i] = inner[3 * i + 1] = inner[3 * i + 2] = NAN;
        else
            as_point(t, point, key, inner + 3 * i);
    }
    how->inner = how->inner_count ? inner : NULL;
}

static const batten_interpolation *read_interpolation(task *t, const json *from) {
    batten_interpolation how = {.size = sizeof how};
    how.method = get_choice(t, from, "method", method_names, COUNT(method_names));
    if (json_is(json_member(from, "spacing"), JSON_ARRAY))
        how.parameters = as_numbers(t, json_member(from, "spacing"), "spacing", &how.parameter_count);
    else
        how.spacing = get_choice(t, from, "spacing", spacing_names, COUNT(spacing_names));

    how.degree = (int)as_whole(t, json_member(from, "degree"), "degree", 1, MAX_DEGREE);
    how.closed = get_flag(t, from, "closed");
    how.whole = get_flag(t, from, "whole");
    how.start_tangent = get_point(t, from, "start_tangent");
    how.end_tangent = get_point(t, from, "end_tangent");
    how.tangents = as_points(t, json_member(from, "tangents"), "tangents", &how.tangent_count);
    read_inner(t, get_array(t, from, "inner"), &how);
    return STASH(t, how);
}

static const batten_interpolation *get_interpolation(task *t, const json *object, const char *key) {
    const json *from = json_member(object, key);
    if (!from)
        return NULL;

    size_t place = place_enter(t, ".%s", key);
    check_keys(t, from, INTERPOLATION_KEYS);
    const batten_interpolation *how = read_interpolation(t, from);
    place_leave(t, place);
    return how;
}

static const double *read_knots(task *t, const json *value, const char *key, size_t *count, bool *uniform) {
    const char *word = json_string(value);
    if (word && strcasecmp(word, "clamped") != 0 && strcasecmp(word, "uniform") != 0)
        reject(t, "%s is \"%.40s\"; it must be a list of numbers, \"clamped\" or \"uniform\"", key, word);
    *uniform = word && !strcasecmp(word, "uniform");
    return word ? NULL : as_numbers(t, value, key, count);
}

static void read_angles(task *t, const json *from, double angles[2]) {
    size_t count;
    const double *given = as_numbers(t, json_member(from, "angles"), "angles", &count);
    if (given && (count != 2 || given[0] == given[1]))
        reject(t, "angles must be two different numbers, in degrees");
    if (given)
        memcpy(angles, given, 2 * sizeof *angles);
}

/* A misspelt "type" is reported as that, and not as a missing one. */
static int read_type(task *t, const json *from, const char *const *names, size_t count, const char *all_keys) {
    if (!json_member(from, "type"))
        check_keys(t, from, all_keys);
    require(t, from, "type");
    return get_choice(t, from, "type", names, count);
}

static void read_round(task *t, const json *from, batten_curve *c) {
    static const char *const keys[] = {"center", "a", "b"};
    double *points = TMP_RAW(t, double, 9);
    c->points = points;
    c->count = c->type == BATTEN_CURVE_POINT ? 1 : 3;
    for (size_t k = 0; k < c->count; k++) {
        const char *key = c->count == 1 ? "at" : keys[k];
        as_point(t, require(t, from, key), key, points + 3 * k);
    }

    read_angles(t, from, c->angles);
    if (c->type == BATTEN_CURVE_WAVE)
        require(t, from, "waves");
    c->waves = get_number(t, from, "waves");
    c->amplitude = get_number(t, from, "amplitude");

    /* In the struct, zero means the default; this is as flat as zero in double precision. */
    if (json_member(from, "amplitude") && c->amplitude == 0)
        c->amplitude = 1e-30;
}

static const batten_curve *read_curve(task *t, const json *from) {
    static const char *const keys[] = {"type name degree points weights knots closed ",
                                       "type name points " INTERPOLATION_KEYS,
                                       "type name points degree interpolate ",
                                       ELLIPSE_KEYS,
                                       ELLIPSE_KEYS "waves amplitude ",
                                       "type name at "};
    batten_curve c = {.size = sizeof c};
    c.type = read_type(t, from, curve_type_names, COUNT(curve_type_names),
                       ELLIPSE_KEYS INTERPOLATION_KEYS "points weights knots interpolate waves amplitude at ");
    check_keys(t, from, keys[c.type]);

    c.name = get_string(t, from, "name");
    if (c.type >= BATTEN_CURVE_ELLIPSE) {
        read_round(t, from, &c);
        return STASH(t, c);
    }

    c.points = as_points(t, require(t, from, "points"), "points", &c.count);
    if (c.type == BATTEN_CURVE_THROUGH) {
        c.interpolation = read_interpolation(t, from);
        return STASH(t, c);
    }

    c.degree = (int)as_whole(t, c.type == BATTEN_CURVE_NURBS ? require(t, from, "degree") : json_member(from, "degree"),
                             "degree", 1, MAX_DEGREE);
    size_t weights;
    c.weights = as_numbers(t, json_member(from, "weights"), "weights", &weights);
    if (c.weights && weights != c.count)
        reject(t, "weights has %zu numbers, and points has %zu points", weights, c.count);
    c.knots = read_knots(t, json_member(from, "knots"), "knots", &c.knot_count, &c.uniform);
    c.closed = get_flag(t, from, "closed");
    c.interpolate = get_flag(t, from, "interpolate");
    return STASH(t, c);
}

/* A list of equal rows, of points or of numbers. If count[U] is set, it must have that size. */
static double *read_net(task *t, const json *rows, const char *key, size_t width, size_t count[2]) {
    if (!json_is(rows, JSON_ARRAY) || !json_length(rows))
        reject(t, "%s must be a list of rows", key);
    if (count[U] && count[U] != json_length(rows))
        reject(t, "%s has %zu rows, and points has %zu", key, json_length(rows), count[U]);

    count[V] = count[U] ? count[V] : json_length(json_item(rows, 0));
    count[U] = json_length(rows);
    for (size_t i = 0; i < count[U]; i++)
        if (json_length(json_item(rows, i)) != count[V])
            reject(t, "%s[%zu] has %zu entries, and points[0] has %zu; every row must be as long", key, i,
                   json_length(json_item(rows, i)), count[V]);

    double *net = TMP_RAW(t, double, width *count[U] * count[V]);
    for (size_t i = 0, length; i < count[U]; i++) {
        char name[48];
        snprintf(name, sizeof name, "%s[%zu]", key, i);
        double *row = (width == 3 ? as_points : as_numbers)(t, json_item(rows, i), name, &length);
        memcpy(net + i * width * length, row, width * length * sizeof *row);
        release(t, row);
    }
    return net;
}

static const json *pair_member(task *t, const json *from, const char *key, size_t d) {
    const json *pair = json_member(from, key);
    if (pair && json_length(pair) != 2)
        reject(t, "%s must be a list of two entries, for u and for v", key);
    return json_item(pair, d);
}

static void read_nurbs(task *t, const json *from, batten_surface *s) {
    require(t, from, "degree");
    if (json_member(from, "weights"))
        s->weights = read_net(t, json_member(from, "weights"), "weights", 1, s->count);

    const json *both = json_member(from, "knots");
    for (size_t d = 0; d < 2; d++) {
        s->degree[d] =
            (int)as_whole(t, pair_member(t, from, "degree", d), d ? "degree[1]" : "degree[0]", 1, MAX_DEGREE);
        s->knots[d] = read_knots(t, json_is(both, JSON_STRING) ? both : pair_member(t, from, "knots", d),
                                 d ? "knots[1]" : "knots[0]", &s->knot_count[d], &s->uniform[d]);
        s->closed[d] = as_flag(t, pair_member(t, from, "closed", d), d ? "closed[1]" : "closed[0]");
    }
}

static const batten_curve *read_curve_at(task *t, const json *from, const char *key, size_t index) {
    size_t place = index == SIZE_MAX ? place_enter(t, ".%s", key) : place_enter(t, ".%s[%zu]", key, index);
    const batten_curve *c = read_curve(t, from);
    place_leave(t, place);
    return c;
}

static void read_loops(task *t, const json *loops, batten_surface *s) {
    LIST(const batten_trim *) trims = {0};
    for (size_t i = 0; i < json_length(loops); i++) {
        const json *loop = json_item(loops, i);
        if (!json_length(loop))
            reject(t, "loops[%zu] must be a list of at least one trim", i);

        for (size_t k = 0; k < json_length(loop); k++) {
            const json *from = json_item(loop, k);
            size_t place = place_enter(t, ".loops[%zu][%zu]", i, k);
            check_keys(t, from, "curve reversed pole edge ");

            batten_trim own = {
                .size = sizeof own, .curve = read_curve_at(t, require(t, from, "curve"), "curve", SIZE_MAX), .loop = i};
            own.reversed = get_flag(t, from, "reversed");
            own.pole = get_flag(t, from, "pole");
            own.edge = as_whole(t, json_member(from, "edge"), "edge", 1, INT32_MAX);
            PUSH_TMP(t, trims, STASH(t, own));
            place_leave(t, place);
        }
    }

    s->trims = trims.at;
    s->trim_count = trims.count;
}

static void read_axis(task *t, const json *from, double center[3], double axis[3]) {
    if (json_member(from, "center"))
        as_point(t, json_member(from, "center"), "center", center);
    if (json_member(from, "axis"))
        as_point(t, json_member(from, "axis"), "axis", axis);
    if (json_member(from, "axis") && norm(load3(axis)) == 0)
        reject(t, "the axis has no length");
}

/* A file counts from 0 and leaves out what is absent. A struct counts from 1. */
static size_t get_reference(task *t, const json *from, const char *key) {
    return json_member(from, key) ? 1 + as_whole(t, json_member(from, key), key, 0, INT32_MAX) : 0;
}

static uint64_t get_count(task *t, const json *from, const char *key) {
    double value = get_number(t, from, key);
    if (!(value >= 0 && value < 0x1p63 && value == floor(value)))
        reject(t, "%s is %g; it must be a whole number", key, value);
    return (uint64_t)value;
}

static void read_triangles(task *t, const json *from, batten_surface *s) {
    s->points = as_points(t, require(t, from, "points"), "points", &s->count[U]);
    s->count[V] = 1;
    size_t normals = s->count[U];
    if (json_member(from, "normals"))
        s->normals = as_points(t, json_member(from, "normals"), "normals", &normals);
    if (normals != s->count[U])
        reject(t, "there are %zu normals for %zu points", normals, s->count[U]);

    const json *given = require(t, from, "triangles");
    s->triangle_count = json_length(get_array(t, from, "triangles"));
    uint32_t *corners = TMP_RAW(t, uint32_t, 3 * s->triangle_count);
    for (size_t k = 0; k < 3 * s->triangle_count; k++) {
        const json *own = json_item(given, k / 3);
        if (!json_is(own, JSON_ARRAY) || json_length(own) != 3)
            reject(t, "triangles[%zu] must be a list of three points' numbers", k / 3);
        corners[k] = (uint32_t)as_whole(t, json_item(own, k % 3), "a triangle's point", 0, INT32_MAX);
    }
    s->triangles = corners;
}

static void read_common(task *t, const json *from, batten_surface *s) {
    s->name = get_string(t, from, "name");
    s->flip = get_flag(t, from, "flip");
    s->caps = get_flag(t, from, "caps");
    s->inside = get_flag(t, from, "inside");
    s->color = get_point(t, from, "color");
    s->transparency = get_number(t, from, "transparency");
    s->part = get_reference(t, from, "part");
    s->body = get_reference(t, from, "body");
    s->line = get_count(t, from, "line");
    s->entity = get_count(t, from, "entity");
    s->error = get_number(t, from, "error");
    read_loops(t, get_array(t, from, "loops"), s);

    const json *copies = json_member(from, "copies");
    if (copies) {
        size_t place = place_enter(t, ".copies");
        check_keys(t, copies, "count center axis ");
        s->copies.count = as_whole(t, require(t, copies, "count"), "count", 1, MAX_COPIES);
        read_axis(t, copies, s->copies.center, s->copies.axis);
        place_leave(t, place);
    }
}

/* A revolution's profile is its one guide. */
static void read_guides(task *t, const json *from, batten_surface *s) {
    if (s->type != BATTEN_SURFACE_LOFT && s->type != BATTEN_SURFACE_REVOLUTION)
        return;

    bool is_loft = s->type == BATTEN_SURFACE_LOFT;
    const char *key = is_loft ? "guides" : "profile";
    const json *given = require(t, from, key);
    s->guide_count = is_loft ? json_length(get_array(t, from, key)) : 1;

    const batten_curve **guides = TMP(t, const batten_curve *, s->guide_count);
    for (size_t i = 0; i < s->guide_count; i++)
        guides[i] = is_loft ? read_curve_at(t, json_item(given, i), key, i) : read_curve_at(t, given, key, SIZE_MAX);
    s->guides = guides;
}

static const batten_surface *read_surface(task *t, const json *from) {
    static const char *const keys[] = {SURFACE_KEYS "degree points weights knots closed ", SURFACE_KEYS "points u v ",
                                       SURFACE_KEYS "guides generatrix ", SURFACE_KEYS "profile center axis angles ",
                                       SURFACE_KEYS "points triangles normals "};
    batten_surface s = {.size = sizeof s};
    s.type =
        read_type(t, from, surface_type_names, COUNT(surface_type_names),
                  SURFACE_KEYS "degree points weights knots closed u v guides generatrix profile center axis angles "
                               "triangles normals ");
    check_keys(t, from, keys[s.type]);

    read_common(t, from, &s);
    if (s.type == BATTEN_SURFACE_NURBS || s.type == BATTEN_SURFACE_GRID)
        s.points = read_net(t, require(t, from, "points"), "points", 3, s.count);
    if (s.type == BATTEN_SURFACE_NURBS)
        read_nurbs(t, from, &s);
    if (s.type == BATTEN_SURFACE_MESH)
        read_triangles(t, from, &s);
    s.u = get_interpolation(t, from, s.type == BATTEN_SURFACE_LOFT ? "generatrix" : "u");
    s.v = get_interpolation(t, from, "v");
    read_axis(t, from, s.center, s.axis);
    read_angles(t, from, s.angles);
    read_guides(t, from, &s);
    return STASH(t, s);
}

static const batten_solid *read_solid(task *t, const json *from) {
    check_keys(t, from, "name guides generatrix ");
    require(t, from, "guides");
    const json *given = get_array(t, from, "guides");
    const batten_surface **guides = TMP(t, const batten_surface *, json_length(given));
    for (size_t i = 0; i < json_length(given); i++) {
        size_t place = place_enter(t, ".guides[%zu]", i);
        guides[i] = read_surface(t, json_item(given, i));
        place_leave(t, place);
    }

    batten_solid s = {sizeof s, get_string(t, from, "name"), guides, json_length(given),
                      get_interpolation(t, from, "generatrix")};
    return STASH(t, s);
}

static const batten_part *read_part(task *t, const json *from) {
    check_keys(t, from, "name placements ");
    const json *given = require(t, from, "placements");
    for (size_t i = 0; i < json_length(given); i++)
        if (json_length(json_item(given, i)) != 12)
            reject(t, "placements[%zu] must be a list of 12 numbers", i);

    size_t count[2] = {0, 0};
    batten_part part = {sizeof part, get_string(t, from, "name"), read_net(t, given, "placements", 1, count),
                        json_length(given)};
    return STASH(t, part);
}

static const void *read_item(task *t, const json *from, batten_kind kind) {
    switch (kind) {
    case BATTEN_CURVES:
        return read_curve(t, from);
    case BATTEN_SURFACES:
        return read_surface(t, from);
    case BATTEN_SOLIDS:
        return read_solid(t, from);
    default:
        return read_part(t, from);
    }
}

static void read_list(task *t, batten_model *model, const json *root, batten_kind kind) {
    const json *list = get_array(t, root, kind_names[kind]);
    for (size_t i = 0; i < json_length(list); i++) {
        size_t mark = scratch_mark(t), place = place_enter(t, "%s[%zu]", kind_names[kind], i);
        const void *definition = read_item(t, json_item(list, i), kind);

        place_leave(t, place);
        model_add(t, model, kind, definition);
        scratch_release(t, mark);
    }
}

static void read_nodes(task *t, batten_model *model, const json *list) {
    for (size_t i = 0; i < json_length(list); i++) {
        size_t mark = scratch_mark(t), place = place_enter(t, "nodes[%zu]", i), numbers;
        const json *from = json_item(list, i);
        check_keys(t, from, "name product parent transform part ");
        batten_node node = {.size = sizeof node, .name = get_string(t, from, "name")};
        node.product = get_string(t, from, "product");
        node.parent = get_reference(t, from, "parent");
        node.part = get_reference(t, from, "part");
        node.transform = as_numbers(t, json_member(from, "transform"), "transform", &numbers);
        if (json_member(from, "transform") && numbers != 12)
            reject(t, "transform must be a list of 12 numbers");

        place_leave(t, place);
        model_add_node(t, model, &node);
        scratch_release(t, mark);
    }
}

static void read_bodies(task *t, batten_model *model, const json *list) {
    for (size_t i = 0; i < json_length(list); i++) {
        size_t mark = scratch_mark(t), place = place_enter(t, "bodies[%zu]", i);
        const json *from = json_item(list, i);
        check_keys(t, from, "type name part material density curves color file line entity closed ");
        const json *given = get_array(t, from, "curves");
        const batten_curve **curves = TMP(t, const batten_curve *, json_length(given));
        for (size_t k = 0; k < json_length(given); k++)
            curves[k] = read_curve_at(t, json_item(given, k), "curves", k);

        batten_body own = {sizeof own, .curves = curves, .curve_count = json_length(given)};
        own.type = get_choice(t, from, "type", body_type_names, COUNT(body_type_names));
        own.name = get_string(t, from, "name");
        own.part = get_reference(t, from, "part");
        own.material = get_string(t, from, "material");
        own.is_said_closed = get_flag(t, from, "closed");
        own.density = get_number(t, from, "density");
        own.color = get_point(t, from, "color");
        own.file = get_string(t, from, "file");
        own.line = get_count(t, from, "line");
        own.entity = get_count(t, from, "entity");

        place_leave(t, place);
        model_add_body(t, model, &own);
        scratch_release(t, mark);
    }
}

/* What was lost in reading a CAD file is still missing from the model that was saved from it. */
static void read_findings(task *t, batten_model *model, const json *list) {
    size_t first = model->findings.count;
    for (size_t i = 0; i < json_length(list); i++) {
        size_t place = place_enter(t, "findings[%zu]", i);
        const json *from = json_item(list, i);
        check_keys(t, from, "kind part body file line entity distance cause ");
        require(t, from, "kind");
        require(t, from, "cause");

        batten_diagnostic where = {.part = get_string(t, from, "part")};
        where.body = get_string(t, from, "body");
        where.file = get_string(t, from, "file");
        where.line = get_count(t, from, "line");
        where.entity = get_count(t, from, "entity");
        where.distance = get_number(t, from, "distance");
        finding_kind kind = get_choice(t, from, "kind", finding_names, FINDING_KINDS);
        add_finding(t, model->memory, &model->findings, kind, where, "%s", get_string(t, from, "cause"));
        model->lost_faces += is_loss(kind);
        place_leave(t, place);
    }
    log_findings(t, &model->findings, first);
}

void read_model_file(task *t, batten_model *model, const json *root) {
    const json *version = json_member(root, "batten");
    if (!version)
        reject(t, "this JSON is neither a batten model, which has the key \"batten\": 1, nor a geomdl file, which has "
                  "the key \"shape\"");
    if (json_number(version) > MODEL_FILE_VERSION)
        reject(t, "this model has version %g, and needs a later batten; this one reads up to version %d",
               json_number(version), MODEL_FILE_VERSION);
    as_whole(t, version, "batten, the format's version,", 1, MODEL_FILE_VERSION);

    check_keys(t, root, "batten units join wall surfaces curves solids parts nodes bodies findings $schema ");
    if (get_string(t, root, "units"))
        model->units = find_units(t, get_string(t, root, "units"));

    double join = get_number(t, root, "join");
    if (!(join >= 0 && join <= MAX_COORDINATE))
        reject(t, "join is %g; it must be a distance", join);
    model->join = model->join > 0 ? model->join : join;

    model->wall = get_number(t, root, "wall");
    if (!(model->wall >= 0 && model->wall <= MAX_COORDINATE))
        reject(t, "wall is %g; it must be a distance", model->wall);

    /* Parts and bodies come first, since surfaces refer to them. */
    read_list(t, model, root, BATTEN_PARTS);
    read_bodies(t, model, get_array(t, root, "bodies"));
    for (batten_kind kind = BATTEN_CURVES; kind < BATTEN_PARTS; kind++)
        read_list(t, model, root, kind);
    read_nodes(t, model, get_array(t, root, "nodes"));
    read_findings(t, model, get_array(t, root, "findings"));
}
