#include "apps/viewer/document.h"
#include "apps/viewer/camera.h"
#include "apps/viewer/files.h"
#include "apps/viewer/inspect.h"
#include "apps/viewer/shaders.h"

#include <inttypes.h>
#include <string.h>

static void read_model(void *argument) {
    errand *e = argument;
    e->model = load_model(&e->command, e->command.inputs, e->command.input_count, &e->error);
    e->is_done = e->model;
}

void read_inputs(viewer *v, bool is_reload) {
    if (v->errand.kind || !v->command.input_count)
        return;
    v->document.file_stamp = inputs_stamp(&v->command);
    v->errand = (errand){READING, .is_reload = is_reload, .command = v->command};
    job_start(v->job, "Reading", read_model, &v->errand);
}

void open_file(viewer *v, const char *path) {
    if (is_edited(v) || v->errand.kind) {
        tell(v, true,
             v->errand.kind ? "wait for the work in hand, or stop it with Esc"
                            : "save or undo the edits before opening another file");
        return;
    }

    errand *e = &v->errand;
    *e = (errand){READING, .command = v->command, .input = e->path};
    snprintf(e->path, sizeof e->path, "%s", path);
    e->command.inputs = &e->input;
    e->command.input_count = 1;
    e->command.tabular = false;
    e->command.mesh.include_count = e->command.mesh.exclude_count = 0;
    job_start(v->job, "Reading", read_model, e);
}

/* The last good model stays. If the command line's own cannot be opened, there is none, and the viewer ends. */
static void give_up_loading(viewer *v) {
    errand *e = &v->errand;
    batten_model_destroy(e->model);
    if (v->document.is_open || e->input || e->error.status == BATTEN_ERROR_CANCELLED) {
        tell(v, true, "%s", e->error.message);
    } else {
        v->status = failed(&e->command, &e->error);
        v->is_closing = true;
    }
}

static void prepare_model(void *argument) {
    errand *e = argument;
    const int *size = e->command.size;
    batten_renderer_set_model(e->renderer, e->model);
    e->is_done = (e->is_reload || frame_model(&e->command, *e->command.inputs, e->model, &e->view, &e->error)) &&
                 batten_renderer_prepare(e->renderer, &e->view, size[0], size[1], &e->error);
}

void take_reading(viewer *v) {
    errand *e = &v->errand;
    if (!e->is_done) {
        give_up_loading(v);
        return;
    }

    picture_pixels(v, e->command.size);
    e->kind = PREPARING;
    e->renderer = v->renderer;
    e->view = v->view;
    e->view.hidden_count = 0;
    job_start(v->job, "Making triangles", prepare_model, e);
}

static void take_file_name(viewer *v) {
    document *d = &v->document;
    const errand *e = &v->errand;
    if (e->input) {
        memcpy(d->opened, e->path, sizeof d->opened);
        d->input = d->opened;
        v->command = e->command;
        v->command.inputs = &d->input;
        d->file_stamp = inputs_stamp(&v->command);
    }
    name_document_outputs(d, &v->command);
}

/* A model that is read again keeps what was hidden, if it has as many instances. */
static void take_tree(viewer *v) {
    tree old = v->tree;
    v->tree = tree_make(v->document.model);
    if (v->errand.is_reload && old.instance_count == v->tree.instance_count)
        tree_take_hidden(&v->tree, old.hidden);
    tree_free(&old);

    v->view.hidden = v->tree.hidden;
    v->view.hidden_count = v->tree.instance_count;
}

void take_prepared(viewer *v) {
    const errand *e = &v->errand;
    if (!e->is_done) {
        batten_renderer_set_model(v->renderer, v->document.model);
        give_up_loading(v);
        return;
    }

    batten_model_destroy(v->document.model);
    v->document.model = e->model;
    v->document.is_open = true;
    v->edits.done = v->edits.saved = v->edits.history.count = 0;
    v->pointer.doing = IDLE;
    if (!e->is_reload) {
        take_file_name(v);
        v->view = e->view;
        v->view.background = v->command.has_background ? v->command.background : NULL;
    }
    v->is_fitted = !e->is_reload && v->command.zoom == 1;

    take_tree(v);
    clear_selection(v);
    forget_flaws(v);
    adopt_section(v);
    tell(v, false, "%s %s", e->is_reload ? "reloaded" : "opened", *v->command.inputs);
}

void renew_renderer(viewer *v) {
    batten_error error;
    const batten_renderer_options *options =
        BATTEN_RENDERER_OPTIONS(.shader = compiled_shader, .user = v->document.shaders,
                                .tolerance = v->command.mesh.tolerance);
    batten_renderer *fresh = batten_renderer_create(v->engine, v->document.model, options, &error);
    if (!fresh) {
        tell(v, true, "%s", error.message);
        return;
    }

    batten_renderer_destroy(v->renderer);
    v->renderer = fresh;
    redraw(v);
}

static bool watch_shaders(viewer *v) {
    document *d = &v->document;
    uint64_t before = d->shader_stamp;
    d->shader_stamp = folder_stamp(v->command.shaders);
    if (d->shader_stamp == before)
        return false;

    batten_error error;
    struct compiled *fresh = compile_shaders(v->command.shaders, &error);
    if (fresh) {
        free_shaders(d->shaders);
        d->shaders = fresh;
        tell(v, false, "compiled the shaders in %s", v->command.shaders);
        renew_renderer(v);
    } else {
        tell(v, true, "%s", error.message);
    }
    return true;
}

bool watch_files(viewer *v) {
    if (v->errand.kind)
        return false;
    if (v->command.shaders && watch_shaders(v))
        return true;

    uint64_t stamp = inputs_stamp(&v->command);
    if (!v->document.is_open || stamp == v->document.file_stamp)
        return false;
    v->document.file_stamp = stamp;
    if (is_edited(v))
        tell(v, true, "the file has changed, and there are unsaved edits; Ctrl+R reloads it and loses them");
    else
        read_inputs(v, true);
    return true;
}

void save_model(viewer *v) {
    batten_error error;
    if (!batten_model_write(v->document.model, v->document.save_path, &error)) {
        tell(v, true, "%s", error.message);
        return;
    }

    v->edits.saved = v->edits.done;
    v->document.file_stamp = inputs_stamp(&v->command);
    tell(v, false, "saved %s", v->document.save_path);
}

/* With an engine of its own, so that the window's goes on drawing. */
static void write_mesh(void *argument) {
    errand *e = argument;
    const command *c = &e->command;
    batten_engine *engine = batten_engine_create(
        BATTEN_ENGINE_OPTIONS(c->engine.hooks, BATTEN_CPU, .threads = c->engine.threads), &e->error);
    batten_mesh *mesh = engine ? batten_tessellate(engine, e->model, &c->mesh, &e->error) : NULL;
    e->is_done = mesh && batten_mesh_write(mesh, e->path, NULL, &e->error);
    if (e->is_done)
        batten_mesh_describe(mesh, &e->exported);
    batten_mesh_destroy(mesh);
    batten_engine_destroy(engine);
}

void export_mesh(viewer *v) {
    errand *e = &v->errand;
    if (e->kind)
        return;
    *e = (errand){EXPORTING, .command = v->command, .model = v->document.model,
                  .exported = {.size = sizeof e->exported}};
    memcpy(e->path, v->document.export_path, sizeof e->path);
    job_start(v->job, "Exporting", write_mesh, e);
}

void take_export(viewer *v) {
    const errand *e = &v->errand;
    uint64_t doubtful = e->exported.failed_faces + e->exported.unproven_faces;
    if (e->is_done)
        tell(v, doubtful,
             "exported %s: %" PRIu64 " triangles, %" PRIu64 " open edges, %" PRIu64 " faces unread or unproven",
             e->path, e->exported.triangles, e->exported.boundary_edges, doubtful);
    else
        tell(v, true, "%s", e->error.message);
}
