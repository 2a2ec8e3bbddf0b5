#version 450
#include "frame.glsl"
#include "scene.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in uint packed_normal;
layout(location = 2) in vec2 parameters;
layout(location = 3) in uint number;
layout(location = 4) in float bend;
layout(location = 0) out vec4 normal_and_curvature;
layout(location = 1) out vec2 uv;
layout(location = 2) flat out uvec3 about; // the patch, its colour and its trims

void main() {
    gl_Position = project(position);
    normal_and_curvature = vec4(batten_normal(packed_normal), clamp(bend, -2, 2));
    uv = parameters;
    Patch own = patch_of(number);
    about = uvec3(number, own.color, batten_is_seam(packed_normal) ? 0 : own.trims);
}
