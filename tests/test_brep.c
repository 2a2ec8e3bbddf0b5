/* Bodies, faces, edges and their measures, against closed forms. */
#include "tests/support.h"

typedef struct {
    batten_model *model;
    batten_brep *brep;
} opened;

static opened open_model(batten_model *model) {
    opened made = {model, batten_brep_create(model, &error)};
    assert_ok(made.brep);
    return made;
}

static opened open_case(const char *name) {
    char path[256];
    snprintf(path, sizeof path, "tests/cases/%s", name);
    trying("%s", name);
    return open_model(read_model(source_path(path)));
}

static void close_case(opened o) {
    batten_brep_destroy(o.brep);
    batten_model_destroy(o.model);
}

static batten_measures measures_of(opened o, batten_scope scope, size_t index) {
    batten_measures found = {.size = sizeof found};
    assert_ok(batten_brep_measure(o.brep, scope, index, &found, &error));
    return found;
}

static const batten_face_info *face_of_kind(opened o, batten_face_kind kind) {
    size_t index = 0;
    while (batten_brep_face(o.brep, index) && batten_brep_face(o.brep, index)->kind != kind)
        index++;
    assert_non_null(batten_brep_face(o.brep, index));
    return batten_brep_face(o.brep, index);
}

TEST(measures_are_exact) {
    const struct {
        const char *file;
        double area, volume;
    } cases[] = {{"dialects/far-from-origin.step", 350 * M_PI, 750 * M_PI},
                 {"dialects/whole-sphere-rectangle.step", 4 * M_PI, 4 * M_PI / 3},
                 {"dialects/tangent-void.step", 2400 + 144 * M_PI, 8000 - 288 * M_PI},
                 {"dialects/iges-whole-sphere.igs", 2400 + 144 * M_PI, 8000 - 288 * M_PI},
                 {"dialects/external_parts/fixture.step", 2080 + 88 * M_PI, 3200 + 72 * M_PI}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        opened o = open_case(cases[i].file);
        batten_measures whole = measures_of(o, BATTEN_OF_MODEL, 0);
        assert_true(whole.is_closed);
        assert_near(whole.area / cases[i].area, 1, 1e-6);
        assert_near(whole.volume / cases[i].volume, 1, 1e-6);
        close_case(o);
    }
}

/* Of radius 5 and height 30, along Z, a quarter of a kilometre out. */
TEST(a_cylinder_has_its_figures_and_its_inertia) {
    opened o = open_case("dialects/far-from-origin.step");
    batten_measures whole = measures_of(o, BATTEN_OF_MODEL, 0);
    assert_near(distance(whole.center, (double[]){250000, 120000, 10015}), 0, 1e-6);
    assert_near(whole.inertia[2][2] / whole.volume, 25 / 2.0, 1e-5);
    assert_near(whole.inertia[0][0] / whole.volume, (3 * 25 + 900) / 12.0, 1e-5);
    assert_near(whole.inertia[0][2] / whole.volume, 0, 1e-5);

    const batten_face_info *wall = face_of_kind(o, BATTEN_FACE_CYLINDER), *lid = face_of_kind(o, BATTEN_FACE_PLANE);
    assert_near(wall->radius, 5, 1e-8);
    assert_near(fabs(wall->axis[2]), 1, 1e-9);
    assert_false(wall->is_concave);
    assert_int_equal(wall->neighbour_count, 2);
    assert_int_equal(lid->neighbour_count, 1);
    assert_ptr_equal(batten_brep_face(o.brep, lid->neighbours[0]), wall);

    double rim = 0;
    assert_int_equal(lid->loop_count, 1);
    for (size_t k = 0; k < lid->loops->count; k++) {
        batten_edge_curve curve = {.size = sizeof curve};
        assert_ok(batten_brep_describe_edge(o.brep, lid->loops->edges[k], &curve, &error));
        assert_int_equal(curve.kind, BATTEN_EDGE_CIRCLE);
        assert_near(curve.radius, 5, 1e-7);
        rim += curve.length;
    }
    assert_near(rim, 10 * M_PI, 1e-6);
    close_case(o);
}

TEST(a_void_is_a_shell_of_its_body) {
    opened o = open_case("dialects/tangent-void.step");
    const batten_body_info *cube = batten_brep_body(o.brep, 0);
    assert_null(batten_brep_body(o.brep, 1));
    assert_true(cube->type == BATTEN_BODY_SOLID && cube->shells == 2 && cube->voids == 1 && cube->face_count == 7);

    const batten_face_info *ball = face_of_kind(o, BATTEN_FACE_SPHERE);
    assert_true(ball->lines_void && ball->is_concave);
    assert_near(ball->radius, 6, 1e-8);
    close_case(o);
}

static void assert_loops_close(opened o, const batten_face_info *f) {
    for (const batten_loop *loop = f->loops; loop < f->loops + f->loop_count; loop++)
        for (size_t k = 0; k < loop->count; k++) {
            size_t next = (k + 1) % loop->count;
            assert_int_equal(batten_brep_edge(o.brep, loop->edges[k])->vertices[!loop->reversed[k]],
                             batten_brep_edge(o.brep, loop->edges[next])->vertices[loop->reversed[next]]);
        }
}

TEST(loops_close_and_pass_each_edge_both_ways) {
    static const char *const files[] = {"dialects/named-bodies.step",
                                        "dialects/iges-ball-lost.igs",
                                        "step/void.step",
                                        "step/torus.step",
                                        "step/faceted.step",
                                        "iges/sewn.igs"};
    for (size_t i = 0; i < COUNT(files); i++) {
        opened o = open_case(files[i]);
        int balances[256] = {0};
        for (size_t index = 0; batten_brep_face(o.brep, index); index++) {
            const batten_face_info *f = batten_brep_face(o.brep, index);
            assert_loops_close(o, f);
            for (const batten_loop *loop = f->loops; loop < f->loops + f->loop_count; loop++)
                for (size_t k = 0; k < loop->count; k++)
                    balances[loop->edges[k]] += loop->reversed[k] ? -1 : 1;
        }

        for (size_t index = 0; batten_brep_edge(o.brep, index); index++) {
            const batten_edge_info *e = batten_brep_edge(o.brep, index);
            double ends[6];
            assert_true(e->face_count == 2 && !balances[index]);
            assert_ok(batten_brep_evaluate_edge(o.brep, index, (double[]){0, 1}, 2, ends, &error));
            for (size_t k = 0; k < 2; k++)
                assert_near(distance(ends + 3 * k, batten_brep_vertex(o.brep, e->vertices[k])), 0, 1e-4);
        }
        close_case(o);
    }
}

/* A cone of radius 3 and height 4, of which the base is a cap. */
TEST(a_loft_is_a_body_with_a_mass) {
    opened o = open_model(json_model(
        "'units': 'm', 'bodies': [{'name': 'tip', 'type': 'solid', 'material': 'oak', 'density': 700}], 'surfaces': "
        "[{'type': 'loft', 'body': 0, 'caps': true, 'generatrix': {'method': 'linear'}, 'guides': [{'type': 'point', "
        "'at': [0,0,4]}, {'type': 'ellipse', 'center': [0,0,0], 'a': [3,0,0], 'b': [0,3,0]}]}]"));
    const batten_body_info *tip = batten_brep_body(o.brep, 0);
    assert_string_equal(tip->name, "tip");
    assert_string_equal(tip->material, "oak");
    assert_true(tip->face_count == 2 && face_of_kind(o, BATTEN_FACE_PLANE)->is_cap);

    batten_measures own = measures_of(o, BATTEN_OF_BODY, 0);
    assert_near(own.area, 24 * M_PI, 1e-6);
    assert_near(own.mass / 700, 12 * M_PI, 1e-6);
    assert_near(own.mass_center[2], 1, 1e-7);
    assert_near(own.mass_inertia[2][2] / own.mass, 0.3 * 9, 1e-7);
    close_case(o);
}

TEST(a_part_measures_the_same_in_a_coarse_mesh) {
    opened o = open_case("step/assembly.step");
    batten_mesh *mesh = batten_tessellate(engine, o.model, BATTEN_MESH_OPTIONS(.tolerance = 1), &error);
    batten_part_info pin = {.size = sizeof pin};
    assert_ok(mesh && batten_mesh_describe_part(mesh, 1, &pin, &error));
    assert_near(pin.volume / measures_of(o, BATTEN_OF_PART, 1).volume, 1, 1e-12);
    batten_mesh_destroy(mesh);
    close_case(o);
}

TEST(what_is_not_there_is_refused) {
    opened o = open_case("step/cylinder.step");
    batten_measures found = {.size = sizeof found};
    batten_edge_curve curve = {.size = sizeof curve};
    assert_false(batten_brep_measure(o.brep, BATTEN_OF_BODY, 1, &found, &error));
    assert_false(batten_brep_measure(o.brep, BATTEN_OF_FACE, 3, &found, &error));
    assert_false(batten_brep_describe_edge(o.brep, 99, &curve, &error));

    assert_ok(batten_model_add_surface(o.model, batten_model_surface(o.model, 0), &error));
    assert_refused(batten_brep_measure(o.brep, BATTEN_OF_MODEL, 0, &found, &error), "changed");
    close_case(o);
}

/* A program of release 1.1 has a shorter struct, into which it copies the `size` too. */
TEST(an_earlier_program_can_copy_a_surface) {
    batten_model *from = read_model(source_path("tests/cases/step/sphere.step")), *to = empty_model();
    batten_surface copy;
    memset(&copy, 0xff, sizeof copy);
    memcpy(&copy, batten_model_surface(from, 0), offsetof(batten_surface, body));
    copy.part = 0;
    assert_ok(batten_model_add_surface(to, &copy, &error));
    batten_model_destroy(from);
    solid_of(to, 0.01);
}

static bool supply_slab(void *user, const char *path, const void **bytes, size_t *size) {
    *bytes = user;
    *size = strlen(user);
    return !strcmp(path, "slab.stp");
}

TEST(from_memory_only_supplied_files_are_read) {
    const char *path = source_path("tests/cases/dialects/external_parts/fixture.step");
    char *slab = read_file(source_path("tests/cases/dialects/external_parts/slab.stp"), NULL);
    char *root = read_file(path, NULL);
    assert_refused(batten_model_parse(path, root, strlen(root), NULL, &error), "another file");

    const batten_model_options *options = BATTEN_MODEL_OPTIONS(.supply = supply_slab, .supply_user = slab);
    batten_model *model = batten_model_parse("fixture.step", root, strlen(root), options, &error);
    assert_ok(model);
    const batten_diagnostic *lost = batten_model_finding(model, 0);
    assert_true(lost && lost->is_fault && lost->line && strstr(lost->cause, "dowel.stp"));
    assert_string_equal(lost->kind, "missing_file");

    opened o = open_model(model);
    assert_near(measures_of(o, BATTEN_OF_MODEL, 0).volume, 3200, 1e-6);
    close_case(o);
    free(root);
    free(slab);
}

RUN_TESTS(T(measures_are_exact), T(a_cylinder_has_its_figures_and_its_inertia), T(a_void_is_a_shell_of_its_body),
          T(loops_close_and_pass_each_edge_both_ways), T(a_loft_is_a_body_with_a_mass),
          T(a_part_measures_the_same_in_a_coarse_mesh), T(what_is_not_there_is_refused),
          T(an_earlier_program_can_copy_a_surface), T(from_memory_only_supplied_files_are_read))
