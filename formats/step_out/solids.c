/* Each shell has its own edges and vertices, which its faces share. An edge that has collapsed to a pole is left out.
 */
#include "formats/step_out/solids.h"
#include "base/hash.h"
#include "engine/brep/facets.h"
#include "engine/brep/outline.h"
#include "engine/brep/side.h"
#include "engine/brep/topology.h"
#include "formats/step_out/geometry.h"
#include "formats/step_out/overlaps.h"
#include "geom/polygon.h"

#include <string.h>

/* As a share of a body: a cap or a fitted surface that is farther than this from the true shape gets a warning. */
#define SHAPE_KEPT 1e-5

/* An entity that a shell has written. */
typedef struct {
    int shell, entity;
} written;

typedef struct {
    int entity;
    uint32_t source;
} written_face;

typedef struct {
    int entity;
    LIST(written_face) faces;
} written_shell;

typedef struct {
    step_writer *writer;
    step_items *items;
    const body *body;
    const motion *motion;
    written *vertices, *edges;
    written_shell *shells;
    double cap_gap; /* the most by which a ring misses the plane of its cap */
} building;

static int add_vertex(building *b, int corner, int shell_number) {
    written *own = &b->vertices[corner];
    if (!own->entity || own->shell != shell_number) {
        vec point = moved(b->motion, b->body->sides.at[corner].points[0]);
        *own = (written){shell_number, add_entity(b->writer, "VERTEX_POINT('',#)", add_point(b->writer, &point))};
    }
    return own->entity;
}

static void measure_gap(building *b, const edge *e) {
    enum { CAP_PROBES = 16 };
    const body *bd = b->body;
    const side *first = first_use(bd, e);
    for (const side *s = first; s; s = next_use(bd, s)) {
        vec middle = side_point(bd, s, 0.5);
        double gap = norm(s->points[0] - bd->sides.at[s->corner].points[0]);
        if (s != first && !s->in_step)
            gap = most(gap, side_nearest(b->writer->task, bd, first, &middle).distance);
        for (int k = 1; face_of(bd, s)->cap && k < CAP_PROBES; k++) {
            double along = (double)k / CAP_PROBES;
            gap = most(gap, norm(side_point(bd, s, s->backwards ? 1 - along : along) - side_point(bd, first, along)));
        }

        b->items->gap = most(b->items->gap, gap);
        b->cap_gap = face_of(bd, s)->cap ? most(b->cap_gap, gap) : b->cap_gap;
    }
}

static int add_edge(building *b, int index, int shell_number) {
    written *own = &b->edges[index];
    if (own->entity && own->shell == shell_number)
        return own->entity;

    const edge *e = &b->body->edges.at[index];
    const side *s = first_use(b->body, e);
    int from = add_vertex(b, s->corner, shell_number),
        to = add_vertex(b, b->body->sides.at[s->next].corner, shell_number);
    step_geometry along = add_edge_curve(b->writer, b->body, e, b->motion);
    measure_gap(b, e);
    *own = (written){shell_number,
                     add_entity(b->writer, "EDGE_CURVE('',#,#,#,?)", from, to, along.entity, along.same_sense)};
    return own->entity;
}

static polygon outline_of(task *t, const body *bd, const side_loop *l) {
    enum { PROBES_IN_PIECE = 8 };
    LIST(vec) points = {0};
    for (size_t i = 0; i < l->count; i++) {
        const side *s = &bd->sides.at[l->sides[i]];
        number_list probes = side_probes(t, bd, s, s->curve ? PROBES_IN_PIECE : 1);
        for (size_t k = 0; k + 1 < probes.count; k++) {
            uv p = side_uv(bd, s, probes.at[k]);
            PUSH_TMP(t, points, {p.at[U], p.at[V], 0, 0});
        }
    }
    polygon outline = polygon_of(points.at, points.count);
    outline.may_be_hole = true;
    return outline;
}

static int add_bound(building *b, const side_loop *l, int shell_number, bool is_outer, bool runs_clockwise) {
    bool backwards = b->body->sides.at[*l->sides].on_left == runs_clockwise;
    int_list uses = {0};
    for (size_t k = 0; k < l->count; k++) {
        const side *s = &b->body->sides.at[l->sides[backwards ? l->count - 1 - k : k]];
        if (is_collapsed(b->body, s))
            continue;
        int along = add_edge(b, s->edge, shell_number);
        PUSH_TMP(b->writer->task, uses,
                 add_entity(b->writer, "ORIENTED_EDGE('',*,*,#,?)", along, s->backwards == backwards));
    }

    int loop = uses.count ? add_entity(b->writer, "EDGE_LOOP('',@)", &uses)
                          : add_entity(b->writer, "VERTEX_LOOP('',#)",
                                       add_vertex(b, b->body->sides.at[*l->sides].corner, shell_number));
    return add_entity(b->writer, is_outer ? "FACE_OUTER_BOUND('',#,.T.)" : "FACE_BOUND('',#,.T.)", loop);
}

/* A void's shell is written facing out of the void, and is reversed where its solid names it. */
static bool is_written_flipped(const body *bd, const face *f) {
    return f->flip != (bd->shells.at[f->shell].around >= 0);
}

static const char *name_of_face(const body *bd, const face *f) {
    return face_name(model_face(bd->model, f->source));
}

/* A face of STEP is connected, so each island of a trimmed surface is one. */
static void add_panel(building *b, size_t first, size_t end) {
    task *t = b->writer->task;
    const body *bd = b->body;
    face whole = bd->faces.at[first];
    size_t sides = 0;
    for (const face *f = bd->faces.at + first; f < bd->faces.at + end; f++) {
        rect_add(&whole.within, rect_point(&f->within, 0, 0));
        rect_add(&whole.within, rect_point(&f->within, 1, 1));
        sides += (size_t)f->side_count;
    }
    written_shell *to = &b->shells[whole.shell];
    RESERVE_IN(t, &t->scratch, to->faces, to->faces.count + sides);

    size_t mark = scratch_mark(t);
    side_loops loops = outline_of_run(t, bd, first, end);
    polygon *outlines = TMP_RAW(t, polygon, loops.count);
    for (size_t i = 0; i < loops.count; i++)
        outlines[i] = outline_of(t, bd, &loops.at[i]);
    const int *hosts = find_holes(t, outlines, loops.count, loops.count);

    /* Each loop runs with its face on the left, as the shell is written. */
    bool flip = is_written_flipped(bd, &whole), runs_clockwise = flip != mirrors(b->motion);
    step_geometry on = add_face_surface(b->writer, &whole, b->motion);
    for (size_t i = 0; i < loops.count; i++) {
        if (hosts[i] != NO_POLYGON)
            continue;
        int_list bounds = {0};
        PUSH_TMP(t, bounds, add_bound(b, &loops.at[i], whole.shell, true, runs_clockwise));
        for (size_t k = 0; k < loops.count; k++)
            if (hosts[k] == (int)i)
                PUSH_TMP(t, bounds, add_bound(b, &loops.at[k], whole.shell, false, runs_clockwise));

        int entity = add_entity(b->writer, "ADVANCED_FACE(&,@,#,?)", name_of_face(bd, &whole), &bounds, on.entity,
                                on.same_sense != flip);
        to->faces.at[to->faces.count++] = (written_face){entity, whole.source};
    }
    scratch_release(t, mark);
}

/* AP214 has no faces of triangles, so each triangle is a face. `points` has those of the body that have been written.
 */
static void add_triangles(building *b, const face *f, const hash_table *points) {
    step_writer *w = b->writer;
    bool runs_clockwise = is_written_flipped(b->body, f) != mirrors(b->motion);
    for (size_t i = 0; i < f->facets->triangle_count; i++) {
        vec corners[3];
        int numbers[3];
        for (size_t k = 0; k < 3; k++) {
            corners[k] = moved(b->motion, facet_point(f->facets, i, runs_clockwise ? 2 - k : k));
            int *known = hash_entry(points, position_key(corners[k]));
            numbers[k] = *known = *known < 0 ? add_point(w, &corners[k]) : *known;
        }

        vec along = corners[1] - corners[0], normal = cross(along, corners[2] - corners[0]);
        normal = norm(normal) > 0 ? normal : perpendicular(along);
        int plane = add_entity(w, "PLANE('',#)", add_frame(w, corners, &normal, &along));
        int loop = add_entity(w, "POLY_LOOP('',(#,#,#))", numbers[0], numbers[1], numbers[2]);
        int bound = add_entity(w, "FACE_OUTER_BOUND('',#,.T.)", loop);
        PUSH_TMP(w->task, b->shells[f->shell].faces,
                 {add_entity(w, "FACE_SURFACE(&,(#),#,.T.)", name_of_face(b->body, f), bound, plane), f->source});
    }
}

static void add_all_faces(building *b) {
    const body *bd = b->body;
    if (!is_tessellated_body(bd)) {
        for (size_t first = 0; first < bd->faces.count; first = end_of_run(bd, first, STARTS_PANEL))
            add_panel(b, first, end_of_run(bd, first, STARTS_PANEL));
        return;
    }

    size_t corners = 0;
    for (size_t i = 0; i < bd->faces.count; i++)
        corners += 3 * bd->faces.at[i].facets->triangle_count;
    hash_table points = hash_make(b->writer->task, corners);
    for (size_t i = 0; i < bd->faces.count; i++)
        add_triangles(b, &bd->faces.at[i], &points);
}

static int style_of(const building *b, uint32_t source) {
    const item *it = model_face(b->body->model, source);
    return style_for(&b->items->palette, face_color(it), face_transparency(it));
}

static void add_shell(building *b, size_t index) {
    written_shell *own = &b->shells[index];
    int_list faces = {0};
    for (size_t i = 0; i < own->faces.count; i++) {
        PUSH_TMP(b->writer->task, faces, own->faces.at[i].entity);
        paint(&b->items->palette, own->faces.at[i].entity, style_of(b, own->faces.at[i].source));
    }
    own->entity =
        add_entity(b->writer, b->body->shells.at[index].is_open ? "OPEN_SHELL('',@)" : "CLOSED_SHELL('',@)", &faces);
}

/* Some programs show only the colours of whole bodies. */
static void add_item(building *b, item_kind kind, int entity) {
    const body *bd = b->body;
    int common_style = style_of(b, bd->faces.at->source);
    for (size_t i = 1; i < bd->faces.count && common_style; i++)
        common_style = style_of(b, bd->faces.at[i].source) == common_style ? common_style : 0;
    paint(&b->items->palette, entity, common_style);
    PUSH_TMP(b->writer->task, b->items->of_kind[kind], entity);
}

static void add_solid(building *b, const char *name, int shell_entity, const int_list *voids) {
    const char *exact = voids->count ? "BREP_WITH_VOIDS(&,#,@)" : "MANIFOLD_SOLID_BREP(&,#)";
    if (!is_tessellated_body(b->body))
        add_item(b, EXACT_SOLIDS, add_entity(b->writer, exact, name, shell_entity, voids));
    else if (!voids->count)
        add_item(b, FACETED_SOLIDS, add_entity(b->writer, "FACETED_BREP(&,#)", name, shell_entity));
    else
        add_item(b, FACETED_SOLIDS,
                 add_entity(b->writer,
                            "(BREP_WITH_VOIDS(@) FACETED_BREP() GEOMETRIC_REPRESENTATION_ITEM() MANIFOLD_SOLID_BREP(#) "
                            "REPRESENTATION_ITEM(&) SOLID_MODEL())",
                            voids, shell_entity, name));
}

static void warn_of_lost_shape(const building *b) {
    const body *bd = b->body;
    task *t = b->writer->task;
    double allowed = SHAPE_KEPT * bd->extent.size, error = 0;
    size_t worst = 0;
    for (const face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++) {
        double own = face_error(model_face(bd->model, f->source)) + f->doubt;
        worst = own > error ? f->source : worst;
        error = most(error, own);
    }

    finding_list found = {0};
    add_body_findings(t, &t->scratch, &found, bd);
    if (b->cap_gap > allowed)
        add_finding(t, &t->scratch, &found, FOUND_LOST_DETAIL, place_of_body(bd),
                    "an end of it is not flat, so in STEP its cap misses it by up to %.2g", rounded_up(b->cap_gap));
    if (error > allowed)
        add_finding(t, &t->scratch, &found, FOUND_LOST_DETAIL, place_in_body(bd, worst),
                    "STEP gets this face only to within %.2g", rounded_up(error));

    const face *overlapping = find_overlapping_face(t, bd);
    if (overlapping)
        add_finding(t, &t->scratch, &found, FOUND_LOST_DETAIL, place_in_body(bd, overlapping->source),
                    "its surface meets itself, so a reader of STEP may put its edges in the wrong place");
    log_findings(t, &found, 0);
}

void add_body(step_items *to, const body *bd, const motion *m) {
    step_writer *w = to->palette.writer;
    task *t = w->task;
    building b = {w,
                  to,
                  bd,
                  m,
                  TMP(t, written, bd->sides.count),
                  TMP(t, written, bd->edges.count),
                  .shells = TMP(t, written_shell, bd->shells.count)};
    add_all_faces(&b);

    int_list *voids = TMP(t, int_list, bd->shells.count), open_shells = {0};
    for (size_t i = 0; i < bd->shells.count; i++) {
        const shell *own = &bd->shells.at[i];
        add_shell(&b, i);
        if (own->is_open)
            PUSH_TMP(t, open_shells, b.shells[i].entity);
        else if (own->around >= 0)
            PUSH_TMP(t, voids[own->around], add_entity(w, "ORIENTED_CLOSED_SHELL('',*,#,.F.)", b.shells[i].entity));
    }

    const char *name = bd->name || bd->declared ? bd->name : name_of_face(bd, bd->faces.at);
    for (size_t i = 0; i < bd->shells.count; i++)
        if (!bd->shells.at[i].is_open && bd->shells.at[i].around < 0)
            add_solid(&b, name, b.shells[i].entity, &voids[i]);
    if (open_shells.count)
        add_item(&b, SHEETS, add_entity(w, "SHELL_BASED_SURFACE_MODEL(&,@)", name, &open_shells));
    warn_of_lost_shape(&b);
}

void add_wire(step_items *to, const declared_body *wire, const motion *m) {
    step_writer *w = to->palette.writer;
    int_list curves = {0};
    for (size_t i = 0; i < wire->as.curve_count; i++) {
        nurbs whole = nurbs_of_curve(w->task, &wire->curves[i], 0, 1, HIGHEST_STEP_DEGREE);
        PUSH_TMP(w->task, curves, add_nurbs(w, &whole, m));
    }
    PUSH_TMP(w->task, to->of_kind[WIRES], add_entity(w, "GEOMETRIC_CURVE_SET(&,@)", wire->as.name, &curves));
}
