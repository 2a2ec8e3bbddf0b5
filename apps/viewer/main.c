/* The viewer's loop, which sleeps unless something has changed. `batten view` starts this program. */
#include "apps/viewer/viewer.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define WATCH_SECONDS 0.25

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("batten: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs("\n", stderr);
    exit(FAILED);
}

void tell(viewer *v, bool is_error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(v->message, sizeof v->message, format, arguments);
    va_end(arguments);
    v->is_error = is_error;
    v->redraws = 2;
    if (is_error || !v->command.quiet)
        fprintf(stderr, "%s%s\n", is_error ? "batten: " : "", v->message);
}

static void show_frame(viewer *v, VkExtent2D *drawn_size) {
    window *w = &v->window;
    if (!window_fit(w))
        return;
    panel_build(v);
    bool same = !memcmp((char *)&v->view, (char *)&v->drawn, sizeof v->view) && drawn_size->width == w->extent.width &&
                drawn_size->height == w->extent.height;
    batten_error error;
    if (!same && !batten_renderer_draw(v->renderer, &v->view, (int)w->extent.width, (int)w->extent.height, &error))
        tell(v, true, "%s", error.message);
    memcpy(&v->drawn, &v->view, sizeof v->view);
    *drawn_size = w->extent;
    batten_renderer_describe(v->renderer, &v->frame);
    window_show(w, batten_renderer_image(v->renderer));
    char title[300];
    const char *slash = strrchr(*v->command.inputs, '/');
    snprintf(title, sizeof title, "%s%.256s - batten", is_edited(v) ? "*" : "", slash ? slash + 1 : *v->command.inputs);
    glfwSetWindowTitle(w->handle, title);
    v->redraws += !same || !w->asked[0]; /* the panel has this frame's figures to show */
}

int main(int argc, char **argv) {
    static viewer v;
    v.command = parse_command(argc, argv);
    command *c = &v.command;
    if (c->verb != VIEW || c->engine.backend == BATTEN_CPU)
        wrong_usage(c, "the viewer needs Vulkan, and is started by `batten view`");
    c->engine.hooks = c->model.hooks = start_reporting(c);
    batten_error error;
    batten_model *model = load_model(c, c->inputs, c->input_count, &error);
    if (!model)
        return failed(c, &error);
    frame_model(c, model, &v.view);
    window_open(&v.window, c);
    v.engine = batten_engine_create_vulkan(&c->engine, &v.window.vulkan, &error);
    if (!v.engine)
        return failed(c, &error);
    v.frame.size = sizeof v.frame;
    watch_files(&v);
    adopt_model(&v, model);
    if (!v.renderer)
        return FAILED;
    name_outputs(&v);
    listen_to_input(&v);
    panel_start(&v);
    for (VkExtent2D drawn_size = {0, 0}; !v.closing;) {
        if (v.redraws > 0) {
            v.redraws--;
            show_frame(&v, &drawn_size);
        }
        v.redraws > 0 ? glfwPollEvents() : glfwWaitEventsTimeout(WATCH_SECONDS);
        watch_files(&v);
    }
    batten_renderer_destroy(v.renderer);
    batten_engine_destroy(v.engine);
    batten_model_destroy(v.model);
    free_shaders(v.shaders);
    panel_end();
    window_close(&v.window);
    return DONE;
}
