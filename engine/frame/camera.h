/* What a frame's shaders need to know of a camera. */
#ifndef ENGINE_FRAME_CAMERA_H
#define ENGINE_FRAME_CAMERA_H

#include "compute/vulkan/device.h"

/* The push constants of shaders/camera.glsl. */
typedef struct frame_constants {
    float to_clip[16], target[3], pixel, picture[2], pixel_error, curvature_scale;
    float finest, nearest;
    uint32_t stroke_count;
    union {
        struct {
            float hand;
            uint32_t patch_count, budget, seam_room, class_number;
        };
        struct { /* for painting */
            uint32_t selected;
            float section[4];
        };
    };
} frame_constants;

_Static_assert(sizeof(frame_constants) <= 128, "a device need allow no more");

/* Those that follow from the camera, for places that are measured from `center`. */
frame_constants camera_constants(task *t, const batten_camera *camera, vec center);
/* The camera's matrix for such places. */
void camera_matrix(const batten_camera *camera, vec center, float matrix[16]);

#endif
