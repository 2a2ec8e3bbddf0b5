/* Writing a mesh: choosing the format, and splitting it into a file for each part. */
#include "formats/meshes/names.h"
#include "formats/meshes/scene.h"
#include "formats/meshes/writers.h"

#include <stdio.h>
#include <strings.h>

typedef struct {
    const char *name;
    void (*write)(task *, mesh_file *);
    bool has_regions, has_lines;
} mesh_format;

static const mesh_format formats[] = {{"stl", write_stl, true, false},
                                      {"ply", write_ply, true, false},
                                      {"obj", write_obj, true, true},
                                      {"glb", write_glb, false, true},
                                      {"3mf", write_3mf, false, false}};

typedef struct {
    batten_mesh *mesh;
    const char *path;
    batten_write_options options;
} writing;

static const mesh_format *choose_format(task *t, const writing *w) {
    const batten_write_options *o = &w->options;
    const char *usual = o->split ? "stl" : extension_of(w->path), *name = o->format ? o->format : usual;
    const mesh_format *format = formats;
    while (format < formats + COUNT(formats) && strcasecmp(name, format->name) != 0)
        format++;

    if (format == formats + COUNT(formats))
        reject(t, "%s: the format \"%.20s\" is unknown; use stl, obj, ply, glb or 3mf", w->path, name);
    if ((unsigned)o->regions > BATTEN_REGIONS_COLOR || (unsigned)o->up > BATTEN_UP_Y)
        reject(t, "the kind of regions, or the way up, is unknown");
    if (o->regions && !format->has_regions)
        reject(t, "%s: regions go into stl, obj and ply", w->path);
    if (o->edges && !format->has_lines)
        reject(t, "%s: edges go into glb and obj", w->path);
    return format;
}

static output *write_file(task *t, const writing *w, const mesh_format *format, batten_mesh *mesh, const char *path) {
    mesh_file f = {mesh, output_open(t, path), .options = w->options};
    size_t mark = scratch_mark(t);
    if (w->options.regions)
        f.regions = find_regions(t, mesh, w->options.regions);
    format->write(t, &f);
    output_finish(t, f.output);
    scratch_release(t, mark);
    return f.output;
}

static void put_reference(task *t, output *o, const char *key, size_t number) {
    put_text(t, o, number ? ", \"%s\": %zu" : ", \"%s\": null", key, number - 1);
}

static void put_tree(task *t, output *o, const batten_mesh *mesh, const char *const *files, const char *units) {
    put_text(t, o, "{\"units\": \"%s\",\n \"parts\": [", units);
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const char *name = body_name(mesh->model, &mesh->plan.bodies.at[i]);
        put_text(t, o, "%s\n  {\"name\": ", i ? "," : "");
        put_json_string(t, o, name ? name : "");
        put_text(t, o, ", \"file\": ");
        put_json_string(t, o, files[i]);
        put_text(t, o, "}");
    }

    scene s = scene_of(t, mesh);
    put_text(t, o, "],\n \"nodes\": [");
    for (const scene_node *node = s.at + 1; node < s.at + s.count; node++) {
        put_text(t, o, "%s\n  {\"name\": ", node > s.at + 1 ? "," : "");
        put_json_string(t, o, node->name ? node->name : "");
        put_reference(t, o, "parent", node->parent);
        put_reference(t, o, "part", node->body);
        for (int k = 0; k < 12; k++) {
            put_text(t, o, k ? ", " : ", \"transform\": [");
            put_number(t, o, node->transform.row[k / 4][k % 4]);
        }
        put_text(t, o, "]}");
    }
    put_text(t, o, "]}\n");
}

static char *joined(task *t, const char *first, const char *between, const char *second) {
    size_t size = strlen(first) + strlen(between) + strlen(second) + 1;
    char *text = TMP_RAW(t, char, size);
    snprintf(text, size, "%s%s%s", first, between, second);
    return text;
}

/* No file gets its name until all are whole. */
static void write_parts(task *t, const writing *w, const mesh_format *format) {
    if (!*w->path || !strcmp(w->path, "-"))
        reject(t, "a file for each part needs a folder");
    make_folder(w->path);
    const char *slash = ends_in_separator(w->path) ? "" : "/";

    size_t count = w->mesh->plan.bodies.count;
    const char **files = TMP(t, const char *, count);
    output **outputs = TMP(t, output *, count + 1);
    name_maker maker = name_maker_for(t, AS_FILE, count);
    measures sum = {0};
    for (size_t i = 0; i < count; i++) {
        const body *b = &w->mesh->plan.bodies.at[i];
        batten_mesh alone = mesh_of_body(w->mesh, i);
        files[i] = joined(t, make_name(t, &maker, body_name(alone.model, b), "part"), ".", format->name);
        outputs[i] = write_file(t, w, format, &alone, joined(t, w->path, slash, files[i]));
        add_measures(&sum, &alone, placements_of(w->mesh, b));
    }
    keep_measures(w->mesh, &sum);

    outputs[count] = output_open(t, joined(t, w->path, slash, "tree.json"));
    put_tree(t, outputs[count], w->mesh, files, batten_model_units(w->mesh->model));
    output_finish(t, outputs[count]);
    for (size_t i = 0; i <= count; i++)
        output_rename(t, outputs[i]);
}

static void write_mesh(task *t, void *argument) {
    const writing *w = argument;
    const mesh_format *format = choose_format(t, w);
    batten_mesh_info *info = &w->mesh->info;
    double start = seconds_now() - info->evaluate_seconds;
    mesh_check(t, w->mesh);
    if (w->options.split)
        write_parts(t, w, format);
    else
        output_rename(t, write_file(t, w, format, w->mesh, w->path));
    info->write_seconds += seconds_now() - info->evaluate_seconds - start;
}

bool batten_mesh_write(batten_mesh *mesh, const char *path, const batten_write_options *options, batten_error *error) {
    writing w = {.mesh = mesh, .path = path};
    struct_read(&w.options, sizeof w.options, options);
    return engine_run(mesh->engine, write_mesh, &w, NULL, error);
}
