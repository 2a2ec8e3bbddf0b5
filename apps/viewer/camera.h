/* Between the model and the window, and moving the view. */
#ifndef APPS_VIEWER_CAMERA_H
#define APPS_VIEWER_CAMERA_H

#include "apps/viewer/state.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Left, width and height, in the window's coordinates. */
typedef struct picture_area {
    double left, width, height;
} picture_area;

picture_area area_of(const viewer *v);
void picture_pixels(const viewer *v, int size[2]);
/* In the window's coordinates; the third number is 1 at the target's depth. */
void project_point(const viewer *v, const double p[3], double out[3]);
/* The step in the model, at the target's depth, of a step on the window. */
void unproject_step(const viewer *v, double x, double y, double out[3]);

void fit_view(viewer *v);
/* After a change of the room that the model needs or has. A view that the user has moved stays. */
void keep_fitted(viewer *v);
void look_from(viewer *v, size_t direction);
void orbit(viewer *v, double right, double down);
void pan(viewer *v, double right, double down);
void zoom_to_pointer(viewer *v, double turns);
void fly_to(viewer *v, const double center[3], double radius);
void fly_on(viewer *v);

#ifdef __cplusplus
}
#endif

#endif
