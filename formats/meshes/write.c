/* Writing a mesh: choosing the format. */
#include "formats/meshes/writers.h"

#include <strings.h>

static const struct {
    const char *name;
    void (*write)(task *, mesh_file *);
} writers[] = {{"stl", write_stl}, {"ply", write_ply}, {"obj", write_obj}, {"glb", write_glb}};

typedef struct {
    batten_mesh *mesh;
    const char *path;
    batten_write_options options;
} writing;

static void write_mesh(task *t, void *argument) {
    const writing *w = argument;
    const char *format = w->options.format ? w->options.format : extension_of(w->path);
    size_t k = 0;
    while (k < COUNT(writers) && strcasecmp(format, writers[k].name) != 0)
        k++;
    if (k == COUNT(writers))
        reject(t, "%s: the format \"%.20s\" is unknown; use stl, obj, ply or glb", w->path, format);
    batten_mesh_info *info = &w->mesh->info;
    double start = seconds_now() - info->evaluate_seconds;
    mesh_file f = {w->mesh, output_open(t, w->path), w->options.ascii};
    writers[k].write(t, &f);
    output_commit(t, f.output);
    info->write_seconds += seconds_now() - info->evaluate_seconds - start;
}

bool batten_mesh_write(batten_mesh *mesh, const char *path, const batten_write_options *options, batten_error *error) {
    writing w = {.mesh = mesh, .path = path};
    struct_read(&w.options, sizeof w.options, options);
    return engine_run(mesh->engine, write_mesh, &w, NULL, error);
}
