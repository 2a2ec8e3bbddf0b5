/* batten render: one picture, or one for each input, on one device. */
#include "apps/cli/command.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    const command *command;
    batten_engine *engine;
    batten_renderer *renderer; /* which the first model starts */
    batten_frame_info info;
    batten_error error;
} studio;

static bool take_model(studio *s, const batten_model *model) {
    if (s->renderer) {
        batten_renderer_set_model(s->renderer, model);
        return true;
    }

    const command *c = s->command;
    s->engine = s->engine ? s->engine : batten_engine_create(&c->engine, &s->error);
    if (s->engine)
        s->renderer = batten_renderer_create(s->engine, model, BATTEN_RENDERER_OPTIONS(.tolerance = c->mesh.tolerance),
                                             &s->error);
    return s->renderer;
}

static bool render_one(studio *s, const char *const *inputs, size_t count, const char *output) {
    const command *c = s->command;
    batten_view view;
    batten_model *model = load_model(c, inputs, count, &s->error);
    bool good = model && frame_model(c, *inputs, model, &view, &s->error) && take_model(s, model) &&
                batten_renderer_draw(s->renderer, &view, c->size[0], c->size[1], &s->error) &&
                batten_renderer_write(s->renderer, output, &s->error);
    batten_model_destroy(model);
    if (!good)
        return false;

    batten_frame_info *info = &s->info;
    batten_renderer_describe(s->renderer, info);
    say(c, "%s: %d x %d, %" PRIu64 " triangles within %.2g pixels (%.3g s on %s)", output, c->size[0], c->size[1],
        info->triangles, info->pixel_error,
        info->plan_seconds + info->rate_seconds + info->evaluate_seconds + info->draw_seconds, info->device);
    return true;
}

/* The members of a picture's JSON object. */
static void print_picture(const studio *s, const char *output) {
    const batten_frame_info *info = &s->info;
    printf("\"output\": ");
    print_string(output);
    printf(", \"device\": ");
    print_string(info->device);
    printf(", \"width\": %d, \"height\": %d, \"triangles\": %" PRIu64 ", \"pixel_error\": %.4g", s->command->size[0],
           s->command->size[1], info->triangles, info->pixel_error);
    printf(", \"seconds\": {\"plan\": %.6f, \"rates\": %.6f, \"evaluate\": %.6f, \"draw\": %.6f}", info->plan_seconds,
           info->rate_seconds, info->evaluate_seconds, info->draw_seconds);
}

static void print_file(const studio *s, size_t index, const char *output) {
    printf("%s{\"input\": ", index ? ", " : "");
    print_string(s->command->inputs[index]);
    printf(", ");
    if (output) {
        print_picture(s, output);
    } else {
        printf("\"error\": ");
        print_string(s->error.message);
    }
    printf("}");
}

/* A file that fails does not stop the others. */
static int render_each(studio *s) {
    const command *c = s->command;
    char **outputs = name_outputs(c, "png");
    if (!outputs)
        return failed(c, &no_memory);

    size_t drawn = 0;
    printf("%s", c->json ? "{\"files\": [" : "");
    for (size_t i = 0; i < c->input_count && !was_interrupted(); i++) {
        bool good = render_one(s, &c->inputs[i], 1, outputs[i]);
        drawn += good;
        if (!good)
            complain(c->inputs[i], &s->error);
        if (c->json)
            print_file(s, i, good ? outputs[i] : NULL);
    }
    free(outputs);

    if (c->json)
        printf("], \"drawn\": %zu, \"failed\": %zu}\n", drawn, c->input_count - drawn);
    say(c, "%zu of %zu files drawn", drawn, c->input_count);
    return drawn == c->input_count ? DONE : FAILED;
}

static int render_all_as_one(studio *s) {
    const command *c = s->command;
    if (!render_one(s, c->inputs, c->input_count, c->output))
        return failed(c, &s->error);

    if (c->json) {
        printf("{");
        print_picture(s, c->output);
        printf("}\n");
    }
    return DONE;
}

int run_render(const command *c) {
    if (c->engine.backend == BATTEN_CPU)
        wrong_usage(c, "drawing needs Vulkan; without a GPU, mesa-vulkan-drivers runs it on the CPU");

    studio s = {c, .info = {.size = sizeof s.info}};
    int status = names_folder(c) ? render_each(&s) : render_all_as_one(&s);
    batten_renderer_destroy(s.renderer);
    batten_engine_destroy(s.engine);
    return status;
}
