/* What the tests share. BATTEN_TEST_DEVICE=vulkan runs them on Vulkan, and BATTEN_TEST_SEEDS=100-199 tries other seeds.
 * A program's argument is a pattern for the tests to run. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "base/platform/files.h"
#include "base/platform/strings.h"
#include "base/platform/system.h"
#include "tests/checker.h"
#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define TEST(name) static void name(__attribute__((unused)) void **state)
#define RUN_TESTS(...)                                                                                                 \
    int main(int argc, char **argv) {                                                                                  \
        cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);                                                             \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                                               \
        return cmocka_run_group_tests(tests, start_tests, end_tests);                                                  \
    }
#define T(name) cmocka_unit_test(name)

int start_tests(void **state);
int end_tests(void **state);
extern batten_engine *engine;
extern batten_error error;
/* Hooks that gather the library's messages in `logged`. */
extern const batten_hooks *const logging;
extern char logged[8192];
extern size_t progress_calls;

__attribute__((noreturn)) PRINTF(3) void fail_at(const char *file, int line, const char *format, ...);
#define require(condition, ...) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))
#define assert_ok(call) require(call, "%s: %s", #call, error.message)
#define assert_refused(call, words)                                                                                    \
    require(!(call) && strstr(error.message, words), "%s should fail with \"%s\", and gave \"%s\"", #call, words,      \
            error.message)
#define assert_logged(words) require(strstr(logged, words), "the log lacks \"%s\": %s", words, logged)
#define assert_at_most(x, limit) check_at_most(__FILE__, __LINE__, #x, (double)(x), (double)(limit))
#define assert_near(x, wanted, within)                                                                                 \
    check_at_most(__FILE__, __LINE__, "the miss of " #x, fabs((double)(x) - (double)(wanted)), (double)(within))
void check_at_most(const char *file, int line, const char *what, double x, double limit);

/* What is being tried, for the message if it fails. */
void trying(const char *format, ...) PRINTF(1);
uint64_t first_seed(void);
uint64_t end_seed(uint64_t usual);
#define EACH_SEED(seed, usual) for (uint64_t seed = first_seed(); (seed) < end_seed(usual); (seed)++)
double between(uint64_t *seed, double low, double high);
double distance(const double *a, const double *b);

/* These paths last for the next few calls. `corpus_path` skips the test if the corpus is missing. */
const char *source_path(const char *name);
const char *corpus_path(const char *name);
const char *scratch_path(const char *name);

enum { MOST_PATHS = 64 };
typedef struct path_list {
    char at[MOST_PATHS][PATH_BYTES];
    size_t count;
} path_list;

/* Those whose names have a piece of text, in order, until the next call. It fails if there are none. */
const path_list *files_in(const char *path, const char *piece);
const char *write_file(const char *name, const char *text);
char *read_file(const char *path, size_t *size);

batten_model *empty_model(void);
batten_model *read_model(const char *path);
/* JSON with ' for ". `try_json` takes the members that follow the version, and returns NULL on failure. */
batten_model *try_json(const char *members);
batten_model *json_model(const char *members);
double diagonal_of(const batten_model *model);
/* Valid until the next call. */
const double *point_on_curve(const batten_model *model, size_t index, double at);
const double *point_on_surface(const batten_model *model, size_t index, double u, double v);

typedef struct meshed {
    mesh_arrays arrays;
    mesh_facts facts;
    batten_mesh_info info;
} meshed;

/* Meshes, and fails on a bad vertex, a flat triangle, or a wrong count. The result lasts until the next call. */
const meshed *any_mesh_with(const batten_model *model, const batten_mesh_options *options);
const meshed *any_mesh_of(const batten_model *model, double tolerance, double angle);
/* The same, and also fails on a face that is lost, or unproven though its edges fit it, and on triangles that are
 * not wound alike. */
const meshed *mesh_of(const batten_model *model, double tolerance, double angle);
/* The same for a solid, which must also have no open edge and no fold. It destroys the model. */
const meshed *solid_of(batten_model *model, double tolerance);

typedef struct random_net {
    batten_surface surface;
    double points[3 * 30 * 30], weights[30 * 30], knots[2][64], size;
} random_net;

/* A sheet of any degree up to the limit, with odd knots, weights and poles, at any scale, perhaps far out. */
void make_random_net(random_net *net, uint64_t seed, int most_degree);

#ifdef __cplusplus
}
#endif

#endif
