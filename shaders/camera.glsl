// The camera, as engine/frame/camera.h sets it. Places are measured from the scene's centre.
#ifndef CAMERA_GLSL
#define CAMERA_GLSL
#extension GL_EXT_control_flow_attributes : require
#include "frame.h"

layout(push_constant) uniform Frame {
    mat4 to_clip; // from a point less the target
    vec3 target;
    float pixel; // its size in the middle of the picture, where w is 1
    vec2 picture;
    float pixel_error, curvature_scale;
    float finest;  // the least move that can cross a pixel anywhere in the picture, where w is 1
    float nearest; // the least w that is drawn
    uint stroke_count;
#ifdef PAINTING
    uint selected; // a patch's `face`, plus 1
    vec4 section;  // gives how many pixels a point, less the target, is beyond the plane
#else
    float hand; // 1 if x, y and the way from the eye are right-handed, else -1
    uint patch_count, budget, seam_room;
    uint class_number; // or, to count the classes, how many there are
#endif
};

vec3 clip_row(int k) { return vec3(to_clip[0][k], to_clip[1][k], to_clip[2][k]); }
vec4 project(vec3 p) { return to_clip * vec4(p - target, 1); }

// A bit for each side of the view that a ball lies wholly beyond, and one for behind the eye.
uint outside(vec4 clip, float radius) {
    float reach = clip.w + radius * length(clip_row(3));
    vec2 limit = reach + radius * vec2(length(clip_row(0)), length(clip_row(1)));
    return uint(clip.x > limit.x) | uint(-clip.x > limit.x) << 1 | uint(clip.y > limit.y) << 2 |
           uint(-clip.y > limit.y) << 3 | uint(reach < 0) << 4;
}

// The size of a pixel at the nearest point of a ball.
float pixel_near(float w, float radius) { return finest * max(w - radius * length(clip_row(3)), nearest); }

// Right, up, and towards the eye.
vec3 in_view(vec3 v) {
    vec3 right = normalize(clip_row(0)), up = -normalize(clip_row(1));
    return v * mat3(right, up, cross(right, up));
}

#endif
