/* Seeded input that is made to defeat a mesher. Whatever it is, the mesh must come, keep every face, have no flat
 * triangle, and be closed if the model is. */
#include "base/platform/sort.h"
#include "tests/support.h"

static batten_model *lofted_table(const char *path) {
    batten_model *model = empty_model();
    assert_ok(batten_model_loft_files(model, &path, 1, NULL, NULL, &error));
    return model;
}

static const meshed *assert_closed(const batten_model *model, double tolerance, double angle) {
    const meshed *m = mesh_of(model, tolerance, angle);
    assert_at_most(m->facts.open_edges, 0);
    assert_at_most(m->facts.shared_edges, 0);
    return m;
}

static void assert_within(const batten_model *model, const meshed *m) {
    assert_at_most(surface_to_mesh(&m->arrays, model, 2000) / m->info.tolerance, 1);
    assert_at_most(mesh_to_surface(&m->arrays, model, 100) / m->info.tolerance, 1);
}

TEST(a_winglet_that_rises_edgewise) {
    batten_model *model = lofted_table(source_path("tests/cases/hostile/winglet.csv"));
    assert_near(assert_closed(model, 0, 0)->facts.volume / 1709970, 1, 0.015);
    batten_model_destroy(model);
}

TEST(winglets) {
    EACH_SEED(first, 12) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double span = between(&seed, 300, 900), chord = between(&seed, 80, 250), tip = between(&seed, 0.2, 1) * chord;
        double reach = pow(10, between(&seed, -1, 2)), sweep = between(&seed, 0, 100), rise = between(&seed, 30, 200);
        char text[300];
        snprintf(text, sizeof text, "position,chord,x,z,airfoil\n0,200,0,0,NACA %s\n%g,%g,0,0,\n%g,%g,%g,%g,\n",
                 first % 2 ? "0012" : "4409", span, chord, span + reach, tip, sweep, rise);
        batten_model *model = lofted_table(write_file("winglet.csv", text));
        assert_at_most(assert_closed(model, 0, 0)->info.triangles, 20000);
        assert_at_most(surface_to_mesh(&assert_closed(model, 0.1, 0)->arrays, model, 2000), 0.1);
        batten_model_destroy(model);
    }
}

TEST(knots_that_nearly_meet) {
    batten_model *model = read_model(source_path("tests/cases/hostile/near-knots.json"));
    assert_at_most(mesh_of(model, 0, 0)->info.triangles, 3000);
    const meshed *m = mesh_of(model, 1e-4, 0);
    assert_near(m->facts.area, 29.2056, 2e-3);
    assert_within(model, m);
    batten_model_destroy(model);
}

enum { ROWS = 9, COLUMNS = 5 };

typedef struct {
    double points[ROWS][COLUMNS][3], knots[ROWS + 4], square[5][3];
    batten_curve outline;
    batten_trim trim;
    const batten_trim *trims[1];
    batten_surface surface;
} bicubic;

static void make_bicubic(bicubic *b, uint64_t *seed, double roughness) {
    for (int i = 0; i < ROWS; i++)
        for (int j = 0; j < COLUMNS; j++)
            for (int k = 0; k < 3; k++)
                b->points[i][j][k] = (k == 0) * i + (k == 1) * j + between(seed, -roughness, roughness);
    b->surface = *BATTEN_SURFACE(.points = b->points[0][0], .count = {ROWS, COLUMNS}, .degree = {3, 3});
}

/* A trim round the whole surface keeps it one face, whatever its creases. */
static void trim_to_itself(bicubic *b) {
    memcpy(b->square, (double[5][3]){{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}, sizeof b->square);
    b->outline = *BATTEN_CURVE(.points = b->square[0], .count = 5, .degree = 1);
    b->trim = *BATTEN_TRIM(.curve = &b->outline);
    b->trims[0] = &b->trim;
    b->surface.trims = b->trims;
    b->surface.trim_count = 1;
}

static batten_model *model_with(const batten_surface *surface) {
    batten_model *model = empty_model();
    assert_ok(batten_model_add_surface(model, surface, &error));
    return model;
}

TEST(clusters_of_knots) {
    EACH_SEED(first, 24) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        bicubic b;
        make_bicubic(&b, &seed, 0.4);
        double gap = pow(10, between(&seed, -12, -2));
        int start = (int)between(&seed, 4, 9), count = (int)between(&seed, 1, 3);
        trying("seed %d: %d gaps of %g from knot %d", (int)first, count, gap, start);
        for (int k = 0; k < ROWS + 4; k++) {
            bool in_cluster = k >= start && k < start + count && k < ROWS;
            b.knots[k] = k < 4 ? 0 : b.knots[k - 1] + (in_cluster ? gap : k <= ROWS);
        }
        b.surface.knots[0] = b.knots;
        b.surface.knot_count[0] = ROWS + 4;
        if (first % 2)
            trim_to_itself(&b);

        batten_model *model = model_with(&b.surface);
        const meshed *m = any_mesh_of(model, 0.003, first % 3 ? 30 : 0);
        assert_at_most(m->info.triangles, 30000);
        assert_at_most(surface_to_mesh(&m->arrays, model, 2000) / m->info.proven_distance, 1);
        assert_at_most(m->info.unproven_faces, first % 2 && gap < 1e-5);
        batten_model_destroy(model);
    }
}

/* Nets that fold through themselves, have rows that repeat, or have no normal along a whole line. */
TEST(folded_nets) {
    EACH_SEED(first, 24) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        bicubic b;
        make_bicubic(&b, &seed, first % 4 ? 0.3 : 3);
        int row = (int)between(&seed, 0, ROWS - 3);
        for (int i = row + 1; first % 4 == 1 && i <= row + 2 + (int)(first / 4 % 2); i++)
            memcpy(b.points[i], b.points[row], sizeof b.points[i]);
        for (int i = 0; first % 4 >= 2 && i < ROWS * COLUMNS; i++) {
            double *p = b.points[i / COLUMNS][i % COLUMNS];
            p[0] = fabs(p[0] - 2 - (first % 4 == 2 ? 2 : p[1]));
            p[2] *= (double)(first / 4 % 2) * 1e-3;
        }
        if (first % 3 == 0)
            trim_to_itself(&b);

        batten_model *model = model_with(&b.surface);
        const meshed *m = any_mesh_of(model, 0.01, first % 5 ? 30 : 0);
        assert_at_most(m->info.unproven_faces, 0);
        assert_at_most(m->info.triangles, 150000);
        assert_at_most(surface_to_mesh(&m->arrays, model, 2000) / 0.01, 1);
        batten_model_destroy(model);
    }
}

enum { MOST_CORNERS = 14 };

typedef struct {
    double at[MOST_CORNERS][2];
    int count;
} polygon;

/* On a coarse grid, corners fall on each other and on sides, and sides overlap and double back. */
static polygon random_polygon(uint64_t *seed, bool on_grid) {
    polygon p = {.count = (int)between(seed, 4, MOST_CORNERS)};
    for (int i = 0; i < p.count; i++)
        do {
            for (int d = 0; d < 2; d++)
                p.at[i][d] = on_grid ? floor(between(seed, 1, 6)) / 6 : between(seed, 0.05, 0.95);
        } while ((i && p.at[i][0] == p.at[i - 1][0] && p.at[i][1] == p.at[i - 1][1]) ||
                 (i == p.count - 1 && p.at[i][0] == p.at[0][0] && p.at[i][1] == p.at[0][1]));
    return p;
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* What lies within an odd number of turns of the loops, by scan lines. */
static double odd_area(const polygon *loops, int count) {
    enum { LINES = 6000 };
    double area = 0;
    for (int line = 0; line < LINES; line++) {
        double y = (line + 0.5) / LINES, crossings[2 * MOST_CORNERS];
        size_t found = 0;
        for (const polygon *p = loops; p < loops + count; p++)
            for (int i = 0; i < p->count; i++) {
                const double *a = p->at[i], *b = p->at[(i + 1) % p->count];
                if ((a[1] < y) != (b[1] < y))
                    crossings[found++] = a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
            }
        merge_sort(crossings, found, sizeof(double), by_value);
        for (size_t k = 0; k + 1 < found; k += 2)
            area += (crossings[k + 1] - crossings[k]) / LINES;
    }
    return area;
}

/* The trims of one surface, each a straight line. */
typedef struct {
    double points[2 * MOST_CORNERS][2][3];
    batten_curve curves[2 * MOST_CORNERS];
    batten_trim trims[2 * MOST_CORNERS];
    const batten_trim *list[2 * MOST_CORNERS];
    size_t count;
} line_trims;

static void add_line(line_trims *l, const double from[2], const double to[2], size_t loop, size_t edge, bool reversed) {
    size_t k = l->count++;
    memcpy(l->points[k], (double[2][3]){{from[0], from[1]}, {to[0], to[1]}}, sizeof l->points[k]);
    l->curves[k] = *BATTEN_CURVE(.points = l->points[k][0], .count = 2, .degree = 1);
    l->trims[k] = *BATTEN_TRIM(.curve = &l->curves[k], .loop = loop, .edge = edge, .reversed = reversed);
    l->list[k] = &l->trims[k];
}

/* Side i gets the number `first_edge` + i, unless that is 0. */
static void add_polygon(line_trims *l, const polygon *p, size_t loop, size_t first_edge) {
    for (int i = 0; i < p->count; i++)
        add_line(l, p->at[i], p->at[(i + 1) % p->count], loop, first_edge ? first_edge + (size_t)i : 0, false);
}

TEST(loops_that_cross_touch_and_double_back) {
    EACH_SEED(first, 60) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        const polygon loops[2] = {random_polygon(&seed, first % 2), random_polygon(&seed, first % 2)};
        line_trims l = {.count = 0};
        for (size_t k = 0; k < 2; k++)
            add_polygon(&l, &loops[k], k, 1 + k * MOST_CORNERS);

        /* A plane, or a quarter of a cylinder, each with an area of 1. */
        const double square[] = {0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0}, line[] = {2 / M_PI, 0, 0, 2 / M_PI, 0, 1};
        const batten_surface *plane = BATTEN_SURFACE(.points = square, .count = {2, 2}, .degree = {1, 1});
        const batten_surface *cylinder =
            BATTEN_SURFACE(.type = BATTEN_SURFACE_REVOLUTION, .angles = {0, 90},
                           .guides = (const batten_curve *[]){BATTEN_CURVE(.points = line, .count = 2, .degree = 1)},
                           .guide_count = 1);
        batten_surface s = first % 4 < 2 ? *plane : *cylinder;
        s.trims = l.list;
        s.trim_count = l.count;

        batten_model *model = model_with(&s);
        const meshed *m = any_mesh_of(model, 1e-4, 0);
        assert_near(m->facts.area, odd_area(loops, 2), 2e-3);
        assert_at_most(m->facts.folded_area, 1e-3);
        assert_at_most(m->info.unproven_faces, 0);
        batten_model_destroy(model);
    }
}

static void add_quadrilateral(batten_model *model, const double corners[4][3], double offset, const line_trims *l) {
    double points[12];
    for (int k = 0; k < 12; k++)
        points[k] = corners[k / 3][k % 3] + offset;
    assert_ok(batten_model_add_surface(
        model,
        BATTEN_SURFACE(.points = points, .count = {2, 2}, .degree = {1, 1}, .trims = l->list, .trim_count = l->count),
        &error));
}

/* A closed shell of height 1 with numbered edges: those of the bottom from 100, of the top from 200, and upright 300.
 */
static batten_model *prism_of(const polygon *p, double offset) {
    batten_model *model = empty_model();
    for (size_t z = 0; z < 2; z++) {
        line_trims l = {.count = 0};
        add_polygon(&l, p, 0, 100 + 100 * z);
        double h = (double)z;
        add_quadrilateral(model, (double[4][3]){{0, 0, h}, {0, 1, h}, {1, 0, h}, {1, 1, h}}, offset, &l);
    }
    for (size_t i = 0, count = (size_t)p->count; i < count; i++) {
        const double *a = p->at[i], *b = p->at[(i + 1) % count];
        line_trims l = {.count = 0};
        add_line(&l, (double[]){0, 0}, (double[]){1, 0}, 0, 100 + i, false);
        add_line(&l, (double[]){1, 0}, (double[]){1, 1}, 0, 300 + (i + 1) % count, false);
        add_line(&l, (double[]){0, 1}, (double[]){1, 1}, 0, 200 + i, true);
        add_line(&l, (double[]){0, 0}, (double[]){0, 1}, 0, 300 + i, true);
        add_quadrilateral(model, (double[4][3]){{a[0], a[1], 0}, {a[0], a[1], 1}, {b[0], b[1], 0}, {b[0], b[1], 1}},
                          offset, &l);
    }
    return model;
}

TEST(shells_whose_loops_cross_stay_closed) {
    EACH_SEED(first, 60) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        polygon p = random_polygon(&seed, first % 2);
        batten_model *model = prism_of(&p, 0);
        const meshed *m = any_mesh_of(model, 1e-3, 0);
        assert_at_most(m->facts.open_edges, 0);
        assert_at_most(m->facts.shared_edges, first % 2 ? m->info.nonmanifold_edges : 0);

        double walls = 0;
        for (int i = 0; i < p.count; i++)
            walls += hypot(p.at[i][0] - p.at[(i + 1) % p.count][0], p.at[i][1] - p.at[(i + 1) % p.count][1]);
        if (first % 2 == 0)
            assert_near(m->facts.area, walls + 2 * odd_area(&p, 1), 2e-3);
        batten_model_destroy(model);
    }
}

TEST(a_figure_of_eight_is_wound_alike_throughout) {
    batten_model *model = prism_of(&(polygon){{{0, 0}, {1, 0.75}, {1, 0.25}, {0, 1}}, 4}, 0);
    assert_near(assert_closed(model, 1e-3, 0)->facts.volume, 1.0 / 3 - 1.0 / 12, 1e-6);
    batten_model_destroy(model);
}

/* A square with corners of 180 degrees, and walls from far below a float's step to far above it. */
TEST(slivers_vanish_near_and_far_from_the_origin) {
    EACH_SEED(first, 100) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double offset = first % 2 ? pow(10, between(&seed, 0, 4)) : 0, turn = between(&seed, 0, 0.3) * (first % 3 > 0);
        polygon p = {.count = 12};
        for (int i = 0; i < p.count; i++) {
            double along =
                i % 3 ? 0.6 * pow(10, between(&seed, -12, -1)) + (i % 3 == 2 ? 0.3 * (double)(first % 5 > 1) : 0) : 0;
            along = i % 3 == 2 ? along + 0.06 * (first % 5 == 1) : along;
            double x = along - 0.3, y = -0.3, angle = turn + M_PI / 2 * floor(i / 3.0);
            p.at[i][0] = 0.5 + x * cos(angle) - y * sin(angle);
            p.at[i][1] = 0.5 + x * sin(angle) + y * cos(angle);
        }

        batten_model *model = prism_of(&p, offset);
        const meshed *m = assert_closed(model, 0.02, 0);
        assert_near(m->facts.volume, 0.36, 1e-5 + offset * 1e-6);
        batten_model_destroy(model);
    }
}

TEST(closed_at_every_tolerance) {
    static const char *const names[] = {"tests/cases/surfaces/torus.json", "tests/cases/surfaces/sphere.json",
                                        "examples/onion-dome.json", "examples/thick-dome.json"};
    for (size_t i = 0; i < COUNT(names); i++) {
        batten_model *model = read_model(source_path(names[i]));
        for (int halvings = -4; halvings < 8; halvings++)
            assert_closed(model, ldexp(diagonal_of(model), -halvings), 0);
        batten_model_destroy(model);
    }
}

TEST(edges_are_counted_by_position) {
    /* Three squares on one edge. Each has its own number for it, so only their positions say that they meet. */
    batten_model *model = empty_model();
    const polygon whole = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 4};
    for (size_t k = 0; k < 3; k++) {
        line_trims l = {.count = 0};
        add_polygon(&l, &whole, 0, 1 + 4 * k);
        double x = (double)k - 1;
        add_quadrilateral(model, (double[4][3]){{0, 0, 0}, {0, 0, 1}, {x, 1, 0}, {x, 1, 1}}, 0, &l);
    }
    const meshed *m = any_mesh_of(model, 0.01, 0);
    assert_near(m->info.nonmanifold_edges, 1, 0);
    assert_near(m->info.boundary_edges, 9, 0);
    batten_model_destroy(model);
}

RUN_TESTS(T(a_winglet_that_rises_edgewise), T(winglets), T(knots_that_nearly_meet), T(clusters_of_knots),
          T(folded_nets), T(loops_that_cross_touch_and_double_back), T(shells_whose_loops_cross_stay_closed),
          T(a_figure_of_eight_is_wound_alike_throughout), T(slivers_vanish_near_and_far_from_the_origin),
          T(closed_at_every_tolerance), T(edges_are_counted_by_position))
