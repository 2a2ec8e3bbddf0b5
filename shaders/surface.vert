#version 450
// A vertex that the tessellator made.
#include "hand_over.glsl"

#include "frame.glsl"
#include "scene.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in uint packed_normal;
layout(location = 2) in vec2 parameters;
layout(location = 3) in uint number;
layout(location = 4) in float bend;

void main() {
    Patch own = patch_of(number);
    uvec2 trims_and_face = batten_is_seam(packed_normal) ? uvec2(0, own.face | IS_SEAM) : uvec2(own.trims, own.face);
    hand_over(position - target, batten_normal(packed_normal), clamp(bend, -2, 2), parameters,
              uvec4(number, own.color | 0xff000000, trims_and_face), own.face + 1 == selected);
}
