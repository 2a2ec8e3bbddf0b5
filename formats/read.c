/* Reading a model: choosing the reader. */
#include "formats/cad_files.h"
#include "formats/foreign.h"
#include "formats/readers.h"

typedef struct {
    const char *name;
    const void *bytes; /* NULL to read the file */
    size_t size;
} source;

static void read_json(task *t, batten_model *model, const char *text) {
    const json *root = parse_json(t, text);
    place_enter(t, ": ");
    if (json_member(root, "shape") && !json_member(root, "batten"))
        read_geomdl(t, model, root);
    else
        read_model_file(t, model, root);
}

static void read_any(task *t, batten_model *model, void *argument) {
    const source *from = argument;
    place_enter(t, "%.400s", from->name);
    refuse_by_name(t, from->name);

    input in = from->bytes ? input_of_memory(t, from->bytes, from->size) : input_open(t, from->name);
    bool is_workbook = has_extension(from->name, "xlsx ods ");
    if (has_extension(from->name, "step stp p21 stpz iges igs ") || (looks_like_cad(&in) && !is_workbook)) {
        bool can_reopen = !from->bytes && in.expected && strcmp(from->name, "-") != 0;
        read_cad(t, model, &in, can_reopen ? from->name : NULL);
        return;
    }

    refuse_by_content(t, &in);
    char *text = text_of_input(t, &in);
    if (has_extension(from->name, "json ") || text[strspn(text, " \t\n")] == '{')
        read_json(t, model, text);
    else if (has_extension(from->name, "bpt "))
        read_bpt(t, model, text);
    else if (has_extension(from->name, "obj "))
        read_free_form(t, model, text);
    else
        read_lofted(t, model, from->name, text, !from->bytes);
}

batten_model *batten_model_read(const char *path, const batten_model_options *options, batten_error *error) {
    return model_make(options, read_any, &(source){path, NULL, 0}, error);
}

batten_model *batten_model_parse(const char *name, const void *bytes, size_t size, const batten_model_options *options,
                                 batten_error *error) {
    return model_make(options, read_any, &(source){name, bytes ? bytes : "", bytes ? size : 0}, error);
}
