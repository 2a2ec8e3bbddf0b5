/* Writing a mesh, as one file or as a folder. */
#include "formats/meshes/split.h"

typedef struct {
    batten_mesh *mesh;
    const char *path;
    batten_write_options options;
} writing;

static bool shows_everything(const selection *wanted) {
    return !wanted->only && !wanted->include.count;
}

static void write_whole(task *t, const writing *w, const mesh_format *format) {
    if (w->mesh->is_recentered && !format->has_transforms)
        reject(t, "%s: the mesh was made near the origin to keep its precision, and only glb and 3mf can put it back",
               w->path);

    mesh_file f = {w->mesh, .options = w->options, w->path};
    if (format->has_transforms)
        f.scene = scene_of(t, w->mesh, w->options.edges);
    if (w->options.edges)
        f.wires = sample_wires(t, w->mesh, shows_everything(&w->mesh->wanted));
    write_file(t, format, &f);
    rename_outputs(t, &f);
}

static void note_wires(task *t, const batten_mesh *mesh) {
    size_t curves = 0;
    for (part_plan *const *own = mesh->plan.parts.at; own < mesh->plan.parts.at + mesh->plan.parts.count; own++)
        for (size_t i = 0; i < (*own)->part.wire_count; i++)
            curves += mesh->model->bodies.at[(*own)->part.wires[i]].as.curve_count;

    if (!mesh->info.triangles)
        reject(t, "the model has no face, only curves; edges=true writes those into glb or obj");
    if (curves)
        report(t, BATTEN_NOTE, "the model also has %zu curve%s; edges=true writes those into glb or obj", curves,
               curves > 1 ? "s" : "");
}

static void write_mesh(task *t, void *argument) {
    const writing *w = argument;
    const mesh_format *format = choose_format(t, w->path, &w->options);
    batten_mesh_info *info = &w->mesh->info;
    double start = seconds_now() - info->evaluate_seconds;
    mesh_check(t, w->mesh);
    if (!w->options.edges)
        note_wires(t, w->mesh);

    if (w->options.split)
        write_split(t, w->mesh, w->path, format, &w->options);
    else
        write_whole(t, w, format);
    info->write_seconds += seconds_now() - info->evaluate_seconds - start;
}

bool batten_mesh_write(batten_mesh *mesh, const char *path, const batten_write_options *options, batten_error *error) {
    writing w = {.mesh = mesh, .path = path};
    struct_read(&w.options, sizeof w.options, options);
    return engine_run(mesh->engine, write_mesh, &w, NULL, error);
}
