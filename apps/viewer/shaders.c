#include "apps/viewer/shaders.h"

#include <stdlib.h>
#include <string.h>

#ifdef BATTEN_HAS_SHADERC
#include <glob.h>
#include <shaderc/shaderc.h>

struct compiled {
    glob_t files;
    shaderc_compilation_result_t results[];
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

struct compiled *compile_shaders(const char *folder, batten_error *error) {
    char pattern[PATH_SIZE];
    glob_t files;
    snprintf(pattern, sizeof pattern, "%s/*.{comp,vert,frag}", folder);
    if (glob(pattern, GLOB_BRACE, NULL, &files)) {
        snprintf(error->message, sizeof error->message, "%s has no shaders", folder);
        return NULL;
    }
    struct compiled *c = calloc(1, sizeof *c + files.gl_pathc * sizeof(shaderc_compilation_result_t));
    shaderc_compiler_t compiler = shaderc_compiler_initialize();
    shaderc_compile_options_t options = shaderc_compile_options_initialize();
    if (!c || !compiler || !options)
        give_up("out of memory");
    c->files = files;
    shaderc_compile_options_set_include_callbacks(options, include, forget, (void *)folder);
    for (size_t i = 0; c && i < files.gl_pathc; i++) {
        size_t size;
        char *source = read_source(files.gl_pathv[i], &size), kind = strrchr(files.gl_pathv[i], '.')[1];
        c->results[i] = shaderc_compile_into_spv(compiler, source, size,
                                                 kind == 'c'   ? shaderc_compute_shader
                                                 : kind == 'v' ? shaderc_vertex_shader
                                                               : shaderc_fragment_shader,
                                                 files.gl_pathv[i], "main", options);
        free(source);
        if (shaderc_result_get_compilation_status(c->results[i]) != shaderc_compilation_status_success) {
            snprintf(error->message, sizeof error->message, "%s", shaderc_result_get_error_message(c->results[i]));
            free_shaders(c);
            c = NULL;
        }
    }
    shaderc_compile_options_release(options);
    shaderc_compiler_release(compiler);
    return c;
}

const uint32_t *compiled_shader(void *compiled, const char *name, size_t *bytes) {
    const struct compiled *c = compiled;
    for (size_t i = 0; c && i < c->files.gl_pathc; i++)
        if (!strcmp(strrchr(c->files.gl_pathv[i], '/') + 1, name)) {
            *bytes = shaderc_result_get_length(c->results[i]);
            return (const uint32_t *)shaderc_result_get_bytes(c->results[i]);
        }
    return NULL;
}

void free_shaders(struct compiled *c) {
    for (size_t i = 0; c && i < c->files.gl_pathc; i++)
        shaderc_result_release(c->results[i]);
    if (c)
        globfree(&c->files);
    free(c);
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
