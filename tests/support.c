#include "tests/support.h"
#include "base/platform/sort.h"

#include "base/paths.h"

#include <unistd.h>

batten_engine *engine;
batten_error error;
char logged[8192];
static char folder[PATH_BYTES / 2], attempt[256];
static meshed latest;

static void keep_message(void *user, batten_level level, const char *message) {
    (void)user;
    snprintf(logged + strlen(logged), sizeof logged - strlen(logged), "%s%s\n",
             level == BATTEN_WARNING ? "warning: " : "", message);
}

size_t progress_calls;

static bool count_progress(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    progress_calls++;
    return true;
}

const batten_hooks *const logging = BATTEN_HOOKS(.log = keep_message, .progress = count_progress);

int start_tests(void **state) {
    (void)state;
    const char *device = getenv("BATTEN_TEST_DEVICE");
    const char *temporary = getenv("TMPDIR") ? getenv("TMPDIR") : getenv("TEMP");
    snprintf(folder, sizeof folder, "%s/batten-test-%u-%.0f", temporary ? temporary : "/tmp", process_number(),
             1e6 * seconds_now());
    folder_create(folder);

    engine = batten_engine_create(BATTEN_ENGINE_OPTIONS(.hooks = logging, .backend = device && !strcmp(device, "vulkan")
                                                                                         ? BATTEN_VULKAN
                                                                                         : BATTEN_CPU),
                                  &error);
    if (!engine)
        print_error("%s\n", error.message);
    return !engine || !path_exists(folder);
}

static void remove_entry(void *in, const char *name) {
    char path[PATH_BYTES];
    if (!name[strspn(name, ".")] || snprintf(path, sizeof path, "%s/%s", (char *)in, name) >= PATH_BYTES)
        return;
    folder_visit(path, remove_entry, path);
    rmdir(path);
    file_remove(path);
}

int end_tests(void **state) {
    (void)state;
    arrays_free(&latest.arrays);
    batten_engine_destroy(engine);
    if (getenv("BATTEN_TEST_KEEP"))
        return 0;
    folder_visit(folder, remove_entry, folder);
    return rmdir(folder);
}

void fail_at(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error(" (last tried: %s)\n", attempt);
    _fail(file, line);
    abort();
}

void check_at_most(const char *file, int line, const char *what, double x, double limit) {
    if (!(x <= limit))
        fail_at(file, line, "%s is %.9g, which is more than %.9g", what, x, limit);
}

void trying(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(attempt, sizeof attempt, format, arguments);
    va_end(arguments);
    *logged = 0;
}

uint64_t first_seed(void) {
    return getenv("BATTEN_TEST_SEEDS") ? strtoull(getenv("BATTEN_TEST_SEEDS"), NULL, 10) : 0;
}

uint64_t end_seed(uint64_t usual) {
    const char *range = getenv("BATTEN_TEST_SEEDS");
    return range ? strtoull(strchr(range, '-') ? strchr(range, '-') + 1 : range, NULL, 10) + 1 : usual;
}

double between(uint64_t *seed, double low, double high) {
    return low + (high - low) * next_random(seed);
}
double distance(const double *a, const double *b) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static const char *joined(const char *start, const char *name) {
    static char paths[8][PATH_BYTES];
    static size_t next;
    char *path = paths[next++ % COUNT(paths)];
    snprintf(path, PATH_BYTES, "%s/%s", start, name);
    return path;
}

const char *source_path(const char *name) {
    return joined(BATTEN_SOURCE, name);
}
const char *scratch_path(const char *name) {
    return joined(folder, name);
}

const char *corpus_path(const char *name) {
    if (!path_exists(BATTEN_SOURCE "/../shared/corpus"))
        skip();
    return joined(BATTEN_SOURCE "/../shared/corpus", name);
}

typedef struct {
    const char *folder, *piece;
    path_list *found;
} listing;

static void list_file(void *argument, const char *name) {
    const listing *l = argument;
    if (!name[strspn(name, ".")] || !strstr(name, l->piece))
        return;
    require(l->found->count < MOST_PATHS, "%s has too many files", l->folder);
    snprintf(l->found->at[l->found->count++], PATH_BYTES, "%s/%s", l->folder, name);
}

static int by_path(const void *a, const void *b) {
    return strcmp(a, b);
}

const path_list *files_in(const char *path, const char *piece) {
    static path_list found;
    found.count = 0;
    folder_visit(path, list_file, &(listing){path, piece, &found});
    require(found.count, "%s has no files with \"%s\"", path, piece);
    merge_sort(found.at, found.count, sizeof *found.at, by_path);
    return &found;
}

const char *write_file(const char *name, const char *text) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    require(file && fputs(text, file) >= 0 && !fclose(file), "cannot write %s", path);
    return path;
}

char *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    require(file && !fseek(file, 0, SEEK_END), "cannot read %s", path);
    size_t length = (size_t)ftell(file);
    char *bytes = calloc(length + 1, 1);
    rewind(file);
    require(bytes && fread(bytes, 1, length, file) == length && !fclose(file), "cannot read %s", path);
    if (size)
        *size = length;
    return bytes;
}

batten_model *empty_model(void) {
    *logged = 0;
    batten_model *model = batten_model_create(BATTEN_MODEL_OPTIONS(.hooks = logging), &error);
    assert_ok(model);
    return model;
}

batten_model *read_model(const char *path) {
    trying("%s", path);
    batten_model *model = batten_model_read(path, BATTEN_MODEL_OPTIONS(.hooks = logging), &error);
    assert_ok(model);
    return model;
}

batten_model *try_json(const char *members) {
    char text[8192];
    trying("%s", members);
    int length = snprintf(text, sizeof text, "{'batten': 1, %s}", members);
    for (char *c = text; (c = strchr(c, '\''));)
        *c = '"';
    return batten_model_parse("test.json", text, (size_t)length, BATTEN_MODEL_OPTIONS(.hooks = logging), &error);
}

batten_model *json_model(const char *members) {
    batten_model *model = try_json(members);
    assert_ok(model);
    return model;
}

double diagonal_of(const batten_model *model) {
    double box[6];
    assert_ok(batten_model_bounds(model, box, &error));
    return distance(box, box + 3);
}

const double *point_on_curve(const batten_model *model, size_t index, double at) {
    static double result[12];
    assert_ok(batten_model_evaluate(model, BATTEN_CURVES, index, &at, 1, result, &error));
    return result;
}

const double *point_on_surface(const batten_model *model, size_t index, double u, double v) {
    static double result[6];
    assert_ok(batten_model_evaluate(model, BATTEN_SURFACES, index, (double[]){u, v}, 1, result, &error));
    return result;
}

const meshed *any_mesh_with(const batten_model *model, const batten_mesh_options *options) {
    meshed *m = &latest;
    arrays_free(&m->arrays);
    batten_mesh *mesh = batten_tessellate(engine, model, options, &error);
    assert_ok(mesh && batten_mesh_stream(mesh, false, NULL, NULL, &error));
    m->info.size = sizeof m->info;
    batten_mesh_describe(mesh, &m->info);
    m->arrays = arrays_of(mesh);
    batten_mesh_destroy(mesh);
    m->facts = examine(&m->arrays, m->info.tolerance);
    assert_near(m->arrays.triangle_count, m->info.triangles, 0);
    assert_at_most(m->facts.bad_vertices, 0);
    assert_at_most(m->facts.flat_triangles, 0);
    assert_near(m->facts.open_edges, m->info.boundary_edges, 0);
    assert_near(m->facts.area, m->info.area, 1e-5 * m->facts.area);
    assert_at_most(m->info.nonmanifold_edges, m->facts.shared_edges);
    return m;
}

const meshed *any_mesh_of(const batten_model *model, double tolerance, double angle) {
    return any_mesh_with(model, BATTEN_MESH_OPTIONS(.tolerance = tolerance, .angle = angle));
}

const meshed *mesh_of(const batten_model *model, double tolerance, double angle) {
    const meshed *m = any_mesh_of(model, tolerance, angle);
    require(!m->info.failed_faces, "a face was lost: %s", logged);
    require(!m->info.unproven_faces || m->info.gap > 0.7 * m->info.tolerance, "a face is unproven: %s", logged);
    assert_at_most(m->facts.bad_edges, 0);
    return m;
}

const meshed *solid_of(batten_model *model, double tolerance) {
    const meshed *m = mesh_of(model, tolerance, 0);
    batten_model_destroy(model);
    assert_at_most(m->facts.open_edges, 0);
    assert_at_most(m->facts.folded_triangles, 0);
    require(m->facts.volume > 0, "it faces inward");
    assert_near(m->facts.volume, m->info.volume, 1e-5 * m->facts.volume);
    return m;
}

static void random_knots(random_net *net, int d, uint64_t *seed) {
    batten_surface *s = &net->surface;
    int kind = (int)between(seed, 0, 4), p = s->degree[d], count = (int)s->count[d];
    double *knots = net->knots[d], scale = pow(10, between(seed, -2, 3));
    s->uniform[d] = kind == 0 && p < 8;
    if (kind < 2)
        return;
    knots[0] = between(seed, -5, 5) * scale;
    for (int k = 1, times = 1; k <= count + p; k++) {
        bool end = k <= p || k > count,
             repeats = end ? kind == 2 || p > 7 : k > p + 1 && k < count && times < p && next_random(seed) < 0.3;
        times = repeats && !end ? times + 1 : 1;
        knots[k] = knots[k - 1] + (repeats ? 0 : between(seed, 0.2, 1) * scale);
    }
    s->knots[d] = knots;
    s->knot_count[d] = (size_t)count + p + 1;
}

void make_random_net(random_net *net, uint64_t seed, int most_degree) {
    trying("seed %llu", (unsigned long long)seed);
    batten_surface *s = &net->surface;
    *s = (batten_surface){
        .size = sizeof *s, .points = net->points, .weights = next_random(&seed) < 0.4 ? net->weights : NULL};
    for (int d = 0; d < 2; d++) {
        s->degree[d] = (int)between(&seed, 1, most_degree + 1);
        s->count[d] = (size_t)between(&seed, s->degree[d] + 1, s->degree[d] + 5);
        random_knots(net, d, &seed);
    }
    net->size = pow(10, between(&seed, -6, 6));
    double offset = next_random(&seed) < 0.3 ? 100 : 0, rough = between(&seed, 0, 0.6), *p = net->points;
    bool pole =
        next_random(&seed) < 0.3 && !s->uniform[0] && (!s->knots[0] || net->knots[0][0] == net->knots[0][s->degree[0]]);
    for (size_t i = 0; i < s->count[0]; i++)
        for (size_t j = 0; j < s->count[1]; j++, p += 3) {
            double u = ((double)i + between(&seed, -0.15, 0.15)) / (double)(s->count[0] - 1),
                   v = ((double)j + between(&seed, -0.15, 0.15)) / (double)(s->count[1] - 1);
            double z = between(&seed, -rough, rough), fan = pole && !i ? 0 : 1;
            double place[3] = {u * fan, pole ? (v - 0.5) * u * fan : v, z * (pole ? u * fan : 1)};
            for (int k = 0; k < 3; k++)
                p[k] = (place[k] + offset) * net->size;
            net->weights[i * s->count[1] + j] = between(&seed, 0.6, 1.6);
        }
}
