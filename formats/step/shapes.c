/* Solids, shells and sets. The innermost colour wins. */
#include "formats/step/shapes.h"
#include "formats/step/tessellated.h"

typedef struct {
    step_shapes *shapes;
    entity entity;
    face_entry like;
    int depth;
    bool in_shell;
} visit;

typedef struct {
    visit outer;
    cursor *list;
    bool of_voids;
} list_visit;

bool is_tessellated(const step_file *f, entity e) {
    return type_of(f, e) >= STEP_TESSELLATED_SOLID && type_of(f, e) <= STEP_COMPLEX_TRIANGULATED_SURFACE_SET;
}

static void try_item(task *t, visit v);

static void visit_member(task *t, void *argument) {
    const list_visit *own = argument;
    visit member = own->outer;
    member.entity = take_entity(own->list);
    if (own->of_voids)
        member.like.cavity = member.entity;
    try_item(t, member);
}

/* A member that the file lacks costs only itself. */
static void visit_list(task *t, list_visit own) {
    cursor *c = own.list;
    for (enter_list(c); more_in_list(c);) {
        bool is_reference = peek_value(c) == '#';
        if (task_try(t, visit_member, &own))
            continue;
        if (!is_reference)
            fail_again(t);
        note_loss(t, own.outer.shapes->assembly, "that is left out");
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
    static const char *const no_shapes[] = {"CURVE", "POINT", "STYLE", "MEASURE", "TOLERANCE", "WIREFRAME", "TEXTURE"};
    const step_file *f = v.shapes->file;
    cursor c = {t, f, v.entity, NULL};
    bool is_shape = false;
    for (size_t i = 0; i < COUNT(shapes); i++)
        is_shape = is_shape || name_contains(f, v.entity, shapes[i]);
    for (size_t i = 0; i < COUNT(no_shapes); i++)
        is_shape = is_shape && !name_contains(f, v.entity, no_shapes[i]);
    if (v.in_shell || (is_shape && type_of(f, v.entity) == STEP_UNKNOWN))
        reject_entity(&c, "batten does not know this kind of geometry");
}

static bool is_bounded_surface(task *t, const step_file *f, entity e) {
    step_type type = type_of(f, e);
    cursor c;
    return (type >= STEP_RECTANGULAR_TRIMMED_SURFACE && type <= STEP_QUASI_UNIFORM_SURFACE) ||
           type == STEP_SPHERICAL_SURFACE || type == STEP_TOROIDAL_SURFACE || type == STEP_OFFSET_SURFACE ||
           find_part(t, f, e, STEP_B_SPLINE_SURFACE, &c);
}

static void visit_solid(task *t, visit v) {
    const step_file *f = v.shapes->file;
    cursor c =
        open_as(t, f, v.entity, type_of(f, v.entity) == STEP_COMPLEX ? STEP_MANIFOLD_SOLID_BREP : type_of(f, v.entity));
    visit shell = v;
    shell.in_shell = true;
    shell.entity = take_entity(&c);
    try_item(t, shell);
    if (type_of(f, v.entity) == STEP_BREP_WITH_VOIDS || find_part(t, f, v.entity, STEP_BREP_WITH_VOIDS, &c))
        visit_list(t, (list_visit){shell, &c, true});
}

static void visit_item(task *t, void *argument) {
    visit v = *(const visit *)argument;
    step_shapes *s = v.shapes;
    const step_file *f = s->file;
    step_type type = type_of(f, v.entity);
    cursor c = {t, f, v.entity, NULL};
    if (++v.depth > MAX_GEOMETRY_DEPTH)
        reject_entity(&c, "it holds itself, or is past the limit of %d levels", MAX_GEOMETRY_DEPTH);

    bool is_face = type >= STEP_FACE && type <= STEP_ADVANCED_FACE;
    if (is_face || is_bounded_surface(t, f, v.entity)) {
        v.like.handle = v.entity;
        s->assembly->products.at[s->product].is_loose |= !v.in_shell;
        list_face(t, s->assembly, s->product, v.like);
    } else if ((type >= STEP_MANIFOLD_SOLID_BREP && type <= STEP_BREP_WITH_VOIDS) ||
               find_part(t, f, v.entity, STEP_MANIFOLD_SOLID_BREP, &c)) {
        visit_solid(t, v);
    } else if (type == STEP_ORIENTED_FACE || type == STEP_ORIENTED_CLOSED_SHELL || type == STEP_ORIENTED_OPEN_SHELL) {
        c = open_item(t, f, v.entity);
        skip_values(&c, 1);
        v.entity = take_entity(&c);
        v.like.flip ^= !take_flag(&c);
        try_item(t, v);
    } else if ((type >= STEP_CLOSED_SHELL && type <= STEP_GEOMETRIC_CURVE_SET) || type == STEP_TESSELLATED_SOLID ||
               type == STEP_TESSELLATED_SHELL) {
        s->assembly->products.at[s->product].is_loose |= type == STEP_OPEN_SHELL && !v.in_shell;
        v.in_shell = type <= STEP_CONNECTED_FACE_SET;
        c = open_item(t, f, v.entity);
        visit_list(t, (list_visit){v, &c, false});
    } else if (type > STEP_COORDINATES_LIST && is_tessellated(f, v.entity)) {
        list_triangles(t, f, v.entity, s->assembly, s->product, v.like);
    } else {
        visit_other(t, v);
    }
}

static void try_item(task *t, visit v) {
    step_shapes *s = v.shapes;
    item_style own = style_of(s->styles, v.entity);
    s->reached[v.entity] = true;
    if (++s->visits > 4 * s->assembly->most_faces)
        fail(t, BATTEN_ERROR_LIMIT, "it uses its shapes over and over, past the limit for its size");
    if (own.style.has_color)
        v.like.style = own.style;
    if (!own.is_hidden && !task_try(t, visit_item, &v))
        note_loss(t, s->assembly, "it is left out");
}

void list_item(task *t, step_shapes *s, entity e, face_entry like) {
    try_item(t, (visit){s, e, like, 0, false});
}
