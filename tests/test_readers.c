/* Our STEP and IGES readers, on small files whose measures have closed forms, on damaged ones, and on public ones. */
#include "tests/support.h"
#include "tests/wild.h"

#define INCH 25.4

typedef struct {
    const char *file;
    double area, volume; /* no volume if it is open */
} exact_shape;

static const batten_model_options *own_reader(void) {
    static batten_model_options options = {.size = sizeof options, .reader = BATTEN_READER_OWN};
    options.hooks = logging;
    return &options;
}

static const char *case_path(const char *file) {
    char name[256];
    snprintf(name, sizeof name, "tests/cases/%s/%s", strstr(file, ".igs") ? "iges" : "step", file);
    return source_path(name);
}

static batten_model *read_case(const char *file) {
    trying("%s", file);
    batten_model *model = batten_model_read(case_path(file), own_reader(), &error);
    assert_ok(model);
    return model;
}

static void assert_shapes(const exact_shape *shapes, size_t count) {
    for (const exact_shape *s = shapes; s < shapes + count; s++) {
        batten_model *model = read_case(s->file);
        const meshed *m = mesh_of(model, 1e-4 * diagonal_of(model), 10);
        require(!*logged, "%s", logged);
        assert_near(m->facts.area / s->area, 1, 2e-3);
        if (s->volume > 0) {
            assert_at_most(m->facts.open_edges + m->facts.shared_edges + m->facts.folded_triangles, 0);
            assert_near(m->facts.volume, s->volume, s->area * m->info.tolerance);
        }
        batten_model_destroy(model);
    }
}

/* Of the part of a torus with a tube of radius 2 that is off its axis, by Pappus. `major` may be negative. */
static exact_shape spindle(const char *file, double major) {
    const double r = 2, top = acos(-major / r), s = sin(top);
    return (exact_shape){file, 4 * M_PI * r * (major * top + r * s),
                         2 * M_PI * (major * r * r * top + r * s * (2 * r * r + major * major) / 3)};
}

TEST(step_shapes) {
    const double ellipse = 15.865439589; /* round one of radii 2 and 3 */
    const exact_shape shapes[] = {
        {"sphere.step", 16 * M_PI, 32 * M_PI / 3},
        {"torus.step", 12 * M_PI * M_PI, 6 * M_PI * M_PI},
        {"torus-with-seams.step", 12 * M_PI * M_PI, 6 * M_PI * M_PI},
        {"cylinder.step", 28 * M_PI, 20 * M_PI},
        {"cone.step", M_PI * (1 + M_SQRT2) * INCH * INCH, M_PI * pow(INCH, 3) / 3},
        spindle("apple.step", 1),
        spindle("lemon.step", -1),
        {"spheroid.step", 72 * M_PI * (1 + 1.5 * asin(sqrt(5) / 3) / (sqrt(5) / 3)), 432 * M_PI},
        {"drilled-spheroid.step", 833.8122, 2013.784}, /* these two by Open CASCADE, before it wrote them */
        {"drilled-lemon.step", 852.2413, 1924.624},
        {"offset-cylinder.step", 48 * M_PI, 45 * M_PI},
        {"offset-spline.step", 48 * M_PI, 45 * M_PI},
        {"extrusion.step", 12 * M_PI + 5 * ellipse, 30 * M_PI},
        {"revolution.step", 4 * M_PI + 8 * M_PI * (sqrt(8) - 1) / 3, 2 * M_PI},
        {"faceted.step", 54, 27},
        {"void.step", 60, 26},
        {"void-stored-inward.step", 60, 26},
        {"tessellated.step", 54, 27},
        {"trimmed-surface.step", 5 * M_PI, 0},
        {"bounded-surface.step", 16 - M_PI, 0},
        {"wrong-arc.step", 20 + 7 * M_PI, 5 * M_PI},
        {"mapped.step", 30, 9},
        {"assembly.step", (112 + 4 * pow(2.54, 2)) * M_PI, (80 + 4 * pow(2.54, 3) / 3) * M_PI}};
    assert_shapes(shapes, COUNT(shapes));
}

TEST(iges_shapes) {
    const exact_shape shapes[] = {{"sewn.igs", 28 * M_PI, 20 * M_PI},
                                  {"offset.igs", 48 * M_PI, 45 * M_PI},
                                  {"ruled.igs", (5 + 3 * M_SQRT2) * M_PI * INCH * INCH, 7 * M_PI * pow(INCH, 3) / 3},
                                  {"trimmed.igs", 16 - M_PI, 0},
                                  {"bounded.igs", 6 * M_PI, 0},
                                  {"subfigures.igs", 56 * M_PI, 40 * M_PI}};
    assert_shapes(shapes, COUNT(shapes));
}

static void assert_color(const batten_surface *s, double red, double green, double blue) {
    assert_non_null(s->color);
    assert_at_most(distance(s->color, (double[]){red, green, blue}), 1e-9);
}

static void assert_assembly(const batten_model *model) {
    static const struct {
        const char *name;
        size_t parent, part;
        double shift[3];
    } nodes[] = {{"café; #1", 0, 0, {0}},     {"front", 1, 0, {0}},          {"left", 2, 1, {10, 0, 0}},
                 {"right", 2, 1, {20, 0, 0}}, {"back", 1, 0, {0, 30, 0}},    {"left", 5, 1, {10, 0, 0}},
                 {"right", 5, 1, {20, 0, 0}}, {"ball's 🎱", 1, 2, {0, 0, 40}}};
    assert_int_equal(batten_model_count(model, BATTEN_NODES), COUNT(nodes));
    for (size_t i = 0; i < COUNT(nodes); i++) {
        const batten_node *node = batten_model_node(model, i);
        assert_string_equal(node->name, nodes[i].name);
        assert_true(node->parent == nodes[i].parent && node->part == nodes[i].part);
        assert_at_most(
            distance((double[]){node->transform[3], node->transform[7], node->transform[11]}, nodes[i].shift), 1e-12);
    }

    assert_string_equal(batten_model_part(model, 0)->name, "pin Ø4");
    assert_int_equal(batten_model_part(model, 0)->placement_count, 4);
    assert_int_equal(batten_model_count(model, BATTEN_SURFACES), 4);
    assert_color(batten_model_surface(model, 0), 0, 0.5, 1);
    assert_color(batten_model_surface(model, 1), 1, 0, 0);
    assert_color(batten_model_surface(model, 3), 0, 1, 0);
    assert_near(batten_model_surface(model, 3)->transparency, 0.25, 0);

    double b[6];
    assert_ok(batten_model_bounds(model, b, &error));
    assert_at_most(distance(b, (double[]){-2.54, -2.54, -2}) + distance(b + 3, (double[]){22, 35, 42.54}), 1e-4);
}

TEST(an_assembly_keeps_its_tree_when_it_is_saved) {
    batten_model *model = read_case("assembly.step");
    assert_assembly(model);
    assert_ok(batten_model_write(model, scratch_path("assembly.json"), &error));
    double area = mesh_of(model, 0.01, 0)->facts.area;
    batten_model_destroy(model);

    model = read_model(scratch_path("assembly.json"));
    assert_assembly(model);
    assert_near(mesh_of(model, 0.01, 0)->facts.area, area, 0);
    batten_model_destroy(model);
}

TEST(subfigures_are_parts) {
    batten_model *model = read_case("subfigures.igs");
    assert_string_equal(batten_model_part(model, 0)->name, "pin");
    assert_int_equal(batten_model_part(model, 0)->placement_count, 2);
    assert_color(batten_model_surface(model, 0), 0, 0.5, 1);
    assert_color(batten_model_surface(model, 2), 1, 0, 0);
    batten_model_destroy(model);
}

/* Reads a case with the first `old` in it replaced. */
static batten_model *read_changed(const char *file, const char *old, const char *new) {
    char *text = read_file(case_path(file), NULL), *at = strstr(text, old), changed[16384];
    require(at, "%s has no %s", file, old);
    snprintf(changed, sizeof changed, "%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
    free(text);
    trying("%s with %s", file, new);
    return batten_model_parse(file, changed, strlen(changed), own_reader(), &error);
}

static void assert_one_loss(batten_model *model, const char *words) {
    assert_ok(model);
    assert_logged(words);
    assert_int_equal(any_mesh_of(model, 0, 0)->info.failed_faces, 1);
    batten_model_destroy(model);
}

TEST(what_is_left_out_is_named) {
    assert_one_loss(
        read_changed("cylinder.step", "CYLINDRICAL", "UNHEARD_OF"),
        "cylinder.step:27: #22: in #5 UNHEARD_OF_SURFACE, on line 10, batten does not know this kind of surface");
    assert_one_loss(read_changed("cylinder.step", "#4,2.)", "#999,2.)"), "refers to #999");
    assert_one_loss(read_changed("cylinder.step", "#4,2.)", "#4,two)"), "where a number should be");
    assert_one_loss(read_changed("offset-cylinder.step", "OFFSET_SURFACE('',#5", "OFFSET_SURFACE('',#6"), "levels");
    assert_one_loss(read_changed("cylinder.step", "END-ISO-10303-21;", ""), "cut short");
    assert_one_loss(read_changed("sewn.igs", "120,1,3,", "120,1,7,"), "entity 7 of type 108");
}

/* No cut gives a part of the shape in silence. */
TEST(files_that_are_cut_short) {
    static const char *const files[] = {"cylinder.step", "tessellated.step", "subfigures.igs", "sewn.igs"};
    for (size_t i = 0; i < COUNT(files); i++) {
        size_t size;
        char *text = read_file(case_path(files[i]), &size);
        batten_model *whole = read_case(files[i]);
        for (size_t cut = 0; cut < size; cut++) {
            trying("%zu bytes of %s", cut, files[i]);
            batten_model *model = batten_model_parse(files[i], text, cut, own_reader(), &error);
            require(model || error.status == BATTEN_ERROR_INPUT, "%s", error.message);
            if (model && batten_model_count(model, BATTEN_SURFACES) != batten_model_count(whole, BATTEN_SURFACES))
                assert_logged("warning: ");
            batten_model_destroy(model);
        }
        batten_model_destroy(whole);
        free(text);
    }
}

/* Representations that each hold the one before, so many times. The first holds the last if it is a ring. */
static batten_model *read_nested(int levels, int each, bool is_ring) {
    char *cube = read_file(case_path("faceted.step"), NULL), *text;
    size_t size;
    FILE *to = fopen(scratch_path("nested.step"), "wb");
    assert_non_null(to);
    char *name = strstr(cube, "=FACETED_BREP"), *end = strstr(name, "ENDSEC");
    while (*name != '#')
        name--;
    fprintf(to, "%.*s#900=AXIS2_PLACEMENT_3D('',#1,$,$);\n", (int)(end - cube), cube);
    for (int level = 0; level <= levels; level++) {
        int own = 1000 + 100 * level, inner = level ? own - 100 : 1000 + 100 * levels;
        fprintf(to, "#%d=SHAPE_REPRESENTATION('',(%.*s", own, level ? 4 : (int)strcspn(name, "="),
                level ? "#900" : name);
        for (int k = 0; k < each && (level || is_ring); k++)
            fprintf(to, ",#%d", own + 2 + k);
        fprintf(to, "),$);\n#%d=REPRESENTATION_MAP(#900,#%d);\n", own + 1, inner);
        for (int k = 0; k < each; k++)
            fprintf(to, "#%d=MAPPED_ITEM('',#%d,#900);\n", own + 2 + k, own + 1);
    }
    fputs(end, to);
    fclose(to);
    text = read_file(scratch_path("nested.step"), &size);
    batten_model *model = batten_model_parse("nested.step", text, size, own_reader(), &error);
    free(text);
    free(cube);
    return model;
}

TEST(limits) {
    assert_refused(read_nested(3, 1, true), "holds itself");
    assert_refused(read_nested(5000, 1, false), "limit of 200 levels");
    assert_refused(read_nested(40, 10, false), "instances, and the limit is 1000000");
}

static bool cancel(void *user, const char *stage, double fraction) {
    (void)user, (void)fraction;
    return strcmp(stage, "reading") != 0;
}

TEST(reading_can_be_cancelled) {
    const batten_hooks hooks = {.size = sizeof hooks, .progress = cancel};
    assert_null(batten_model_read(case_path("sphere.step"), BATTEN_MODEL_OPTIONS(.hooks = &hooks), &error));
    assert_int_equal(error.status, BATTEN_ERROR_CANCELLED);
}

/* A sample, and the files that were once wrong. BATTEN_TEST_WILD=1 tries them all, and so does
 * a 32-bit build, in which a key that is cut short shows only in a few. */
TEST(wild_files) {
    static const char *const awkward[] = {"rot-ec11", "art4bodybot", "head-back", "y-motor-holder", "rhino_testfile",
                                          "pygeo",    "as1-pe-203",  "kvlcc2m",   "b737-wing",      "test-pipe"};
    wild_list files = read_wild_list(source_path("../shared/wild"));
    if (!files.count)
        skip();
    for (size_t i = 0; i < files.count; i++) {
        bool is_chosen = i % 12 == 0 || getenv("BATTEN_TEST_WILD") || sizeof(size_t) < sizeof(uint64_t);
        for (size_t k = 0; k < COUNT(awkward); k++)
            is_chosen = is_chosen || strstr(files.at[i].path, awkward[k]);
        char fault[FAULT_LENGTH];
        require(!is_chosen || judge_wild_file(engine, &files.at[i], fault), "%s: %s", files.at[i].path, fault);
    }
    free(files.at);
}

static void assert_finding(const char *path, const char *kind) {
    trying("%s", path);
    batten_model *model = batten_model_read(path, own_reader(), &error);
    batten_mesh *mesh = model ? batten_tessellate(engine, model, NULL, &error) : NULL;
    assert_ok(mesh);
    require(has_finding(mesh, kind), "there is no finding of the kind %s", kind);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

TEST(hard_files) {
    static const char *const findings[][2] = {
        {"zoo_car-wheel", "miswound"}, {"zoo_multi-axis-robot", "syntax"}, {"abc_unjoined-shells", "gap"}};
    wild_list files = read_wild_list(source_path("../shared/hard"));
    if (!files.count)
        skip();

    for (wild_file *file = files.at; file < files.at + files.count; file++) {
        for (size_t k = 0; k < COUNT(findings); k++)
            if (strstr(file->path, findings[k][0]))
                assert_finding(file->path, findings[k][1]);

        char fault[FAULT_LENGTH];
        bool is_invalid = strstr(file->path, "zoo_car-wheel");
        file->angle = 12; /* thin wires lose over 0.5% of their area at 30 degrees */
        require(is_invalid || judge_wild_file(engine, file, fault), "%s: %s", file->path, fault);
    }
    free(files.at);
}

RUN_TESTS(T(step_shapes), T(iges_shapes), T(an_assembly_keeps_its_tree_when_it_is_saved), T(subfigures_are_parts),
          T(what_is_left_out_is_named), T(files_that_are_cut_short), T(limits), T(reading_can_be_cancelled),
          T(wild_files), T(hard_files))
