/* Each file is decoded once, however many products refer to it. */
#include "formats/cad_decode.h"
#include "base/paths.h"
#include "formats/cad/references.h"
#include "formats/iges/iges.h"
#include "formats/io/archive.h"
#include "formats/io/text.h"
#include "formats/step/step.h"

#include <stdio.h>
#include <strings.h>

/* In UTF-16, with either byte first. */
static bool is_wide_step(const input *in) {
    return memmem(in->bytes, MIN(in->size, 16), "I\0S\0O\0-", 7);
}

bool looks_like_cad(const input *in) {
    return is_archive(in) || looks_like_step(in->bytes) || is_wide_step(in) || looks_like_iges(in->bytes, in->size);
}

static void decode(task *t, cad_assembly *a, input *in, cad_source *source) {
    while (input_more(t, in, MAX_CAD_FILE_BYTES))
        progress(t, "reading", in->expected ? 0.2 * (double)in->size / (double)MAX(in->expected, in->size) : 0);
    if (is_archive(in))
        unpack(t, in);
    if (is_wide_step(in)) {
        const char *text = text_decode(t, in->bytes, in->size);
        *in = input_of_memory(t, text, strlen(text));
        while (input_more(t, in, MAX_CAD_FILE_BYTES))
            continue;
    }

    if (looks_like_iges(in->bytes, in->size))
        decode_iges(t, in, source, a);
    else if (memmem(in->bytes, MIN(in->size, 1 << 16), "ISO-10303-21", 12))
        decode_step(t, in, source, a);
    else if (!in->size)
        reject(t, "the file is empty");
    else
        reject(t, "this is neither STEP nor IGES%s", *in->bytes == '<' ? "; it looks like XML or a web page" : "");
}

typedef struct {
    const cad_source *source;
    size_t first, end; /* of its products */
    int_list roots;
} decoded_file;

typedef struct {
    cad_assembly *assembly;
    const char *first_path;
    LIST(decoded_file) files;
    size_t product; /* whose reference is being followed */
    const decoded_file *found;
} following;

static void decode_file(task *t, following *f, input *in, cad_source *source) {
    cad_assembly *a = f->assembly;
    decoded_file own = {source, .first = a->products.count};
    decode(t, a, in, source);
    own.end = a->products.count;
    for (size_t i = own.first; i < own.end; i++)
        if (a->products.at[i].is_root)
            PUSH_TMP(t, own.roots, (int)i);
    PUSH_TMP(t, f->files, own);
}

static const decoded_file *known_file(const following *f, const char *path) {
    for (const decoded_file *own = f->files.at; own < f->files.at + f->files.count; own++)
        if (!strcmp(own->source->path, path))
            return own;
    return NULL;
}

/* Messages name it by the first file's folder, as the caller gave that. */
static cad_source *source_at(task *t, const following *f, const char *path, const cad_source *referrer) {
    const char *first = f->files.at->source->name;
    size_t size = strlen(first) + strlen(path) + 1;
    char *name = TMP_RAW(t, char, size);
    snprintf(name, size, "%.*s%s", (int)(name_in_path(first) - first), first, path);

    cad_source *source = TMP(t, cad_source, 1);
    *source = (cad_source){name, path, .referrer = referrer};
    return source;
}

static void find_file(task *t, void *argument) {
    following *f = argument;
    const cad_product p = f->assembly->products.at[f->product];
    for (int by_name_alone = 0; by_name_alone < 2; by_name_alone++) {
        const char *path = path_of_reference(t, p.source, p.reference.path, by_name_alone);
        for (const cad_source *above = p.source; above; above = above->referrer)
            if (!strcmp(above->path, path))
                reject(t, "that file holds this one");
        if ((f->found = known_file(f, path)))
            return;

        input *in = TMP(t, input, 1);
        if (f->files.count > MAX_REFERENCED_FILES)
            fail(t, BATTEN_ERROR_LIMIT, "the assembly is past the limit of %d files", MAX_REFERENCED_FILES);
        if (!open_reference(t, f->assembly->model, f->first_path, path, in))
            continue;
        decode_file(t, f, in, source_at(t, f, path, p.source));
        f->found = &f->files.at[f->files.count - 1];
        return;
    }
    reject(t, f->first_path || f->assembly->model->supply ? "there is no such file beside the assembly, or below it"
                                                          : "that was not supplied");
}

static bool is_empty(const cad_product *p) {
    return !p->bodies.count && !p->instances.count && !p->reference.path;
}

/* The product gets an instance of each root of that file, or of the product that it names there. */
static void attach_file(task *t, void *argument) {
    following *f = argument;
    find_file(t, f);
    cad_product *products = f->assembly->products.at, *p = &products[f->product];
    const char *member = p->reference.member;
    for (size_t i = 0; !member && i < f->found->roots.count; i++)
        if (!is_empty(&products[f->found->roots.at[i]]))
            PUSH_TMP(t, p->instances, {(size_t)f->found->roots.at[i], .placement = NO_MOTION});
    for (size_t i = f->found->first; member && i < f->found->end && !p->instances.count; i++)
        if (products[i].name && !strcasecmp(products[i].name, member))
            PUSH_TMP(t, p->instances, {i, .placement = NO_MOTION});
    if (!p->instances.count && member)
        reject(t, "that file has nothing of the name \"%.100s\"", member);
    if (!p->instances.count)
        reject(t, "that file has no shape");
}

static void follow_reference(task *t, following *f) {
    cad_assembly *a = f->assembly;
    size_t known = a->products.count, known_styles = a->path_styles.count, known_files = f->files.count;
    bool is_attached = task_try(t, attach_file, f);
    if (f->files.count == known_files) {
        a->products.count = known;
        a->path_styles.count = known_styles;
    }
    for (size_t i = known; i < a->products.count; i++)
        a->products.at[i].is_root = false;
    if (is_attached)
        return;
    if (t->error.status != BATTEN_ERROR_INPUT && t->error.status != BATTEN_ERROR_FILE)
        fail_again(t);

    const cad_product *p = &a->products.at[f->product];
    char line[48] = "";
    if (t->blame.line)
        snprintf(line, sizeof line, "on its line %zu, ", t->blame.line);
    note_finding(t, a, FOUND_MISSING_FILE, (cad_site){p->source, p->reference.handle, .part = p->name},
                 "it is in another file, \"%.150s\", and is left out: %s%.400s", p->reference.path, line,
                 t->error.message + t->blame.cause);
}

/* A product that is only another file's one root becomes that, so that the tree has no level in between. */
static void take_in_roots(cad_assembly *a) {
    for (size_t i = a->products.count; i--;) {
        cad_product *p = &a->products.at[i];
        if (!p->reference.path || p->instances.count != 1)
            continue;
        const cad_product own = *p, *root = &a->products.at[p->instances.at->product];
        *p = *root;
        p->name = own.name ? own.name : root->name;
        p->is_root = own.is_root;
    }
}

void decode_with_references(task *t, cad_assembly *a, input *in, const char *path) {
    char *name = memcpy(TMP_RAW(t, char, t->place_length + 1), t->place, t->place_length + 1);
    cad_source *source = TMP(t, cad_source, 1);
    *source = (cad_source){name, .path = name_in_path(path ? path : name)};

    following f = {a, .first_path = path};
    decode_file(t, &f, in, source);
    for (; f.product < a->products.count; f.product++)
        if (a->products.at[f.product].reference.path)
            follow_reference(t, &f);
    take_in_roots(a);
}
