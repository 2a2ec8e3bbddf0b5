/* STL, binary and text. */
#include "formats/meshes/writers.h"

#include <stdio.h>
#include <string.h>

enum { FACET_BYTES = 50, FACET_CHARS = 12 * FLOAT_CHARS + 80 };

INLINE vecf facet_normal(const batten_vertex *const *corners) {
    double normal[3], scale = 1 / (facet_cross(corners, normal) + 1e-300);
    return (vecf){(float)(normal[0] * scale), (float)(normal[1] * scale), (float)(normal[2] * scale), 0};
}

static char *encode_binary(const void *b, size_t from, size_t to, char *at) {
    const batten_vertex *corners[3 * ENCODED_AT_ONCE];
    batch_corners(b, from, to, corners);
    for (size_t k = 0; k < 3 * (to - from); k += 3, at += FACET_BYTES) {
        vecf normal = facet_normal(corners + k);
        memcpy(at, &normal, 16); /* each 16-byte copy's last float is overwritten by the next */
        memcpy(at + 12, corners[k], 16);
        memcpy(at + 24, corners[k + 1], 16);
        memcpy(at + 36, corners[k + 2], 12);
        memset(at + 48, 0, 2);
    }
    return at;
}

static char *encode_text(const void *b, size_t from, size_t to, char *at) {
    static const char end[] = "endloop\nendfacet\n";
    const batten_vertex *corners[3 * ENCODED_AT_ONCE];
    batch_corners(b, from, to, corners);
    for (size_t k = 0; k < 3 * (to - from); k += 3) {
        vecf normal = facet_normal(corners + k);
        at = print_triple(at, "facet normal ", (float[]){normal[0], normal[1], normal[2]}, NORMAL_DIGITS, '\n');
        for (size_t i = 0; i < 3; i++)
            at = print_triple(at, i ? "vertex " : "outer loop\nvertex ", corners[k + i]->position, POSITION_DIGITS,
                              '\n');
        at = mempcpy(at, end, sizeof end - 1);
    }
    return at;
}

static void put_facets(task *t, void *user, const batch *b) {
    const mesh_file *f = user;
    put_items(t, f->output, 0, b->triangle_count, f->ascii ? FACET_CHARS : FACET_BYTES,
              f->ascii ? encode_text : encode_binary, b);
}

void write_stl(task *t, mesh_file *f) {
    struct {
        char title[80];
        uint32_t count;
    } header = {.count = (uint32_t)f->mesh->info.triangles};
    snprintf(header.title, sizeof header.title, "batten, units %s", batten_model_units(f->mesh->model));
    if (f->ascii)
        put_text(t, f->output, "solid batten\n");
    else
        put_bytes(t, f->output, &header, sizeof header);
    mesh_walk(t, f->mesh, &(walk){put_facets, f, .stage = "writing", .done = {0, 1}});
    if (f->ascii)
        put_text(t, f->output, "endsolid batten\n");
}
