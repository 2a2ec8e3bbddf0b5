/* Writing a renderer's picture as PNG. */
#include "engine/render/paint.h"
#include "formats/io/output.h"

#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-variable"
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

typedef struct {
    batten_renderer *renderer;
    const char *path;
} saving;

static void free_bytes(void *bytes) {
    free(*(void **)bytes);
}

static void save(task *t, void *argument) {
    const saving *s = argument;
    const uint8_t *pixels = read_picture(t, s->renderer);
    const canvas *c = s->renderer->canvas;
    unsigned char **bytes = defer(t, &t->scratch, sizeof *bytes, free_bytes);
    int size;
    *bytes = stbi_write_png_to_mem(pixels, 0, c->width, c->height, 4, &size);
    if (!*bytes)
        fail(t, BATTEN_ERROR_MEMORY, "out of memory");
    output *o = output_open(t, s->path);
    put_bytes(t, o, *bytes, (size_t)size);
    output_commit(t, o);
}

bool batten_renderer_write(batten_renderer *renderer, const char *path, batten_error *error) {
    return engine_run(renderer->engine, save, &(saving){renderer, path}, NULL, error);
}
