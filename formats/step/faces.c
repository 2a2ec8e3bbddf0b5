/* Bounds, loops and edges. An edge's key is its entity. */
#include "formats/step/faces.h"

static vec read_vertex(const step_reading *r, entity e) {
    cursor c = open_as(r->task, r->file, e, STEP_VERTEX_POINT);
    return read_step_point(r, take_entity(&c));
}

static cad_edge read_edge(step_reading *r, entity e, size_t loop) {
    bool reversed = false;
    for (int depth = 0; type_of(r->file, e) == STEP_ORIENTED_EDGE && depth < MAX_GEOMETRY_DEPTH; depth++) {
        cursor c = open_item(r->task, r->file, e);
        take_optional(&c);
        take_optional(&c);
        e = take_entity(&c);
        reversed ^= !take_flag(&c);
    }

    cursor c = open_as(r->task, r->file, e, STEP_EDGE_CURVE);
    vec start = read_vertex(r, take_entity(&c)), end = read_vertex(r, take_entity(&c));
    entity geometry = take_optional(&c);
    cad_edge made = {cad_segment(start, end), e, reversed, loop};
    if (geometry && type_of(r->file, geometry) != STEP_LINE) {
        made.curve = read_step_curve(r, geometry);
        cad_curve_trim_at(&made.curve, start, end, take_flag(&c) == (made.curve.range[1] > made.curve.range[0]));
    }
    return made;
}

cad_curve read_step_wire(step_reading *r, entity e) {
    bool is_edge = type_of(r->file, e) == STEP_EDGE_CURVE || type_of(r->file, e) == STEP_ORIENTED_EDGE;
    return is_edge ? read_edge(r, e, 0).curve : read_step_curve(r, e);
}

static void reverse_edges(cad_face *f, size_t first) {
    for (size_t i = first, last = f->edges.count - 1; i < f->edges.count; i++, last--) {
        if (i < last)
            SWAP(f->edges.at[i], f->edges.at[last]);
        f->edges.at[i].reversed ^= true;
    }
}

/* A loop that is one vertex marks a pole, which the surface shows anyway. */
static void read_bound(step_reading *r, entity e, size_t number, cad_face *f) {
    cursor bound = open_as(r->task, r->file, e,
                           type_of(r->file, e) == STEP_FACE_OUTER_BOUND ? STEP_FACE_OUTER_BOUND : STEP_FACE_BOUND);
    entity loop = take_entity(&bound);
    size_t first = f->edges.count;
    if (type_of(r->file, loop) == STEP_POLY_LOOP) {
        cursor c = open_item(r->task, r->file, loop);
        LIST(vec) corners = {0};
        for (enter_list(&c); more_in_list(&c);)
            PUSH_TMP(r->task, corners, read_step_point(r, take_entity(&c)));
        add_polygon_loop(r->task, f, corners.at, corners.count, number);
    } else if (type_of(r->file, loop) == STEP_VERTEX_LOOP) {
        f->has_vertex_loop = true;
    } else {
        cursor c = open_as(r->task, r->file, loop, STEP_EDGE_LOOP);
        for (enter_list(&c); more_in_list(&c);)
            PUSH_TMP(r->task, f->edges, read_edge(r, take_entity(&c), number));
    }

    if (f->edges.count > MAX_GEOMETRY_VISITS)
        reject_entity(&bound, "its face is past the limit of %d edges", MAX_GEOMETRY_VISITS);
    if (!take_flag(&bound))
        reverse_edges(f, first);
}

/* The four sides, but for those that are poles. Where the surface closes, two of them are a seam. */
static void read_rectangle(step_reading *r, entity e, cad_face *f) {
    cursor c = open_item(r->task, r->file, e);
    step_patch patch = read_patch(r, take_entity(&c));
    double ends[4];
    for (int k = 0; k < 4; k++)
        ends[k] = take_real(&c);

    /* Round an axis, the end may be stated below the start. */
    const bool is_angle[2] = {patch.surface.kind == CAD_CONE || patch.surface.kind == CAD_TORUS ||
                                  patch.type == STEP_SURFACE_OF_REVOLUTION,
                              patch.type == STEP_TOROIDAL_SURFACE};
    for (int d = 0; d < 2; d++) {
        double way = take_flag(&c) ? 1 : -1;
        if (is_angle[d] && (ends[2 * d + 1] - ends[2 * d]) * way <= 0)
            ends[2 * d + 1] += way * 2 * M_PI / patch.angle_unit;
    }

    for (int k = 0; k < 4; k++) {
        cad_curve flat = cad_segment((vec){ends[k == 1 || k == 2], ends[2 + (k >= 2)], 0, 0},
                                     (vec){ends[k < 2], ends[2 + (k == 1 || k == 2)], 0, 0});
        PUSH_TMP(r->task, f->edges, {.curve = curve_on_patch(r->task, &patch, &flat)});
    }
    f->is_oriented = true;
    drop_point_edges(f);
}

static void read_boundaries(step_reading *r, entity e, cad_face *f) {
    cursor c = open_item(r->task, r->file, e);
    entity basis_surface = take_entity(&c);
    size_t loop = 0;
    for (enter_list(&c); more_in_list(&c); loop++) {
        cad_curve whole = read_step_curve(r, take_entity(&c));
        add_curve_as_edges(r->task, f, &whole, loop + 1);
    }

    bool has_implicit_outer = take_flag(&c);
    if (has_implicit_outer && type_of(r->file, basis_surface) == STEP_RECTANGULAR_TRIMMED_SURFACE) {
        cad_face outer = {0};
        read_rectangle(r, basis_surface, &outer);
        for (size_t i = 0; i < outer.edges.count; i++)
            PUSH_TMP(r->task, f->edges, outer.edges.at[i]);
    } else {
        f->has_border = has_implicit_outer;
    }
}

void read_step_face(step_reading *r, entity e, cad_face *f) {
    step_type type = type_of(r->file, e);
    if (type != STEP_ADVANCED_FACE && type != STEP_FACE_SURFACE && type != STEP_FACE) {
        read_step_surface(r, e, f);
        if (type == STEP_RECTANGULAR_TRIMMED_SURFACE)
            read_rectangle(r, e, f);
        else if (type == STEP_CURVE_BOUNDED_SURFACE)
            read_boundaries(r, e, f);
        return;
    }

    cursor c = open_entity(r->task, r->file, e);
    f->name = take_name(&c);

    size_t number = 0;
    for (enter_list(&c); more_in_list(&c); number++)
        read_bound(r, take_entity(&c), number, f);
    f->is_oriented = true;

    if (type == STEP_FACE) {
        f->surface = plane_of_polygon(r->task, f);
        return;
    }
    read_step_surface(r, take_entity(&c), f);
    f->against_normal = !take_flag(&c);
}
