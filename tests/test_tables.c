/* Tables as people save them: sections, airfoils, stations, offsets and heights. */
#include "tests/support.h"

/* Of a NACA four-digit section of unit chord and thickness, by integrating its formula. */
#define NACA_AREA (10 * (0.2969 * 2 / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1015 / 5))

static batten_model *try_files(const char *const *paths, size_t count, const batten_table_options *table, bool mirror) {
    trying("%s", *paths);
    batten_model *model = empty_model();
    if (batten_model_loft_files(model, paths, count, table, BATTEN_LOFT_OPTIONS(.mirror = mirror), &error))
        return model;
    batten_model_destroy(model);
    return NULL;
}

static batten_model *try_table(const char *text, const batten_table_options *table, bool mirror) {
    return try_files((const char *[]){write_file("table.csv", text)}, 1, table, mirror);
}

static double volume_of(batten_model *model) {
    assert_ok(model);
    return solid_of(model, 2e-5 * diagonal_of(model))->facts.volume;
}

/* Each is a prism of height 4 over a right triangle with legs 1.5 and 2.5. */
TEST(spellings_of_one_table) {
    static const char *const spellings[] = {
        "section,x,y,z\n1,0,0,0\n1,1.5,0,0\n1,0,2.5,0\n2,0,0,4\n2,1.5,0,4\n2,0,2.5,4\n",
        "\xef\xbb\xbfZ (mm), Station, Y (mm), X "
        "(mm)\r\n0,a,0,0\r\n0,a,0,1.5\r\n0,a,2.5,0\r\n4,b,0,0\r\n4,b,0,1.5\r\n4,b,2.5,0",
        "Ma\xdf"
        "e der Probe 7;;\r;;\rx;y;z\r0;0;0\r1,5;0;0\r0;2,5;0\r0;0;4\r1,5;0;4\r0;2,5;4\r;;\r",
        "# no header\n0 0 0\n1.5 0 0\n0 2.5 0 # a note\n\n0 0 4\n1.5E0 0 4\n0 +2.5 4\n",
        "\"x\"\t\"y\"\t\"z\"\t\"note\"\n0\t0\t0\ta, b\n1,5\t0\t0\n0\t2,5\t0\n\n\n0\t0\t4\n1,5\t0\t4\n0\t2,5\t4\n",
        "x [mm],y [cm],z [m]\n0,0,0\n1.5,0,0\n0,0.25,0\n0,0,0.004\n1.5,0,0.004\n0,0.25,0.004\n",
        "section,x,y,z\n1,0,0,0\n2,0,0,4\n1,1.5,0,0\n2,1.5,0,4\n1,0,2.5,0\n2,0,2.5,4\n1,0,0,0\n2,0,0,4\n"};
    for (size_t i = 0; i < COUNT(spellings); i++) {
        assert_near(volume_of(try_table(spellings[i], NULL, false)), 7.5, 1e-5);
        assert_logged("2 closed sections of 3 points");
    }
    char wide[400] = "\xff\xfe";
    for (size_t k = 0; spellings[0][k]; k++)
        wide[2 + 2 * k] = spellings[0][k];
    assert_near(volume_of(batten_model_parse("wide.csv", wide, 2 + 2 * strlen(spellings[0]), NULL, &error)), 7.5, 1e-5);
}

TEST(options_say_what_the_columns_are) {
    const char *text = "9 0 0 1 0\n9 0 3 1 0\n9 0 0 1 5\n9 2 0 2 0\n9 2 3 2 0\n9 2 0 2 5\n";
    assert_near(
        volume_of(try_table(text, BATTEN_TABLE_OPTIONS(.columns = "-,z,x,section,y", .scale = {1, 1, 10}), false)), 150,
        1e-4);
    assert_refused(try_table(text, BATTEN_TABLE_OPTIONS(.columns = "x,y,zed"), false), "\"zed\" is unknown");
}

TEST(a_file_for_each_section) {
    const char *paths[] = {write_file("a.txt", "0 0 0\n2 0 0\n2 1 0\n0 1 0\n"),
                           write_file("b.csv", "x,y,z\n2,1,3\n2,0,3\n0,0,3\n0,1,3\n")};
    assert_near(volume_of(try_files(paths, 2, NULL, false)), 6, 1e-5);
}

TEST(bad_tables_name_the_line) {
    static const char *const cases[][2] = {
        {"x,y,z\n0,0,0\n1,0,0\n0,one,0\n0,0,1\n1,0,1\n0,1,1\n", "table.csv:4: \"one\" in column 2"},
        {"x,y,z\n0,0,0\n1,0,0\n0,#N/A,0\n0,0,1\n1,0,1\n0,1,1\n", "table.csv:4: \"#N/A\""},
        {"x,y,z\n0,0,0\n1,0,0\n0,nan,0\n0,0,1\n1,0,1\n0,1,1\n", "table.csv:4: "},
        {"x,y,z\n0,0,0\n1,0\n0,1,0\n0,0,1\n1,0,1\n0,1,1\n", "table.csv:3: column 3 has no value"},
        {"x,y,z\n0,0,0\n1,5,0,0\n0,1,0\n0,0,1\n1,0,1\n0,1,1\n", "table.csv:3: this row has 4 numbers"},
        {"x\ty\tz\n0\t0\t0\n1,500\t0\t0\n0\t1\t0\n", "table.csv:3: the comma in \"1,500\""},
        {"section,x,y,z\n1,0,0,0\n1,1,0,0\n1,1,1,0\n1,0,1,0\n2,0,0,1\n2,1,0,1\n",
         "table.csv:6: section 2 has 2 points"},
        {"\n \n", "table.csv: the file is empty"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_refused(try_table(cases[i][0], NULL, false), cases[i][1]);
    batten_model *model = empty_model();
    assert_refused(batten_model_fit_file(model, write_file("p.csv", "x,y\n0,0\nNaN,1\n2,4\n3,9\n"), NULL, NULL, &error),
                   "p.csv:3: \"NaN\"");
    batten_model_destroy(model);
}

TEST(wings_by_name_and_from_stations) {
    const batten_table_options *size = BATTEN_TABLE_OPTIONS(.chord = 200, .span = 500);
    double straight = NACA_AREA * 0.12 * 200 * 200 * 500, box[6];
    assert_near(volume_of(try_files((const char *[]){"NACA 0012"}, 1, size, false)) / straight, 1, 2e-3);
    batten_model *model = try_files((const char *[]){source_path("tests/data/foil.dat")}, 1, size, false);
    assert_ok(model && batten_model_bounds(model, box, &error));
    assert_at_most(distance(box, (double[]){0, 0, -12}) + distance(box + 3, (double[]){200, 500, 12}), 0.1);
    assert_near(volume_of(model) / straight, 1, 5e-3);
    double tapered =
        volume_of(try_table("Position,Chord,Twist,Airfoil\n0,200,3,NACA 0012\n500,100,3,naca0012\n", NULL, false));
    assert_near(tapered / straight, 7.0 / 12, 2e-3);
}

TEST(every_public_airfoil) {
    char *table = read_file(corpus_path("reference.tsv"), NULL);
    int count = 0;
    for (char *name = table; (name = strstr(name, "\nairfoil/")); count++) {
        char *end = strchr(++name, '\t');
        double area = strtod(end, NULL);
        *end = 0;
        batten_model *model =
            try_files((const char *[]){corpus_path(name)}, 1, BATTEN_TABLE_OPTIONS(.chord = 200, .span = 500), false);
        assert_near(volume_of(model) / (area * 200 * 200 * 500), 1, 0.02);
        assert_int_equal(strstr(logged, "warning") != NULL, strstr(name, "naca2412") != NULL);
        name = end + 1;
    }
    assert_int_equal(count, 11);
    free(table);
}

TEST(the_nrel_blade) {
    const char *table = files_in(corpus_path("airfoil/blade_nrel5mw"), "lade")->at[0];
    batten_model *model = try_files(&table, 1, NULL, false);
    double box[6];
    assert_ok(model && batten_model_bounds(model, box, &error));
    assert_near(box[4] - box[1], 61.5, 0.01);
    assert_logged("19 closed sections");
    assert_null(strstr(logged, "warning"));
    solid_of(model, 0.005);
}

TEST(the_wigley_hull_as_a_matrix) {
    char text[8000], *at = text + sprintf(text, "station");
    for (int i = -1; i <= 20; i++) {
        at += i < 0 ? 0 : sprintf(at, "\n%d", 5 * i);
        for (int j = 0; j <= 8; j++)
            at += sprintf(at, ",%.6f", i < 0 ? 0.75 * j : 5 * (1 - pow(i / 10.0 - 1, 2)) * (1 - pow(j / 8.0 - 1, 2)));
    }
    assert_near(volume_of(try_table(text, NULL, true)) / (4.0 / 9 * 100 * 10 * 6), 1, 0.005);
}

TEST(public_hulls) {
    batten_model *model = try_files((const char *[]){corpus_path("hull/wigley_long_format.csv")}, 1, NULL, true);
    double b[6];
    assert_ok(model && batten_model_bounds(model, b, &error));
    assert_near(volume_of(model) / (4.0 / 9 * (b[3] - b[0]) * (b[4] - b[1]) * (b[5] - b[2])), 1, 0.005);
    assert_refused(try_files((const char *[]){corpus_path("hull/pdstrip_sections_geomet.txt")}, 1, NULL, true),
                   "geomet.txt: batten does not read PDStrip");
}

static double side_of(const double *a, const double *b, const double *p) {
    return (b[0] - a[0]) * (p[2] - a[2]) - (b[2] - a[2]) * (p[0] - a[0]);
}

/* Whether a wing's section, seen along the span, crosses itself. */
static bool section_crosses(const batten_model *model, double u) {
    enum { POINTS = 400 };
    static double p[POINTS + 1][3];
    for (int j = 0; j <= POINTS; j++)
        memcpy(p[j], point_on_surface(model, 0, u, (double)j / POINTS), sizeof p[j]);

    for (int i = 0; i < POINTS; i++)
        for (int j = i + 2; j < POINTS - !i; j++)
            if (side_of(p[i], p[i + 1], p[j]) * side_of(p[i], p[i + 1], p[j + 1]) < -1e-18 &&
                side_of(p[j], p[j + 1], p[i]) * side_of(p[j], p[j + 1], p[i + 1]) < -1e-18)
                return true;
    return false;
}

TEST(random_wings_do_not_cross_themselves) {
    static const char *const files[] = {"flatback.dat", "sharp.dat"};
    EACH_SEED(seed, 12) {
        uint64_t own = seed;
        char text[4000], *at = text + sprintf(text, "position,chord,twist,x,airfoil\n");
        double position = 0, widest = 0;
        for (int i = 0, count = 3 + (int)(seed % 4); i < count; i++) {
            double chord = between(&own, 40, 200);
            at += sprintf(at, "%g,%g,%g,%g,", position, chord, between(&own, -5, 25), between(&own, 0, 40));
            int kind = (int)between(&own, 0, 4);
            if (kind < 2)
                at += sprintf(at, "%s/%s\n", source_path("tests/sections/trailing-edge-crosses"), files[kind]);
            else
                at += sprintf(at, "NACA %d4%02d\n", (int)between(&own, 0, 7), (int)between(&own, 6, 25));
            position += between(&own, 30, 400);
            widest = fmax(widest, chord);
        }

        batten_model *model = try_table(text, NULL, false);
        trying("seed %d", (int)seed);
        assert_ok(model);
        for (int k = 0; k <= 30; k++) {
            assert_false(section_crosses(model, k / 30.0));
            double tail[3];
            memcpy(tail, point_on_surface(model, 0, k / 30.0, 0), sizeof tail);
            for (int j = 1; j < 40; j++)
                assert_at_most(distance(tail, point_on_surface(model, 0, k / 30.0, j / 40.0)), 1.05 * widest);
        }
        solid_of(model, 0.05);
    }
}

TEST(random_hulls_stay_within_their_offsets) {
    enum { STATIONS = 6, WATERLINES = 5 };
    EACH_SEED(seed, 20) {
        uint64_t own = seed;
        double offsets[STATIONS][WATERLINES];
        char text[2000], *at = text + sprintf(text, "station,0,0.5,1,1.5,2");
        for (int i = 0; i < STATIONS; i++) {
            at += sprintf(at, "\n%d", 3 * i);
            for (int j = 0; j < WATERLINES; j++) {
                double gain = between(&own, 0, 1) < 0.3 && j ? 0 : ceil(pow(between(&own, 0.1, 1), 3) * 100) / 100;
                offsets[i][j] = (j ? offsets[i][j - 1] : 0) + gain;
                at += sprintf(at, ",%g", offsets[i][j]);
            }
        }

        batten_model *model = try_table(text, NULL, true);
        trying("seed %d", (int)seed);
        assert_ok(model);
        for (int k = 0; k < 4000; k++) {
            double v = between(&own, 0, 1);
            const double *p = point_on_surface(model, 0, between(&own, 0, 1), v);
            int i = (int)fmin(p[0] / 3, STATIONS - 2);
            assert_at_most(fabs(p[1]), fmax(offsets[i][WATERLINES - 1], offsets[i + 1][WATERLINES - 1]) + 1e-3);
            assert_at_most(fabs(p[2] - 1), 1 + 1e-3);
        }
        assert_null(strstr(logged, "crosses"));
        solid_of(model, 0.005);
    }
}

TEST(a_matrix_of_heights) {
    batten_model *model = try_files((const char *[]){source_path("tests/data/heights.csv")}, 1,
                                    BATTEN_TABLE_OPTIONS(.scale = {10, 10, 1}), false);
    assert_ok(model);
    const double *p = point_on_surface(model, 0, 0.3, 0.6);
    assert_at_most(distance(p, (double[]){15, 24, 0.25 * 1.5 * 2.4}), 1e-12);
    assert_at_most(0.9, p[5]);
    batten_model_destroy(model);
}

RUN_TESTS(T(spellings_of_one_table), T(options_say_what_the_columns_are), T(a_file_for_each_section),
          T(bad_tables_name_the_line), T(wings_by_name_and_from_stations), T(every_public_airfoil), T(the_nrel_blade),
          T(the_wigley_hull_as_a_matrix), T(public_hulls), T(random_wings_do_not_cross_themselves),
          T(random_hulls_stay_within_their_offsets), T(a_matrix_of_heights))
