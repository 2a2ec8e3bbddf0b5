/* The viewer's loop, which sleeps unless something has changed. `batten view` starts this program. */
#include "apps/viewer/document.h"
#include "apps/viewer/files.h"
#include "apps/viewer/input.h"
#include "apps/viewer/inspect.h"
#include "apps/viewer/panel/panel.h"
#include "apps/viewer/screen.h"
#include "apps/viewer/shaders.h"
#include "apps/viewer/update.h"

#include <stdatomic.h>

#define WATCH_SECONDS 0.25
#define BUSY_SECONDS 0.05

enum { PANEL_FRAMES = 3 }; /* that the panel takes to settle after an event */

static atomic_bool has_window;

static void wake(void) {
    if (has_window)
        glfwPostEmptyEvent();
}

/* The file is read while the window and the driver start. */
static bool start(viewer *v, window *w) {
    command *c = &v->command;
    v->job = job_make(start_reporting(c), wake);
    c->engine.hooks = c->model.hooks = job_hooks(v->job);
    read_inputs(v, false);
    window_open(w, c);
    has_window = true;

    batten_error error;
    v->document.model = batten_model_create(NULL, &error);
    v->engine = v->document.model ? batten_engine_create_vulkan(&c->engine, &w->vulkan, &error) : NULL;
    if (!v->engine)
        give_up("%s", error.message);

    v->view = *BATTEN_VIEW(.height = 1, .distance = 3);
    v->tree = tree_make(v->document.model);
    clear_selection(v);
    find_examples(&v->document);
    renew_renderer(v);
    return v->renderer;
}

static void run(viewer *v, window *w) {
    static input in;
    screen s = {0};
    listen_to_input(&in, w);
    v->layout.panel_width = panel_start(w);

    for (int frames = PANEL_FRAMES; !v->is_closing; frames -= frames > 0) {
        bool is_busy = v->errand.kind || s.is_draft;
        double patience = is_busy ? BUSY_SECONDS : WATCH_SECONDS;
        bool is_hurried = (frames && !v->errand.kind) || v->flight.started > 0;
        in.is_asking = v->is_asking;
        gather_input(&in, w, is_hurried ? 0 : patience);

        if (update(v, &in.actions) || in.has_events || screen_is_stale(&s, v) || !w->asked[0])
            frames = PANEL_FRAMES;
        if (frames && !v->is_closing && !glfwGetWindowAttrib(w->handle, GLFW_ICONIFIED))
            screen_show(&s, w, v, &in.actions);
        else
            frames = 0;
    }
    panel_end();
}

int main(int argc, char **argv) {
    static viewer v;
    static window w;
    v.command = parse_command(argc, argv);
    if (v.command.verb != VIEW || v.command.engine.backend == BATTEN_CPU)
        wrong_usage(&v.command, "the viewer needs Vulkan, and is started by `batten view`");

    if (start(&v, &w))
        run(&v, &w);
    else
        v.status = FAILED;

    job_stop(v.job);
    batten_renderer_destroy(v.renderer);
    batten_engine_destroy(v.engine);
    batten_model_destroy(v.document.model);
    free_shaders(v.document.shaders);
    window_close(&w);
    return v.status;
}
