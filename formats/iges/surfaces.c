/* Surfaces. All but the plane and those of solids have bounds of their own. */
#include "formats/cad/derived.h"
#include "formats/cad/splines.h"
#include "formats/iges/geometry.h"

/* Takes a rectangle to the unit square, and exchanges u and v if asked. */
static motion unit_square_of(rect r, bool exchanged) {
    motion m = {{{0}}};
    for (int d = 0; d < 2; d++) {
        m.row[d != exchanged][d] = 1 / (r.high[d] - r.low[d]);
        m.row[d != exchanged][3] = -r.low[d] / (r.high[d] - r.low[d]);
    }
    return m;
}

static rect domain_of(const batten_surface *s) {
    return (rect){{s->knots[U][s->degree[U]], s->knots[V][s->degree[V]]},
                  {s->knots[U][s->count[U]], s->knots[V][s->count[V]]}};
}

/* In the file, u varies fastest. */
static batten_surface read_spline(iges_cursor *c, const motion *m) {
    batten_surface s = {.size = sizeof s};
    for (int d = 0; d < 2; d++)
        s.count[d] = next_count(c) + 1;
    for (int d = 0; d < 2; d++)
        s.degree[d] = (int)next_count(c);
    skip_numbers(c, 5);
    for (int d = 0; d < 2; d++) {
        s.knot_count[d] = s.count[d] + s.degree[d] + 1;
        s.knots[d] = next_numbers(c, s.knot_count[d]);
    }

    size_t total = s.count[U] * s.count[V];
    const double *stated = next_numbers(c, total), *numbers = next_numbers(c, 3 * total);
    double *weights = TMP_RAW(c->task, double, 4 * total), *points = weights + total;
    for (size_t k = 0; k < total; k++) {
        size_t place = k % s.count[U] * s.count[V] + k / s.count[U];
        weights[place] = stated[k];
        store3(points + 3 * place, moved(m, load3(numbers + 3 * k)));
    }
    s.points = points, s.weights = weights;
    tidy_spline_surface(c->task, &s);
    return s;
}

static batten_surface read_bicubics(iges_cursor *c, const motion *m) {
    skip_numbers(c, 2);
    size_t pieces[2] = {next_count(c), 0};
    pieces[V] = next_count(c);
    batten_surface s = {sizeof s, .degree = {3, 3}};
    const double *breaks[2];
    for (int d = 0; d < 2; d++) {
        breaks[d] = next_numbers(c, pieces[d] + 1);
        s.count[d] = 3 * pieces[d] + 1;
        s.knot_count[d] = 3 * pieces[d] + 5;
        s.knots[d] = knots_of_cubics(c->task, breaks[d], pieces[d]);
    }

    /* Each row of patches is followed by one more, which means nothing. */
    const double *numbers = next_numbers(c, 48 * (pieces[U] * (pieces[V] + 1) - MIN(pieces[U], 1)));
    double *points = TMP(c->task, double, 3 * s.count[U] * s.count[V]);
    for (size_t i = 0; i < pieces[U]; i++)
        for (size_t j = 0; j < pieces[V]; j++) {
            const double *own = numbers + 48 * (i * (pieces[V] + 1) + j);
            vec net[16];
            for (size_t k = 0; k < 16; k++)
                net[k] = (vec){own[k], own[16 + k], own[32 + k], 0};
            for (size_t k = 0; k < 4; k++)
                cubic_to_bezier(net + 4 * k, 1, breaks[U][i + 1] - breaks[U][i]);
            for (size_t k = 0; k < 4; k++)
                cubic_to_bezier(net + k, 4, breaks[V][j + 1] - breaks[V][j]);
            for (size_t k = 0; k < 16; k++)
                store3(points + 3 * ((3 * i + k % 4) * s.count[V] + 3 * j + k / 4), moved(m, net[k]));
        }
    s.points = points;
    tidy_spline_surface(c->task, &s);
    return s;
}

static vec read_triple(iges_reading *r, uint32_t e, int type, const motion *outer, vec otherwise) {
    if (!e)
        return type == 116 ? moved(outer, otherwise) : turned(outer, otherwise);
    motion m = enter_geometry(r, e, outer);
    iges_cursor c = open_parameters(r->task, r->file, e);
    if (iges_type(r->file, e) != type)
        reject_iges(&c, "it stands where an entity of type %d should be", type);
    r->depth--;
    return type == 116 ? moved(&m, next_point(&c)) : turned(&m, next_point(&c));
}

static cad_surface read_analytic(iges_reading *r, iges_cursor *c, int type, const motion *m) {
    const motion own = NO_MOTION;
    vec origin = read_triple(r, next_pointer(c), 116, &own, (vec){0});
    bool has_axes = r->file->entities.at[c->entity].form == 1;
    double sizes[2] = {type == 196 ? next_number(c) : 0, 0};
    vec z = read_triple(r, type != 196 || has_axes ? next_optional(c) : 0, 123, &own, (vec){0, 0, 1, 0});
    for (int k = 0; k < (type == 192) + 2 * (type == 194 || type == 198); k++)
        sizes[k] = next_number(c);
    vec x = read_triple(r, has_axes ? next_optional(c) : 0, 123, &own, (vec){0});

    cad_frame stated = frame_of(r->task, origin, z, x), f = moved_frame(&stated, m);
    double radius = sizes[0] * scale_of(m);
    if (type == 190)
        return (cad_surface){CAD_PLANE, .frame = f};
    if (type == 192 || type == 194)
        return cad_cone(f, radius, sizes[1] * RADIANS);
    return type == 196 ? cad_torus(r->task, f, 0, radius) : cad_torus(r->task, f, radius, sizes[1] * scale_of(m));
}

static iges_surface read_plane(iges_cursor *c, const motion *m, cad_surface *s) {
    vec normal = next_point(c);
    cad_frame f = frame_of(c->task, normal * (next_number(c) / dot(normal, normal)), normal, (vec){0});
    *s = (cad_surface){CAD_PLANE, .frame = moved_frame(&f, m)};
    iges_surface made = {.boundary = next_optional(c), .to_product = *m};
    skip_numbers(c, 4);
    return made;
}

static iges_surface read_ruled(iges_reading *r, iges_cursor *c, const motion *m, cad_surface *s) {
    cad_curve first = read_iges_curve(r, next_pointer(c), m);
    batten_curve rails[2] = {cad_curve_definition(r->task, &first)};
    if (iges_type(r->file, c->entity) == 122) {
        vec shift = moved(m, next_point(c)) - cad_curve_at(&first, 0);
        motion along = {{{1, 0, 0, shift[0]}, {0, 1, 0, shift[1]}, {0, 0, 1, shift[2]}}};
        rails[1] = moved_definition(r->task, &rails[0], &along);
    } else {
        cad_curve second = read_iges_curve(r, next_pointer(c), m);
        if (next_number(c) == 1)
            SWAP(second.range[0], second.range[1]);
        next_number(c);
        bool by_length = r->file->entities.at[c->entity].form == 0;
        rails[0] = by_length ? definition_by_length(r->task, &first) : rails[0];
        rails[1] = by_length ? definition_by_length(r->task, &second) : cad_curve_definition(r->task, &second);
    }
    *s = (cad_surface){CAD_BOUNDED, true, .bounded = ruled_between(r->task, rails[0], rails[1])};
    return (iges_surface){first.kind != CAD_COMPOSITE, .to_parameters = unit_square_of(UNIT_RECT, true)};
}

static iges_surface read_revolution(iges_reading *r, iges_cursor *c, const motion *m, cad_surface *s) {
    cad_curve axis = read_iges_curve(r, next_pointer(c), m), profile = read_iges_curve(r, next_pointer(c), m);
    double from = next_number(c), to = next_number(c);
    to += to <= from ? 2 * M_PI : 0;
    vec origin = cad_curve_at(&axis, 0), direction = cad_curve_at(&axis, 1) - origin;
    if (!(norm(direction) > 0))
        reject_iges(c, "its axis has no direction");

    /* Files round a whole turn. */
    double end = fabs(to - from - 2 * M_PI) < 1e-4 ? from + 2 * M_PI : to;
    batten_curve guide = cad_curve_definition(r->task, &profile);
    *s = (cad_surface){
        CAD_BOUNDED, .bounded = revolved_about(r->task, guide, origin, mirrors(m) ? -direction : direction, from, end)};
    return (iges_surface){profile.kind != CAD_COMPOSITE,
                          .to_parameters =
                              unit_square_of((rect){{profile.range[0], from}, {profile.range[1], to}}, false)};
}

iges_surface read_iges_surface(iges_reading *r, uint32_t e, const motion *outer, cad_face *f) {
    motion m = enter_geometry(r, e, outer);
    iges_cursor c = open_parameters(r->task, r->file, e);
    int type = iges_type(r->file, e);
    iges_surface made;
    if (type == 128 || type == 114) {
        f->surface = (cad_surface){CAD_BOUNDED, .bounded = type == 128 ? read_spline(&c, &m) : read_bicubics(&c, &m)};
        for (int d = 0; d < 2 && type == 128; d++) {
            double from = next_number(&c);
            f->surface.bounded = spline_surface_part(r->task, &f->surface.bounded, d, from, next_number(&c));
        }
        made = (iges_surface){true, .to_parameters = unit_square_of(domain_of(&f->surface.bounded), false)};
    } else if (type == 108) {
        made = read_plane(&c, &m, &f->surface);
    } else if (type == 118 || type == 122) {
        made = read_ruled(r, &c, &m, &f->surface);
    } else if (type == 120) {
        made = read_revolution(r, &c, &m, &f->surface);
    } else if (type == 140) {
        skip_numbers(&c, 3);
        f->offset += next_number(&c) * (mirrors(&m) ? -scale_of(&m) : scale_of(&m));
        made = read_iges_surface(r, next_pointer(&c), &m, f);
    } else if (type >= 190 && type <= 198 && type % 2 == 0) {
        f->surface = read_analytic(r, &c, type, &m);
        made = (iges_surface){.type = r->file->entities.at[e].form == 1 ? type : 0, .length_unit = scale_of(&m)};
    } else {
        reject_iges(&c, "batten does not know this kind of surface");
    }
    made.rest = c;
    made.rest.at = type == 114 ? NULL : c.at;
    r->depth--;
    return made;
}

typedef struct {
    const iges_surface *on;
    const cad_surface *surface;
} analytic_map;

static void lift_onto_analytic(const void *map, const vec *parameters, vec *point) {
    const iges_surface *on = ((const analytic_map *)map)->on;
    const cad_surface *s = ((const analytic_map *)map)->surface;
    const cad_frame *f = &s->frame;
    double u = (*parameters)[U], v = (*parameters)[V];
    if (s->kind == CAD_PLANE) {
        *point = f->origin + (f->x * u + f->y * v) * on->length_unit;
        return;
    }

    /* A torus has its tube's angle first, and turns the other way. */
    double around = (on->type == 198 ? -v : u) * RADIANS, up = (on->type == 198 ? u : v) * RADIANS;
    vec out = f->x * cos(around) + f->y * sin(around);
    if (s->kind == CAD_CONE)
        *point = f->origin + out * s->radius + (out * (s->slope[0] / s->slope[1]) + f->z) * (v * on->length_unit);
    else
        *point = f->origin + out * (s->radius + s->tube * cos(up)) + f->z * (s->tube * sin(up));
}

cad_curve curve_on_analytic(task *t, const iges_surface *on, const cad_surface *s, const cad_curve *flat) {
    return lifted_curve(t, flat, lift_onto_analytic, &(analytic_map){on, s});
}
