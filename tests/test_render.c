/* Pictures, against analytic outlines. */
#include "tests/picture.h"

TEST(a_balls_outline_is_a_circle) {
    batten_model *model = json_model(BALL);
    batten_renderer *r = renderer_of(model, 0);
    draw(r, BATTEN_VIEW(.azimuth = 20, .elevation = 35, .height = 2.4, .parallel = true));
    assert_disc(100, SIDE / 2.0, SIDE / 2.0, 1.1);
    draw(r, BATTEN_VIEW(.elevation = -70, .height = 2.4, .distance = 5));
    assert_disc(100 * 5 / sqrt(24), SIDE / 2.0, SIDE / 2.0, 1.1);
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

TEST(outlines_stay_smooth_at_10000_times) {
    for (int hole = 0; hole < 2; hole++) {
        batten_model *model = json_model(!hole ? BALL
                                               : "'surfaces': [{'type': 'nurbs', 'degree': [1,1], 'points': [[[-2,-2], "
                                                 "[-2,2]], [[2,-2], [2,2]]], 'loops': [[{'curve': {'type': 'ellipse', "
                                                 "'center': [0.5,0.5], 'a': [0.75,0.5], 'b': [0.5,0.75]}}]]}]");
        batten_renderer *r = renderer_of(model, 0);
        for (int zoom = 10; zoom <= 10000; zoom *= 10) {
            trying("zoom %d, trimmed %d", zoom, hole);
            draw(r, BATTEN_VIEW(.target = {cos(0.3), sin(0.3), 0}, .azimuth = -90, .elevation = 90,
                                .height = 2.4 / zoom, .distance = 5, .parallel = true));
            assert_disc(100.0 * zoom, SIDE / 2.0 - 100.0 * zoom * cos(0.3), SIDE / 2.0 + 100.0 * zoom * sin(0.3),
                        1.1 + hole);
            assert_at_most(frame.triangles, 200000);
        }
        batten_renderer_destroy(r);
        batten_model_destroy(model);
    }
}

static batten_model *without_colors(const batten_model *from) {
    batten_model *model = empty_model();
    for (size_t i = 0; batten_model_part(from, i); i++)
        assert_ok(batten_model_add_part(model, batten_model_part(from, i), &error));
    for (size_t i = 0; batten_model_solid(from, i); i++)
        assert_ok(batten_model_add_solid(model, batten_model_solid(from, i), &error));
    for (size_t i = 0; batten_model_surface(from, i); i++) {
        batten_surface plain = *batten_model_surface(from, i);
        plain.color = NULL;
        assert_ok(batten_model_add_surface(model, &plain, &error));
    }
    return model;
}

/* A crack shows the background, or the inside of the model, which is orange. */
static void assert_no_cracks(const char *path) {
    batten_model *given = read_model(path), *model = without_colors(given);
    batten_model_destroy(given);
    const meshed *m = mesh_of(model, 0, 0);
    assert_at_most(m->info.boundary_edges, 0);
    batten_renderer *r = renderer_of(model, 0);
    EACH_SEED(first, 10) {
        uint64_t seed = first;
        trying("%s, seed %d", path, (int)first);
        /* The first vertices lie on edges. */
        const batten_vertex *v =
            &m->arrays.vertices[(size_t)between(&seed, 0, fmin(100, (double)m->arrays.vertex_count))];
        batten_view view =
            *BATTEN_VIEW(.target = {v->position[0], v->position[1], v->position[2]}, .azimuth = between(&seed, 0, 360),
                         .elevation = between(&seed, -80, 80), .distance = 3 * diagonal_of(model),
                         .height = diagonal_of(model) * pow(10, -between(&seed, 0, 3)),
                         .pixel_error = first % 2 ? 3 : 0,
                         .overlays = first % 3 ? 0 : BATTEN_SHOW_ISO_LINES /* which the tessellator draws */);
        draw(r, &view);
        for (int y = 1; y < SIDE - 1; y++)
            for (int x = 1; x < SIDE - 1; x++) {
                bool across = !is_background(y, x - 1) && !is_background(y, x + 1),
                     along = !is_background(y - 1, x) && !is_background(y + 1, x);
                require(!(is_background(y, x) && across && along) && pixels[y][x][0] < pixels[y][x][2] + 20,
                        "there is a crack at %d, %d", x, y);
            }
    }
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

TEST(closed_models_have_no_cracks) {
    assert_no_cracks(source_path("tests/cases/surfaces/torus.json"));
    assert_no_cracks(source_path("examples/thick-dome.json"));
    assert_no_cracks(source_path("examples/wing.csv"));
}

/* Two patches of unlike rates meet in this view, and both are cut down to it. */
TEST(a_shared_side_reaches_the_edge_of_the_picture) {
    batten_model *model = read_model(source_path("examples/thick-dome.json"));
    batten_renderer *r = renderer_of(model, 0);
    for (int step = 0; step < 40; step++) {
        draw(r, BATTEN_VIEW(.target = {0.177894, 1.23728, 4.8 + 3e-4 * step}, .azimuth = 296.346, .elevation = -8.2733,
                            .distance = 3 * diagonal_of(model), .height = 0.0294289));
        for (int k = 0; k < SIDE * SIDE; k++)
            require(!is_background(k / SIDE, k % SIDE), "step %d has a hole at %d, %d", step, k % SIDE, k / SIDE);
    }
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

TEST(trimmed_solids_have_no_cracks) {
    assert_no_cracks(corpus_path("step/cocreate_io1.stp"));
    assert_no_cracks(corpus_path("step/rhino8_sliced_cylinder.stp"));
}

TEST(a_spent_budget_lowers_the_quality_evenly) {
    batten_model *model = json_model(BALL);
    batten_renderer *r = renderer_of(model, 6000);
    draw(r, BATTEN_VIEW(.height = 2.4, .parallel = true, .pixel_error = 0.01));
    assert_at_most(frame.vertices, 6000);
    assert_at_most(0.02, frame.pixel_error);
    assert_disc(100, SIDE / 2.0, SIDE / 2.0, 0.6 + frame.pixel_error);
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

TEST(only_what_changed_is_uploaded) {
    static double points[30][30][3], picture[sizeof pixels / sizeof(double)];
    for (int i = 0; i < 30; i++)
        for (int j = 0; j < 30; j++)
            memcpy(points[i][j], (double[]){i, j, sin(i + 0.5 * j)}, 24);
    batten_model *model = empty_model();
    batten_view view = *BATTEN_VIEW(.elevation = 20);
    assert_ok(batten_model_add_surface(
                  model, BATTEN_SURFACE(.points = points[0][0], .count = {30, 30}, .degree = {3, 3}), &error) &&
              batten_view_fit(&view, model, 1, &error));
    batten_renderer *r = renderer_of(model, 0);
    draw(r, &view);
    uint64_t whole = frame.uploaded_bytes;
    draw(r, &view);
    assert_int_equal(frame.uploaded_bytes, 0);
    memcpy(picture, pixels, sizeof pixels);
    assert_ok(batten_model_move_point(model, BATTEN_SURFACES, 0, 465, (double[]){15, 15, 20}, NULL, &error));
    draw(r, &view);
    assert_in_range(frame.uploaded_bytes, 1, whole / 10);
    assert_memory_not_equal(picture, pixels, sizeof pixels);
    memcpy(picture, pixels, sizeof pixels);
    batten_renderer_destroy(r);
    draw(r = renderer_of(model, 0), &view);
    assert_at_most(differing_bytes((uint8_t *)picture), 30);
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

/* A sheet beside a loft with caps, and so with seams. Its method is not local. */
TEST(a_drag_leaves_the_other_surfaces_alone) {
    batten_model *model = read_model(source_path("examples/fluted-dome.json"));
    static double points[4][4][3];
    for (int k = 0; k < 16; k++)
        memcpy(points[k / 4][k % 4], (double[]){5 + (k >> 2), k % 4, sin(k)}, 24);
    batten_view view = *BATTEN_VIEW(.elevation = 20, .azimuth = -90);
    const batten_interpolation *cubic = BATTEN_INTERPOLATION(.method = BATTEN_CUBIC);
    assert_ok(batten_model_add_surface(
                  model,
                  BATTEN_SURFACE(BATTEN_SURFACE_GRID, .points = points[0][0], .count = {4, 4}, .u = cubic, .v = cubic),
                  &error) &&
              batten_view_fit(&view, model, 1, &error));
    batten_renderer *r = renderer_of(model, 0);
    draw(r, &view);

    /* Only planning a part again would report progress. */
    static uint8_t followed[sizeof pixels];
    size_t plans = progress_calls;
    assert_ok(batten_model_move_point(model, BATTEN_SURFACES, 1, 5, (double[]){6, 1, 4}, NULL, &error));
    draw(r, &view);
    assert_true(plans > 0 && progress_calls == plans && frame.uploaded_bytes > 0);

    memcpy(followed, pixels, sizeof pixels);
    batten_renderer_set_model(r, model);
    draw(r, &view);
    assert_at_most(differing_bytes(followed), 30);
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

TEST(shadings_show_the_surfaces_own_derivatives) {
    batten_model *model = json_model("'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': "
                                     "[2,0,0], 'a': [3,0,0], 'b': [2,0,1]}}]");
    batten_renderer *r = renderer_of(model, 0);
    batten_view view =
        *BATTEN_VIEW(.azimuth = -90, .elevation = 90, .height = 8, .parallel = true, .shading = BATTEN_GAUSSIAN);
    draw(r, &view);
    const uint8_t *outer = pixels[SIDE / 2][SIDE / 2 + 80], *inner = pixels[SIDE / 2][SIDE / 2 + 40];
    assert_true(outer[0] > outer[2] + 20 && inner[2] > inner[0] + 20);
    view.shading = BATTEN_NORMALS;
    draw(r, &view);
    assert_near(outer[0], 255 * (1 + 20.5 / 30) / 2, 3);
    assert_near(inner[0], 255 * (1 - 19.5 / 30) / 2, 3);
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

TEST(each_overlay_shows) {
    static uint8_t plain[sizeof pixels];
    batten_model *model = read_model(source_path("examples/oscillating.json"));
    batten_view view = *BATTEN_VIEW(.azimuth = -55, .elevation = 25);
    assert_ok(
        batten_model_add_curve(
            model, BATTEN_CURVE(.points = (double[]){0, 0, 3, 4, 0, 7, 9, 0, 3}, .count = 3, .degree = 2), &error) &&
        batten_view_fit(&view, model, 1, &error));
    batten_renderer *r = renderer_of(model, 0);
    draw(r, &view);
    memcpy(plain, pixels, sizeof plain);
    for (view.overlays = 1; view.overlays <= BATTEN_SHOW_AXES; view.overlays *= 2) {
        draw(r, &view);
        require(memcmp(plain, pixels, sizeof plain) != 0, "overlay %u is not seen", view.overlays);
    }
    assert_refused(batten_renderer_draw(r, &view, 100000, 10, &error), "each side must be");
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

RUN_TESTS(T(a_balls_outline_is_a_circle), T(outlines_stay_smooth_at_10000_times), T(closed_models_have_no_cracks),
          T(a_shared_side_reaches_the_edge_of_the_picture), T(trimmed_solids_have_no_cracks),
          T(a_spent_budget_lowers_the_quality_evenly), T(only_what_changed_is_uploaded),
          T(a_drag_leaves_the_other_surfaces_alone), T(shadings_show_the_surfaces_own_derivatives),
          T(each_overlay_shows))
