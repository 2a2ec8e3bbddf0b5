/* Pictures of assemblies and of CAD files, with edges and occlusion, at the viewer's size. */
#include "apps/bench/bench.h"
#include "tests/plate.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WIDTH = 1200, HEIGHT = 900 };
enum { LARGE_BYTES = 3000000 };

#define F3D "/usr/bin/f3d"

typedef struct {
    batten_renderer *renderer;
    batten_view view;
} scene;

static void draw(void *context) {
    const scene *s = context;
    batten_error error;
    if (!batten_renderer_draw(s->renderer, &s->view, WIDTH >> 2 * bench.quick, HEIGHT >> 2 * bench.quick, &error))
        give_up("%s", error.message);
}

static void put_named(void (*put)(const char *, double), const char *who, const char *what, double value) {
    char name[64];
    snprintf(name, sizeof name, "%s: %s", who, what);
    put(name, value);
}

static void time_frames(batten_engine *engine, const batten_model *model, const char *who, unsigned overlays) {
    batten_error error;
    scene s = {batten_renderer_create(engine, model, NULL, &error),
               *BATTEN_VIEW(.azimuth = -80, .elevation = 65, .overlays = overlays)};
    if (!s.renderer || !batten_view_fit(&s.view, model, (double)WIDTH / HEIGHT, &error))
        give_up("%s", error.message);

    draw(&s);
    put_named(put_seconds, who, "frame", best_time(draw, &s));
    batten_frame_info info = {.size = sizeof info};
    batten_renderer_describe(s.renderer, &info);
    put_named(put_figure, who, "triangles", (double)info.triangles);
    put_named(put_figure, who, "pixel error", info.pixel_error);
    batten_renderer_destroy(s.renderer);
}

/* `megabytes` may be NULL. */
static double time_render(const char *input, const char *from, double *megabytes) {
    char program[PATH_MAX], output[PATH_MAX], threads[16];
    find_command(program);
    make_temporary(output, ".png");
    snprintf(threads, sizeof threads, "%d", bench.threads);
    const char *line[] = {program, "render", input, "-o", output, "--from", from, "--threads", threads, "-q", NULL};
    if (megabytes)
        *megabytes = peak_megabytes(line);

    double seconds = best_time(run_program, line);
    unlink(output);
    return seconds;
}

void crowd_case(const char *name) {
    enum { HOLES = 14 };
    batten_engine *engine = bench_engine(BATTEN_VULKAN);
    if (engine)
        begin_case(name, "placements of a plate of 202 faces, which fill the same picture");
    for (int side = 10; engine && side <= (bench.quick ? 10 : 100); side *= 10) {
        char who[32], path[PATH_MAX];
        snprintf(who, sizeof who, "%d", side * side);
        make_temporary(path, ".json");
        batten_error error;
        batten_model *model = batten_model_create(NULL, &error);
        if (!model || !add_field(model, side, &error) || !add_plate(model, HOLES, 1, &error) ||
            !batten_model_write(model, path, &error))
            give_up("%s", error.message);

        time_frames(engine, model, who, BATTEN_SHOW_EDGES);
        double megabytes;
        put_named(put_seconds, who, "whole command", time_render(path, "-80,65", &megabytes));
        put_named(put_figure, who, "its megabytes", megabytes);
        unlink(path);
        batten_model_destroy(model);
    }
    batten_engine_destroy(engine);
}

/* Iso-lines make the renderer take the tessellator, which trims each pixel. */
void holes_case(const char *name) {
    batten_engine *engine = bench_engine(BATTEN_VULKAN);
    if (engine)
        begin_case(name, "a face with one hole, and with many");
    for (int k = 0; engine && k < (bench.quick ? 1 : 4); k++) {
        int side = k % 2 ? 32 : 1;
        char who[32];
        snprintf(who, sizeof who, "%d%s", side * side, k < 2 ? "" : ", by pixel");
        batten_error error;
        batten_model *model = batten_model_create(NULL, &error);
        if (!model || !add_holed_face(model, side, 0, &error))
            give_up("%s", error.message);

        time_frames(engine, model, who, k < 2 ? BATTEN_SHOW_EDGES : BATTEN_SHOW_ISO_LINES);
        batten_model_destroy(model);
    }
    batten_engine_destroy(engine);
}

/* With its defaults, which have no edges and no occlusion. It is stopped after 30 s, and that counts as its time. */
static double time_f3d(const char *input) {
    static const char script[] =
        "timeout 30 \"$0\" --dry-run --resolution=1200,900 --output=\"$2\" \"$1\" >/dev/null 2>&1; "
        "test $? = 124 || test -s \"$2\"";
    char output[PATH_MAX];
    make_temporary(output, ".png");
    double seconds = best_time(run_program, (const char *[]){"/bin/sh", "-c", script, F3D, input, output, NULL});
    unlink(output);
    return seconds;
}

/* What each takes for a file with next to nothing in it: its own start, its driver's, and the shaders. */
static void time_starts(double seconds[2]) {
    char path[PATH_MAX];
    make_temporary(path, ".step");
    batten_error error;
    batten_model *model = batten_model_create(NULL, &error);
    if (!model || !add_plate(model, 1, 0, &error) || !batten_model_write_step(model, path, &error))
        give_up("%s", error.message);

    put_seconds("batten: start", seconds[0] = time_render(path, "iso", NULL));
    put_seconds("f3d: start", seconds[1] = time_f3d(path));
    batten_model_destroy(model);
    unlink(path);
}

void first_picture_case(const char *name) {
    char pattern[4096], plain[PATH_MAX];
    glob_t files;
    snprintf(pattern, sizeof pattern, "%s/step/*.gz", bench.wild);
    if (bench.quick || access(F3D, X_OK) || !getenv("DISPLAY") || glob(pattern, 0, NULL, &files)) {
        fprintf(stderr,
                "batten-bench: first pictures are skipped: they need a full run, F3D, a display, and files %s\n",
                pattern);
        return;
    }

    begin_case(name, "from a STEP file of 3 MB or more to a PNG file, beside F3D; geometric means");
    double starts[2], logs[2] = {0}, least = INFINITY, count = 0;
    time_starts(starts);
    make_temporary(plain, ".stp");
    for (size_t i = 0; i < files.gl_pathc; i++) {
        struct stat about;
        gunzip(files.gl_pathv[i], plain);
        if (stat(plain, &about) || about.st_size < LARGE_BYTES)
            continue;

        double ours = time_render(plain, "iso", NULL), theirs = time_f3d(plain);
        logs[0] += log(ours);
        logs[1] += log(theirs);
        least = fmin(least, theirs / ours);
        count++;
    }
    unlink(plain);
    globfree(&files);

    double ours = exp(logs[0] / count), theirs = exp(logs[1] / count);
    put_seconds("batten", ours);
    put_seconds("f3d", theirs);
    put_figure("files", count);
    put_figure("times as fast", theirs / ours);
    put_figure("at the least", least);
    put_figure("times as fast, less the starts", (theirs - starts[1]) / (ours - starts[0]));
}
