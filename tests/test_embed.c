/* Inside another program: chunks, sources, hooks, old and new structs, and engines side by side. */
#include "tests/support.h"

#include <pthread.h>

typedef struct {
    mesh_arrays whole;
    size_t vertices, triangles, chunks, stop_at;
} receiver;

static bool compare_chunk(void *user, const batten_chunk *c) {
    receiver *r = user;
    if (c->vertex_count) {
        assert_int_equal(c->first_vertex, r->vertices);
        assert_memory_equal(c->vertices, r->whole.vertices + r->vertices, c->vertex_count * sizeof *c->vertices);
        assert_memory_equal(c->sources, r->whole.sources + r->vertices, c->vertex_count * sizeof *c->sources);
    }
    r->vertices += c->vertex_count;
    for (size_t k = 0; k < 3 * c->triangle_count; k++)
        require(c->indices[k] < r->vertices && c->indices[k] == r->whole.indices[3 * r->triangles + k],
                "index %zu differs", k);
    r->triangles += c->triangle_count;
    return ++r->chunks != r->stop_at;
}

TEST(chunks_make_the_same_mesh_as_arrays) {
    batten_model *model = read_model(source_path("tests/cases/surfaces/sphere.json"));
    batten_mesh *mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = 2e-5), &error);
    assert_ok(mesh);
    receiver r = {.whole = arrays_of(mesh), .stop_at = 1};
    assert_refused(batten_mesh_stream(mesh, true, compare_chunk, &r, &error), "cancelled");
    r = (receiver){.whole = r.whole};
    assert_ok(batten_mesh_stream(mesh, true, compare_chunk, &r, &error));
    assert_true(r.chunks > 2 && r.vertices == r.whole.vertex_count && r.triangles == r.whole.triangle_count);
    arrays_free(&r.whole);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

TEST(sources_lead_back_to_their_vertices) {
    static const char *const names[] = {"examples/wing.csv", "tests/data/saddle.bpt", "tests/data/plate.obj"};
    for (size_t i = 0; i < COUNT(names); i++) {
        batten_model *model = read_model(source_path(names[i]));
        const mesh_arrays *m = &mesh_of(model, 0, 0)->arrays;
        for (size_t k = 0; k < m->vertex_count; k++) {
            const float *p = m->vertices[k].position;
            assert_at_most(distance(point_on_surface(model, m->sources[k].face, m->sources[k].u, m->sources[k].v),
                                    (double[]){p[0], p[1], p[2]}),
                           1e-5 * diagonal_of(model));
        }
        batten_model_destroy(model);
    }
}

static bool stop_halfway(void *user, const char *stage, double fraction) {
    (void)user;
    return strcmp(stage, "writing") != 0 || fraction < 0.5;
}

TEST(cancelling_leaves_the_old_file) {
    batten_model *model = read_model(source_path("examples/onion-dome.json"));
    batten_engine *own =
        batten_engine_create(BATTEN_ENGINE_OPTIONS(.hooks = BATTEN_HOOKS(.progress = stop_halfway)), &error);
    batten_mesh *mesh = batten_tessellate(own, model, BATTEN_MESH_OPTIONS(.grid = {1000, 1100}), &error);
    assert_ok(mesh);
    assert_refused(batten_mesh_write(mesh, write_file("old.stl", "as it was"), NULL, &error), "cancelled");
    assert_int_equal(error.status, BATTEN_ERROR_CANCELLED);
    char *text = read_file(scratch_path("old.stl"), NULL);
    assert_string_equal(text, "as it was");
    assert_int_equal(files_in(scratch_path(""), "")->count, 1);
    free(text);
    batten_mesh_destroy(mesh);
    batten_engine_destroy(own);
    batten_model_destroy(model);
}

TEST(a_shorter_struct_is_neither_read_nor_written_past_its_size) {
    batten_model *model = read_model(source_path("examples/onion-dome.json"));
    batten_mesh *mesh = batten_tessellate(
        engine, model, &(batten_mesh_options){offsetof(batten_mesh_options, angle), 0.1, -1, {1, 1}, .max_edge = -1},
        &error);
    assert_ok(mesh);
    batten_mesh_info info = {offsetof(batten_mesh_info, triangles), .triangles = 7};
    batten_mesh_describe(mesh, &info);
    assert_true(info.vertices > 0 && info.triangles == 7);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

typedef struct {
    const batten_model *model;
    double tolerance;
    size_t differences;
    mesh_arrays alone;
} worker;

static void *mesh_again_and_again(void *argument) {
    worker *w = argument;
    batten_engine *own = batten_engine_create(
        BATTEN_ENGINE_OPTIONS(.backend = getenv("BATTEN_TEST_DEVICE") ? BATTEN_VULKAN : BATTEN_CPU), NULL);
    for (int round = 0; round < 10; round++) {
        batten_mesh *mesh =
            own ? batten_tessellate(own, w->model, BATTEN_MESH_OPTIONS(.tolerance = w->tolerance), NULL) : NULL;
        mesh_arrays m = mesh ? arrays_of(mesh) : (mesh_arrays){0};
        w->differences +=
            !m.vertices || m.vertex_count != w->alone.vertex_count ||
            memcmp((char *)m.vertices, (char *)w->alone.vertices, m.vertex_count * sizeof *m.vertices) != 0;
        arrays_free(&m);
        batten_mesh_destroy(mesh);
    }
    batten_engine_destroy(own);
    return NULL;
}

TEST(two_engines_on_two_threads) {
#ifdef __EMSCRIPTEN__
    skip();
#endif
    batten_model *model = read_model(source_path("examples/fluted-dome.json"));
    worker workers[2] = {{model, .tolerance = 0.01}, {model, .tolerance = 0.003}};
    pthread_t threads[2];
    for (int k = 0; k < 2; k++) {
        batten_mesh *mesh =
            batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = workers[k].tolerance), &error);
        assert_ok(mesh);
        workers[k].alone = arrays_of(mesh);
        batten_mesh_destroy(mesh);
    }
    for (int k = 0; k < 2; k++)
        assert_int_equal(pthread_create(&threads[k], NULL, mesh_again_and_again, &workers[k]), 0);
    for (int k = 0; k < 2; k++) {
        assert_int_equal(pthread_join(threads[k], NULL), 0);
        assert_int_equal(workers[k].differences, 0);
        arrays_free(&workers[k].alone);
    }
    batten_model_destroy(model);
}

RUN_TESTS(T(chunks_make_the_same_mesh_as_arrays), T(sources_lead_back_to_their_vertices),
          T(cancelling_leaves_the_old_file), T(a_shorter_struct_is_neither_read_nor_written_past_its_size),
          T(two_engines_on_two_threads))
