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

typedef struct {
    const batch *batch;
    bool has_region;
    uint32_t region;
} face_run;

static char *encode_faces(const void *context, size_t from, size_t to, char *at) {
    const face_run *run = context;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(run->batch, from, to, indices);
    for (size_t k = 0; k < to - from; k++) {
        *at = 3;
        at = mempcpy(at + 1, indices + 3 * k, 12);
        if (run->has_region)
            at = mempcpy(at, &run->region, 4);
    }
    return at;
}

static char *print_faces(const void *context, size_t from, size_t to, char *at) {
    const face_run *run = context;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(run->batch, from, to, indices);
    for (const uint32_t *own = indices; own < indices + 3 * (to - from); own += 3) {
        at = print_integer(print_integer(print_integer(at, 3, ' '), own[0], ' '), own[1], ' ');
        at = run->has_region ? print_integer(print_integer(at, own[2], ' '), run->region, '\n')
                             : print_integer(at, own[2], '\n');
    }
    return at;
}

static void put_vertices(task *t, void *user, const batch *b) {
    const mesh_file *f = user;
    put_items(t, f->output, 0, b->vertex_count, f->options.ascii ? 6 * (size_t)FLOAT_CHARS : sizeof(batten_vertex),
              f->options.ascii ? print_vertices : encode_vertices, b->vertices);
}

static void put_faces(task *t, void *user, const batch *b) {
    const mesh_file *f = user;
    size_t largest = f->options.ascii ? 5 * INTEGER_CHARS : 17;
    encoder *encode = f->options.ascii ? print_faces : encode_faces;
    if (!f->options.regions) {
        put_items(t, f->output, 0, b->triangle_count, largest, encode, &(face_run){.batch = b});
        return;
    }
    for (const strip *s = b->stage->strips.at; s < b->stage->strips.at + b->stage->strips.count; s++)
        put_items(t, f->output, s->first_triangle, strip_end(b->stage, s), largest, encode,
                  &(face_run){b, true, region_of(&f->regions, b, s)});
}

void write_ply(task *t, mesh_file *f) {
    put_text(t, f->output, "ply\nformat %s 1.0\ncomment batten, units %s\n",
             f->options.ascii ? "ascii" : "binary_little_endian", batten_model_units(f->mesh->model));
    for (size_t i = 0; i < f->regions.names.count; i++)
        put_text(t, f->output, "comment region %zu %s\n", i, f->regions.names.at[i]);
    put_text(t, f->output,
             "element vertex %" PRIu64 "\nproperty float x\nproperty float y\nproperty float z\n"
             "property float nx\nproperty float ny\nproperty float nz\n"
             "element face %" PRIu64 "\nproperty list uchar int vertex_indices\n%send_header\n",
             f->mesh->info.vertices, f->mesh->info.triangles, f->options.regions ? "property int region\n" : "");

    mesh_walk(t, f->mesh, &(walk){put_vertices, f, .stage = "writing", .done = {0, 0.6}});
    mesh_walk(t, f->mesh, &(walk){put_faces, f, .topology = true, .stage = "writing", .done = {0.6, 1}});
}
