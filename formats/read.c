/* Reading a model: choosing the reader. */
#include "formats/io/output.h"
#include "formats/readers.h"

#include <strings.h>

typedef struct {
    const char *name;
    const void *bytes; /* NULL to read the file */
    size_t size;
} input;

static bool is_one_of(const char *extension, const char *list) {
    size_t length = strlen(extension);
    for (; *list; list = strchr(list, ' ') + 1)
        if (!strncasecmp(list, extension, length) && list[length] == ' ')
            return true;
    return false;
}

static void read_json(task *t, batten_model *model, const char *text) {
    json_t *root = parse_json(t, text);
    place_enter(t, ": ");
    if (json_object_get(root, "shape") && !json_object_get(root, "batten"))
        read_geomdl(t, model, root);
    else
        read_model_file(t, model, root);
}

static void read_any(task *t, batten_model *model, void *argument) {
    const input *in = argument;
    const char *extension = extension_of(in->name);
    place_enter(t, "%.400s", in->name);
    if (is_one_of(extension, "stl ply glb gltf 3mf off "))
        reject(t, "this is a mesh already; batten reads curved surfaces");
    if (is_one_of(extension, "3dm sldprt ipt catpart x_t x_b sat f3d fcstd dwg dxf brep "))
        reject(t, "batten does not read this format; export the model as STEP");
    if (is_one_of(extension, "step stp p21 iges igs ")) {
        if (in->bytes)
            reject(t, "STEP and IGES can be read only from a file");
        read_cad(t, model, in->name);
        return;
    }
    char *text = in->bytes ? text_decode(t, in->bytes, in->size) : text_read(t, in->name);
    if (is_one_of(extension, "json ") || text[strspn(text, " \t\n")] == '{')
        read_json(t, model, text);
    else if (is_one_of(extension, "bpt "))
        read_bpt(t, model, text);
    else if (is_one_of(extension, "obj "))
        read_free_form(t, model, text);
    else
        read_lofted(t, model, in->name, text, !in->bytes);
}

batten_model *batten_model_read(const char *path, const batten_model_options *options, batten_error *error) {
    return model_make(options, read_any, &(input){path, NULL, 0}, error);
}

batten_model *batten_model_parse(const char *name, const void *bytes, size_t size, const batten_model_options *options,
                                 batten_error *error) {
    return model_make(options, read_any, &(input){name, bytes ? bytes : "", bytes ? size : 0}, error);
}

const batten_trim *whole_outline(task *t, const rect *r, size_t loop) {
    double *points = TMP(t, double, 15);
    for (size_t k = 0; k < 5; k++)
        memcpy(points + 3 * k, (uv[]){rect_point(r, k == 1 || k == 2, k == 2 || k == 3)}, sizeof(uv));
    batten_curve outline = {.size = sizeof outline, .degree = 1, .points = points, .count = 5};
    batten_trim own = {.size = sizeof own, .curve = STASH(t, outline), .loop = loop};
    return STASH(t, own);
}

void widen_join(task *t, batten_model *model) {
    size_t trimmed = 0;
    for (size_t i = 0; i < model->items[BATTEN_SURFACES].count; i++)
        trimmed += batten_model_surface(model, i)->trim_count > 0;
    if (trimmed > 1 && model->join == 0) {
        box all = model_box(t, model, false);
        model->join = least(5e-5 * box_diagonal(&all), MAX_COORDINATE);
    }
}
