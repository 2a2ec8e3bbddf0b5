/* A trimmed surface's loops come as curves in its parameters, in space, or both. The former need no projecting, so they
 * are used wherever they agree with the latter. A solid's faces have shared edges in space. */
#include "formats/iges/faces.h"
#include "engine/model/model.h"

#include <string.h>

enum { ASSOCIATIVITY = 402, VERTEX_LIST = 502, EDGE_LIST = 504, LOOP = 508, FACE = 510 };

typedef struct {
    iges_lists *lists;
    uint32_t entity;
} indexing;

static void index_rest(task *t, void *argument) {
    indexing *own = argument;
    const iges_file *f = own->lists->file;
    while (++own->entity < f->entities.count) {
        int type = iges_type(f, own->entity);
        if (type != VERTEX_LIST && type != EDGE_LIST)
            continue;
        struct iges_members *members = &own->lists->of_entity[own->entity];
        iges_cursor c = open_parameters(t, f, own->entity);
        LIST(const char *) starts = {0};
        for (size_t count = next_count(&c); starts.count < count && *c.at != f->terminator;) {
            PUSH_TMP(t, starts, c.at);
            *members = (struct iges_members){starts.at, starts.count - 1};
            skip_numbers(&c, type == VERTEX_LIST ? 3 : 5);
            members->count++;
        }
    }
}

/* A list that is damaged ends early, and the faces that need the rest say so. */
iges_lists index_lists(task *t, const iges_file *f) {
    iges_lists lists = {f, TMP(t, struct iges_members, f->entities.count)};
    indexing own = {&lists, 0};
    while (!task_try(t, index_rest, &own))
        if (t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
    return lists;
}

/* Takes a list and an index from the cursor. */
static iges_cursor next_member(const iges_lists *lists, iges_cursor *from, int type, uint64_t *key) {
    uint32_t list = next_pointer(from);
    double index = next_number(from);
    if (iges_type(lists->file, list) != type || !(index >= 1 && index <= (double)lists->of_entity[list].count))
        reject_iges(from, "it refers to member %g of entity %u, which has none such", index, 2 * list - 1);
    *key = (uint64_t)list << 32 | (uint64_t)index;
    return (iges_cursor){from->task, from->file, list, lists->of_entity[list].starts[(size_t)index - 1], from->end};
}

static cad_edge read_edge(iges_reading *r, const iges_lists *lists, iges_cursor *loop, const motion *m) {
    cad_edge made = {0};
    iges_cursor c = next_member(lists, loop, EDGE_LIST, &made.key);
    made.curve = read_iges_curve(r, next_pointer(&c), m);
    made.reversed = next_number(loop) == 0;

    vec ends[2];
    for (int end = 0; end < 2; end++) {
        iges_cursor vertex = next_member(lists, &c, VERTEX_LIST, &(uint64_t){0});
        ends[end] = moved(m, next_point(&vertex));
    }

    /* Nearly always the curve has just the edge's ends. */
    vec start = cad_curve_at(&made.curve, 0);
    double miss = norm(start - ends[0]) + norm(cad_curve_at(&made.curve, 1) - ends[1]);
    if (made.curve.kind == CAD_LINE || miss > 1e-3 * norm(cad_curve_at(&made.curve, 0.5) - start))
        cad_curve_trim_at(&made.curve, ends[0], ends[1], true);
    return made;
}

static void read_solid_face(iges_reading *r, const iges_lists *lists, iges_cursor *c, const motion *m, cad_face *f) {
    read_iges_surface(r, next_pointer(c), m, f);
    size_t loops = next_count(c);
    next_number(c);
    for (size_t number = 0; number < loops; number++) {
        iges_cursor loop = open_parameters(r->task, r->file, next_pointer(c));
        if (iges_type(r->file, loop.entity) != LOOP)
            reject_iges(&loop, "it stands where a loop should be");
        for (size_t count = next_count(&loop); count--; skip_numbers(&loop, 2 * next_count(&loop))) {
            bool is_vertex = next_number(&loop) == 1;
            if (is_vertex) {
                skip_numbers(&loop, 3);
                continue;
            }
            cad_edge own = read_edge(r, lists, &loop, m);
            own.loop = number;
            PUSH_TMP(r->task, f->edges, own);
        }
    }
    f->is_oriented = true;
    f->name = next_name(c);
    drop_point_edges(f);
}

/* The two forms of a trimmed surface's loops. */
typedef struct {
    iges_reading *reading;
    iges_surface surface;
    cad_face in_space, in_parameters;
    bool lacks_space, lacks_parameters;
    size_t loop;
} trimming;

static void add_in_space(trimming *own, uint32_t e, const motion *m, bool reversed) {
    own->lacks_space |= !e;
    if (!e)
        return;
    cad_curve c = read_iges_curve(own->reading, e, m);
    if (reversed)
        SWAP(c.range[0], c.range[1]);
    add_curve_as_edges(own->reading->task, &own->in_space, &c, own->loop);
}

static void add_in_parameters(trimming *own, uint32_t e) {
    own->lacks_parameters |= !e || !(own->surface.has_parameters || own->surface.type);
    if (own->lacks_parameters)
        return;
    cad_curve c = read_iges_curve(own->reading, e, own->surface.type ? &NO_MOTION : &own->surface.to_parameters);
    add_curve_as_edges(own->reading->task, &own->in_parameters, &c, own->loop);
}

static void read_loop(trimming *own, uint32_t e, const motion *outer) {
    iges_reading *r = own->reading;
    motion m = enter_geometry(r, e, outer);
    iges_cursor c = open_parameters(r->task, r->file, e);
    if (iges_type(r->file, e) == 142) {
        skip_numbers(&c, 2);
        add_in_parameters(own, next_optional(&c));
        add_in_space(own, next_optional(&c), &m, false);
    } else if (iges_type(r->file, e) == 141) {
        skip_numbers(&c, 3);
        for (size_t count = next_count(&c); count--;) {
            uint32_t in_space = next_optional(&c);
            add_in_space(own, in_space, &m, next_number(&c) == 2);
            size_t pieces = next_count(&c);
            own->lacks_parameters |= !pieces;
            while (pieces--)
                add_in_parameters(own, next_optional(&c));
        }
    } else {
        reject_iges(&c, "it stands where a boundary should be");
    }
    own->loop++;
    r->depth--;
}

/* Their pieces need not correspond, so it is their boxes that are compared. */
static bool forms_agree(task *t, const trimming *own, const cad_face *f) {
    enum { STEPS = 6 };
    surface built = build_surface(t, &f->surface.bounded);
    box stated = box_of_edges(&own->in_space), lifted = EMPTY_BOX;
    for (const cad_edge *e = own->in_parameters.edges.at;
         e < own->in_parameters.edges.at + own->in_parameters.edges.count; e++)
        for (int k = 0; k <= STEPS; k++) {
            vec p = cad_curve_at(&e->curve, (double)k / STEPS);
            if (!(fabs(p[U] - 0.5) < 0.55 && fabs(p[V] - 0.5) < 0.55))
                return false;
            box_add(&lifted, surface_at(&built, rect_clamp(&UNIT_RECT, (uv){{p[U], p[V]}})));
        }

    /* A seam may be in the one and not in the other. */
    vec beyond = stated.high - lifted.high, below = lifted.low - stated.low;
    for (int k = 0; k < 3; k++)
        if (most(beyond[k], below[k]) > 0.15 * box_diagonal(&stated) + fabs(f->offset))
            return false;
    return true;
}

static void read_trimmed(iges_reading *r, iges_cursor *c, const motion *m, cad_face *f) {
    bool is_bounded_form = iges_type(r->file, c->entity) == 143;
    skip_numbers(c, is_bounded_form);
    trimming own = {r, .surface = read_iges_surface(r, next_pointer(c), m, f)};
    bool has_outer = is_bounded_form || next_number(c) != 0;
    size_t count = next_count(c);
    uint32_t outer = is_bounded_form ? 0 : next_optional(c);
    if (has_outer && outer)
        read_loop(&own, outer, m);
    else if (!is_bounded_form && own.surface.boundary)
        add_in_space(&own, own.surface.boundary, &own.surface.to_product, false);
    else
        f->has_border = !is_bounded_form;
    for (own.loop++; count--;)
        read_loop(&own, next_pointer(c), m);

    f->in_parameters =
        own.surface.has_parameters && !own.lacks_parameters && (own.lacks_space || forms_agree(r->task, &own, f));
    bool must_lift = own.lacks_space && own.surface.type && !own.lacks_parameters;
    if (!f->in_parameters && !must_lift && own.lacks_space)
        reject_iges(c, "its loops are given neither in space nor in parameters that batten can use");
    memcpy(&f->edges, f->in_parameters || must_lift ? &own.in_parameters.edges : &own.in_space.edges, sizeof f->edges);
    for (cad_edge *e = f->edges.at; must_lift && e < f->edges.at + f->edges.count; e++)
        e->curve = curve_on_analytic(r->task, &own.surface, &f->surface, &e->curve);
    drop_point_edges(f);

    /* A label is mostly the name of its kind, so only a property of the surface names the face. */
    f->name = next_name(c);
    const char *of_surface = f->name || !r->file->has_names ? NULL : next_name(&own.surface.rest);
    if (of_surface && strcmp(of_surface, r->file->entities.at[own.surface.rest.entity].label) != 0)
        f->name = of_surface;
}

/* A surface by itself. A plane adds its boundary as a loop. */
static void read_whole(iges_reading *r, uint32_t e, const motion *outer, size_t loop, cad_face *f) {
    iges_surface own = read_iges_surface(r, e, outer, f);
    f->name = next_name(&own.rest);
    if (own.boundary) {
        cad_curve c = read_iges_curve(r, own.boundary, &own.to_product);
        add_curve_as_edges(r->task, f, &c, loop);
    }
}

/* A parent plane, and others that are holes in it. */
static void read_plane_with_holes(iges_reading *r, iges_cursor *c, const motion *m, cad_face *f) {
    next_number(c);
    size_t holes = next_count(c);
    read_whole(r, next_pointer(c), m, 0, f);
    for (size_t loop = 1; loop <= holes; loop++) {
        cad_face hole = {0};
        read_whole(r, next_pointer(c), m, loop, &hole);
        for (size_t i = 0; i < hole.edges.count; i++)
            PUSH_TMP(r->task, f->edges, hole.edges.at[i]);
    }
}

void read_iges_face(task *t, const iges_lists *lists, uint32_t e, const motion *outer, cad_face *f) {
    iges_reading r = {t, lists->file, 0, 0};
    int type = iges_type(r.file, e);
    if (type != FACE && type != ASSOCIATIVITY && type != 143 && type != 144) {
        read_whole(&r, e, outer, 0, f);
        return;
    }

    motion m = enter_geometry(&r, e, outer);
    iges_cursor c = open_parameters(t, r.file, e);
    if (type == FACE)
        read_solid_face(&r, lists, &c, &m, f);
    else if (type == ASSOCIATIVITY)
        read_plane_with_holes(&r, &c, &m, f);
    else
        read_trimmed(&r, &c, &m, f);
}
