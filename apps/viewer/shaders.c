#include "apps/viewer/shaders.h"

#include <stdlib.h>
#include <string.h>

#ifdef BATTEN_HAS_SHADERC
#include <shaderc/shaderc.h>

/* A list. */
struct compiled {
    struct compiled *next;
    shaderc_compilation_result_t result;
    char name[];
};

static char *read_source(const char *path, size_t *size) {
    char *text = NULL;
    FILE *file = fopen(path, "r");
    ssize_t got = file ? getdelim(&text, size, 0, file) : -1;
    *size = got < 0 ? 0 : (size_t)got;
    if (file)
        fclose(file);
    return text ? text : calloc(1, 1);
}

static shaderc_include_result *include(void *folder, const char *name, int type, const char *from, size_t depth) {
    (void)type, (void)from;
    shaderc_include_result *result = calloc(1, sizeof *result + PATH_SIZE);
    if (!result)
        give_up("out of memory");
    result->source_name = (char *)(result + 1);
    snprintf((char *)(result + 1), PATH_SIZE, "%s/%s", (char *)folder, name);
    result->content = read_source(depth < 32 ? result->source_name : "", &result->content_length);
    result->source_name_length = result->content_length ? strlen(result->source_name) : 0;
    return result;
}

static void forget(void *folder, shaderc_include_result *result) {
    (void)folder;
    free((char *)result->content);
    free(result);
}

typedef struct {
    const char *folder;
    shaderc_compiler_t compiler;
    shaderc_compile_options_t options;
    struct compiled *list;
} compiling;

static void compile_file(void *user, const char *name) {
    static const char *const extensions[] = {
        [shaderc_vertex_shader] = "vert", [shaderc_fragment_shader] = "frag", [shaderc_compute_shader] = "comp"};
    size_t kind = 0;
    while (kind < COUNT(extensions) && strcmp(extension_of(name), extensions[kind]) != 0)
        kind++;
    if (kind == COUNT(extensions) || *name == '.')
        return;

    compiling *c = user;
    struct compiled *own = malloc(sizeof *own + strlen(name) + 1);
    if (!own)
        give_up("out of memory");
    memcpy(own->name, name, strlen(name) + 1);
    own->next = c->list;
    c->list = own;

    char path[PATH_SIZE];
    size_t size = 0;
    snprintf(path, sizeof path, "%s/%s", c->folder, name);
    char *source = read_source(path, &size);
    own->result = shaderc_compile_into_spv(c->compiler, source, size, kind, path, "main", c->options);
    free(source);
}

struct compiled *compile_shaders(const char *folder, batten_error *error) {
    compiling c = {folder, shaderc_compiler_initialize(), shaderc_compile_options_initialize(), NULL};
    if (!c.compiler || !c.options)
        give_up("out of memory");
    shaderc_compile_options_set_include_callbacks(c.options, include, forget, (void *)folder);
    folder_visit(folder, compile_file, &c);
    shaderc_compile_options_release(c.options);
    shaderc_compiler_release(c.compiler);

    if (!c.list)
        snprintf(error->message, sizeof error->message, "%s has no shaders", folder);
    for (const struct compiled *own = c.list; own; own = own->next)
        if (shaderc_result_get_compilation_status(own->result) != shaderc_compilation_status_success) {
            snprintf(error->message, sizeof error->message, "%s", shaderc_result_get_error_message(own->result));
            free_shaders(c.list);
            return NULL;
        }
    return c.list;
}

const uint32_t *compiled_shader(void *compiled, const char *name, size_t *bytes) {
    for (const struct compiled *c = compiled; c; c = c->next)
        if (!strcmp(c->name, name)) {
            *bytes = shaderc_result_get_length(c->result);
            return (const uint32_t *)shaderc_result_get_bytes(c->result);
        }
    return NULL;
}

void free_shaders(struct compiled *c) {
    for (struct compiled *next; c; c = next) {
        next = c->next;
        shaderc_result_release(c->result);
        free(c);
    }
}

#else

struct compiled *compile_shaders(const char *folder, batten_error *error) {
    (void)error;
    give_up("--shaders %s needs libshaderc; install libshaderc-dev, glslang-dev and spirv-tools, and build again",
            folder);
}

const uint32_t *compiled_shader(void *compiled, const char *name, size_t *bytes) {
    (void)compiled, (void)name, (void)bytes;
    return NULL;
}

void free_shaders(struct compiled *c) {
    (void)c;
}

#endif
