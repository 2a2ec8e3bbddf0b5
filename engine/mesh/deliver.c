/* Handing a mesh to the caller, in arrays or in chunks. */
#include "engine/mesh/mesh.h"

enum { INDEX_SHARE = 16 * TRIANGLE_GROUP, CHUNK_TRIANGLES = 1 << 20 };

typedef struct {
    batten_mesh *mesh;
    batten_vertex *vertices;
    uint32_t *indices;
    batten_source *sources;
    bool (*receive)(void *user, const batten_chunk *);
    void *user;
    bool with_sources;
    const batch *batch;
    size_t from, to; /* the triangles that go to `indices` */
} delivery;

static void index_share(task *t, void *argument, size_t share) {
    (void)t;
    const delivery *d = argument;
    size_t from = d->from + share * INDEX_SHARE;
    batch_indices(d->batch, from, MIN(from + INDEX_SHARE, d->to), d->indices + 3 * share * INDEX_SHARE);
}

static void fill_indices(task *t, delivery *d, const batch *b, size_t from, size_t to) {
    d->batch = b;
    d->from = from;
    d->to = to;
    parallel_for(t, (to - from + INDEX_SHARE - 1) / INDEX_SHARE, index_share, d);
}

static void fill_arrays(task *t, void *user, const batch *b) {
    delivery *d = user;
    if (d->sources)
        batch_sources(t, b, d->sources + b->base + b->stage->first_vertex);
    if (d->indices) {
        fill_indices(t, d, b, 0, b->triangle_count);
        d->indices += 3 * b->triangle_count;
    }
}

static void read_mesh(task *t, void *argument) {
    delivery *d = argument;
    mesh_walk(t, d->mesh,
              &(walk){fill_arrays, d, .topology = !d->vertices, .unmeasured = true, .into = d->vertices,
                      .stage = "evaluating", .done = {0, 1}});
}

void mesh_read(task *t, batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources) {
    read_mesh(t, &(delivery){.mesh = mesh, .vertices = vertices, .indices = indices, .sources = sources});
}

bool batten_mesh_read(batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources,
                      batten_error *error) {
    return engine_run(mesh->engine, read_mesh,
                      &(delivery){.mesh = mesh, .vertices = vertices, .indices = indices, .sources = sources}, NULL,
                      error);
}

static void hand_over(task *t, const delivery *d, batten_chunk chunk) {
    chunk.size = sizeof chunk;
    if (d->receive && !d->receive(d->user, &chunk))
        fail(t, BATTEN_ERROR_CANCELLED, "cancelled");
}

static void stream_batch(task *t, void *user, const batch *b) {
    delivery *d = user;
    size_t mark = scratch_mark(t);
    batten_source *sources = d->with_sources ? TMP_RAW(t, batten_source, b->vertex_count) : NULL;
    if (sources)
        batch_sources(t, b, sources);
    hand_over(t, d,
              (batten_chunk){.vertices = b->vertices,
                             .sources = sources,
                             .first_vertex = b->base + b->stage->first_vertex,
                             .vertex_count = b->vertex_count});

    d->indices = TMP_RAW(t, uint32_t, 3 * MIN(b->triangle_count, CHUNK_TRIANGLES));
    for (size_t from = 0; from < b->triangle_count; from += CHUNK_TRIANGLES) {
        fill_indices(t, d, b, from, MIN(from + CHUNK_TRIANGLES, b->triangle_count));
        hand_over(t, d, (batten_chunk){.indices = d->indices, .triangle_count = d->to - from});
    }
    scratch_release(t, mark);
}

static void stream_mesh(task *t, void *argument) {
    delivery *d = argument;
    mesh_walk(t, d->mesh, &(walk){d->receive ? stream_batch : NULL, d, .stage = "evaluating", .done = {0, 1}});
}

bool batten_mesh_stream(batten_mesh *mesh, bool sources, bool (*receive)(void *user, const batten_chunk *), void *user,
                        batten_error *error) {
    return engine_run(mesh->engine, stream_mesh,
                      &(delivery){.mesh = mesh, .receive = receive, .user = user, .with_sources = sources}, NULL,
                      error);
}
