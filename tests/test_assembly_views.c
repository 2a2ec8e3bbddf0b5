/* Pictures of parts and their instances, and picks in them, against closed forms. */
#include "tests/picture.h"
#include "tests/plate.h"

#define FROM_ABOVE .azimuth = -90, .elevation = 90, .parallel = true, .distance = 30
#define BALL_SURFACE                                                                                                   \
    "'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [0,0,0], 'a': [0,0,-1], 'b': [1,0,0], 'angles': "  \
    "[0, 180]}"

static batten_model *field_of_plates(int side, int holes) {
    batten_model *model = empty_model();
    assert_ok(add_field(model, side, &error) && add_plate(model, holes, 1, &error));
    return model;
}

static void finish(batten_renderer *r, batten_model *model) {
    batten_renderer_destroy(r);
    batten_model_destroy(model);
}

static int drawn_pixels(void) {
    int count = 0;
    for (int k = 0; k < SIDE * SIDE; k++)
        count += !is_background(k / SIDE, k % SIDE);
    return count;
}

/* From a point to the nearest plate's outline, seen from above; negative inside. */
static double outside_plates(double x, double y) {
    return fmax(fabs(remainder(x - 0.5, 1.25)), fabs(remainder(y - 0.5, 1.25))) - 0.5;
}

TEST(a_crowd_costs_its_pixels_and_keeps_its_outlines) {
    batten_model *model = field_of_plates(100, 14);
    batten_renderer *r = renderer_of(model, 0);
    const double pixel = 1.0 / 10;
    draw(r, BATTEN_VIEW(FROM_ABOVE, .target = {60, 60, 0}, .height = pixel * SIDE));
    assert_int_equal(frame.instances, 10000);
    assert_in_range(frame.visible_instances, 19 * 19, 22 * 22);
    assert_at_most(frame.triangles, 100 * frame.visible_instances);
    assert_at_most(frame.pixel_error, 1);

    /* A pixel reaches half its width further than its middle. */
    for (int k = 0; k < SIDE * SIDE; k++) {
        int y = k / SIDE, x = k % SIDE;
        double out = outside_plates(60 + (x + 0.5 - SIDE / 2.0) * pixel, 60 - (y + 0.5 - SIDE / 2.0) * pixel) / pixel;
        require(fabs(out) < 1 || is_background(y, x) == (out > 0), "pixel %d, %d is wrong, %g from an outline", x, y,
                out);
    }

    draw(r, BATTEN_VIEW(FROM_ABOVE, .target = {62.5, 62.5, 0}, .height = 130));
    assert_int_equal(frame.visible_instances, 10000);
    assert_at_most(frame.triangles, 10 * SIDE * SIDE);
    finish(r, model);
}

TEST(a_ball_stays_round_beside_ten_thousand_specks) {
    batten_model *model = json_model(BALL);
    static double placements[10000][12];
    for (int k = 0; k < 10000; k++)
        memcpy(placements[k], (double[]){1, 0, 0, 50.0 + k, 0, 1, 0, 0, 0, 0, 1, 0}, sizeof *placements);
    assert_ok(batten_model_add_part(model, BATTEN_PART(.placements = *placements, .placement_count = 10000), &error) &&
              add_plate(model, 3, 1, &error));

    batten_renderer *r = renderer_of(model, 0);
    draw(r, BATTEN_VIEW(FROM_ABOVE, .height = 2.4));
    assert_disc(100, SIDE / 2.0, SIDE / 2.0, 1.1);
    assert_true(frame.visible_instances == 1 && frame.pixel_error <= 0.5);
    finish(r, model);
}

TEST(a_large_picture_takes_several_submissions) {
    static uint8_t whole[sizeof pixels];
    batten_model *model = field_of_plates(5, 5);
    batten_view view = *BATTEN_VIEW(.elevation = 40, .azimuth = 10, .overlays = BATTEN_SHOW_EDGES);
    assert_ok(batten_view_fit(&view, model, 1, &error));
    for (size_t budget = 0; budget <= 1000; budget += 1000) {
        memcpy(whole, pixels, sizeof whole);
        batten_renderer *r = renderer_of(model, budget);
        draw(r, &view);
        assert_in_range(frame.submissions, budget ? frame.triangles / (2 * budget) + 2 : 1, budget ? 100 : 1);
        batten_renderer_destroy(r);
    }
    assert_int_equal(differing_bytes(whole), 0);
    batten_model_destroy(model);
}

/* From the planner's triangles, and trimmed pixel by pixel, which iso-lines ask for. */
TEST(a_face_has_each_of_its_holes) {
    enum { HOLES = 32 };
    batten_model *model = empty_model();
    assert_ok(add_holed_face(model, HOLES, 0, &error));
    batten_renderer *r = renderer_of(model, 0);
    const double pixel = 0.4 / SIDE;
    for (int by_pixel = 0; by_pixel < 2; by_pixel++) {
        draw(r, BATTEN_VIEW(FROM_ABOVE, .target = {0.7, 0.3, 0}, .height = 0.4,
                            .overlays = by_pixel * BATTEN_SHOW_ISO_LINES));
        assert_int_equal(frame.patches, by_pixel);
        for (int k = 0; k < SIDE * SIDE; k++) {
            int y = k / SIDE, x = k % SIDE;
            double across = remainder(0.5 + (x + 0.5) * pixel - 0.5 / HOLES, 1.0 / HOLES);
            double along = remainder(0.5 - (y + 0.5) * pixel - 0.5 / HOLES, 1.0 / HOLES);
            double in = (PLATE_HOLE / HOLES - hypot(across, along)) / pixel;
            require(fabs(in) < 1.1 || is_background(y, x) == (in > 0), "pixel %d, %d is wrong", x, y);
        }
    }
    finish(r, model);
}

/* The halves of a ball have unlike patches, so a seam joins them. */
TEST(a_seam_does_not_show) {
    batten_model *model = json_model("'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': "
                                     "[0,0,0], 'a': [0,0,-1], 'b': [1,0,0], "
                                     "'angles': [0, 90]}}, {'type': 'revolution', 'angles': [17, 377], 'profile': "
                                     "{'type': 'ellipse', 'center': [0,0,0], "
                                     "'a': [0,0,-1], 'b': [1,0,0], 'angles': [90, 180]}}]");
    batten_renderer *r = renderer_of(model, 0);
    draw(r, BATTEN_VIEW(.elevation = 50, .azimuth = 30, .height = 2.4, .parallel = true, .shading = BATTEN_NORMALS,
                        .pixel_error = 0.1));
    for (int k = 0; k < SIDE * SIDE; k++) {
        int y = k / SIDE, x = k % SIDE;
        double right = (x + 0.5 - SIDE / 2.0) / 100, up = (SIDE / 2.0 - y - 0.5) / 100,
               square = 1 - right * right - up * up;
        if (square > 0.15)
            assert_near(pixels[y][x][2], 127.5 * (1 + up * cos(50 * M_PI / 180) + sqrt(square) * sin(50 * M_PI / 180)),
                        3);
    }
    finish(r, model);
}

static int darkest_between(int y, int from, int to) {
    int darkest = 255;
    for (int x = from; x <= to; x++)
        darkest = pixels[y][x][1] < darkest ? pixels[y][x][1] : darkest;
    return darkest;
}

TEST(edges_lie_between_faces_and_hollows_are_darker) {
    batten_model *model =
        json_model("'surfaces': [{'type': 'nurbs', 'degree': [1,1], 'points': [[[-1,-1], [-1,1]], [[0,-1], [0,1]]]},"
                   "{'type': 'nurbs', 'degree': [1,1], 'points': [[[0,-1], [0,1]], [[0.5,-1], [0.5,1]]]},"
                   "{'type': 'nurbs', 'degree': [1,1], 'points': [[[0.5,-1,0], [0.5,1,0]], [[1,-1,2], [1,1,2]]]}]");
    batten_renderer *r = renderer_of(model, 0);
    draw(r, BATTEN_VIEW(FROM_ABOVE, .height = 2.4));
    int flat = pixels[120][60][1];
    assert_near(darkest_between(120, 25, 150), flat, 1);
    assert_at_most(pixels[120][168][1], flat - 10);

    draw(r, BATTEN_VIEW(FROM_ABOVE, .height = 2.4, .overlays = BATTEN_SHOW_EDGES));
    assert_near(darkest_between(120, 25, 117), flat, 1);
    assert_at_most(darkest_between(120, 119, 120), 0.7 * flat);
    assert_at_most(darkest_between(120, 19, 20), 0.7 * flat);
    finish(r, model);
}

TEST(glass_and_a_clear_background) {
    batten_model *model =
        json_model("'surfaces': [{" BALL_SURFACE ", 'color': [1, 0, 0]}, {'type': 'nurbs', 'degree': [1,1], "
                   "'color': [0, 0, 1], 'transparency': 0.5, 'points': [[[0,-2,2], [0,2,2]], [[2,-2,2], [2,2,2]]]}]");
    batten_renderer *r = renderer_of(model, 0);
    draw(r, BATTEN_VIEW(FROM_ABOVE, .height = 4, .background = (double[]){0, 1, 0, 0}));
    const uint8_t *nothing = pixels[5][5], *ball = pixels[120][115], *both = pixels[120][125], *glass = pixels[5][200];
    assert_true(nothing[3] == 0 && ball[3] == 255 && both[3] == 255);
    assert_true(both[0] > 100 && both[0] < ball[0] - 30 && both[2] > ball[2] + 30);
    assert_true(glass[3] > 50 && glass[3] < 200 && glass[2] > 180 && glass[1] < 80);
    assert_refused(
        batten_renderer_draw(r, BATTEN_VIEW(.height = 1, .background = (double[]){2, 0, 0, 1}), 9, 9, &error),
        "background");
    finish(r, model);
}

static batten_pick pick_at(batten_renderer *r, const batten_view *view, double x, double y) {
    batten_pick pick = {.size = sizeof pick};
    assert_ok(batten_renderer_pick(r, view, SIDE, SIDE, x, y, &pick, &error));
    return pick;
}

/* Two balls side by side; the second placement mirrors. */
static batten_model *two_balls(void) {
    return json_model(
        "'parts': [{'name': 'ball', 'placements': [[1,0,0,-2, 0,1,0,0, 0,0,1,0], [-1,0,0,2, 0,1,0,0, 0,0,1,0]]}], "
        "'surfaces': [{" BALL_SURFACE ", 'part': 0}]");
}

TEST(a_section_is_filled) {
    batten_model *model = two_balls();
    batten_renderer *r = renderer_of(model, 0);
    for (int x = -2; x <= 2; x += 4) {
        batten_view view = *BATTEN_VIEW(FROM_ABOVE, .target = {x, 0, 0}, .height = 2, .section = {0, 0, 2, -1.2},
                                        .shading = BATTEN_NORMALS);
        draw(r, &view);
        assert_disc(0.8 * 120, SIDE / 2.0, SIDE / 2.0, 1.5);
        for (int k = 30; k < SIDE - 30; k++)
            assert_true(pixels[k][120][2] == 255 && abs(pixels[120][k][0] - 128) <= 1);

        batten_pick pick = pick_at(r, &view, 150, 120);
        assert_int_equal(pick.kind, BATTEN_FACE_CUT);
        assert_at_most(distance(pick.point, (double[]){x + 0.25, 0, -0.6}), 1e-9);
    }
    finish(r, model);

    /* The holes of a cut stay open. */
    r = renderer_of(model = field_of_plates(1, 2), 0);
    draw(r, BATTEN_VIEW(FROM_ABOVE, .target = {0.5, 0.5, 0}, .height = 1, .section = {0, 0, 1, 0.1}));
    assert_near(drawn_pixels(), SIDE * SIDE * (1 - M_PI * PLATE_HOLE * PLATE_HOLE), 4 * 2 * M_PI * 36);
    finish(r, model);
}

TEST(hiding_exploding_and_selecting) {
    batten_model *model = two_balls();
    batten_renderer *r = renderer_of(model, 0);
    batten_view view =
        *BATTEN_VIEW(FROM_ABOVE, .hidden = (bool[]){false, true, false}, .hidden_count = 3, .explode = 0.5);
    assert_ok(batten_view_fit(&view, model, 1, &error));
    assert_at_most(distance(view.target, (double[]){3, 0, 0}), 1e-3);
    draw(r, &view);
    assert_disc(120 / 1.08, SIDE / 2.0, SIDE / 2.0, 1.2);

    batten_pick pick = pick_at(r, &view, 120, 120);
    assert_true(pick.part == 1 && pick.instance == 2);
    assert_at_most(distance(pick.point, (double[]){2, 0, 1}) + distance(pick.shown, (double[]){3, 0, 1}), 2e-3);

    for (size_t instance = 1; instance <= 2; instance++)
        for (view.selected_face = 0; view.selected_face <= 1; view.selected_face++) {
            view.selected_instance = instance + 1;
            draw(r, &view);
            assert_int_equal(pixels[120][120][0] > pixels[120][120][2] + 40, instance == 2);
        }

    view.only = "nut*";
    assert_refused(batten_renderer_draw(r, &view, SIDE, SIDE, &error), "no part's name fits");
    view.only = "b?ll";
    draw(r, &view);
    assert_int_equal(frame.instances, 1);
    finish(r, model);
}

/* Each is a profile that turns about Z, and is picked from the side, 0.25 above the ground. */
TEST(a_pick_is_on_the_surface_itself) {
    const struct {
        const char *profile;
        batten_face_kind kind;
        double x, area, radius;
    } cases[] = {
        {"'type': 'nurbs', 'degree': 1, 'points': [[2,0,0], [2,0,1]]", BATTEN_FACE_CYLINDER, 2, 4 * M_PI, 2},
        {"'type': 'nurbs', 'degree': 1, 'points': [[2,0,0], [1,0,1]]", BATTEN_FACE_CONE, 1.75, 3 * M_PI * M_SQRT2,
         1.75},
        {"'type': 'ellipse', 'center': [0,0,0], 'a': [0,0,-2], 'b': [2,0,0], 'angles': [0, 180]", BATTEN_FACE_SPHERE,
         sqrt(4 - 0.0625), 16 * M_PI, 2},
        {"'type': 'ellipse', 'center': [2,0,0], 'a': [2.5,0,0], 'b': [2,0,0.5]", BATTEN_FACE_TORUS, 2 + sqrt(0.1875),
         4 * M_PI * M_PI, 2},
        {"'type': 'nurbs', 'degree': 2, 'points': [[1,0,0], [1,0,0.5], [2,0,1]]", BATTEN_FACE_FREE_FORM, 1.0625, 0, 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[300];
        snprintf(text, sizeof text, "'surfaces': [{'type': 'revolution', 'profile': {%s}}]", cases[i].profile);
        trying("%s", text);
        batten_model *model = json_model(text);
        batten_renderer *r = renderer_of(model, 0);
        const batten_view *view =
            BATTEN_VIEW(.azimuth = 0, .height = 6, .distance = 20, .parallel = true, .pixel_error = 2);
        batten_pick pick = pick_at(r, view, 120 + 20, 120 - 10);

        assert_int_equal(pick.kind, cases[i].kind);
        assert_at_most(distance(pick.point, (double[]){sqrt(cases[i].x * cases[i].x - 0.25), 0.5, 0.25}), 1e-9);
        assert_near(pick.radius, cases[i].radius, 1e-9);
        assert_true(cases[i].area == 0 || fabs(pick.area / cases[i].area - 1) < 1e-4);
        assert_int_equal(pick_at(r, view, 3, 3).kind, BATTEN_FACE_NONE);
        finish(r, model);
    }
}

TEST(a_pick_in_perspective_finds_a_trimmed_face) {
    batten_model *model = field_of_plates(2, 2);
    batten_renderer *r = renderer_of(model, 0);
    const batten_view *view =
        BATTEN_VIEW(.target = {1.75, 0.5, 0.2}, .azimuth = 20, .elevation = 50, .height = 2, .distance = 5);
    double m[16], away[3] = {0.4, -0.45, 0}, clip[4];
    batten_view_matrix(view, 1, m);
    for (int k = 0; k < 4; k++)
        clip[k] = m[k] * away[0] + m[4 + k] * away[1] + m[12 + k];

    batten_pick pick = pick_at(r, view, (clip[0] / clip[3] + 1) * SIDE / 2, (clip[1] / clip[3] + 1) * SIDE / 2);
    assert_true(pick.kind == BATTEN_FACE_PLANE && pick.face == 0 && pick.instance == 3);
    assert_at_most(distance(pick.point, (double[]){2.15, 0.05, 0.2}), 1e-7);
    assert_near(pick.area, 1 - M_PI * PLATE_HOLE * PLATE_HOLE, 1e-4);
    finish(r, model);
}

TEST(flaws_are_found_and_shown) {
    batten_model *model = empty_model();
    assert_ok(add_field(model, 1, &error) && add_holed_face(model, 1, 1, &error));
    batten_renderer *r = renderer_of(model, 0);
    batten_view view = *BATTEN_VIEW(.height = 1, .elevation = 30);
    batten_flaw flaws[20];
    size_t count;
    assert_ok(batten_renderer_find_flaws(r, &view, flaws, COUNT(flaws), &count, &error));
    assert_int_equal(count, 2);
    assert_near(fmin(flaws[0].radius, flaws[1].radius), PLATE_HOLE * M_SQRT2, 0.01);
    assert_at_most(distance(flaws[1].center, (double[]){0.5, 0.5, PLATE_THICKNESS}), 0.01);
    batten_model_destroy(model);

    batten_renderer_set_model(r, model = read_model(source_path("tests/cases/hostile/flawed/unclosed-loop.json")));
    assert_ok(batten_view_fit(&view, model, 1, &error) &&
              batten_renderer_find_flaws(r, &view, flaws, COUNT(flaws), &count, &error));
    assert_true(count == 2 && flaws[0].kind == BATTEN_FLAW_UNPROVEN && flaws[0].face == 1);
    assert_at_most(distance(flaws[0].center, (double[]){0.5, 0.5, 0}), 1e-6);

    static uint8_t plain[sizeof pixels];
    draw(r, &view);
    memcpy(plain, pixels, sizeof plain);
    view.overlays = BATTEN_SHOW_UNPROVEN;
    draw(r, &view);
    assert_at_most(100, differing_bytes(plain));
    finish(r, model);
}

TEST(the_legend_lies_below_the_model) {
    batten_model *model = json_model(BALL);
    batten_renderer *r = renderer_of(model, 0);
    batten_view view = *BATTEN_VIEW(.parallel = true, .shading = BATTEN_MEAN);
    assert_ok(batten_view_fit(&view, model, 1, &error));
    draw(r, &view);

    int gaps = 0; /* empty rows between the two */
    for (int y = SIDE * 17 / 20; y < SIDE * 37 / 40; y++)
        gaps += darkest_between(y, 0, SIDE - 1) == 255;
    assert_true(gaps > 3 && !is_background(SIDE * 8 / 10, 120) && !is_background(SIDE - 13, 120));
    finish(r, model);
}

RUN_TESTS(T(a_crowd_costs_its_pixels_and_keeps_its_outlines), T(a_ball_stays_round_beside_ten_thousand_specks),
          T(a_large_picture_takes_several_submissions), T(a_face_has_each_of_its_holes), T(a_seam_does_not_show),
          T(edges_lie_between_faces_and_hollows_are_darker), T(glass_and_a_clear_background), T(a_section_is_filled),
          T(hiding_exploding_and_selecting), T(a_pick_is_on_the_surface_itself),
          T(a_pick_in_perspective_finds_a_trimmed_face), T(flaws_are_found_and_shown),
          T(the_legend_lies_below_the_model))
