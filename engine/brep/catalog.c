/* Patches make up faces. The sides of a loop make up one edge for as long as only a cut between patches divides them,
 * or a corner of a tessellated face's triangles. */
#include "engine/brep/catalog.h"
#include "base/platform/sort.h"
#include "engine/brep/figures.h"
#include "engine/brep/outline.h"
#include "engine/brep/side.h"

#include <string.h>

enum { UNLISTED = -1 };

/* Of one body. */
typedef struct {
    batten_brep *brep;
    const body *body;
    size_t first_face;
    int *faces;            /* for each patch: its face in the body */
    int *edges, *vertices; /* for each of the body's edges, and each side that is a corner: what lists it */
    bool *is_against;      /* for each of its edges: the listed one runs the other way */
    int *meeting;          /* for each corner: how many edges end there that are no cuts */
} cataloguing;

static int *unlisted(task *t, size_t count) {
    return memset(TMP_RAW(t, int, count), UNLISTED, count * sizeof(int));
}

static size_t vertex_at(task *t, const cataloguing *c, int corner) {
    if (c->vertices[corner] == UNLISTED) {
        c->vertices[corner] = (int)c->brep->vertices.count;
        PUSH(t, c->brep->vertices, c->body->sides.at[corner].points[0]);
    }
    return (size_t)c->vertices[corner];
}

static bool is_within_face(const cataloguing *c, const side *s) {
    const side *other = other_use(c->body, s);
    return s->is_cut && other != s && other->is_cut && c->faces[s->face] == c->faces[other->face];
}

static void count_meetings(const cataloguing *c) {
    const body *bd = c->body;
    for (const edge *e = bd->edges.at; e < bd->edges.at + bd->edges.count; e++) {
        const side *s = first_use(bd, e);
        if (e->pole || is_within_face(c, s))
            continue;
        c->meeting[s->corner]++;
        c->meeting[bd->sides.at[s->next].corner]++;
    }
}

static bool continues_edge(const cataloguing *c, const side *before, const side *s) {
    const body *bd = c->body;
    bool is_no_corner = before->face != s->face || face_of(bd, s)->kind == TESSELLATED;
    bool has_same_faces = edge_of(bd, before)->uses == edge_of(bd, s)->uses &&
                          c->faces[other_use(bd, before)->face] == c->faces[other_use(bd, s)->face];
    bool is_other_no_corner =
        other_use(bd, before)->face != other_use(bd, s)->face || face_of(bd, s)->kind == TESSELLATED;
    return !before->pole && !s->pole && c->meeting[s->corner] == 2 && has_same_faces && is_no_corner &&
           is_other_no_corner;
}

static void list_edge(task *t, const cataloguing *c, const int *sides, size_t count) {
    const body *bd = c->body;
    for (size_t i = 0; i < count; i++) {
        const side *s = &bd->sides.at[sides[i]];
        c->edges[s->edge] = (int)c->brep->edges.count;
        c->is_against[s->edge] = s->backwards;
    }

    const side *first = &bd->sides.at[sides[0]], *last = &bd->sides.at[sides[count - 1]];
    size_t uses = (size_t)edge_of(bd, first)->uses, *faces = NEW_RAW(t, size_t, uses);
    for (const side *s = first_use(bd, edge_of(bd, first)); s; s = next_use(bd, s))
        faces[s->use] = c->first_face + (size_t)c->faces[s->face];

    size_t start = vertex_at(t, c, first->corner), end = vertex_at(t, c, bd->sides.at[last->next].corner);
    PUSH(t, c->brep->edges,
         {{sizeof(batten_edge_info), c->brep->bodies.count, {start, end}, faces, uses},
          duplicate(t, sides, count, sizeof *sides),
          .side_count = count});
}

/* The loop's sides from one at which an edge starts, if any does. Scratch. */
static const int *from_a_corner(task *t, const cataloguing *c, const side_loop *loop) {
    const side *all = c->body->sides.at;
    size_t start = 0, count = loop->count;
    while (start < count && continues_edge(c, &all[loop->sides[(start + count - 1) % count]], &all[loop->sides[start]]))
        start++;

    int *sides = TMP_RAW(t, int, count);
    for (size_t i = 0; i < count; i++)
        sides[i] = loop->sides[(start + i) % count];
    return sides;
}

static batten_loop list_loop(task *t, const cataloguing *c, const side_loop *loop) {
    const side *all = c->body->sides.at;
    const int *sides = from_a_corner(t, c, loop);
    size_t *edges = NEW_RAW(t, size_t, loop->count), count = 0;
    bool *reversed = NEW_RAW(t, bool, loop->count), is_forward = runs_forward(c->body, &all[*sides]);
    for (size_t first = 0, end; first < loop->count; first = end) {
        const side *s = &all[sides[first]];
        for (end = first + 1; end < loop->count && continues_edge(c, &all[sides[end - 1]], &all[sides[end]]);)
            end++;
        if (s->pole)
            continue;

        if (c->edges[s->edge] == UNLISTED)
            list_edge(t, c, sides + first, end - first);
        edges[count] = (size_t)c->edges[s->edge];
        reversed[count++] = (s->backwards != c->is_against[s->edge]) == is_forward;
    }

    for (size_t i = 0; !is_forward && 2 * i + 1 < count; i++) {
        SWAP(edges[i], edges[count - 1 - i]);
        SWAP(reversed[i], reversed[count - 1 - i]);
    }
    return (batten_loop){edges, reversed, count};
}

/* The outer loop reaches farthest: in (u, v), or on a tessellated face in space. */
static double reach_of_loop(const body *bd, const side_loop *loop) {
    box all = EMPTY_BOX;
    for (size_t k = 0; k < 3 * loop->count; k++) {
        const side *s = &bd->sides.at[loop->sides[k / 3]];
        uv at = face_of(bd, s)->facets ? (uv){{0, 0}} : side_uv(bd, s, (double)(k % 3) / 3);
        box_add(&all, face_of(bd, s)->facets ? s->points[0] : (vec){at.at[U], at.at[V], 0, 0});
    }
    return box_diagonal(&all);
}

static int rising(const void *a, const void *b) {
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

static void list_neighbours(task *t, const batten_brep *brep, batten_face_info *info) {
    LIST(size_t) found = {0};
    for (const batten_loop *loop = info->loops; loop < info->loops + info->loop_count; loop++)
        for (size_t i = 0; i < loop->count; i++) {
            const batten_edge_info *e = &brep->edges.at[loop->edges[i]].info;
            for (size_t k = 0; k < e->face_count; k++)
                if (e->faces[k] != brep->faces.count)
                    PUSH(t, found, e->faces[k]);
        }

    merge_sort(found.at, found.count, sizeof *found.at, rising);
    info->neighbours = found.at;
    for (size_t i = 0; i < found.count; i++)
        if (!i || found.at[i] != found.at[info->neighbour_count - 1])
            found.at[info->neighbour_count++] = found.at[i];
}

static void list_face(task *t, const cataloguing *c, size_t first, size_t end) {
    const body *bd = c->body;
    const face *f = &bd->faces.at[first];
    size_t mark = scratch_mark(t);
    batten_face_info info = {sizeof info,
                             f->cap ? NULL : face_name(model_face(bd->model, f->source)),
                             .body = c->brep->bodies.count,
                             (size_t)f->shell,
                             f->source,
                             f->cap,
                             .lines_void = bd->shells.at[f->shell].around >= 0};
    describe_face_kind(f, &info);
    info.name = duplicate_text(t, info.name);

    side_loops outline = outline_of_run(t, bd, first, end);
    batten_loop *loops = NEW_RAW(t, batten_loop, outline.count);
    double farthest = 0;
    for (size_t i = 0; i < outline.count; i++) {
        double reach = outline.count > 1 ? reach_of_loop(bd, &outline.at[i]) : 0;
        loops[i] = list_loop(t, c, &outline.at[i]);
        if (reach > farthest)
            SWAP(loops[0], loops[i]);
        farthest = most(farthest, reach);
    }
    info.loops = loops;
    info.loop_count = outline.count;

    list_neighbours(t, c->brep, &info);
    PUSH(t, c->brep->faces, {info, first, end});
    scratch_release(t, mark);
}

static batten_body_info start_body(task *t, const batten_brep *brep, const char *name, size_t part_number,
                                   const batten_body *declared) {
    return (batten_body_info){sizeof(batten_body_info),
                              duplicate_text(t, name),
                              .part = part_number,
                              declared ? declared->material : NULL,
                              declared ? declared->density : 0,
                              .first_face = brep->faces.count,
                              .first_edge = brep->edges.count};
}

static void end_body(task *t, batten_brep *brep, batten_body_info info, const body *bd) {
    info.face_count = brep->faces.count - info.first_face;
    info.edge_count = brep->edges.count - info.first_edge;
    PUSH(t, brep->bodies, {info, bd});
}

static void list_body(task *t, batten_brep *brep, const body *bd, size_t part_number) {
    size_t mark = scratch_mark(t);
    cataloguing c = {brep,
                     bd,
                     brep->faces.count,
                     TMP_RAW(t, int, bd->faces.count),
                     unlisted(t, bd->edges.count),
                     unlisted(t, bd->sides.count),
                     TMP(t, bool, bd->edges.count),
                     TMP(t, int, bd->sides.count)};
    for (size_t i = 0; i < bd->faces.count; i++)
        c.faces[i] = i ? c.faces[i - 1] + (bd->faces.at[i].start == STARTS_FACE) : 0;
    count_meetings(&c);

    batten_body_info info = start_body(t, brep, bd->name, part_number, declared_as(bd->model, bd->declared));
    info.type = bd->is_closed ? BATTEN_BODY_SOLID : BATTEN_BODY_SHEET;
    info.shells = bd->shells.count;
    for (size_t i = 0; i < bd->shells.count; i++)
        info.voids += bd->shells.at[i].around >= 0;
    for (size_t first = 0; first < bd->faces.count; first = end_of_run(bd, first, STARTS_FACE))
        list_face(t, &c, first, end_of_run(bd, first, STARTS_FACE));

    end_body(t, brep, info, bd);
    add_body_findings(t, t->keep, &brep->findings, bd);
    scratch_release(t, mark);
}

static void list_wire(task *t, batten_brep *brep, const declared_body *wire) {
    batten_body_info info = start_body(t, brep, wire->as.name, wire->as.part, &wire->as);
    info.type = BATTEN_BODY_WIRE;
    for (const curve *c = wire->curves; c < wire->curves + wire->as.curve_count; c++) {
        size_t start = brep->vertices.count;
        PUSH(t, brep->vertices, curve_at(c, 0));
        PUSH(t, brep->vertices, curve_at(c, 1));
        PUSH(t, brep->edges,
             {{sizeof(batten_edge_info), brep->bodies.count, .vertices = {start, start + 1}}, .curve = c});
    }
    end_body(t, brep, info, NULL);
}

typedef struct {
    const batten_model *model;
    batten_brep *made;
} creating;

static void create(task *t, void *argument) {
    const batten_model *model = ((creating *)argument)->model;
    batten_brep *brep = ((creating *)argument)->made = NEW(t, batten_brep, 1);
    *brep = (batten_brep){t->keep, model, .revision = model->revision};
    for (size_t i = 0; i < model->findings.count; i++)
        PUSH(t, brep->findings, model->findings.at[i]);

    part_list parts = sort_into_parts(t, model, true);
    const part_bodies *bodies = bodies_of_parts(t, t->keep, parts, 0);
    for (const part *p = parts.at; p < parts.at + parts.count; p++, bodies++) {
        for (size_t i = 0; i < bodies->count; i++)
            list_body(t, brep, bodies->at[i], p->number);
        for (size_t i = 0; i < p->wire_count; i++)
            list_wire(t, brep, &model->bodies.at[p->wires[i]]);
    }

    log_findings(t, &brep->findings, model->findings.count);
}

batten_brep *batten_brep_create(const batten_model *model, batten_error *error) {
    creating c = {.model = model};
    pool *memory;
    return task_run_on(model->threads, &model->hooks, create, &c, &memory, error) ? c.made : NULL;
}

void batten_brep_destroy(batten_brep *brep) {
    if (brep)
        pool_destroy(brep->memory);
}
