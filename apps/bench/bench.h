/* The benchmark's cases, and its peers. A peer that was not found when it was built is NULL. */
#ifndef APPS_BENCH_BENCH_H
#define APPS_BENCH_BENCH_H

#include <batten/batten.h>
#include <limits.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "tests/wild.h"

#define PEER __attribute__((weak))
/* In radians: the angle limit that batten and Open CASCADE both get. */
#define BENCH_ANGLE 0.5

typedef struct settings {
    bool json, quick;
    bool gpu; /* only the cases for a device, and only their table */
    int threads, device;
    const char *corpus, *wild;
} settings;
extern settings bench;

void begin_figures(void);
void end_figures(void);
/* A case's results: times in seconds, and other figures. */
void begin_case(const char *name, const char *about);
void put_seconds(const char *contender, double seconds);
void put_figure(const char *name, double value);
/* The least of several runs, after one that warms up, unless that alone takes long. */
double best_time(void (*run)(void *), void *context);
__attribute__((noreturn, format(printf, 1, 2))) void give_up(const char *format, ...);
void *bench_memory(size_t count, size_t size);
/* The table of the cases for a device, from the times that have been put. */
void note_for_table(const char *name, const char *contender, double seconds);
void print_table(void);
/* Lets a Vulkan driver that runs on the CPU have so many threads, from the next engine on. */
void limit_driver_threads(int threads);
/* NULL for Vulkan if there is no device. */
batten_engine *bench_engine(batten_backend backend);

/* Meshes a model and reads it into the arrays, which the first call makes. */
void mesh_into(mesh_arrays *arrays, batten_engine *engine, const batten_model *model,
               const batten_mesh_options *options);

/* Clamped B-spline surfaces of one size, with uniform knots; point (i, j) of surface k is (k * side + i) * side + j. */
typedef struct nets {
    int degree, side;
    size_t count;
    double *points, *weights, *knots;
    bool revolved; /* in their place, the Bezier curve of the first degree + 1 points, turned about Z along v */
} nets;

nets wavy_net(int degree, int side, bool rational);
nets rough_net(int degree, int side);
nets small_patches(size_t count, int degree);
void nets_free(nets *n);
batten_surface surface_of_net(const nets *n, size_t index);
batten_model *model_of(const nets *n);
/* "sphere", "torus" or "teapot"; NULL if the corpus is missing. */
batten_model *named_model(const char *name);

/* Evaluates each surface on an even grid, with unit normals. `start` returns NULL for what the peer cannot do. */
typedef struct grid_peer {
    const char *name;
    const char *name_from_points; /* NULL if `start` is mostly our own code, and so not fair to time */
    void *(*start)(const nets *n, int grid);
    void (*run)(void *state, batten_vertex *out);
    void (*end)(void *state);
} grid_peer;
extern const grid_peer sisl_peer PEER, occt_peer PEER, opensubdiv_peer PEER;

/* Both return seconds, and the point at the middle parameter. The points are side by side, or one curve's. */
double sisl_interpolate(const double *points, size_t rows, size_t columns, double middle[3]) PEER;

typedef struct peer_mesh {
    double read_seconds, build_seconds, seconds;
    mesh_arrays arrays; /* with no normals */
} peer_mesh;

extern const int occt_version[3] PEER;
/* BRepMesh in parallel mode: of a model's NURBS, sewn; of a file; and of ThruSections. */
peer_mesh occt_mesh_model(const batten_model *model, double tolerance) PEER;
peer_mesh occt_mesh_file(const char *path, double tolerance) PEER;
peer_mesh occt_mesh_loft(const double *points, size_t sections, size_t each, double tolerance) PEER;
/* Of a circle along a path through points. */
peer_mesh occt_mesh_pipe(const double *points, size_t count, double radius, double tolerance) PEER;

void grid_case(const char *name);
void tolerance_case(const char *name);
void scaling_case(const char *name);
void build_case(const char *name);
void loft_case(const char *name);
void sweep_case(const char *name);
void corpus_case(const char *name);
void wild_case(const char *name);
void simulation_case(const char *name);
void frame_case(const char *name);
void crowd_case(const char *name);
void holes_case(const char *name);
void first_picture_case(const char *name);

/* The best time from a model to its mesh in arrays, planning included. */
double time_meshing(batten_engine *engine, const batten_model *model, double tolerance, mesh_arrays *arrays);
double time_meshing_with(batten_engine *engine, const batten_model *model, const batten_mesh_options *options,
                         mesh_arrays *arrays);
/* Makes an empty file. */
void make_temporary(char path[PATH_MAX], const char *extension);
/* Takes a list of arguments that ends with NULL, and gives up if the program fails. */
void run_program(void *arguments);
/* The most memory that such a program takes, or 0 if that cannot be told. */
double peak_megabytes(const char *const *arguments);
void gunzip(const char *packed, const char *plain);
/* The batten command, which lies beside this program, and its best time for a mesh. */
void find_command(char path[PATH_MAX]);
double time_command(const char *input, double tolerance);

#ifdef __cplusplus
}
#endif

#endif
