/* The model's file: loading, watching, saving and exporting. */
#include "apps/viewer/viewer.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void adopt_model(viewer *v, batten_model *model) {
    batten_error error;
    batten_renderer *fresh = batten_renderer_create(
        v->engine, model, BATTEN_RENDERER_OPTIONS(.shader = compiled_shader, .user = v->shaders), &error);
    if (!fresh || !batten_renderer_draw(fresh, &v->view, 16, 16, &error)) {
        tell(v, true, "%s", error.message);
        batten_renderer_destroy(fresh);
        if (model != v->model)
            batten_model_destroy(model);
        return;
    }
    batten_renderer_destroy(v->renderer);
    v->renderer = fresh;
    if (model != v->model) {
        batten_model_destroy(v->model);
        v->model = model;
        v->done = v->saved = v->history.count = 0;
        v->action = IDLE;
    }
    v->drawn.size = 0;
    v->redraws = 2;
}

static bool is_model_file(const char *path) {
    char start[4096] = "";
    FILE *file = fopen(path, "r");
    bool found = file && fread(start, 1, sizeof start - 1, file) && strstr(start, "\"batten\"");
    if (file)
        fclose(file);
    return found;
}

static void unused_name(const char *input, const char *extension, char *path) {
    const char *dot = strrchr(input, '.');
    int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - input) : strlen(input));
    snprintf(path, PATH_SIZE, "%.*s.%s", stem, input, extension);
    for (int n = 2; !access(path, F_OK) && n < 10000; n++)
        snprintf(path, PATH_SIZE, "%.*s-%d.%s", stem, input, n, extension);
}

/* Only a model file is saved over itself. */
void name_outputs(viewer *v) {
    const char *input = *v->command.inputs;
    unused_name(input, "json", v->save_path);
    unused_name(input, "stl", v->export_path);
    if (v->command.input_count == 1 && !v->command.tabular && is_model_file(input))
        snprintf(v->save_path, PATH_SIZE, "%s", input);
}

static uint64_t stamp_of(int folder, const char *path) {
    struct stat about;
    return fstatat(folder, path, &about, 0)
               ? 1
               : ((uint64_t)about.st_mtim.tv_sec * 1000000000 + (uint64_t)about.st_mtim.tv_nsec) * 31 +
                     (uint64_t)about.st_size * 7 + about.st_ino;
}

static uint64_t inputs_stamp(const command *c) {
    uint64_t stamp = 0;
    for (size_t i = 0; i < c->input_count; i++)
        stamp += stamp_of(AT_FDCWD, c->inputs[i]);
    return stamp;
}

static bool take_file(viewer *v, const char *const *inputs, size_t count) {
    batten_error error;
    const batten_model *before = v->model;
    batten_model *model = load_model(&v->command, inputs, count, &error);
    if (model)
        adopt_model(v, model);
    else
        tell(v, true, "%s", error.message);
    return v->model != before;
}

void reload(viewer *v) {
    v->file_stamp = inputs_stamp(&v->command);
    if (take_file(v, v->command.inputs, v->command.input_count))
        tell(v, false, "reloaded %s", *v->command.inputs);
}

void open_dropped(viewer *v, const char *path) {
    bool tabular = v->command.tabular;
    v->command.tabular = false;
    if (is_edited(v))
        tell(v, true, "save or undo the edits before opening another file");
    if (is_edited(v) || !take_file(v, &path, 1)) {
        v->command.tabular = tabular;
        return;
    }
    snprintf(v->dropped, sizeof v->dropped, "%s", path);
    v->command.inputs[0] = v->dropped;
    v->command.input_count = 1;
    v->file_stamp = inputs_stamp(&v->command);
    name_outputs(v);
    fit_view(v);
    tell(v, false, "opened %s", path);
}

static void watch_shaders(viewer *v) {
    uint64_t stamp = 1;
    DIR *folder = opendir(v->command.shaders);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        stamp += *entry->d_name == '.' ? 0 : stamp_of(dirfd(folder), entry->d_name);
    if (folder)
        closedir(folder);
    struct compiled *fresh = stamp == v->shader_stamp ? NULL : compile_shaders(v);
    v->shader_stamp = stamp;
    if (!fresh)
        return;
    free_shaders(v->shaders);
    v->shaders = fresh;
    tell(v, false, "compiled the shaders in %s", v->command.shaders);
    if (v->model)
        adopt_model(v, v->model);
}

void watch_files(viewer *v) {
    uint64_t stamp = inputs_stamp(&v->command), before = v->file_stamp;
    v->file_stamp = stamp;
    if (v->model && stamp != before && is_edited(v))
        tell(v, true, "the file has changed, and there are unsaved edits; Ctrl+R reloads it and loses them");
    else if (v->model && stamp != before)
        reload(v);
    if (v->command.shaders)
        watch_shaders(v);
}

void save_model(viewer *v) {
    batten_error error;
    if (!batten_model_write(v->model, v->save_path, &error)) {
        tell(v, true, "%s", error.message);
        return;
    }
    v->saved = v->done;
    v->file_stamp = inputs_stamp(&v->command);
    tell(v, false, "saved %s", v->save_path);
}

void export_mesh(viewer *v) {
    batten_error error;
    batten_mesh_info info = {.size = sizeof info};
    batten_mesh *mesh = batten_tessellate(v->engine, v->model, &v->command.mesh, &error);
    if (mesh && batten_mesh_write(mesh, v->export_path, NULL, &error)) {
        batten_mesh_describe(mesh, &info);
        tell(v, info.failed_faces || info.unproven_faces,
             "exported %s: %" PRIu64 " triangles, %" PRIu64 " open edges, %" PRIu64 " faces unread or unproven",
             v->export_path, info.triangles, info.boundary_edges, info.failed_faces + info.unproven_faces);
    } else {
        tell(v, true, "%s", error.message);
    }
    batten_mesh_destroy(mesh);
}
