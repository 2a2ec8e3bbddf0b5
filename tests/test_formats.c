/* The readers of models: what they make, what they refuse, and that saving loses nothing. */
#include "tests/support.h"

#include <locale.h>

#define SQUARE "'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'points': [[[0,0], [0,1]], [[1,0], [1,1]]]"

TEST(bad_models_name_the_place) {
    static const char *const cases[][2] = {
        {SQUARE ", 'wieghts': 1}]",
         "test.json: surfaces[0]: the key \"wieghts\" is unknown; did you mean \"weights\"?"},
        {SQUARE ", 'weights': [[1,1], [0,1]]}]", "surfaces[0]: weights[1][0] is 0"},
        {SQUARE ", 'knots': [[0,0,1,1], [0,2,1,3]]}]", "surfaces[0], along v: knots[2] is 1"},
        {SQUARE ", 'knots': [[0,0,1], 'clamped']}]", "knots has 3 values"},
        {SQUARE ", 'copies': {'count': 1e9}}]", "surfaces[0].copies: count is 1000000000"},
        {SQUARE ", 'name': 'a', 'name': 'b'}]", "test.json:1:"},
        {"'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'points': [[[0,0], [0,1]], [[1,0]]]}]",
         "points[1] has 1 entries"},
        {"'surfaces': [{'type': 'nurbs', 'degree': [1, 33], 'points': [[[0,0], [0,1]], [[1,0], [1,1]]]}]",
         "degree[1] is 33"},
        {"'surfaces': [{'type': 'loft', 'guides': [{'type': 'point', 'at': [0,0]}, {'type': 'elipse'}]}]",
         "surfaces[0].guides[1]: the type \"elipse\" is unknown"},
        {"'curves': [{'type': 'through', 'points': [[0,0], [1e999,1]]}]", "test.json:1:"},
        {"'curves': [{'type': 'through', 'points': [[0,0], [1e99,1]]}]", "curves[0]: points[1]"},
        {"'curves': [{'type': 'through', 'points': [[0,0], ['1',1]]}]", "curves[0]: points[1] must be"},
        {"'units': 'furlong'", "units \"furlong\" are unknown"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_refused(try_json(cases[i][0]), cases[i][1]);
    assert_refused(batten_model_read(write_file("later.json", "{\"batten\": 3}"), NULL, &error),
                   "needs a later batten");
    assert_refused(batten_model_read(scratch_path("missing.json"), NULL, &error), "missing.json: cannot read");
}

TEST(a_model_as_people_type_it) {
    batten_model *model = json_model("// a note\n 'units': 'CM', /* and\n another */ 'curves': [{'name': 'a // b \\' # "
                                     ",]', 'type': 'Through', 'points': [[0,0,], [2,4], ], # the last\n},],");
    assert_string_equal(batten_model_curve(model, 0)->name, "a // b \" # ,]");
    assert_near(point_on_curve(model, 0, 0.5)[1], 2, 1e-15);
    batten_model_destroy(model);
    assert_refused(try_json("/* one\n two */ 'curves': [,]"), "test.json:2:");
}

TEST(a_file_cut_at_any_byte_is_read_or_refused) {
    static const char *const names[] = {"tests/data/plate.obj", "tests/data/saddle.bpt",   "tests/data/geomdl.json",
                                        "tests/data/foil.dat",  "tests/data/sections.csv", "examples/wing.csv"};
    for (size_t i = 0; i < COUNT(names); i++) {
        size_t size;
        char *text = read_file(source_path(names[i]), &size);
        for (size_t cut = 0; cut <= size; cut++) {
            batten_model *model = batten_model_parse(names[i], text, cut, NULL, &error);
            require(model || (cut < size && strstr(error.message, names[i])), "at %zu: %s", cut, error.message);
            batten_model_destroy(model);
        }
        free(text);
    }
}

static void keep_text(void *kept, const char *text, size_t size) {
    *(char **)kept = memcpy(calloc(size + 1, 1), text, size);
}

static void assert_saved_whole(const char *path) {
    batten_model *first = read_model(path);
    char *texts[2];
    assert_ok(batten_model_print(first, keep_text, &texts[0], &error));
    batten_model *second = batten_model_parse("saved.json", texts[0], strlen(texts[0]), NULL, &error);
    assert_ok(second && batten_model_print(second, keep_text, &texts[1], &error));
    assert_string_equal(texts[0], texts[1]);
    for (batten_kind kind = BATTEN_CURVES; kind < BATTEN_PARTS; kind++)
        for (size_t i = 0; i < batten_model_count(first, kind); i++) {
            double a[12] = {0}, b[12] = {0}, at[] = {0.3, 0.7, 0.4};
            assert_ok(batten_model_evaluate(first, kind, i, at, 1, a, &error) &&
                      batten_model_evaluate(second, kind, i, at, 1, b, &error));
            assert_memory_equal(a, b, sizeof a);
        }
    if (batten_model_count(first, BATTEN_SURFACES)) {
        double area = mesh_of(first, 0, 0)->facts.area;
        assert_near(mesh_of(second, 0, 0)->facts.area, area, 0);
    }
    free(texts[0]);
    free(texts[1]);
    batten_model_destroy(first);
    batten_model_destroy(second);
}

TEST(saving_loses_nothing) {
    static const char *const kinds[][2] = {{"examples", ".json"},
                                           {"examples", "wing.csv"},
                                           {"examples", "vase.csv"},
                                           {"tests/cases/curves", ".json"},
                                           {"tests/cases/surfaces", ".json"},
                                           {"tests/cases/hostile", ".json"},
                                           {"tests/saved", ".json"},
                                           {"tests/data", ""}};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        const path_list *files = files_in(source_path(kinds[k][0]), kinds[k][1]);
        for (size_t i = 0; i < files->count; i++)
            assert_saved_whole(files->at[i]);
    }
}

/* The files in tests/saved are never changed: every later batten must open them. */
TEST(models_saved_in_version_1) {
    static const struct {
        const char *name;
        double area, volume;
    } saved[] = {{"tests/saved/plate.json", 8 - M_PI / 4, 0},
                 {"tests/saved/frusta.json", 882 + 126 * 11.739356881873896, 7 * (441 + 220.5 + 110.25)},
                 {"tests/saved/sphere.json", 4 * M_PI * 3.137 * 3.137, 4 * M_PI * 3.137 * 3.137 * 3.137 / 3},
                 {"tests/saved/everything.json", 0, 2 * (2 * M_PI + M_PI / 3) + 3 * 4 * M_PI + 2}};
    for (size_t i = 0; i < COUNT(saved); i++) {
        batten_model *model = read_model(source_path(saved[i].name));
        const meshed *m = mesh_of(model, 2e-4, 0);
        assert_near(saved[i].area > 0 ? m->info.area / saved[i].area : 1, 1, 1e-4);
        assert_near(m->info.volume, saved[i].volume, m->info.area * 2e-4);
        batten_model_destroy(model);
    }
    batten_model *model = read_model(source_path("tests/saved/everything.json"));
    assert_string_equal(batten_model_units(model), "cm");
    assert_string_equal(batten_model_curve(model, 0)->name, "fitted");
    assert_near(batten_model_surface(model, 0)->color[1], 0.5, 0);
    assert_near(point_on_curve(model, 1, 1)[0], -1.25, 1e-12);
    batten_model_destroy(model);
    model = read_model(source_path("tests/saved/onion-dome.json"));
    assert_at_most(distance(point_on_surface(model, 0, 0.5, 0.25), (double[]){0, 3, 3}), 1e-12);
    batten_model_destroy(model);
}

TEST(patch_files) {
    batten_model *listed = read_model(source_path("tests/data/saddle.bpt")),
                 *indexed = read_model(source_path("tests/data/indexed.bpt"));
    assert_at_most(distance(point_on_surface(listed, 0, 0.25, 0.5), (double[]){0.25, 0.5, 0.125}), 1e-14);
    assert_at_most(distance(point_on_surface(listed, 1, 0.5, 0), (double[]){1.5, 0, 0.25}), 1e-14);
    assert_at_most(distance(point_on_surface(indexed, 0, 0.25, 0.5), (double[]){0.75, 1.5, 1.125}), 1e-14);
    batten_model_destroy(listed);
    batten_model_destroy(indexed);
    assert_refused(batten_model_read(write_file("short.bpt", "1\n1 1\n0 0 0\n0 1 0\n"), NULL, &error),
                   "short.bpt:4: the file ends");
}

TEST(every_basis_of_free_form_obj) {
    batten_model *model = read_model(source_path("tests/data/bases.obj"));
    assert_int_equal(batten_model_count(model, BATTEN_CURVES), 5);
    for (size_t i = 0; i < 5; i++)
        for (int k = 0; k <= 4; k++)
            assert_at_most(distance(point_on_curve(model, i, k / 4.0), (double[]){k / 4.0, k * k / 16.0, 0}), 1e-14);
    batten_model_destroy(model);
    assert_refused(batten_model_read(write_file("mesh.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), NULL, &error),
                   "only polygons");
    assert_refused(
        batten_model_read(write_file("far.obj", "v 0 0 0\ncstype bezier\ndeg 1\ncurv 0 1 1 2\n"), NULL, &error),
        "far.obj:4: there is no vertex 2");
}

TEST(trims_of_obj_and_geomdl) {
    for (int k = 0; k < 2; k++) {
        batten_model *model = read_model(source_path(k ? "tests/data/geomdl.json" : "tests/data/plate.obj"));
        assert_near(mesh_of(model, 1e-5, 0)->facts.area, k ? 8 - 4.0 / 3 : 8 - M_PI / 4, 1e-4);
        batten_model_destroy(model);
    }
}

TEST(public_files) {
    static const char *const names[] = {"bpt/teapot_newell_indexed.bpt",         "bpt/teapot_tall_crlf.bpt",
                                        "geomdl/cylinder_rational.json",         "geomdl/hammer_trimmed_rw3dm.json",
                                        "obj/tinynurbs_rational_curve_only.obj", "grid/volcano.csv"};
    for (size_t i = 0; i < COUNT(names); i++)
        assert_saved_whole(corpus_path(names[i]));
    assert_refused(batten_model_read(corpus_path("geomdl/compas_cylinder_other_schema.json"), NULL, &error),
                   "neither a batten model");
}

/* The locale is made by the tests' build. */
TEST(a_decimal_comma_changes_no_byte) {
    static const char *const outputs[] = {"a.json", "a.obj", "a.stl", "a.ply", "a.glb", "a.svg"};
    char *first[COUNT(outputs)];
    size_t sizes[COUNT(outputs)], size;
    bool is_german = setlocale(LC_ALL, "de_DE.UTF-8") || setlocale(LC_ALL, "German");
    if (!is_german || *localeconv()->decimal_point != ',')
        skip();

    for (int round = 0; round < 2; round++, setlocale(LC_ALL, "C")) {
        batten_model *model = read_model(source_path("tests/saved/everything.json"));
        assert_ok(batten_model_loft_files(model, (const char *[]){source_path("tests/data/sections.csv")}, 1, NULL,
                                          NULL, &error));
        batten_mesh *mesh = batten_tessellate(engine, model, NULL, &error);
        for (size_t i = 0; i < COUNT(outputs); i++) {
            const char *path = scratch_path(outputs[i]);
            assert_ok(!i       ? batten_model_write(model, path, &error)
                      : i == 5 ? batten_model_draw(model, path, &error)
                               : batten_mesh_write(mesh, path, BATTEN_WRITE_OPTIONS(.ascii = true), &error));
            char *bytes = read_file(path, round ? &size : &sizes[i]);
            first[i] = round ? first[i] : bytes;
            if (!round)
                continue;
            require(size == sizes[i] && !memcmp(bytes, first[i], size), "%s differs", outputs[i]);
            free(bytes);
            free(first[i]);
        }
        batten_mesh_destroy(mesh);
        batten_model_destroy(model);
    }
}

TEST(a_path_is_utf8) {
    const char *path = scratch_path("Gr\u00f6\u00dfe \u90e8\u54c1 \U0001f642.json");
    batten_model *model = read_model(source_path("tests/cases/surfaces/sphere.json"));
    assert_ok(batten_model_write(model, path, &error));
    batten_model_destroy(model);

    assert_near(files_in(scratch_path(""), "\u90e8\u54c1 \U0001f642")->count, 1, 0);
    model = read_model(path);
    assert_near(batten_model_count(model, BATTEN_SURFACES), 1, 0);
    batten_model_destroy(model);
}

TEST(a_file_in_use_is_replaced_whole_or_kept) {
    const char *path = write_file("in-use.json", "old");
    FILE *in_use = fopen(path, "rb");
    batten_model *model = empty_model();
#ifdef _WIN32
    assert_refused(batten_model_write(model, path, &error), "in-use.json: cannot write");
    const char expected = 'o';
#else
    assert_ok(batten_model_write(model, path, &error));
    const char expected = '{';
#endif
    assert_int_equal(fgetc(in_use), 'o');
    fclose(in_use);

    char *text = read_file(path, NULL);
    assert_int_equal(*text, expected);
    free(text);
    batten_model_destroy(model);
}

RUN_TESTS(T(a_path_is_utf8), T(a_file_in_use_is_replaced_whole_or_kept), T(bad_models_name_the_place),
          T(a_model_as_people_type_it), T(a_file_cut_at_any_byte_is_read_or_refused), T(saving_loses_nothing),
          T(models_saved_in_version_1), T(patch_files), T(every_basis_of_free_form_obj), T(trims_of_obj_and_geomdl),
          T(public_files), T(a_decimal_comma_changes_no_byte))
