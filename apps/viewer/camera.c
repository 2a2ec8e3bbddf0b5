#include "apps/viewer/camera.h"

#include <math.h>
#include <string.h>

#define DEGREES_PER_STEP 0.4
#define ZOOM_PER_TURN 0.8
#define LEAST_HEIGHT 1e-5 /* of the picture, as shares of the eye's distance */
#define MOST_HEIGHT 30
#define FLIGHT_SECONDS 0.4

picture_area area_of(const viewer *v) {
    const layout *l = &v->layout;
    double left = l->hides_panel ? 0 : fmin(l->panel_width, floor(l->width / 2));
    return (picture_area){left, fmax(l->width - left, 1), fmax(l->height, 1)};
}

void picture_pixels(const viewer *v, int size[2]) {
    picture_area area = area_of(v);
    size[0] = (int)fmax(round(area.width * v->layout.pixels), 1);
    size[1] = (int)fmax(round(area.height * v->layout.pixels), 1);
}

void project_point(const viewer *v, const double p[3], double out[3]) {
    picture_area area = area_of(v);
    double m[16], clip[4];
    batten_view_matrix(&v->view, area.width / area.height, m);
    for (int row = 0; row < 4; row++) {
        clip[row] = m[12 + row];
        for (int k = 0; k < 3; k++)
            clip[row] += m[4 * k + row] * (p[k] - v->view.target[k]);
    }

    out[0] = area.left + (clip[0] / clip[3] + 1) / 2 * area.width;
    out[1] = (clip[1] / clip[3] + 1) / 2 * area.height;
    out[2] = clip[3];
}

void unproject_step(const viewer *v, double x, double y, double out[3]) {
    double m[16];
    batten_view_matrix(&v->view, 1, m);
    for (size_t k = 0; k < 3; k++)
        out[k] = (m[4 * k] * x + m[4 * k + 1] * y) * v->view.height * v->view.height / (2 * area_of(v).height);
}

void fit_view(viewer *v) {
    picture_area area = area_of(v);
    batten_view_fit(&v->view, v->document.model, area.width / area.height, NULL);
    v->is_fitted = true;
    v->flight.started = 0;
    redraw(v);
}

void keep_fitted(viewer *v) {
    if (v->is_fitted)
        fit_view(v);
    redraw(v);
}

void look_from(viewer *v, size_t direction) {
    v->view.azimuth = named_directions[direction][0];
    v->view.elevation = named_directions[direction][1];
    fit_view(v);
}

static void move_by_hand(viewer *v) {
    v->is_fitted = false;
    v->flight.started = 0;
    redraw_moving(v);
}

void orbit(viewer *v, double right, double down) {
    v->view.azimuth = remainder(v->view.azimuth - DEGREES_PER_STEP * right, 360);
    v->view.elevation = fmin(fmax(v->view.elevation + DEGREES_PER_STEP * down, -90), 90);
    move_by_hand(v);
}

void pan(viewer *v, double right, double down) {
    double step[3];
    unproject_step(v, right, down, step);
    for (int k = 0; k < 3; k++)
        v->view.target[k] -= step[k];
    move_by_hand(v);
}

static double allowed_height(const batten_view *view, double height) {
    return fmin(fmax(height, LEAST_HEIGHT * view->distance), MOST_HEIGHT * view->distance);
}

void zoom_to_pointer(viewer *v, double turns) {
    picture_area area = area_of(v);
    double factor = allowed_height(&v->view, v->view.height * pow(ZOOM_PER_TURN, turns)) / v->view.height;
    pan(v, (v->pointer.at[0] - area.left - area.width / 2) * (factor - 1),
        (v->pointer.at[1] - area.height / 2) * (factor - 1));
    v->view.height *= factor;
}

void fly_to(viewer *v, const double center[3], double radius) {
    const double heights_in_radius = 3;
    v->flight = (flight){seconds_now(), v->view, v->view};
    memcpy(v->flight.to.target, center, sizeof v->flight.to.target);
    v->flight.to.height = allowed_height(&v->view, heights_in_radius * radius);
    v->is_fitted = false;
}

/* The height changes by equal factors, and the target keeps pace with it, so that the goal never leaves the picture. */
void fly_on(viewer *v) {
    flight *f = &v->flight;
    if (f->started == 0)
        return;

    double share = fmin((seconds_now() - f->started) / FLIGHT_SECONDS, 1), eased = share * share * (3 - 2 * share);
    v->view.height = f->from.height * pow(f->to.height / f->from.height, eased);
    double left = (1 - eased) * fmin(v->view.height / f->from.height, 1);
    for (int k = 0; k < 3; k++)
        v->view.target[k] = f->to.target[k] + left * (f->from.target[k] - f->to.target[k]);

    f->started = share < 1 ? f->started : 0;
    redraw_moving(v);
}
