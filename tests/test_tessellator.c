/* A caller's own frames, whose triangles are copied out and held to closed forms. */
#include "tests/host.h"

enum { BUDGET = 100000, VERTICES = 64, INDICES = VERTICES + BUDGET * sizeof(batten_frame_vertex) };
enum { INDEX_BYTES = BUDGET * sizeof(uint32_t[6]), SIDE = 1000 };

typedef struct {
    batten_frame frame;
    host_buffer copy;
} kept_frame;

/* An eye on the Z axis that looks down it, with depth from 0 at a distance of 1 to 1 far away. The picture's middle is
 * the point (aside, 0, 0), and it spans 2 / zoom at a distance of 1. */
static batten_camera camera_at(double distance, double zoom, double aside) {
    return *BATTEN_CAMERA(.matrix = {zoom, 0, 0, 0, 0, -zoom, 0, 0, 0, 0, -1, -1, 0, 0, -1, 0},
                          .origin = {aside, 0, distance}, .width = SIDE, .height = SIDE);
}

static kept_frame record(batten_tessellator *tessellator, const host_commands *c, const batten_camera *camera) {
    kept_frame f = {{.size = sizeof f.frame}, host_buffer_make(INDICES + INDEX_BYTES)};
    assert_ok(batten_tessellator_record(tessellator, c->handle, camera, &f.frame, &error));
    vkCmdCopyBuffer(c->handle, f.frame.draw, f.copy.handle, 1,
                    &(VkBufferCopy){.size = sizeof(VkDrawIndexedIndirectCommand)});
    vkCmdCopyBuffer(c->handle, f.frame.vertices, f.copy.handle, 1, &(VkBufferCopy){0, VERTICES, INDICES - VERTICES});
    vkCmdCopyBuffer(c->handle, f.frame.indices, f.copy.handle, 1, &(VkBufferCopy){0, INDICES, INDEX_BYTES});
    return f;
}

static size_t triangles_in(const kept_frame *f) {
    return ((const VkDrawIndexedIndirectCommand *)f->copy.bytes)->indexCount / 3;
}

static void corners_of(const kept_frame *f, size_t triangle, double corners[3][3]) {
    const batten_frame_vertex *vertices = (const batten_frame_vertex *)(f->copy.bytes + VERTICES);
    const uint32_t *indices = (const uint32_t *)(f->copy.bytes + INDICES) + 3 * triangle;
    for (int k = 0; k < 9; k++)
        corners[k / 3][k % 3] = f->frame.center[k % 3] + vertices[indices[k / 3]].position[k % 3];
}

/* Between the triangles and the plane z = 0. */
static double volume_of(const kept_frame *f) {
    double volume = 0, p[3][3];
    for (size_t i = 0; i < triangles_in(f); i++) {
        corners_of(f, i, p);
        double area = ((p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1])) / 2;
        volume += area * (p[0][2] + p[1][2] + p[2][2]) / 3;
    }
    return volume;
}

static batten_tessellator *tessellator_of(const batten_model *model, size_t frames_in_flight) {
    batten_tessellator *made =
        batten_tessellator_create(engine, model, BATTEN_TESSELLATOR_OPTIONS(BUDGET, frames_in_flight), &error);
    assert_ok(made);
    return made;
}

static batten_model *ball(void) {
    return json_model("'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [0,0,0], "
                      "'a': [0,0,-1], 'b': [1,0,0], 'angles': [0, 180]}}]");
}

static kept_frame one_frame(batten_tessellator *tessellator, batten_camera camera) {
    host_commands c = host_begin();
    kept_frame f = record(tessellator, &c, &camera);
    host_run(&c, 1);
    return f;
}

TEST(a_ball_is_within_the_cameras_pixel_error) {
    batten_model *model = ball();
    batten_tessellator *tessellator = tessellator_of(model, 0);
    size_t last_count = 0;
    for (int distance = 300; distance >= 3; distance /= 10) {
        trying("from %d", distance);
        batten_camera camera = camera_at(distance, 2, 0);
        camera.pixel_error = 0.1;
        kept_frame f = one_frame(tessellator, camera);
        assert_true(f.frame.closed && !f.frame.trimmed);
        assert_at_most(2 * last_count, triangles_in(&f));
        last_count = triangles_in(&f);

        double p[3][3];
        for (size_t i = 0; i < triangles_in(&f); i++) {
            corners_of(&f, i, p);
            double middle[3];
            for (int k = 0; k < 3; k++) {
                assert_near(hypot(hypot(p[k][0], p[k][1]), p[k][2]), 1, 1e-6);
                middle[k] = (p[0][k] + p[1][k] + p[2][k]) / 3;
            }
            double pixel = (distance - middle[2]) / SIDE;
            assert_at_most(1 - hypot(hypot(middle[0], middle[1]), middle[2]), camera.pixel_error * pixel);
        }
        assert_near(volume_of(&f), 4 * M_PI / 3, 4 * M_PI * camera.pixel_error * (distance + 1) / SIDE);
        host_buffer_free(&f.copy);
    }

    kept_frame away = one_frame(tessellator, camera_at(5, 2, 20));
    assert_int_equal(triangles_in(&away), 0);
    host_buffer_free(&away.copy);
    batten_tessellator_destroy(tessellator);
    batten_model_destroy(model);
}

/* Over the unit square, a biquadratic net whose middle point is at height h encloses h / 9. */
TEST(each_frame_in_flight_has_its_own_edit) {
    enum { IN_FLIGHT = 3 };
    batten_model *model = json_model("'surfaces': [{'type': 'nurbs', 'degree': [2, 2], 'points': [[[0,0], [0,0.5], "
                                     "[0,1]], [[0.5,0], [0.5,0.5], [0.5,1]], [[1,0], [1,0.5], [1,1]]]}]");
    batten_tessellator *tessellator = tessellator_of(model, IN_FLIGHT);
    batten_camera camera = camera_at(4, 2, 0);
    for (int round = 0; round < 2; round++) {
        host_commands commands[IN_FLIGHT];
        kept_frame frames[IN_FLIGHT];
        for (int i = 0; i < IN_FLIGHT; i++) {
            double to[3] = {0.5, 0.5, round + 0.3 * i};
            assert_ok(batten_model_move_point(model, BATTEN_SURFACES, 0, 4, to, NULL, &error));
            commands[i] = host_begin();
            frames[i] = record(tessellator, &commands[i], &camera);
        }

        host_run(commands, IN_FLIGHT);
        for (int i = 0; i < IN_FLIGHT; i++) {
            assert_near(volume_of(&frames[i]), (round + 0.3 * i) / 9, 0.002);
            host_buffer_free(&frames[i].copy);
        }
    }

    kept_frame still = one_frame(tessellator, camera);
    assert_int_equal(still.frame.uploaded_bytes, 0);
    host_buffer_free(&still.copy);
    batten_tessellator_destroy(tessellator);
    batten_model_destroy(model);
}

TEST(a_bad_camera_is_refused) {
    batten_model *model = ball();
    assert_refused(batten_tessellator_create(engine, model, BATTEN_TESSELLATOR_OPTIONS(.frames_in_flight = 17), &error),
                   "from 1 to 16");
    batten_tessellator *tessellator = tessellator_of(model, 0);
    batten_camera cameras[] = {camera_at(5, 0, 0), camera_at(NAN, 2, 0), camera_at(5, 2, 0), camera_at(5, 2, 0)};
    cameras[2].width = 0;
    cameras[3].pixel_error = -1;

    host_commands c = host_begin();
    batten_frame frame = {.size = sizeof frame};
    for (size_t i = 0; i < COUNT(cameras); i++)
        assert_refused(batten_tessellator_record(tessellator, c.handle, &cameras[i], &frame, &error), "camera");
    host_discard(&c);
    batten_tessellator_destroy(tessellator);
    batten_model_destroy(model);
}

RUN_TESTS(T(a_ball_is_within_the_cameras_pixel_error), T(each_frame_in_flight_has_its_own_edit),
          T(a_bad_camera_is_refused))
