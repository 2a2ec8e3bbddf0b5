/* Each shell has its own edges and vertices, which its faces share. An edge that has collapsed to a pole is left out.
 */
#include "formats/step_out/solids.h"
#include "engine/plan/shape/side.h"
#include "formats/step_out/geometry.h"
#include "geom/polygon.h"

#include <string.h>

/* An entity that a shell has written. */
typedef struct {
    int shell, entity;
} written;

typedef struct {
    int entity;
    uint32_t source;
} written_face;

typedef struct {
    int first_face; /* of a list that runs through `next_face`, to -1 */
    int entity;
    LIST(written_face) faces;
} shell;

typedef struct {
    double color[3], transparency;
    int entity;
} style;

typedef struct {
    step_writer *writer;
    const shape *shape;
    const orientation *orientations;
    const motion *motion;
    written *vertices, *edges;
    int *joined; /* for each corner, one that stands for it and for all that a pole ties it to */
    int *next_face;
    LIST(style) styles;
    step_bodies made;
} building;

static int add_vertex(building *b, int corner, int shell_number) {
    corner = set_find(b->joined, corner);
    written *own = &b->vertices[corner];
    if (!own->entity || own->shell != shell_number) {
        vec point = moved(b->motion, b->shape->sides.at[corner].points[0]);
        *own = (written){shell_number, add_entity(b->writer, "VERTEX_POINT('',#)", add_point(b->writer, &point))};
    }
    return own->entity;
}

static void measure_gap(building *b, const edge *e) {
    const shape *sh = b->shape;
    const side *first = first_use(sh, e);
    for (const side *s = first; s; s = next_use(sh, s)) {
        vec middle = side_point(sh, s, 0.5);
        b->made.gap = most(b->made.gap, norm(s->points[0] - sh->sides.at[s->corner].points[0]));
        if (s != first && !s->in_step)
            b->made.gap = most(b->made.gap, side_nearest(b->writer->task, sh, first, &middle).distance);
    }
}

static int add_edge(building *b, int index, int shell_number) {
    written *own = &b->edges[index];
    if (own->entity && own->shell == shell_number)
        return own->entity;

    const edge *e = &b->shape->edges.at[index];
    const side *s = first_use(b->shape, e);
    int from = add_vertex(b, s->corner, shell_number),
        to = add_vertex(b, b->shape->sides.at[s->next].corner, shell_number);
    step_geometry along = add_edge_curve(b->writer, b->shape, e, b->motion);
    measure_gap(b, e);
    *own = (written){shell_number,
                     add_entity(b->writer, "EDGE_CURVE('',#,#,#,?)", from, to, along.entity, along.same_sense)};
    return own->entity;
}

/* A loop of a face, in its parameters. */
typedef struct {
    const side *first;
    int count;
} side_loop;

static polygon outline_of(task *t, const shape *sh, const side_loop *l) {
    enum { PROBES_IN_PIECE = 8 };
    LIST(vec) points = {0};
    for (const side *s = l->first; s < l->first + l->count; s++) {
        number_list probes = side_probes(t, sh, s, s->curve ? PROBES_IN_PIECE : 1);
        for (size_t k = 0; k + 1 < probes.count; k++) {
            uv p = side_uv(sh, s, probes.at[k]);
            PUSH_TMP(t, points, {p.at[U], p.at[V], 0, 0});
        }
    }
    polygon outline = polygon_of(points.at, points.count);
    outline.may_be_hole = true;
    return outline;
}

static int add_bound(building *b, const side_loop *l, int shell_number, bool is_outer, bool backwards) {
    int_list uses = {0};
    for (int k = 0; k < l->count; k++) {
        const side *s = l->first + (backwards ? l->count - 1 - k : k);
        if (is_collapsed(b->shape, s))
            continue;
        int along = add_edge(b, s->edge, shell_number);
        PUSH_TMP(b->writer->task, uses,
                 add_entity(b->writer, "ORIENTED_EDGE('',*,*,#,?)", along, s->backwards == backwards));
    }

    int loop = uses.count ? add_entity(b->writer, "EDGE_LOOP('',@)", &uses)
                          : add_entity(b->writer, "VERTEX_LOOP('',#)", add_vertex(b, l->first->corner, shell_number));
    return add_entity(b->writer, is_outer ? "FACE_OUTER_BOUND('',#,.T.)" : "FACE_BOUND('',#,.T.)", loop);
}

/* A face of STEP is connected, so each island of a trimmed surface is one. A cavity's shell is written facing out of
 * the cavity, and is reversed where its solid names it. */
static void add_faces_of(building *b, int index, shell *to) {
    task *t = b->writer->task;
    const face *f = &b->shape->faces.at[index];
    const orientation *turn = &b->orientations[index];
    RESERVE_IN(t, &t->scratch, to->faces, to->faces.count + (size_t)f->side_count);
    size_t mark = scratch_mark(t);

    LIST(side_loop) loops = {0};
    LIST(polygon) outlines = {0};
    for (const side *s = sides_of(b->shape, f), *first = s; s < sides_of(b->shape, f) + f->side_count; s++)
        if (&b->shape->sides.at[s->next] == first) {
            PUSH_TMP(t, loops, {first, (int)(s - first) + 1});
            PUSH_TMP(t, outlines, outline_of(t, b->shape, &loops.at[loops.count - 1]));
            first = s + 1;
        }
    const int *hosts = find_holes(t, outlines.at, outlines.count, outlines.count);

    bool flip = turn->flip != (turn->around >= 0), runs_clockwise = flip != mirrors(b->motion);
    step_geometry on = add_face_surface(b->writer, f, b->motion);
    for (size_t i = 0; i < loops.count; i++) {
        if (hosts[i] != NO_POLYGON)
            continue;
        int_list bounds = {0};
        PUSH_TMP(t, bounds,
                 add_bound(b, &loops.at[i], turn->shell, true, (outlines.at[i].normal[2] < 0) != runs_clockwise));
        for (size_t k = 0; k < loops.count; k++)
            if (hosts[k] == (int)i)
                PUSH_TMP(
                    t, bounds,
                    add_bound(b, &loops.at[k], turn->shell, false, (outlines.at[k].normal[2] > 0) != runs_clockwise));

        const char *name = face_name(model_face(b->shape->part.model, f->source));
        int entity = add_entity(b->writer, "ADVANCED_FACE(&,@,#,?)", name, &bounds, on.entity, on.same_sense != flip);
        to->faces.at[to->faces.count++] = (written_face){entity, f->source};
    }
    scratch_release(t, mark);
}

static int add_style(step_writer *w, const style *s) {
    int color = add_entity(w, "COLOUR_RGB('',%,%,%)", s->color[0], s->color[1], s->color[2]);
    int fill = add_entity(w, "FILL_AREA_STYLE('',(#))", add_entity(w, "FILL_AREA_STYLE_COLOUR('',#)", color));
    int_list elements = {0};
    PUSH_TMP(w->task, elements, add_entity(w, "SURFACE_STYLE_FILL_AREA(#)", fill));
    if (s->transparency > 0) {
        int clear = add_entity(w, "SURFACE_STYLE_TRANSPARENT(%)", s->transparency);
        PUSH_TMP(w->task, elements,
                 add_entity(w, "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#,(#))", color, clear));
    }
    int usage = add_entity(w, "SURFACE_STYLE_USAGE(.BOTH.,#)", add_entity(w, "SURFACE_SIDE_STYLE('',@)", &elements));
    return add_entity(w, "PRESENTATION_STYLE_ASSIGNMENT((#))", usage);
}

/* Returns 0 for a surface that has no colour. */
static int style_of(building *b, uint32_t source) {
    enum { REMEMBERED = 256 };
    const item *it = model_face(b->shape->part.model, source);
    const double *color = face_color(it);
    if (!color)
        return 0;

    style own = {{color[0], color[1], color[2]}, face_transparency(it), 0};
    for (size_t i = b->styles.count; i-- && b->styles.count - i <= REMEMBERED;)
        if (norm(load3(b->styles.at[i].color) - load3(color)) == 0 && b->styles.at[i].transparency == own.transparency)
            return b->styles.at[i].entity;
    own.entity = add_style(b->writer, &own);
    PUSH_TMP(b->writer->task, b->styles, own);
    return own.entity;
}

static void paint(building *b, int entity, int with) {
    if (with)
        PUSH_TMP(b->writer->task, b->made.styled_items,
                 add_entity(b->writer, "STYLED_ITEM('color',(#),#)", with, entity));
}

static void add_shell(building *b, shell *own) {
    int_list faces = {0};
    for (int index = own->first_face; index >= 0; index = b->next_face[index])
        add_faces_of(b, index, own);
    for (size_t i = 0; i < own->faces.count; i++) {
        PUSH_TMP(b->writer->task, faces, own->faces.at[i].entity);
        paint(b, own->faces.at[i].entity, style_of(b, own->faces.at[i].source));
    }
    own->entity = add_entity(
        b->writer, b->orientations[own->first_face].is_open ? "OPEN_SHELL('',@)" : "CLOSED_SHELL('',@)", &faces);
}

static void add_body(building *b, const shell *own, const int_list *voids) {
    task *t = b->writer->task;
    const char *name = face_name(model_face(b->shape->part.model, own->faces.at->source));
    int common_style = style_of(b, own->faces.at->source), entity;
    for (size_t i = 0; i < own->faces.count; i++)
        common_style = style_of(b, own->faces.at[i].source) == common_style ? common_style : 0;

    if (b->orientations[own->first_face].is_open) {
        entity = add_entity(b->writer, "SHELL_BASED_SURFACE_MODEL(&,(#))", name, own->entity);
        PUSH_TMP(t, b->made.surfaces, entity);
    } else {
        entity = add_entity(b->writer, voids->count ? "BREP_WITH_VOIDS(&,#,@)" : "MANIFOLD_SOLID_BREP(&,#)", name,
                            own->entity, voids);
        PUSH_TMP(t, b->made.solids, entity);
    }

    /* Some programs show only the colours of whole bodies. A cavity's faces would inherit it. */
    if (!voids->count)
        paint(b, entity, common_style);
}

step_bodies add_bodies(step_writer *w, const shape *sh, const orientation *faces, const motion *m) {
    task *t = w->task;
    building b = {w,
                  sh,
                  faces,
                  m,
                  TMP(t, written, sh->sides.count),
                  TMP(t, written, sh->edges.count),
                  .joined = TMP_RAW(t, int, sh->sides.count),
                  .next_face = TMP_RAW(t, int, sh->faces.count)};
    for (size_t i = 0; i < sh->sides.count; i++)
        b.joined[i] = (int)i;
    for (const side *s = sh->sides.at; s < sh->sides.at + sh->sides.count; s++)
        if (is_collapsed(sh, s))
            set_join(b.joined, s->corner, sh->sides.at[s->next].corner);

    LIST(shell) shells = {0};
    for (int i = (int)sh->faces.count; i--;) {
        while ((int)shells.count <= faces[i].shell)
            PUSH_TMP(t, shells, {.first_face = -1});
        b.next_face[i] = shells.at[faces[i].shell].first_face;
        shells.at[faces[i].shell].first_face = i;
    }

    int_list *voids = TMP(t, int_list, shells.count);
    for (shell *own = shells.at; own < shells.at + shells.count; own++) {
        add_shell(&b, own);
        int around = faces[own->first_face].around;
        if (around >= 0)
            PUSH_TMP(t, voids[around], add_entity(w, "ORIENTED_CLOSED_SHELL('',*,#,.F.)", own->entity));
    }
    for (size_t i = 0; i < shells.count; i++)
        if (faces[shells.at[i].first_face].around < 0)
            add_body(&b, &shells.at[i], &voids[i]);
    return b.made;
}
