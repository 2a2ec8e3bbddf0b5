#include "apps/viewer/screen.h"
#include "apps/viewer/camera.h"
#include "apps/viewer/panel/panel.h"

#include <math.h>
#include <string.h>

#define STEADY_SECONDS (1.0 / 30) /* for a frame */
#define REST_SECONDS 0.25         /* after which a view has stopped */

enum { MOST_COARSENESS = 5 };

static bool is_moving(const viewer *v) {
    return seconds_now() - v->moved_at < REST_SECONDS;
}

bool screen_is_stale(const screen *s, const viewer *v) {
    return v->document.is_open && has_engine(v) && (s->picture != v->picture || (s->is_draft && !is_moving(v)));
}

static void keep_pace(screen *s, double seconds) {
    if (!s->is_draft)
        s->sharp_seconds = seconds;
    else if (seconds > STEADY_SECONDS && s->coarseness < MOST_COARSENESS)
        s->coarseness++;
    else if (seconds < STEADY_SECONDS / 3 && s->coarseness > 0)
        s->coarseness--;
}

static void draw_picture(screen *s, const viewer *v, action_queue *actions) {
    batten_view view = v->view;
    s->is_draft = view.draft = is_moving(v) && s->sharp_seconds > STEADY_SECONDS;
    s->picture = v->picture;

    int size[2];
    picture_pixels(v, size);
    for (int k = 0; k < 2 && s->is_draft; k++)
        size[k] = (int)ceil(size[k] * exp2(-0.5 * s->coarseness));

    batten_error error;
    double start = seconds_now();
    if (batten_renderer_draw(v->renderer, &view, size[0], size[1], &error))
        s->shown = (shown_picture){.width = size[0], size[1]};
    else
        ask_with_text(actions, REPORT_FAILURE, error.message);
    keep_pace(s, seconds_now() - start);

    s->frame.size = sizeof s->frame;
    if (!s->is_draft)
        batten_renderer_describe(v->renderer, &s->frame);
}

static void set_title(screen *s, const window *w, const viewer *v) {
    char title[sizeof s->title] = "batten";
    if (v->document.is_open)
        snprintf(title, sizeof title, "%s%.256s - batten", is_edited(v) ? "*" : "", name_in_path(*v->command.inputs));
    if (strcmp(title, s->title) != 0)
        glfwSetWindowTitle(w->handle, memcpy(s->title, title, sizeof title));
}

void screen_show(screen *s, window *w, const viewer *v, action_queue *actions) {
    if (!window_fit(w))
        return;
    if (screen_is_stale(s, v))
        draw_picture(s, v, actions);

    s->shown.image = batten_renderer_image(v->renderer);
    s->shown.left = (int)(area_of(v).left * v->layout.pixels);
    panel_build(v, &s->frame, actions);
    window_show(w, &s->shown, panel_record);
    set_title(s, w, v);
}
