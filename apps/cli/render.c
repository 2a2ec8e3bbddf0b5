/* batten render. */
#include "apps/cli/command.h"

#include <inttypes.h>

int run_render(const command *c) {
    if (c->engine.backend == BATTEN_CPU)
        wrong_usage(c, "drawing needs Vulkan; without a GPU, mesa-vulkan-drivers runs it on the CPU");
    batten_error error;
    batten_view view;
    batten_model *model = load_model(c, c->inputs, c->input_count, &error);
    if (model)
        frame_model(c, model, &view);
    batten_engine *engine = model ? batten_engine_create(&c->engine, &error) : NULL;
    batten_renderer *renderer = engine ? batten_renderer_create(engine, model, NULL, &error) : NULL;
    bool good = renderer && batten_renderer_draw(renderer, &view, c->size[0], c->size[1], &error) &&
                batten_renderer_write(renderer, c->output, &error);
    if (good) {
        batten_frame_info info = {.size = sizeof info};
        batten_renderer_describe(renderer, &info);
        say(c, "%s: %d x %d, %" PRIu64 " triangles within %.2g pixels (%.3g s on %s)", c->output, c->size[0],
            c->size[1], info.triangles, info.pixel_error, info.rate_seconds + info.evaluate_seconds + info.draw_seconds,
            info.device);
        if (c->json) {
            printf("{\"output\": ");
            print_string(c->output);
            printf(", \"device\": ");
            print_string(info.device);
            printf(", \"width\": %d, \"height\": %d, \"triangles\": %" PRIu64
                   ", \"pixel_error\": %.4g, \"seconds\": {\"rates\": %.6f, \"evaluate\": %.6f, \"draw\": %.6f}}\n",
                   c->size[0], c->size[1], info.triangles, info.pixel_error, info.rate_seconds, info.evaluate_seconds,
                   info.draw_seconds);
        }
    }
    batten_renderer_destroy(renderer);
    batten_engine_destroy(engine);
    batten_model_destroy(model);
    return good ? DONE : failed(c, &error);
}
