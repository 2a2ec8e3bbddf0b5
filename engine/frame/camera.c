/* Reading any projection: how large its pixels are, how near it draws, and which way it looks. */
#include "engine/frame/camera.h"

#define DEFAULT_PIXEL_ERROR 0.5
#define LEAST_NEARNESS 1e-7 /* as a share of the model's distance, if the matrix has no near plane */

/* The fourth number is the row's constant. */
static vec row_of(const batten_camera *c, int k) {
    return (vec){c->matrix[k], c->matrix[4 + k], c->matrix[8 + k], c->matrix[12 + k]};
}

static double row_at(vec row, vec point) {
    return dot(row, point) + row[3];
}

/* The most pixels that a unit step can cross, where w is 1, at (x, y) in the picture, each from -1 to 1. It is the
 * larger singular value of the two gradients. */
static double most_pixels(const batten_camera *c, double x, double y) {
    vec across = (row_of(c, 0) - row_of(c, 3) * x) * (c->width / 2);
    vec down = (row_of(c, 1) - row_of(c, 3) * y) * (c->height / 2);
    double a = dot(across, across), b = dot(down, down);
    return sqrt((a + b) / 2 + hypot((a - b) / 2, dot(across, down)));
}

/* In perspective z = slope w + offset, and what is drawn lies between z = 0 and z = w. Either may be the near plane. */
static double nearest_w(const batten_camera *c, vec center) {
    vec z = row_of(c, 2), w = row_of(c, 3);
    if (norm(w) == 0)
        return w[3];

    double slope = dot(z, w) / dot(w, w), offset = z[3] - slope * w[3], nearest = INFINITY;
    const double planes[] = {-offset / slope, offset / (1 - slope)};
    for (size_t i = 0; i < COUNT(planes); i++)
        nearest = planes[i] > 0 ? least(nearest, planes[i]) : nearest;
    return isfinite(nearest) ? nearest : LEAST_NEARNESS * (fabs(row_at(w, center - load3(c->origin))) + norm(w));
}

static double handedness(const batten_camera *c) {
    vec away = row_of(c, 3);
    if (norm(away) == 0)
        away = c->reversed_depth ? -row_of(c, 2) : row_of(c, 2);
    return dot(cross(row_of(c, 0), row_of(c, 1)), away) < 0 ? -1 : 1;
}

static void check_camera(task *t, const batten_camera *c) {
    double sum = norm(load3(c->origin)) + c->width + c->height + c->pixel_error;
    for (size_t i = 0; i < COUNT(c->matrix); i++)
        sum += fabs(c->matrix[i]);
    if (!isfinite(sum) || !(c->width > 0 && c->height > 0) || c->pixel_error < 0)
        reject(t,
               "the camera needs finite numbers, a viewport with a positive width and height, and no negative error");

    bool has_depth = norm(row_of(c, 3)) > 0 || row_of(c, 3)[3] > 0;
    if (norm(cross(row_of(c, 0), row_of(c, 1))) == 0 || !has_depth)
        reject(t, "the camera's matrix is not a projection; it is given column by column");
}

frame_constants camera_constants(task *t, const batten_camera *c, vec center) {
    check_camera(t, c);
    double pixels = 0;
    for (int corner = 0; corner < 4; corner++)
        pixels = most(pixels, most_pixels(c, corner & 1 ? 1 : -1, corner & 2 ? 1 : -1));

    vecf target = narrow(load3(c->origin) - center);
    frame_constants k = {.target = {target[0], target[1], target[2]},
                         .pixel = (float)(1 / most_pixels(c, 0, 0)),
                         .picture = {(float)c->width, (float)c->height},
                         .pixel_error = (float)(c->pixel_error > 0 ? c->pixel_error : DEFAULT_PIXEL_ERROR),
                         .finest = (float)(1 / pixels),
                         .nearest = (float)nearest_w(c, center),
                         .hand = (float)handedness(c)};

    /* The shaders take the rounded target off, and the matrix makes up for the rounding. */
    camera_matrix(c, center + widen(target), k.to_clip);
    return k;
}

void camera_matrix(const batten_camera *c, vec center, float matrix[16]) {
    for (int i = 0; i < 12; i++)
        matrix[i] = (float)c->matrix[i];
    for (int k = 0; k < 4; k++)
        matrix[12 + k] = (float)row_at(row_of(c, k), center - load3(c->origin));
}
