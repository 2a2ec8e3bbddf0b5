/* Solids, shells and sets. The innermost colour wins. */
#include "formats/step/shapes.h"

enum { EXACT, TRIANGLES, CURVES }; /* a gatherer's bodies */

typedef struct {
    step_decoder *decoder;
    entity entity;
    item_listing how;
    int depth;
    bool in_shell, in_closed_shell, are_curves_hidden;
} visit;

static void try_item(task *t, visit v);

step_type shape_type_of(task *t, const step_file *f, entity e) {
    static const step_type shapes[] = {STEP_MANIFOLD_SOLID_BREP, STEP_TESSELLATED_SOLID, STEP_TESSELLATED_SHELL,
                                       STEP_TESSELLATED_GEOMETRIC_SET};
    step_type first = first_part_of(f, e);
    cursor c;
    bool is_spline = first == STEP_B_SPLINE_CURVE || first == STEP_B_SPLINE_SURFACE;
    for (size_t i = 0; type_of(f, e) == STEP_COMPLEX && !is_spline && i < COUNT(shapes); i++)
        if (find_part(t, f, e, shapes[i], &c))
            return shapes[i];
    return type_of(f, e);
}

static const char *name_of_item(task *t, const step_file *f, entity e) {
    cursor c;
    if (!find_part(t, f, e, STEP_REPRESENTATION_ITEM, &c) && type_of(f, e) == STEP_COMPLEX)
        return NULL;
    c = type_of(f, e) == STEP_COMPLEX ? c : open_entity(t, f, e);
    return take_name(&c);
}

static void add_to_body(task *t, visit v, int kind) {
    step_decoder *d = v.decoder;
    gatherer *g = v.how.into;
    if (!g->bodies[kind]) {
        const char *name = g->owner ? name_of_item(t, &d->file, g->owner) : NULL;
        cad_body made = {kind == CURVES ? BATTEN_BODY_WIRE : g->type, g->owner, name,
                         .is_tessellated = kind == TRIANGLES,
                         .is_said_closed = kind == EXACT && g->type == BATTEN_BODY_SHEET};
        g->bodies[kind] = 1 + add_cad_body(t, d->assembly, v.how.product, made);
    }

    product_at(d, v.how.product)->bodies.at[g->bodies[kind] - 1].is_said_closed &= v.in_closed_shell;
    v.how.like.handle = v.entity;
    v.how.like.style = kind == CURVES ? v.how.curve_style : v.how.like.style;
    add_entry(t, d->assembly, v.how.product, g->bodies[kind] - 1, v.how.like);
}

static cad_site site_of(const visit *v, entity e) {
    cad_site site = site_in(v->decoder, v->how.product, e);
    size_t body = v->how.into->bodies[EXACT];
    site.body = body ? product_at(v->decoder, v->how.product)->bodies.at[body - 1].name : NULL;
    return site;
}

typedef struct {
    visit outer;
    cursor *list;
} list_visit;

static void visit_list(task *t, visit v, cursor *c);

static void visit_member(task *t, void *argument) {
    const list_visit *own = argument;
    visit member = own->outer;
    bool is_row = peek_value(own->list) == '(' &&
                  type_of(&member.decoder->file, member.entity) == STEP_RECTANGULAR_COMPOSITE_SURFACE;
    if (is_row && member.depth++ < MAX_GEOMETRY_DEPTH) {
        visit_list(t, member, own->list);
        return;
    }
    member.entity = take_entity(own->list);
    try_item(t, member);
}

/* A member that the file lacks costs only itself. */
static void visit_list(task *t, visit v, cursor *c) {
    for (enter_list(c); more_in_list(c);) {
        bool is_reference = peek_value(c) == '#';
        if (task_try(t, visit_member, &(list_visit){v, c}))
            continue;
        if (!is_reference || t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
        if (v.how.mode != ACCOUNTING)
            note_loss(t, v.decoder->assembly, site_of(&v, v.entity), "that is left out");
    }
}

static bool name_contains(const step_file *f, entity e, const char *word) {
    const char *start = f->text + f->starts.at[e];
    return memmem(start, strcspn(start, "(;"), word, strlen(word));
}

/* Sets and representations hold much that is no shape, so what is unknown there counts only if it sounds like one. */
static void visit_other(task *t, visit v) {
    static const char *const shapes[] = {"SOLID",  "BREP",  "SURFACE", "SHELL",   "BLOCK",
                                         "SPHERE", "TORUS", "RIGHT_",  "BOOLEAN", "_FACE"};
    static const char *const no_shapes[] = {"CURVE",     "POINT",   "STYLE", "MEASURE", "TOLERANCE",
                                            "WIREFRAME", "TEXTURE", "EDGE",  "VERTEX"};
    const step_file *f = &v.decoder->file;
    cursor c = {t, f, v.entity, NULL};
    bool is_shape = false;
    for (size_t i = 0; i < COUNT(shapes); i++)
        is_shape = is_shape || name_contains(f, v.entity, shapes[i]);
    for (size_t i = 0; i < COUNT(no_shapes); i++)
        is_shape = is_shape && !name_contains(f, v.entity, no_shapes[i]);
    int length;
    const char *kind = kind_of_entity(f, v.entity, &length);
    if (v.how.mode == PLACING && (v.in_shell || (is_shape && type_of(f, v.entity) == STEP_UNKNOWN)))
        reject_entity(&c, "batten does not know this kind of geometry%s%.*s", length ? ", " : "", length, kind);
}

static bool is_bounded_surface(task *t, const step_file *f, entity e) {
    step_type type = type_of(f, e);
    cursor c;
    return (type >= STEP_RECTANGULAR_TRIMMED_SURFACE && type <= STEP_QUASI_UNIFORM_SURFACE) ||
           type == STEP_SPHERICAL_SURFACE || type == STEP_TOROIDAL_SURFACE || type == STEP_OFFSET_SURFACE ||
           find_part(t, f, e, STEP_B_SPLINE_SURFACE, &c);
}

static bool is_curve(task *t, const step_file *f, entity e) {
    step_type type = type_of(f, e);
    cursor c;
    bool is_segment = type == STEP_COMPOSITE_CURVE_SEGMENT || type == STEP_REPARAMETRISED_COMPOSITE_CURVE_SEGMENT;
    return (type >= STEP_LINE && type <= STEP_QUASI_UNIFORM_CURVE && !is_segment) || type == STEP_EDGE_CURVE ||
           type == STEP_ORIENTED_EDGE || find_part(t, f, e, STEP_B_SPLINE_CURVE, &c);
}

static void visit_solid(task *t, visit v, step_type type) {
    const step_file *f = &v.decoder->file;
    cursor c = open_as(t, f, v.entity, type);
    visit shell = v;
    shell.how.into = &(gatherer){v.entity, .type = BATTEN_BODY_SOLID};
    shell.in_shell = shell.in_closed_shell = true;
    shell.entity = take_entity(&c);
    try_item(t, shell);

    shell.entity = v.entity;
    shell.how.like.lines_void = true;
    if (type == STEP_BREP_WITH_VOIDS || find_part(t, f, v.entity, STEP_BREP_WITH_VOIDS, &c))
        visit_list(t, shell, &c);
}

/* Triangles that name an exact body which has been listed only stand for that. */
static void visit_tessellation(task *t, visit v, step_type type) {
    const step_file *f = &v.decoder->file;
    cursor c = open_as(t, f, v.entity, type), link = c, position;
    skip_values(&link, 1);
    entity exact = type != STEP_TESSELLATED_GEOMETRIC_SET && peek_value(&link) == '#' ? take_if_there(&link) : 0;
    if (exact && v.decoder->is_accounted[exact])
        v.how.mode = ACCOUNTING;

    if (find_part(t, f, v.entity, STEP_REPOSITIONED_TESSELLATED_ITEM, &position)) {
        cad_setting *moved_setting = TMP_RAW(t, cad_setting, 1);
        const cad_setting as_stated = {NO_MOTION, v.how.like.setting->angle_unit};
        motion own = read_placement(&(step_reading){t, f, .setting = &as_stated}, take_entity(&position));
        *moved_setting = (cad_setting){motion_after(&v.how.like.setting->to_product, &own), as_stated.angle_unit};
        v.how.like.setting = moved_setting;
    }

    gatherer own = {v.entity, .type = type == STEP_TESSELLATED_SOLID ? BATTEN_BODY_SOLID : BATTEN_BODY_SHEET};
    v.how.into = &own;
    v.in_closed_shell = type == STEP_TESSELLATED_SOLID;
    visit_list(t, v, &c);
}

/* A shell, a model of shells, a set, or a list of edges. The outermost of these is a body. */
static void visit_collection(task *t, visit v, step_type type) {
    bool is_shell = type >= STEP_CLOSED_SHELL && type <= STEP_CONNECTED_FACE_SET;
    bool is_own_body =
        !v.how.into->owner || (type >= STEP_SHELL_BASED_SURFACE_MODEL && type <= STEP_SHELL_BASED_WIREFRAME_MODEL);
    gatherer own = {v.entity, .type = BATTEN_BODY_SHEET};
    v.how.into = is_own_body ? &own : v.how.into;
    v.how.like.shell = is_shell ? v.entity : v.how.like.shell;
    v.in_shell = is_shell;
    v.in_closed_shell |= type == STEP_CLOSED_SHELL;

    cursor c = open_item(t, &v.decoder->file, v.entity);
    visit_list(t, v, &c);
}

static void visit_oriented(task *t, visit v, step_type type) {
    cursor c = open_item(t, &v.decoder->file, v.entity);
    if (type == STEP_SURFACE_PATCH) {
        c = open_entity(t, &v.decoder->file, v.entity);
        v.entity = take_entity(&c);
        skip_values(&c, 2);
        v.how.like.flip ^= !take_flag(&c);
    } else {
        skip_values(&c, 1);
        v.entity = take_entity(&c);
    }
    v.how.like.flip ^= !take_flag(&c);
    try_item(t, v);
}

static bool is_collection(step_type type) {
    return (type >= STEP_CLOSED_SHELL && type <= STEP_CONNECTED_FACE_SET) || type == STEP_EDGE_LOOP ||
           (type >= STEP_SHELL_BASED_SURFACE_MODEL && type <= STEP_RECTANGULAR_COMPOSITE_SURFACE);
}

static void visit_leaf(task *t, visit v, step_type type) {
    step_decoder *d = v.decoder;
    const step_file *f = &d->file;
    bool is_face = (type >= STEP_FACE && type <= STEP_ADVANCED_FACE) || is_bounded_surface(t, f, v.entity);
    if (is_face && v.how.mode != ACCOUNTING) {
        add_to_body(t, v, EXACT);
    } else if (is_triangulated_face(f, v.entity) && v.how.mode != ACCOUNTING) {
        prepare_coordinates(t, f, v.entity, &d->coordinates);
        add_to_body(t, v, TRIANGLES);
    } else if (!v.in_shell && is_curve(t, f, v.entity)) {
        if (v.how.mode == PLACING && !v.are_curves_hidden && type != STEP_LINE)
            add_to_body(t, v, CURVES);
    } else if (!is_face) {
        visit_other(t, v);
    }
}

static void visit_item(task *t, void *argument) {
    visit v = *(const visit *)argument;
    const step_file *f = &v.decoder->file;
    step_type type = shape_type_of(t, f, v.entity);
    if (++v.depth > MAX_GEOMETRY_DEPTH)
        reject_entity(&(cursor){t, f, v.entity, NULL}, "it holds itself, or is past the limit of %d levels",
                      MAX_GEOMETRY_DEPTH);

    if (type == STEP_TESSELLATED_SOLID || type == STEP_TESSELLATED_SHELL || type == STEP_TESSELLATED_GEOMETRIC_SET)
        visit_tessellation(t, v, type);
    else if (is_solid_type(type))
        visit_solid(t, v, type);
    else if (type == STEP_ORIENTED_FACE || type == STEP_ORIENTED_CLOSED_SHELL || type == STEP_ORIENTED_OPEN_SHELL ||
             type == STEP_SURFACE_PATCH)
        visit_oriented(t, v, type);
    else if (is_collection(type))
        visit_collection(t, v, type);
    else
        visit_leaf(t, v, type);
}

static void try_item(task *t, visit v) {
    step_decoder *d = v.decoder;
    if (v.how.mode != PLACING && d->is_accounted[v.entity])
        return;
    d->is_accounted[v.entity] = true;
    if (++d->visits > 4 * d->assembly->max_entries)
        fail(t, BATTEN_ERROR_LIMIT, "it uses its shapes over and over, past the limit for its size");

    /* What is closed keeps a face that is hidden by itself, as it would be open without. */
    item_style own = style_of(&d->styles, v.entity);
    bool is_outer_shell = v.in_closed_shell && v.how.into->owner && type_of(&d->file, v.entity) == STEP_CLOSED_SHELL &&
                          !v.how.like.lines_void;
    if (own.is_hidden && v.how.mode != ACCOUNTING && (!v.in_closed_shell || is_outer_shell)) {
        v.how.mode = ACCOUNTING;
        d->assembly->hides_faces |=
            type_of(&d->file, v.entity) >= STEP_FACE && type_of(&d->file, v.entity) != STEP_GEOMETRIC_CURVE_SET;
    }
    v.how.like.style = own.surface.has_color ? own.surface : v.how.like.style;
    v.how.curve_style = own.curve.has_color ? own.curve : v.how.curve_style;
    v.are_curves_hidden |= own.are_curves_hidden;

    if (task_try(t, visit_item, &v))
        return;
    if (v.how.mode != ACCOUNTING || t->error.status != BATTEN_ERROR_INPUT)
        note_loss(t, d->assembly, site_of(&v, v.entity), "it is left out");
}

void list_item(task *t, step_decoder *d, entity e, const item_listing *how) {
    try_item(t, (visit){d, e, .how = *how});
}
