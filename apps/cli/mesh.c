/* batten mesh, loft and sweep, of one model or of many files. */
#include "apps/cli/command.h"

#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *const *inputs;
    size_t count;
    char *output;
    int status;
    batten_mesh_info info;
    const char *units;
    double origin[3];
    double read_seconds;
    atomic_size_t warnings;
    finding_copies findings;
    batten_error error;
} result;

typedef struct {
    const command *command;
    batten_engine *engine;
    pthread_mutex_t lock; /* of the engine */
    atomic_size_t engine_warnings;
    batten_write_options write;
    result *results;
    atomic_size_t next;
} work;

/* Appends "; 2 things" and so on, unless the count is 0. */
static void add_count(char *text, size_t size, uint64_t count, const char *thing, const char *rest) {
    size_t length = strlen(text);
    if (count)
        snprintf(text + length, size - length, "; %" PRIu64 " %s%s%s", count, thing, count > 1 ? "s" : "", rest);
}

static void summarise(const command *c, const result *r) {
    const batten_mesh_info *i = &r->info;
    char within[96] = "", state[128], faults[512] = "", proven[64];
    if (i->tolerance > 0)
        snprintf(within, sizeof within, " within %.3g %s", i->tolerance, r->units);
    if (i->boundary_edges)
        snprintf(state, sizeof state, "%" PRIu64 " open edges, area %.6g", i->boundary_edges, i->area);
    else if (i->miswound_edges)
        snprintf(state, sizeof state, "%" PRIu64 " miswound edges, area %.6g", i->miswound_edges, i->area);
    else
        snprintf(state, sizeof state, "closed, area %.6g, volume %.6g", i->area, i->volume);

    if (i->gap > i->tolerance / 10)
        snprintf(faults, sizeof faults, "; the model's own edges miss its faces by up to %.3g", i->gap);
    snprintf(proven, sizeof proven, " proven only within %.3g", i->proven_distance);
    add_count(faults, sizeof faults, i->nonmanifold_edges, "non-manifold edge", "");
    add_count(faults, sizeof faults, i->unproven_faces, "face", proven);
    add_count(faults, sizeof faults, i->failed_faces, "face", " could not be read");
    if (!i->unproven_faces && !i->failed_faces)
        add_count(faults, sizeof faults, i->faults, "fault", "");
    if (c->origin_choice)
        snprintf(faults + strlen(faults), sizeof faults - strlen(faults), "; measured from (%.15g, %.15g, %.15g)",
                 r->origin[0], r->origin[1], r->origin[2]);

    say(c, "%s: %" PRIu64 " triangles%s, %s%s (%.3g s on %s)",
        strcmp(r->output, "-") != 0 ? r->output : "standard output", i->triangles, within, state, faults,
        r->read_seconds + i->start_seconds + i->plan_seconds + i->evaluate_seconds + i->write_seconds, i->device);
}

static void print_result(const result *r) {
    const batten_mesh_info *i = &r->info;
    printf("{\"input\": ");
    print_string(*r->inputs);
    printf(r->status == FAILED ? ", \"error\": " : ", \"output\": ");
    print_string(r->status == FAILED ? r->error.message : r->output);
    if (r->status == FAILED)
        return;
    printf(", \"backend\": \"%s\", \"device\": ", i->backend == BATTEN_VULKAN ? "vulkan" : "cpu");
    print_string(i->device);
    printf(", \"units\": \"%s\", \"vertices\": %" PRIu64 ", \"triangles\": %" PRIu64 ", \"boundary_edges\": %" PRIu64
           ", \"failed_faces\": %" PRIu64,
           r->units, i->vertices, i->triangles, i->boundary_edges, i->failed_faces);
    printf(i->tolerance > 0 ? ", \"tolerance\": %.15g" : ", \"tolerance\": null", i->tolerance);
    printf(", \"nonmanifold_edges\": %" PRIu64 ", \"unproven_faces\": %" PRIu64, i->nonmanifold_edges,
           i->unproven_faces);
    printf(i->tolerance > 0 ? ", \"proven_distance\": %.15g" : ", \"proven_distance\": null", i->proven_distance);
    printf(", \"gap\": %.6g, \"area\": %.12g", i->gap, i->area);
    printf(i->boundary_edges || i->miswound_edges ? ", \"volume\": null" : ", \"volume\": %.12g", i->volume);
    printf(", \"miswound_edges\": %" PRIu64 ", \"bodies\": %" PRIu64 ", \"origin\": [%.17g, %.17g, %.17g]",
           i->miswound_edges, i->bodies, r->origin[0], r->origin[1], r->origin[2]);
    print_findings(&r->findings);
    printf(", \"seconds\": {\"read\": %.6f, \"start\": %.6f, \"plan\": %.6f, \"evaluate\": %.6f, \"write\": %.6f}",
           r->read_seconds, i->start_seconds, i->plan_seconds, i->evaluate_seconds, i->write_seconds);
}

static bool find_origin(const command *c, const batten_model *model, result *r) {
    double box[6];
    memcpy(r->origin, c->origin, sizeof r->origin);
    if (c->origin_choice != ORIGIN_AT_CENTER)
        return true;
    if (!batten_model_bounds(model, box, &r->error))
        return false;
    for (int k = 0; k < 3; k++)
        r->origin[k] = (box[k] + box[3 + k]) / 2;
    return true;
}

static batten_mesh *tessellate(const work *w, const batten_model *model, result *r) {
    const char *format = w->write.format ? w->write.format : w->write.split ? "stl" : extension_of(r->output);
    batten_mesh_options options = w->command->mesh;
    options.origin = w->command->origin_choice ? r->origin : NULL;
    options.keep_precision = !options.origin && (!strcasecmp(format, "glb") || !strcasecmp(format, "3mf"));
    return find_origin(w->command, model, r) ? batten_tessellate(w->engine, model, &options, &r->error) : NULL;
}

static const batten_diagnostic *finding_of_mesh(const void *mesh, size_t index) {
    return batten_mesh_finding(mesh, index);
}

static bool keep_findings(const command *c, const batten_mesh *mesh, result *r) {
    if (!c->json || copy_findings(finding_of_mesh, mesh, &r->findings))
        return true;
    r->error = no_memory;
    return false;
}

/* With its own count of warnings, since files are read side by side. */
static batten_model *load_counting_warnings(const command *c, result *r) {
    batten_hooks hooks = *c->model.hooks;
    command own = *c;
    hooks.user = &r->warnings;
    own.model.hooks = &hooks;
    return load_model(&own, r->inputs, r->count, &r->error);
}

static void mesh_one(work *w, result *r) {
    const command *c = w->command;
    double start = seconds_now();
    batten_model *model = load_counting_warnings(c, r);
    r->read_seconds = seconds_now() - start;
    r->status = FAILED;
    pthread_mutex_lock(&w->lock);
    w->engine_warnings = 0;
    batten_mesh *mesh = model ? tessellate(w, model, r) : NULL;
    if (mesh && keep_findings(c, mesh, r) && batten_mesh_write(mesh, r->output, &w->write, &r->error)) {
        r->info.size = sizeof r->info;
        batten_mesh_describe(mesh, &r->info);
        r->units = batten_model_units(model);
        bool is_faulty = r->info.faults || r->info.failed_faces || r->info.unproven_faces;
        r->status = is_faulty || (c->strict && (r->warnings || w->engine_warnings)) ? FINDINGS : DONE;
        summarise(c, r);
    }
    batten_mesh_destroy(mesh);
    pthread_mutex_unlock(&w->lock);

    /* The end of the process frees the only model far sooner. */
    static const batten_model *volatile only_model;
    if (w->results)
        batten_model_destroy(model);
    else if (!only_model)
        only_model = model;
}

/* Files are read side by side, and take turns on the engine. */
static void *take_files(void *argument) {
    work *w = argument;
    for (size_t i; !was_interrupted() && (i = atomic_fetch_add(&w->next, 1)) < w->command->input_count;) {
        mesh_one(w, &w->results[i]);
        if (w->results[i].status == FAILED)
            complain(*w->results[i].inputs, &w->results[i].error);
    }
    return NULL;
}

static int report_files(const work *w, double seconds) {
    const command *c = w->command;
    size_t counts[4] = {0};
    uint64_t triangles = 0;
    for (size_t i = 0; i < c->input_count; i++) {
        counts[w->results[i].status]++;
        triangles += w->results[i].info.triangles;
        if (c->json) {
            printf(i ? "}, " : "{\"files\": [");
            print_result(&w->results[i]);
        }
    }
    if (c->json)
        printf("}], \"meshed\": %zu, \"failed\": %zu, \"triangles\": %" PRIu64 "}\n", c->input_count - counts[FAILED],
               counts[FAILED], triangles);
    say(c, "%zu of %zu files meshed, %zu of them with findings: %" PRIu64 " triangles in %.3g s",
        c->input_count - counts[FAILED], c->input_count, counts[FINDINGS], triangles, seconds);
    return counts[FAILED] ? FAILED : counts[FINDINGS] ? FINDINGS : DONE;
}

static int mesh_files(work *w) {
    enum { MOST_READERS = 64 };
    const command *c = w->command;
    double start = seconds_now();
    w->write.format = w->write.format ? w->write.format : "stl";
    w->results = calloc(c->input_count, sizeof(result));
    int status = FAILED;
    char **outputs = name_outputs(c, w->write.split ? NULL : w->write.format);
    if (w->results && outputs) {
        for (size_t i = 0; i < c->input_count; i++)
            w->results[i] = (result){.inputs = &c->inputs[i], .count = 1, .output = outputs[i]};

        pthread_t readers[MOST_READERS];
        size_t count = 0;
        while (count + 1 < (size_t)(c->engine.threads ? c->engine.threads : available_threads()) &&
               count + 1 < c->input_count && count < MOST_READERS &&
               !pthread_create(&readers[count], NULL, take_files, w))
            count++;
        take_files(w);
        while (count)
            pthread_join(readers[--count], NULL);
        status = was_interrupted() ? FAILED : report_files(w, seconds_now() - start);
    } else {
        failed(c, &no_memory);
    }
    for (size_t i = 0; w->results && i < c->input_count; i++)
        free_findings(&w->results[i].findings);
    free(outputs);
    free(w->results);
    return status;
}

/* Beside the input, with the format's extension; or with --split, a folder of the input's name. */
static int mesh_beside_input(const command *c) {
    char output[PATH_BYTES + 16];
    const char *input = *c->inputs, *name = name_in_path(input);
    int stem = (int)((size_t)(name - input) + stem_length(name));
    snprintf(output, sizeof output, c->write.split ? "%.*s" : "%.*s.%s", stem < PATH_BYTES ? stem : PATH_BYTES, input,
             c->write.format ? c->write.format : "stl");

    if (name_is_taken(output)) {
        batten_error error = {BATTEN_ERROR_FILE, ""};
        snprintf(error.message, sizeof error.message, "%.900s exists already; name the output with -o", output);
        return failed(c, &error);
    }
    command named = *c;
    named.output = output;
    return run_mesh(&named);
}

/* Whether each input gets a file in the output, or with --split a folder. */
static bool writes_into_folder(const command *c) {
    if (c->write.split)
        return c->input_count > 1;
    return c->verb == MESH && (names_folder(c) || (c->write.format && facts_of_path(c->output).kind == FOLDER));
}

int run_mesh(const command *c) {
    if (!c->output)
        return mesh_beside_input(c);
    bool folder = writes_into_folder(c);
    if (c->verb == MESH && c->input_count > 1 && !folder)
        wrong_usage(c, "several inputs need a folder, as in -o meshes/; `batten loft` joins sections into one solid");
    if (c->verb != MESH && (writes_step(c) || !strcasecmp(output_format(c), "json")))
        return run_convert(c);

    result r = {.inputs = c->inputs, .count = c->input_count, .output = (char *)c->output};
    work w = {.command = c, .lock = PTHREAD_MUTEX_INITIALIZER, .write = c->write};
    batten_hooks hooks = *c->engine.hooks;
    batten_engine_options engine = c->engine;
    hooks.user = &w.engine_warnings;
    engine.hooks = &hooks;
    w.engine = batten_engine_create(&engine, &r.error);
    if (!w.engine)
        return failed(c, &r.error);
    if (folder)
        r.status = mesh_files(&w);
    else
        mesh_one(&w, &r);
    if (!folder && r.status == FAILED) {
        failed(c, &r.error);
    } else if (!folder && c->json) {
        print_result(&r);
        print_messages();
        printf("}\n");
    }
    free_findings(&r.findings);
    batten_engine_destroy(w.engine);
    return r.status;
}
