/* Making a model, and adding to its lists. */
#include "engine/model/model.h"

#include <string.h>
#include <strings.h>

const unit_of_length units_of_length[] = {{"mm", 1e-3}, {"um", 1e-6},   {"cm", 1e-2},  {"m", 1},
                                          {"km", 1e3},  {"in", 0.0254}, {"ft", 0.3048}};
const char *const kind_names[] = {"curves", "surfaces", "solids", "parts", "nodes", "bodies"};

int find_units(task *t, const char *name) {
    for (size_t i = 0; i < COUNT(units_of_length); i++)
        if (!name || !strcasecmp(name, units_of_length[i].name))
            return (int)i;
    reject(t, "the units \"%.40s\" are unknown; use um, mm, cm, m, km, in or ft", name);
}

typedef struct {
    batten_model_options options;
    void (*fill)(task *, batten_model *, void *);
    void *argument;
    batten_model *model;
} making;

static void make(task *t, void *argument) {
    making *m = argument;
    if (!(m->options.join >= 0 && m->options.join <= MAX_COORDINATE))
        reject(t, "join is %g; it must be a distance", m->options.join);
    if (t->threads < 0 || t->threads > MAX_THREADS)
        reject(t, "threads is %d; it must be from 1 to %d", t->threads, MAX_THREADS);
    if ((unsigned)m->options.reader > BATTEN_READER_OCCT)
        reject(t, "the reader is unknown");

    m->model = NEW(t, batten_model, 1);
    *m->model = (batten_model){.memory = t->keep,
                               .hooks = t->hooks,
                               .units = find_units(t, m->options.units),
                               .units_chosen = m->options.units != NULL,
                               .join = m->options.join,
                               .join_chosen = m->options.join > 0,
                               .supply = m->options.supply,
                               .supply_user = m->options.supply_user,
                               .reader = m->options.reader,
                               .threads = t->threads};

    if (m->fill)
        m->fill(t, m->model, m->argument);
}

batten_model *model_make(const batten_model_options *options, void (*fill)(task *, batten_model *, void *),
                         void *argument, batten_error *error) {
    making m = {.fill = fill, .argument = argument};
    struct_read(&m.options, sizeof m.options, options);
    pool *memory;
    return task_run_on(m.options.threads, m.options.hooks, make, &m, &memory, error) ? m.model : NULL;
}

batten_model *batten_model_create(const batten_model_options *options, batten_error *error) {
    return model_make(options, NULL, NULL, error);
}

void batten_model_destroy(batten_model *model) {
    if (model)
        pool_destroy(model->memory);
}

static bool is_rigid(const double numbers[12]) {
    motion m;
    memcpy(&m, numbers, sizeof m);
    for (int k = 0; k < 3; k++)
        if (fabs(norm(m.row[k]) - 1) > 1e-5 || fabs(dot(m.row[k], m.row[(k + 1) % 3])) > 1e-5)
            return false;
    return true;
}

static batten_part copy_part(task *t, const batten_part *from) {
    STRUCT_READ(batten_part, part, from);
    if (!part.placement_count || !part.placements || part.placement_count > MAX_POINTS / 4)
        reject(t, "a part needs from 1 to %d placements", MAX_POINTS / 4);
    check_points(t, "placements", part.placements, 4 * part.placement_count);
    for (size_t i = 0; i < part.placement_count; i++)
        if (!is_rigid(part.placements + 12 * i))
            reject(t, "placements[%zu] stretches the part; it may only turn, mirror and move it", i);

    part.name = duplicate_text(t, part.name);
    part.placements = duplicate(t, part.placements, 12 * part.placement_count, sizeof(double));
    return part;
}

static void check_declaration(task *t, const batten_model *model, size_t body) {
    if (body > model->bodies.count)
        reject(t, "its body is not one of the model's %zu bodies", model->bodies.count);
    if (body && declared_as(model, body)->type == BATTEN_BODY_WIRE)
        reject(t, "its body is a wire, which has no faces");
}

item item_build(task *t, const batten_model *model, batten_kind kind, const void *definition) {
    item it = {.memory = t->keep};
    if (!definition)
        reject(t, "the definition is missing");

    if (kind == BATTEN_CURVES) {
        it.as.curve = copy_curve(t, definition);
        if (it.as.curve.type == BATTEN_CURVE_POINT)
            reject(t, "a point can be a guide of a loft, but is not a curve");
        it.curve = build_curve(t, &it.as.curve);
    } else if (kind == BATTEN_SURFACES) {
        it.as.surface = copy_surface(t, definition);
        if (it.as.surface.part > model->items[BATTEN_PARTS].count)
            reject(t, "its part is not one of the model's %zu parts", model->items[BATTEN_PARTS].count);
        check_declaration(t, model, it.as.surface.body);
        build_sheets(t, &it);
    } else if (kind == BATTEN_SOLIDS) {
        it.as.solid = copy_solid(t, definition);
        build_solid(t, &it);
    } else {
        it.as.part = copy_part(t, definition);
    }
    return it;
}

/* Comes with every change to one of the part's surfaces. */
static void forget_topology(batten_model *model, size_t part) {
    if (part >= model->topology_count || !model->topologies[part].holder)
        return;
    pool_destroy(model->topologies[part].holder);
    model->topologies[part] = (topology_slot){0};
}

static bool is_face(batten_kind kind) {
    return kind == BATTEN_SURFACES || kind == BATTEN_SOLIDS;
}

void model_note_change(batten_model *model, batten_kind kind, size_t index, const rect *area) {
    change_log_add(&model->changes, &(change){++model->revision, kind, index, area != NULL, area ? *area : UNIT_RECT});
    if (is_face(kind))
        forget_topology(model, face_part(&model->items[kind].at[index]));
}

void model_add(task *t, batten_model *model, batten_kind kind, const void *definition) {
    size_t place = place_enter(t, "%s[%zu]", kind_names[kind], model->items[kind].count), mark = scratch_mark(t);
    pool *outer = t->keep;
    t->keep = pool_child(t, outer);

    item it = item_build(t, model, kind, definition);
    PUSH_IN(t, model->memory, model->items[kind], it);
    pool_adopt(model->memory, it.memory);
    model->revision++;
    if (is_face(kind))
        forget_topology(model, face_part(&it));

    t->keep = outer;
    scratch_release(t, mark);
    place_leave(t, place);
}

static void add_or_leave(task *t, void *argument) {
    const addition *a = argument;
    batten_model *model = a->model;
    __typeof__(*model->items) *surfaces = &model->items[BATTEN_SURFACES];
    size_t count = surfaces->count;
    double join = model->join, wall = model->wall;
    bool is_added = task_try(t, a->body, a->argument);

    /* The joining distance may have changed, and that is every part's. */
    for (size_t part = 0; part < model->topology_count; part++)
        forget_topology(model, part);
    if (is_added)
        return;

    while (surfaces->count > count)
        release(t, surfaces->at[--surfaces->count].memory);
    model->join = join;
    model->wall = wall;
    fail_again(t);
}

void model_add_all(task *t, void *argument) {
    report_after(t, ((addition *)argument)->summary, add_or_leave, argument);
}

void model_add_node(task *t, batten_model *model, const batten_node *definition) {
    STRUCT_READ(batten_node, node, definition);
    size_t index = model->nodes.count;
    if (index == MAX_NODES)
        fail(t, BATTEN_ERROR_LIMIT, "the model is past the limit of %d nodes", MAX_NODES);
    if (!definition || node.parent > index || node.part > model->items[BATTEN_PARTS].count)
        reject(t, "nodes[%zu] needs a parent that comes before it, and a part that the model has, or none", index);
    check_points(t, "transform", node.transform, node.transform ? 4 : 0);
    if (node.transform && !is_rigid(node.transform))
        reject(t, "the transform of nodes[%zu] stretches it; it may only turn, mirror and move it", index);

    /* One allocation holds the transform and the names. */
    const motion none = NO_MOTION;
    size_t name_bytes = node.name ? strlen(node.name) + 1 : 0;
    size_t product_bytes = node.product ? strlen(node.product) + 1 : 0;
    RESERVE_IN(t, model->memory, model->nodes, index + 1);
    char *memory = allocate(t, model->memory, 1, sizeof none + name_bytes + product_bytes, false);
    node.size = offsetof(batten_node, product); /* as model.h explains */
    node.transform = memcpy(memory, node.transform ? (const void *)node.transform : &none, sizeof none);
    node.name = node.name ? memcpy(memory + sizeof none, node.name, name_bytes) : NULL;
    node.product = node.product ? memcpy(memory + sizeof none + name_bytes, node.product, product_bytes) : NULL;
    model->nodes.at[model->nodes.count++] = node;
}

static declared_body build_body(task *t, const batten_model *model, const batten_body *definition) {
    STRUCT_READ(batten_body, own, definition);
    if (!definition || (unsigned)own.type > BATTEN_BODY_WIRE)
        reject(t, "the definition is missing, or its type is unknown");
    if (own.part > model->items[BATTEN_PARTS].count)
        reject(t, "its part is not one of the model's %zu parts", model->items[BATTEN_PARTS].count);
    if (!(own.density >= 0 && own.density <= MAX_COORDINATE))
        reject(t, "density is %g; it must be in kg per cubic metre", own.density);
    if ((own.type == BATTEN_BODY_WIRE) != (own.curve_count > 0))
        reject(t, "a wire needs curves, and no other body has any");
    check_color(t, own.color);

    own.name = duplicate_text(t, own.name);
    own.material = duplicate_text(t, own.material);
    own.file = duplicate_text(t, own.file);
    own.color = duplicate(t, own.color, 3, sizeof(double));
    own.curves = copy_curves(t, "curves", own.curves, own.curve_count);

    curve *curves = own.curve_count ? NEW_RAW(t, curve, own.curve_count) : NULL;
    for (size_t i = 0; i < own.curve_count; i++)
        curves[i] = build_curve(t, own.curves[i]);
    return (declared_body){own, curves};
}

void model_add_body(task *t, batten_model *model, const batten_body *definition) {
    size_t place = place_enter(t, "bodies[%zu]", model->bodies.count), mark = scratch_mark(t);
    pool *outer = t->keep, *memory = t->keep = pool_child(t, outer);
    declared_body built = build_body(t, model, definition);
    t->keep = outer;

    PUSH_IN(t, model->memory, model->bodies, built);
    pool_adopt(model->memory, memory);
    model->revision++;
    scratch_release(t, mark);
    place_leave(t, place);
}

void model_replace(task *t, batten_model *model, batten_kind kind, size_t index, const void *definition) {
    change_log_open(t, model->memory, &model->changes);
    pool *outer = t->keep;
    t->keep = pool_child(t, outer);
    item it = item_build(t, model, kind, definition);
    t->keep = outer;

    if (kind == BATTEN_SURFACES) {
        const batten_surface *old = &model->items[kind].at[index].as.surface;
        it.as.surface.body = old->body;
        it.as.surface.line = old->line;
        it.as.surface.entity = old->entity;
    }
    release(t, model->items[kind].at[index].memory);
    pool_adopt(model->memory, it.memory);
    model->items[kind].at[index] = it;
    model_note_change(model, kind, index, NULL);
}

typedef struct {
    batten_model *model;
    batten_kind kind;
    const void *definition;
} adding;

static void add(task *t, void *argument) {
    adding *a = argument;
    if (a->kind == BATTEN_NODES)
        model_add_node(t, a->model, a->definition);
    else if (a->kind == BATTEN_BODIES)
        model_add_body(t, a->model, a->definition);
    else
        model_add(t, a->model, a->kind, a->definition);
}

static bool add_item(batten_model *model, batten_kind kind, const void *definition, batten_error *error) {
    return model_run(model, add, &(adding){model, kind, definition}, error);
}

bool batten_model_add_curve(batten_model *model, const batten_curve *curve, batten_error *error) {
    return add_item(model, BATTEN_CURVES, curve, error);
}
bool batten_model_add_surface(batten_model *model, const batten_surface *surface, batten_error *error) {
    return add_item(model, BATTEN_SURFACES, surface, error);
}
bool batten_model_add_solid(batten_model *model, const batten_solid *solid, batten_error *error) {
    return add_item(model, BATTEN_SOLIDS, solid, error);
}
bool batten_model_add_part(batten_model *model, const batten_part *part, batten_error *error) {
    return add_item(model, BATTEN_PARTS, part, error);
}
bool batten_model_add_node(batten_model *model, const batten_node *node, batten_error *error) {
    return add_item(model, BATTEN_NODES, node, error);
}
bool batten_model_add_body(batten_model *model, const batten_body *body, batten_error *error) {
    return add_item(model, BATTEN_BODIES, body, error);
}

size_t part_placements(const batten_model *m, size_t part) {
    return part ? m->items[BATTEN_PARTS].at[part - 1].as.part.placement_count : 1;
}
const motion *part_motions(const batten_model *m, size_t part) {
    static const motion in_place = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    return part ? (const motion *)m->items[BATTEN_PARTS].at[part - 1].as.part.placements : &in_place;
}
