/* What batten.js calls. These take and give only numbers and addresses, so that it need know no struct's layout. */
#include <batten/batten.h>
#include <emscripten.h>
#include <string.h>

#define EXPORTED EMSCRIPTEN_KEEPALIVE

/* clang-format off */
EM_JS(void, tell_message, (int is_warning, const char *text), { Module['onMessage'](is_warning, UTF8ToString(text)); })
EM_JS(int, tell_progress, (const char *stage, double fraction), { return Module['onProgress'](UTF8ToString(stage), fraction); })
/* clang-format on */

static void on_log(void *user, batten_level level, const char *message) {
    (void)user;
    tell_message(level == BATTEN_WARNING, message);
}

static bool on_progress(void *user, const char *stage, double fraction) {
    (void)user;
    return tell_progress(stage, fraction);
}

static const batten_hooks hooks = {.size = sizeof hooks, .log = on_log, .progress = on_progress};
static batten_error error;
static batten_engine *engine;
static double numbers[16]; /* of the last call that gives several */

EXPORTED const char *web_version(void) {
    return batten_version();
}
EXPORTED const char *web_error_message(void) {
    return error.message;
}
EXPORTED int web_error_status(void) {
    return error.status;
}

/* Without bytes, from the module's own files, which lie in memory. */
EXPORTED batten_model *web_read(const char *name, const void *bytes, size_t size, const char *units) {
    const batten_model_options *options = BATTEN_MODEL_OPTIONS(.hooks = &hooks, .units = *units ? units : NULL);
    return bytes ? batten_model_parse(name, bytes, size, options, &error) : batten_model_read(name, options, &error);
}

/* From a table among those files, which is half of a hull or a wing. */
EXPORTED batten_model *web_read_mirrored(const char *name, const char *units) {
    const batten_model_options *options = BATTEN_MODEL_OPTIONS(.hooks = &hooks, .units = *units ? units : NULL);
    batten_model *model = batten_model_create(options, &error);
    if (model && batten_model_loft_files(model, &name, 1, NULL, BATTEN_LOFT_OPTIONS(.mirror = true), &error))
        return model;

    batten_model_destroy(model);
    return NULL;
}

EXPORTED void web_free_model(batten_model *model) {
    batten_model_destroy(model);
}
EXPORTED const char *web_units(const batten_model *model) {
    return batten_model_units(model);
}
EXPORTED size_t web_count(const batten_model *model, batten_kind kind) {
    return batten_model_count(model, kind);
}

EXPORTED const double *web_bounds(const batten_model *model) {
    return batten_model_bounds(model, numbers, &error) ? numbers : NULL;
}

/* Addresses have 32 bits, which a double holds. */
static double address(const void *memory) {
    return (double)(uintptr_t)memory;
}

/* Its name, parent, part and transform. */
EXPORTED const double *web_node(const batten_model *model, size_t index) {
    const batten_node *node = batten_model_node(model, index);
    numbers[0] = address(node->name);
    numbers[1] = (double)node->parent;
    numbers[2] = (double)node->part;
    numbers[3] = address(node->transform);
    return numbers;
}

/* Its name, its placements, and their count. */
EXPORTED const double *web_part(const batten_model *model, size_t index) {
    const batten_part *part = batten_model_part(model, index);
    numbers[0] = address(part->name);
    numbers[1] = address(part->placements);
    numbers[2] = (double)part->placement_count;
    return numbers;
}

/* Its colour, or NULL, and its transparency. A solid has neither. */
EXPORTED const double *web_look(const batten_model *model, size_t face) {
    const batten_surface *surface = batten_model_surface(model, face);
    numbers[0] = surface ? address(surface->color) : 0;
    numbers[1] = surface ? surface->transparency : 0;
    return numbers;
}

EXPORTED batten_mesh *web_mesh(const batten_model *model, double tolerance, double angle, double max_edge,
                               bool keep_precision) {
    engine = engine ? engine : batten_engine_create(BATTEN_ENGINE_OPTIONS(.hooks = &hooks), &error);
    return engine ? batten_tessellate(engine, model,
                                      BATTEN_MESH_OPTIONS(.tolerance = tolerance, .angle = angle, .max_edge = max_edge,
                                                          .keep_precision = keep_precision),
                                      &error)
                  : NULL;
}

EXPORTED void web_free_mesh(batten_mesh *mesh) {
    batten_mesh_destroy(mesh);
}

/* Its triangles, tolerance, open edges, lost faces, unproven faces and miswound edges. */
EXPORTED const double *web_mesh_facts(const batten_mesh *mesh) {
    batten_mesh_info info = {.size = sizeof info};
    batten_mesh_describe(mesh, &info);
    numbers[0] = (double)info.triangles;
    numbers[1] = info.tolerance;
    numbers[2] = (double)info.boundary_edges;
    numbers[3] = (double)info.failed_faces;
    numbers[4] = (double)info.unproven_faces;
    numbers[5] = (double)info.miswound_edges;
    return numbers;
}

/* Of the mesh, if there is one: its six texts, and then its other five members. NULL past the end. */
EXPORTED const double *web_finding(const batten_model *model, const batten_mesh *mesh, size_t index) {
    const batten_diagnostic *f = mesh ? batten_mesh_finding(mesh, index) : batten_model_finding(model, index);
    if (!f)
        return NULL;

    const double members[] = {address(f->kind),  address(f->part),    address(f->body), address(f->file),
                              address(f->cause), address(f->message), f->is_fault,      (double)f->line,
                              (double)f->entity, (double)f->surface,  f->distance};
    return memcpy(numbers, members, sizeof members);
}

/* Its vertices, triangles, lines, area, volume and origin. */
EXPORTED const double *web_part_facts(batten_mesh *mesh, size_t part, bool measures) {
    batten_part_info info = {.size = measures ? sizeof info : offsetof(batten_part_info, area)};
    if (!batten_mesh_describe_part(mesh, part, &info, &error))
        return NULL;

    numbers[0] = (double)info.vertices;
    numbers[1] = (double)info.triangles;
    numbers[2] = (double)info.lines;
    numbers[3] = info.area;
    numbers[4] = info.volume;
    memcpy(numbers + 5, info.origin, sizeof info.origin);
    return numbers;
}

EXPORTED bool web_read_part(batten_mesh *mesh, size_t part, batten_vertex *vertices, uint32_t *indices,
                            uint32_t *surfaces, uint32_t *lines) {
    return batten_mesh_read_part(mesh, part, BATTEN_PART_ARRAYS(vertices, indices, surfaces, lines), &error);
}

EXPORTED bool web_write(batten_mesh *mesh, const char *path, const char *format, bool edges) {
    return batten_mesh_write(mesh, path, BATTEN_WRITE_OPTIONS(.format = format, .edges = edges), &error);
}
