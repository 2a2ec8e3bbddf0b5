#include "formats/meshes/formats.h"

#include <strings.h>

static const mesh_format formats[] = {{"stl", write_stl, true, false, false},
                                      {"ply", write_ply, true, false, false},
                                      {"obj", write_obj, true, true, false},
                                      {"glb", write_glb, false, true, true},
                                      {"3mf", write_3mf, false, false, true}};

const mesh_format *choose_format(task *t, const char *path, const batten_write_options *o) {
    const char *usual = o->split ? "stl" : extension_of(path), *name = o->format ? o->format : usual;
    const mesh_format *format = formats;
    while (format < formats + COUNT(formats) && strcasecmp(name, format->name) != 0)
        format++;

    if (format == formats + COUNT(formats))
        reject(t, "%s: the format \"%.20s\" is unknown; use stl, obj, ply, glb or 3mf", path, name);
    if ((unsigned)o->regions > BATTEN_REGIONS_BODY || (unsigned)o->up > BATTEN_UP_Y)
        reject(t, "the kind of regions, or the way up, is unknown");
    if ((unsigned)o->split_by > BATTEN_SPLIT_LEVEL || o->split_level < 0)
        reject(t, "what to split by is unknown, or its level is negative");
    if (o->regions && !format->has_regions)
        reject(t, "%s: regions go into stl, obj and ply", path);
    if (o->edges && !format->has_lines)
        reject(t, "%s: edges go into glb and obj", path);
    return format;
}

void write_file(task *t, const mesh_format *format, mesh_file *f) {
    f->output = output_open(t, f->path);
    if (format->write == write_obj)
        f->companion = open_materials(t, f);

    size_t mark = scratch_mark(t);
    if (f->options.regions)
        f->regions = find_regions(t, f->mesh, f->options.regions);
    format->write(t, f);
    output_finish(t, f->output);
    if (f->companion)
        output_finish(t, f->companion);
    scratch_release(t, mark);
}

void rename_outputs(task *t, const mesh_file *f) {
    if (f->companion)
        output_rename(t, f->companion);
    output_rename(t, f->output);
}
