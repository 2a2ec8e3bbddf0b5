/* Matrices and curves. */
#include "formats/cad/derived.h"
#include "formats/iges/geometry.h"

motion enter_geometry(iges_reading *r, uint32_t e, const motion *outer) {
    iges_cursor c = {r->task, r->file, e, NULL, NULL};
    if (++r->depth > MAX_GEOMETRY_DEPTH || ++r->visits > MAX_GEOMETRY_VISITS)
        reject_iges(&c, "it is made of itself, or is past the limit of %d levels or %d parts", MAX_GEOMETRY_DEPTH,
                    MAX_GEOMETRY_VISITS);

    motion own = NO_MOTION;
    for (int depth = 0; r->file->entities.at[e].matrix; depth++) {
        e = entity_at(r->file, r->file->entities.at[e].matrix);
        if (iges_type(r->file, e) != 124 || depth == MAX_GEOMETRY_DEPTH)
            reject_iges(&c, "its matrix is missing, or leads back to itself");
        iges_cursor numbers = open_parameters(r->task, r->file, e);
        motion next;
        for (int k = 0; k < 12; k++)
            next.row[k / 4][k % 4] = next_number(&numbers);
        own = motion_after(&next, &own);
    }
    return motion_after(outer, &own);
}

static vec next_in_plane(iges_cursor *c, double z) {
    double x = next_number(c);
    return (vec){x, next_number(c), z, 0};
}

static cad_curve moved_conic(cad_curve c, const motion *m) {
    c.origin = moved(m, c.origin);
    c.a = turned(m, c.a);
    c.b = turned(m, c.b);
    return c;
}

/* Its parameter is its angle from the x axis, which starts between 0 and a whole turn. */
static cad_curve read_arc(iges_cursor *c, const motion *m) {
    double z = next_number(c);
    vec center = next_in_plane(c, z), start = next_in_plane(c, z) - center, end = next_in_plane(c, z) - center;
    double radius = norm(start), from = atan2(start[1], start[0]);
    cad_curve made = cad_conic(CAD_ELLIPSE, center, (vec){radius, 0, 0, 0}, (vec){0, radius, 0, 0});
    from += from < -1e-9 ? 2 * M_PI : 0;
    cad_curve_trim(&made, from, norm(end - start) < 1e-9 * radius ? from : atan2(end[1], end[0]), true);
    return moved_conic(made, m);
}

/* A x^2 + B x y + C y^2 + D x + E y + F = 0, which is first turned to have no B. */
static cad_curve read_conic(iges_cursor *c, const motion *m) {
    const double *k = next_numbers(c, 7);
    vec start = next_in_plane(c, k[6]), end = next_in_plane(c, k[6]);

    /* The least turn, since an ellipse's parameter starts on the x axis, whichever axis is longer. */
    double turn = k[1] != 0 ? atan(k[1] / (k[0] - k[2])) / 2 : 0, squares[2], linear[2];
    vec axes[2] = {{cos(turn), sin(turn), 0, 0}, {-sin(turn), cos(turn), 0, 0}};
    for (int d = 0; d < 2; d++) {
        squares[d] = k[0] * axes[d][0] * axes[d][0] + k[1] * axes[d][0] * axes[d][1] + k[2] * axes[d][1] * axes[d][1];
        linear[d] = k[3] * axes[d][0] + k[4] * axes[d][1];
    }

    int wide = fabs(squares[1]) > fabs(squares[0]);
    bool is_parabola = fabs(squares[!wide]) < 1e-10 * fabs(squares[wide]);
    vec origin = {0, 0, k[6], 0};
    double rest = -k[5];
    for (int d = 0; d < 2; d++)
        if (d == wide || !is_parabola) {
            origin -= axes[d] * (linear[d] / (2 * squares[d]));
            rest += linear[d] * linear[d] / (4 * squares[d]);
        }

    cad_curve made;
    if (is_parabola) {
        double focus = -linear[!wide] / (4 * squares[wide]);
        made = cad_conic(CAD_PARABOLA, origin + axes[!wide] * (rest / linear[!wide]), axes[!wide] * focus,
                         axes[wide] * focus);
    } else if (squares[0] * squares[1] > 0) {
        made = cad_conic(CAD_ELLIPSE, origin, axes[0] * sqrt(rest / squares[0]), axes[1] * sqrt(rest / squares[1]));
    } else {
        int real = rest / squares[1] > 0;
        vec a = axes[real] * copysign(sqrt(rest / squares[real]), dot(start - origin, axes[real]));
        made = cad_conic(CAD_HYPERBOLA, origin, a, axes[!real] * sqrt(-rest / squares[!real]));
    }
    if (!(norm(made.a) * norm(made.b) > 0 && isfinite(norm(made.a) + norm(made.b) + norm(made.origin))))
        reject_iges(c, "its coefficients make no conic");
    cad_curve_trim_at(&made, start, end, true);
    if (made.kind == CAD_ELLIPSE && made.range[0] < -1e-9)
        cad_curve_trim(&made, made.range[0] + 2 * M_PI, made.range[1] + 2 * M_PI, true);
    return moved_conic(made, m);
}

static cad_curve read_polyline(iges_cursor *c, const motion *m) {
    double layout = next_number(c);
    size_t count = next_count(c);
    double z = layout == 1 ? next_number(c) : 0, *points = TMP_RAW(c->task, double, 3 * count + 3);
    for (size_t i = 0; i < count; i++) {
        store3(points + 3 * i, moved(m, layout == 1 ? next_in_plane(c, z) : next_point(c)));
        skip_numbers(c, layout == 3 ? 3 : 0);
    }

    const int closed_form = 63;
    if (c->file->entities.at[c->entity].form == closed_form && count &&
        norm(load3(points) - load3(points + 3 * count - 3)) > 0)
        store3(points + 3 * count++, load3(points));
    return cad_polyline(c->task, points, count);
}

void cubic_to_bezier(vec *points, size_t step, double width) {
    vec a = points[0], b = points[step] * width, c = points[2 * step] * (width * width);
    vec d = points[3 * step] * (width * width * width);
    points[step] = a + b / 3;
    points[2 * step] = a + (b * 2 + c) / 3;
    points[3 * step] = a + b + c + d;
}

double *knots_of_cubics(task *t, const double *breaks, size_t pieces) {
    double *knots = TMP_RAW(t, double, 3 * pieces + 5);
    for (size_t i = 0; i < 3 * pieces + 5; i++)
        knots[i] = breaks[MIN((MAX(i, 1) - 1) / 3, pieces)];
    return knots;
}

static cad_curve read_cubics(iges_cursor *c, const motion *m) {
    skip_numbers(c, 3);
    size_t pieces = next_count(c);
    const double *breaks = next_numbers(c, pieces + 1), *numbers = next_numbers(c, 12 * pieces);
    double *points = TMP(c->task, double, 9 * pieces + 3);
    for (size_t i = 0; i < pieces; i++, numbers += 12) {
        vec own[4];
        for (int k = 0; k < 4; k++)
            own[k] = (vec){numbers[k], numbers[4 + k], numbers[8 + k], 0};
        cubic_to_bezier(own, 1, breaks[i + 1] - breaks[i]);
        for (size_t k = 0; k < 4; k++)
            store3(points + 3 * (3 * i + k), moved(m, own[k]));
    }
    return cad_spline_curve(c->task, (batten_curve){.points = points,
                                                    .count = 3 * pieces + 1,
                                                    .degree = 3,
                                                    .knots = knots_of_cubics(c->task, breaks, pieces),
                                                    .knot_count = 3 * pieces + 5});
}

static cad_curve read_spline(iges_cursor *c, const motion *m) {
    batten_curve own = {.size = sizeof own, .count = next_count(c) + 1};
    own.degree = (int)next_count(c);
    skip_numbers(c, 4);
    own.knot_count = own.count + own.degree + 1;
    own.knots = next_numbers(c, own.knot_count);
    own.weights = next_numbers(c, own.count);
    own.points = next_numbers(c, 3 * own.count);

    cad_curve made = cad_spline_curve(c->task, moved_definition(c->task, &own, m));
    double from = most(next_number(c), made.domain[0]), to = least(next_number(c), made.domain[1]);
    if (to > from) {
        made.range[0] = from;
        made.range[1] = to;
    }
    return made;
}

static cad_curve read_composite(iges_reading *r, iges_cursor *c, const motion *m) {
    LIST(cad_curve) members = {0};
    for (size_t count = next_count(c); count--;) {
        uint32_t member = next_pointer(c);
        if (iges_type(r->file, member) != 116 && iges_type(r->file, member) != 132)
            PUSH_TMP(r->task, members, read_iges_curve(r, member, m));
    }
    return members.count == 1 ? members.at[0] : cad_composite(r->task, members.at, members.count);
}

/* The distance is uniform, or goes evenly from its start to its end. */
static cad_curve read_offset(iges_reading *r, iges_cursor *c, const motion *m) {
    enum { UNIFORM = 1, LINEAR = 2 };
    cad_curve base = read_iges_curve(r, next_pointer(c), m);
    const double *k = next_numbers(c, 8);
    vec normal = turned(m, next_point(c));
    double from = next_number(c), to = next_number(c), scale = mirrors(m) ? -scale_of(m) : scale_of(m);
    if (k[0] != UNIFORM && k[0] != LINEAR)
        reject_iges(c, "batten does not know offsets whose distance is a function");

    bool is_within_base =
        to > from && (base.period > 0 || (from >= base.range[0] - 1e-9 && to <= base.range[1] + 1e-9));
    if (is_within_base)
        cad_curve_trim(&base, from, to, true);
    return offset_curve(r->task, &base, &normal, (double[]){k[4] * scale, k[k[0] == LINEAR ? 6 : 4] * scale});
}

cad_curve read_iges_curve(iges_reading *r, uint32_t e, const motion *outer) {
    motion m = enter_geometry(r, e, outer);
    iges_cursor c = open_parameters(r->task, r->file, e);
    cad_curve made;
    switch (iges_type(r->file, e)) {
    case 100:
        made = read_arc(&c, &m);
        break;
    case 102:
        made = read_composite(r, &c, &m);
        break;
    case 104:
        made = read_conic(&c, &m);
        break;
    case 106:
        made = read_polyline(&c, &m);
        break;
    case 110:
        made.origin = moved(&m, next_point(&c));
        made = cad_segment(made.origin, moved(&m, next_point(&c)));
        break;
    case 112:
        made = read_cubics(&c, &m);
        break;
    case 126:
        made = read_spline(&c, &m);
        break;
    case 130:
        made = read_offset(r, &c, &m);
        break;
    case 142:
        skip_numbers(&c, 3);
        made = read_iges_curve(r, next_pointer(&c), &m);
        break;
    default:
        reject_iges(&c, "batten does not know this kind of curve");
    }
    r->depth--;
    return made;
}
