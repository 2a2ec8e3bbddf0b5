/* PLY, binary and text. */
#include "formats/meshes/writers.h"

#include <inttypes.h>
#include <string.h>

static char *encode_vertices(const void *vertices, size_t from, size_t to, char *at) {
    return mempcpy(at, (const batten_vertex *)vertices + from, (to - from) * sizeof(batten_vertex));
}

static char *print_vertices(const void *vertices, size_t from, size_t to, char *at) {
    for (const batten_vertex *v = vertices; from < to; from++)
        at = print_triple(print_triple(at, "", v[from].position, POSITION_DIGITS, ' '), "", v[from].normal,
                          NORMAL_DIGITS, '\n');
    return at;
}

static char *encode_faces(const void *b, size_t from, size_t to, char *at) {
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(b, from, to, indices);
    for (size_t k = 0; k < to - from; k++, at += 13) {
        *at = 3;
        memcpy(at + 1, indices + 3 * k, 12);
    }
    return at;
}

static char *print_faces(const void *b, size_t from, size_t to, char *at) {
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(b, from, to, indices);
    for (size_t k = 0; k < 3 * (to - from); k++)
        at = print_integer(k % 3 ? at : print_integer(at, 3, ' '), indices[k], k % 3 == 2 ? '\n' : ' ');
    return at;
}

static void put_vertices(task *t, void *user, const batch *b) {
    const mesh_file *f = user;
    put_items(t, f->output, 0, b->vertex_count, f->ascii ? 6 * (size_t)FLOAT_CHARS : sizeof(batten_vertex),
              f->ascii ? print_vertices : encode_vertices, b->vertices);
}

static void put_faces(task *t, void *user, const batch *b) {
    const mesh_file *f = user;
    put_items(t, f->output, 0, b->triangle_count, f->ascii ? 4 * INTEGER_CHARS : 13,
              f->ascii ? print_faces : encode_faces, b);
}

void write_ply(task *t, mesh_file *f) {
    put_text(t, f->output,
             "ply\nformat %s 1.0\ncomment batten, units %s\nelement vertex %" PRIu64 "\n"
             "property float x\nproperty float y\nproperty float z\nproperty float nx\nproperty float ny\nproperty "
             "float nz\n"
             "element face %" PRIu64 "\nproperty list uchar int vertex_indices\nend_header\n",
             f->ascii ? "ascii" : "binary_little_endian", batten_model_units(f->mesh->model), f->mesh->info.vertices,
             f->mesh->info.triangles);
    mesh_walk(t, f->mesh, &(walk){put_vertices, f, .stage = "writing", .done = {0, 0.6}});
    mesh_walk(t, f->mesh, &(walk){put_faces, f, .topology = true, .stage = "writing", .done = {0.6, 1}});
}
