#include "apps/viewer/files.h"

static bool is_model_file(const char *path) {
    char start[4096] = "";
    int file = facts_of_path(path).kind == REGULAR_FILE ? file_open(path, TO_READ) : -1;
    if (file < 0)
        return false;

    file_read(file, start, sizeof start - 1);
    file_close(file);
    return strstr(start, "\"batten\"");
}

static void unused_name(const char *input, const char *extension, char *path) {
    const char *dot = strrchr(name_in_path(input), '.');
    int stem = (int)(dot ? (size_t)(dot - input) : strlen(input));
    snprintf(path, PATH_SIZE, "%.*s.%s", stem, input, extension);
    for (int n = 2; path_exists(path) && n < 10000; n++)
        snprintf(path, PATH_SIZE, "%.*s-%d.%s", stem, input, n, extension);
}

void name_document_outputs(document *d, const command *c) {
    unused_name(*c->inputs, "json", d->save_path);
    unused_name(*c->inputs, "stl", d->export_path);
    if (c->input_count == 1 && !c->tabular && is_model_file(*c->inputs))
        snprintf(d->save_path, PATH_SIZE, "%s", *c->inputs);
}

/* A pipe cannot be read again, so it never changes. */
static uint64_t stamp_of(const char *path) {
    file_facts facts = facts_of_path(path);
    return facts.kind == REGULAR_FILE ? facts.stamp * 31 + facts.size : 1;
}

uint64_t inputs_stamp(const command *c) {
    uint64_t stamp = 0;
    for (size_t i = 0; i < c->input_count; i++)
        stamp += stamp_of(c->inputs[i]);
    return stamp;
}

typedef struct {
    const char *folder;
    uint64_t stamp;
} stamping;

static void add_stamp(void *user, const char *name) {
    stamping *s = user;
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%s/%s", s->folder, name);
    s->stamp += *name == '.' ? 0 : stamp_of(path);
}

uint64_t folder_stamp(const char *path) {
    stamping s = {path, 1};
    folder_visit(path, add_stamp, &s);
    return s.stamp;
}

void find_examples(document *d) {
    static const char *const names[] = {"pulley.step",     "wing.csv",         "hull.csv",
                                        "onion-dome.json", "fluted-dome.json", "bowl.json"};
    static const char *const folders[] = {"../examples", "../../share/batten/examples"}; /* built, and installed */

    for (size_t k = 0; k < COUNT(folders) && !d->example_count; k++)
        for (size_t i = 0; i < COUNT(names); i++) {
            char way[64];
            snprintf(way, sizeof way, "%s/%s", folders[k], names[i]);
            d->example_count += find_beside_program(way, d->examples[d->example_count]);
        }
}
